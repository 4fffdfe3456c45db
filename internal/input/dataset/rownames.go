package dataset

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
)

// joinKey is a column that could identify a file's rows, by which two files can be joined.
type joinKey struct {
	names   []string
	heading string // case-folded; empty for the row names of R and pandas
	numeric bool   // integers under a heading, which could also be data
}

// sharesHeading reports whether the frame's table also has the heading of t's column j. A numeric heading
// does not count, since it may be pandas' default.
func (f *frame) sharesHeading(t *table, j int) bool {
	return f.table != nil && f.hasHeader && t.HasHeader && !grid.IsNumber(t.Names[j]) && f.table.index.Matches(t.Names[j]) != nil
}

// joinKeys returns the table's row names, and its columns of mostly distinct labels. The candidates are
// the first column, and the unused columns that hold text or share a heading with the other file.
func (f *frame) joinKeys(other *frame) ([]joinKey, error) {
	var keys []joinKey
	if f.rowNames != nil {
		keys = append(keys, joinKey{names: newLabels(slices.Clone(f.rowNames), nil).texts})
	}
	t, unused, cells := f.table, f.unusedColumns(), new(grid.Selection)
	for _, j := range unused {
		if j == 0 || t.IsText(j) || other.sharesHeading(t, j) && len(cells.Textual) < maxKeys {
			cells.Textual = append(cells.Textual, j)
		}
	}
	if !slices.Contains(unused, 0) && other.sharesHeading(t, 0) {
		cells.Textual = append(cells.Textual, 0)
	}
	if cells.Textual == nil {
		return keys, nil
	}
	if err := t.Read(cells); err != nil {
		return nil, f.in.wrap(err)
	}
	for k, j := range cells.Textual {
		list := newLabels(cells.Text[k], nil)
		isFraction := func(text string) bool { return grid.IsNumber(text) && !grid.AreDigits([]string{text}) }
		if list.areMostlyDistinct() && !slices.ContainsFunc(list.texts, isFraction) {
			keys = append(keys, joinKey{list.texts, grid.Fold(t.Names[j]), !t.IsText(j)})
		}
	}
	return keys, nil
}

// maxKeys bounds the candidates with a shared heading, in case the other file repeats the whole matrix.
const maxKeys = 8

// bestKeys returns the pair of keys with the most names in common, and that count. A key of 1, 2, 3, … is
// the last resort, since R and pandas write one by default.
func bestKeys(matrixKeys, otherKeys []joinKey) (a, b *joinKey, matched int) {
	best := -1
	for _, y := range otherKeys {
		index := grid.NewIndex(y.names)
		for _, x := range matrixKeys {
			n := len(x.names) - len(unmatched(x.names, index))
			xIsSequence, yIsSequence := grid.IsSequence(x.names), grid.IsSequence(y.names)
			if xIsSequence && yIsSequence || x.heading != y.heading && (x.numeric || y.numeric) && 2*n <= len(x.names) {
				continue
			}
			score := n
			if n > 0 && !xIsSequence && !yIsSequence {
				score += len(x.names)
			}
			if score >= best {
				a, b, matched, best = &x, &y, n, score
			}
		}
	}
	return a, b, matched
}

// unmatched returns the indices of the names that the index lacks.
func unmatched(names []string, index *grid.Index) []int {
	return slices.DeleteFunc(linalg.Indices(len(names)), func(i int) bool { return index.Matches(names[i]) != nil })
}

// pairByName reorders other's rows to match the matrix's, if the two have a join key in common.
func (l *loader) pairByName(matrix, other *frame) (paired bool, err error) {
	if matrix.table == nil || other.table == nil {
		return false, nil
	}
	otherKeys, err := other.joinKeys(matrix)
	if err != nil || otherKeys == nil {
		return false, err
	}
	matrixKeys, err := matrix.joinKeys(other)
	if err != nil {
		return false, err
	}
	a, b, matched := bestKeys(matrixKeys, otherKeys)
	switch {
	case a == nil:
		return false, nil
	case slices.Equal(a.names, b.names):
		return true, nil
	case matched == 0:
		l.note("%s and %s have no row name in common, so their rows are paired by position", matrix.in.displayName, other.in.displayName)
		return false, nil
	}
	order, err := matchRows(matrix, other, a.names, b.names)
	if err == nil {
		_, err = matchRows(other, matrix, b.names, a.names)
	}
	if err != nil {
		return false, err
	}
	other.selectRows(order)
	l.note("paired the rows of %s with those of %s by name", other.in.displayName, matrix.in.displayName)
	return true, nil
}

// matchRows returns, for each of fromNames, its index in toNames.
func matchRows(from, to *frame, fromNames, toNames []string) ([]int, error) {
	index, order := grid.NewIndex(toNames), make([]int, len(fromNames))
	for i, name := range fromNames {
		found := index.Matches(name)
		switch {
		case found == nil:
			advice := "give both the same rows, or save one without row names to pair them by position"
			if extra := unmatched(toNames, grid.NewIndex(fromNames)); len(extra) > 0 {
				advice = fmt.Sprintf("it has %.40q, on %s, instead; %s", toNames[extra[0]], to.in.rowSource.Position(to.lines[extra[0]]), advice)
			}
			return nil, fmt.Errorf("%s: %s: the row %.40q is not in %s; %s", from.in.displayName, from.in.rowSource.Position(from.lines[i]), name, to.in.displayName, advice)
		case len(found) > 1:
			return nil, fmt.Errorf("%s: the row %.40q is on %s and on %s, so it cannot be paired by name with %s; rename one, or sort both files alike",
				to.in.displayName, name, to.in.rowSource.Position(to.lines[found[0]]), to.in.rowSource.Position(to.lines[found[1]]), from.in.displayName)
		}
		order[i] = found[0]
	}
	return order, nil
}

var idHeading = regexp.MustCompile(`(^|[-_. ])(?i:id)$|[a-z]I[dD]$`)

// idColumns returns the names of a table's columns that look like row identifiers: consecutive integers in
// any order, or distinct integers under a name such as patient_id.
func (f *frame) idColumns() []string {
	const fewest = 5 // rows; fewer could be consecutive by chance
	if f.table == nil || f.rows < fewest {
		return nil
	}
	var found []string
	next := 0
	for k, name := range f.names {
		if f.isLabels(k) {
			continue
		}
		_, column := f.numeric.Entries(next)
		next++
		if !areIntegers(column) || floats.Max(column)-floats.Min(column) != float64(f.rows-1) && !idHeading.MatchString(name) {
			continue
		}
		if len(slices.Compact(slices.Sorted(slices.Values(column)))) == f.rows {
			found = append(found, name)
		}
	}
	return found
}

func areIntegers(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) })
}
