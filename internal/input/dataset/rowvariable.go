package dataset

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// rowVariable is the response, the row weights, the offset or the folds: a value for each row of the
// matrix. It is a column of the matrix's table, or comes from another file.
type rowVariable struct {
	*frame // nil until the variable is found; stays nil if it was not asked for

	option       usage.Option
	argument     string // the option's value: a column or FILE[:NAME]
	archiveArray *input // set in place of argument if the problem's archive holds the variable
	categorical  bool
	multiColumn  bool // true for a response, which may be several vectors
}

// defaultResponse is the name of a response whose file gives it none.
const defaultResponse = "b"

// nameInFile returns the column name under which to look for the variable in the matrix's file.
func (v *rowVariable) nameInFile(in *input) string {
	if path, selector := SplitName(v.argument); path == in.path && !in.rowSource.IsSheet() {
		return selector
	} else if v.option == RHSOption {
		return ""
	}
	return v.argument
}

// findInTable selects the variable's columns in the matrix's table, unless it comes from another file.
func (v *rowVariable) findInTable(t *table) error {
	name := v.nameInFile(t.in)
	if v.option == ResponseOption && name == "" {
		return fmt.Errorf("%s: name the column to fit with %v; the columns are %s", t.in.displayName, ResponseOption, grid.List(t.Names))
	}
	if name == "" || v.option != ResponseOption && t.index.Matches(name) == nil && name == v.argument && isFile(v.argument) {
		return nil
	}
	columns, err := t.find(name)
	if err != nil {
		return fmt.Errorf("%s: %v: %w", t.in.displayName, v.option, cmp.Or(t.HeaderAmbiguity(), err))
	}
	return v.selectColumns(t, columns)
}

func isFile(spec string) bool {
	path, _ := SplitName(spec)
	_, err := os.Stat(path)
	return path == "-" || err == nil
}

func (v *rowVariable) selectColumns(t *table, columns []int) error {
	v.frame = t.newFrame(columns, always(v.categorical))
	if j := slices.IndexFunc(columns, t.IsText); j >= 0 && !v.categorical {
		return v.textError(fmt.Sprintf("%s: the column %.40q", t.in.displayName, v.names[j]))
	}
	if len(columns) > 1 && !v.multiColumn && t.Rows > 1 {
		return fmt.Errorf("%s: %v takes one column here, not %d (%s); name it alone, as NAME or FILE:NAME", t.in.displayName, v.option, len(columns), grid.List(v.names))
	}
	return nil
}

func (v *rowVariable) textError(what string) error {
	if v.multiColumn {
		return fmt.Errorf("%s holds text, not numbers; for two classes pass %v logistic", what, LossOption)
	}
	return fmt.Errorf("%s holds text, and %v takes numbers", what, v.option)
}

// readVariable reads a variable from its own file, or from another array of the matrix's file.
func (l *loader) readVariable(v *rowVariable, matrixFile *input, matrix *frame) (err error) {
	in := v.archiveArray
	if in == nil && v.option != RHSOption {
		in = matrixFile.arrayNamed(v.argument)
	}
	if in == nil {
		if in, err = l.open(v.argument, ""); err != nil {
			return err
		}
	}
	if in.libsvm != nil && in.selector == "" {
		in = in.arrayNamed("y")
	}
	if in.rowSource == nil {
		v.frame, err = arrayFrame(in)
	} else {
		err = l.readVariableTable(v, in, matrix)
	}
	if err != nil {
		return err
	}
	if err := v.asVectors(matrix.rows); err != nil {
		return err
	}
	switch {
	case len(v.names) > 1 && !v.multiColumn:
		return fmt.Errorf("%s is %d × %d, where one row or one column is needed", in.displayName, v.rows, len(v.names))
	case v.numeric == nil && !v.categorical:
		return v.textError(in.displayName)
	case v.numeric != nil && v.numeric.Complex && !v.multiColumn:
		return fmt.Errorf("%s holds complex values, where real ones are needed", in.displayName)
	case v.numeric != nil && v.categorical:
		position := v.position
		v.labelColumns, v.numeric = map[int]labels{0: numberLabels(v.numeric.Values, func(i int) string { return position(i, 0) })}, nil
	}
	v.nameVectors()
	return nil
}

