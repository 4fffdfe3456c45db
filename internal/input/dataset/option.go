package dataset

import (
	"regexp"
	"strconv"

	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// The options that messages name: the fields of Source and Options.
const (
	ResponseOption       usage.Option = "response"
	IgnoreOption         usage.Option = "ignore"
	FactorOption         usage.Option = "factor"
	MatrixOption         usage.Option = "matrix"
	RHSOption            usage.Option = "rhs"
	GroupsOption         usage.Option = "groups"
	GroupSizeOption      usage.Option = "group-size"
	RowWeightsOption     usage.Option = "row-weights"
	OffsetOption         usage.Option = "offset"
	FoldsOption          usage.Option = "folds"
	ColumnsOption        usage.Option = "columns"
	LossOption           usage.Option = "loss"
	PositiveOption       usage.Option = "positive"
	DropIncompleteOption usage.Option = "drop-incomplete"
)

var plainName = regexp.MustCompile(`^[\pL\d_.]+$`)

// quoteName returns a column's name as it is typed after a flag, in quotes where a shell needs them.
func quoteName(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}

// runAdvice replaces the advice to pass each of these flags, which the commands that run an
// experiment do not have. It says how to change the file instead.
var runAdvice = map[usage.Option]string{
	DropIncompleteOption:     "mend it",
	IgnoreOption:             "keep in the file only the columns of numbers that belong to it",
	grid.DelimiterOption:     "give each line the same cells, with commas between",
	grid.HeaderOption:        "put one line of names that are words above the numbers, or save them with none (in pandas, header=False and index=False)",
	grid.DecimalOption:       "write the numbers with a decimal point, and with no mark between thousands",
	delimited.EncodingOption: "save it as UTF-8",
	ColumnsOption:            "list its last column, with the value 0, in some row",
}
