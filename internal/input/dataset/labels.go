package dataset

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
)

// labels are a column of categorical values: the names of groups, levels or folds.
type labels struct {
	texts    []string
	position func(i int) string // where label i is in its file, for a message
	// isLevel, if set, reports whether a missing-value marker such as NA is an ordinary label here.
	isLevel func(mark string) bool
}

func newLabels(texts []string, position func(int) string) labels {
	for i, text := range texts {
		texts[i] = canonical(text)
	}
	return labels{texts: texts, position: position}
}

// numberLabels formats numbers as labels. NaN and the infinities become "", which is missing.
func numberLabels(numbers []float64, position func(int) string) labels {
	texts := make([]string, len(numbers))
	for i, x := range numbers {
		if !isNotFinite(x) {
			texts[i] = formatNumber(x)
		}
	}
	return labels{texts: texts, position: position}
}

func (l labels) isMissing(text string) bool {
	return grid.IsMissing(text) && (l.isLevel == nil || !l.isLevel(text))
}

func (l labels) findMissing() error {
	if i := slices.IndexFunc(l.texts, l.isMissing); i >= 0 {
		return grid.MissingError(l.position(i), l.texts[i])
	}
	return nil
}

// areMostlyDistinct reports whether more than four in five of the labels are different.
func (l labels) areMostlyDistinct() bool {
	present := labels{texts: slices.DeleteFunc(slices.Clone(l.texts), grid.IsMissing)}
	return 5*len(present.counts()) > 4*len(present.texts)
}

// areBalanced reports whether all labels are equally frequent.
func (l labels) areBalanced() bool {
	return len(slices.Compact(slices.Collect(maps.Values(l.counts())))) == 1
}

func (l labels) counts() map[string]int {
	counts := map[string]int{}
	for _, text := range l.texts {
		counts[text]++
	}
	return counts
}

// encode returns the distinct labels, and the index of each label among them. Integers are sorted, and
// other labels stay in order of first appearance. noun says what a label names, for a message.
func (l labels) encode(noun string) (indices []int, distinct []string, err error) {
	index, first := map[string]int{}, map[string]int{} // first is keyed by the case-folded label
	for i, label := range l.texts {
		if _, seen := index[label]; seen {
			continue
		}
		folded := grid.Fold(label)
		if other, seen := first[folded]; seen {
			return nil, nil, fmt.Errorf("%.40q (%s) and %.40q (%s) differ only in case or width; spell them alike for one %s, or rename one",
				l.texts[other], l.position(other), label, l.position(i), noun)
		}
		index[label], first[folded], distinct = 0, i, append(distinct, label)
	}
	sortIfIntegers(distinct)
	for k, label := range distinct {
		index[label] = k
	}
	for _, label := range l.texts {
		indices = append(indices, index[label])
	}
	return indices, distinct, nil
}

func sortIfIntegers(labels []string) {
	value := make(map[string]int, len(labels))
	for _, label := range labels {
		n, err := strconv.Atoi(label)
		if err != nil {
			return
		}
		value[label] = n
	}
	slices.SortStableFunc(labels, func(a, b string) int { return cmp.Compare(value[a], value[b]) })
}

func entryPosition(i int) string { return fmt.Sprintf("entry %d", i+1) }

// maxExactInteger is the size up to which float64 holds every integer.
const maxExactInteger = 1 << 53

func formatNumber(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < maxExactInteger {
		return strconv.FormatInt(int64(x), 10)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// integerAsFloat matches an integer written as 2.0, 2,0, 1.2000e+01 or +1.
var integerAsFloat = regexp.MustCompile(`^([+-]?\d+([.,]0+|\.\d+[eE][+-]\d+)|\+\d+)$`)

// canonical normalises a label, so that 2.0 and 2 are equal. 1.10 and 007 stay as they are.
func canonical(label string) string {
	label = strings.Replace(grid.Normalize(label), "\u2212", "-", 1)
	if integerAsFloat.MatchString(label) {
		if x, err := strconv.ParseFloat(strings.Replace(label, ",", ".", 1), 64); err == nil && math.Abs(x) < maxExactInteger {
			return formatNumber(x)
		}
	}
	return label
}

// allRows reads a whole file of labels into memory, without comments and empty leading columns.
func allRows(in *input) ([]grid.Row, error) {
	const maxCells = 4 * array.MaxSide
	rows, err := in.rowSource.Head(0, array.MaxSide+1, maxCells)
	if err != nil {
		return nil, in.wrap(err)
	}
	rows = slices.DeleteFunc(rows, grid.Row.IsComment)
	if len(rows) == 0 {
		return nil, fmt.Errorf("%s: it is empty", in.displayName)
	}
	// A sheet's table may start to the right of column A.
	margin := math.MaxInt
	for _, row := range rows {
		margin = min(margin, row.LeadingEmpty())
	}
	for i, row := range rows {
		rows[i].Cells = row.Cells[margin:row.Width()]
	}
	return rows, nil
}

// listLabels reads one row or one column of labels, and returns false for any other shape. count is the
// expected number of labels; it and numericHeading are for findHeading.
func listLabels(in *input, rows []grid.Row, count int, numericHeading bool) (labels, bool) {
	if len(rows) == 1 {
		return newLabels(rows[0].Cells, entryPosition), true
	}
	if slices.ContainsFunc(rows, func(row grid.Row) bool { return len(row.Cells) > 1 }) {
		return labels{}, false
	}
	heading := findHeading(rows, count, numericHeading)
	if heading >= 0 && !isHeading(rows[heading].Cells[0], "group") {
		in.note("took %s, %.40q, as a heading", in.rowSource.Position(rows[heading].Line), rows[heading].Cells[0])
	}
	rows = rows[heading+1:]
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = row.Cells[0]
	}
	return newLabels(texts, func(i int) string { return in.rowSource.Position(rows[i].Line) }), true
}

// isHeading reports whether a cell is the given heading, in any case, singular or plural.
func isHeading(cell, heading string) bool { return strings.TrimSuffix(grid.Fold(cell), "s") == heading }