// nameVectors names columns that have no heading after their array, or else defaultResponse.
func (v *rowVariable) nameVectors() {
	if v.hasHeader || v.table != nil && v.in.selector != "" {
		return
	}
	name := cmp.Or(v.in.selector, defaultResponse)
	for k := range v.names {
		v.names[k] = name
		if len(v.names) > 1 {
			v.names[k] += strconv.Itoa(k + 1)
		}
	}
}

func (l *loader) readVariableTable(v *rowVariable, in *input, matrix *frame) error {
	if v.categorical && in.selector == "" {
		rows, err := allRows(in)
		if err != nil {
			return err
		}
		if list, ok := listLabels(in, rows, matrix.rows, matrix.hasNumericHeader()); ok {
			v.frame = labelFrame(in, list)
			if len(list.texts) == len(rows) {
				v.firstCell = rows[0].Cells[0]
			}
			return nil
		}
	}
	t, err := l.openVariableTable(in, matrix)
	if err != nil {
		return err
	}
	columns, err := t.predictors(nil)
	if err != nil {
		return err
	}
	chosen := in.selector != "" || len(columns) == 1
	if !chosen {
		// Skip row names: a first column of text or with a heading that the matrix shares, and text among numbers.
		isName := func(j int) bool {
			return j == 0 && (t.IsText(j) || matrix.sharesHeading(t, j)) || t.IsText(j) && !v.categorical
		}
		if values := slices.DeleteFunc(slices.Clone(columns), isName); len(values) > 0 && len(values) < len(columns) {
			columns = values
			in.note("took %s for %v", grid.List(gather(t.Names, columns)), v.option)
		}
	}
	if err := v.selectColumns(t, columns); err != nil {
		return err
	}
	if err := t.read(v.frame); err != nil || chosen || len(columns) == 1 || t.Rows == 1 {
		return err
	}
	return l.checkResponses(v.frame)
}

// checkResponses refuses a response file of several columns if one of them may be no response.
func (l *loader) checkResponses(f *frame) error {
	in, last := f.in, f.names[len(f.names)-1]
	if len(f.names) == 2 && !f.hasHeader && l.Decimal == "" && in.rowSource.Delimiter == "," && areIntegers(f.numeric.Values) {
		return fmt.Errorf("%s could be two responses or one with decimal commas; pass %v point or %[2]v comma", in.displayName, grid.DecimalOption)
	}
	if names := f.idColumns(); names != nil {
		return fmt.Errorf("%s: %s seems to number the rows; name the response, or several with commas between, as in %s:%s", in.displayName, names[0], in.path, last)
	}
	in.note("took each of its %d columns as a response (%s); for one alone, name it as in %s:%s", len(f.names), grid.List(f.names), in.path, last)
	return nil
}

// numbers returns the variable's values, or nil if it was not given.
func (v *rowVariable) numbers() []float64 {
	if v.frame == nil {
		return nil
	}
	return v.numeric.Values
}

// columnName returns the variable's name if it is a column of the matrix's table, and otherwise "".
func (v *rowVariable) columnName(matrix *frame) string {
	if v.frame == nil || v.table == nil || v.table != matrix.table {
		return ""
	}
	return v.names[0]
}

// checkNotNegative refuses a negative weight or count. keepCompleteRows handles a missing one.
func (v *rowVariable) checkNotNegative(noun string) error {
	if v.frame != nil && v.numeric.Complex {
		return fmt.Errorf("%s holds complex values, which cannot be a %s", v.in.displayName, noun)
	}
	if k := slices.IndexFunc(v.numbers(), func(x float64) bool { return x < 0 }); k >= 0 {
		return fmt.Errorf("%s: %s: the %s %g is negative; give 0 or more", v.in.displayName, v.position(k%v.rows, k/v.rows), noun, v.numbers()[k])
	}
	return nil
}
