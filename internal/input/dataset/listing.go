package dataset

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// listing is a table of groups: a row for each column, in any order.
type listing struct {
	columns []string
	grouping
}

func findHeadingOf(cells []string, heading string) int {
	return slices.IndexFunc(cells, func(cell string) bool { return isNamed(cell, heading) })
}

func isGroupHeader(row grid.Row) bool {
	return findHeadingOf(row.Cells, "column") >= 0 && findHeadingOf(row.Cells, "group") >= 0
}

// readListing reads a table whose header, on this line, has column and group.
func (l *loader) readListing(in *input, line int) (listing, error) {
	t, err := grid.Open(*in.rows, grid.Options{Header: line, Decimal: l.Decimal})
	if err != nil {
		return listing{}, err
	}
	cells := &grid.Cells{Textual: []int{findHeadingOf(t.Names, "column"), findHeadingOf(t.Names, "group")}, Infinite: true}
	if weight := findHeadingOf(t.Names, "weight"); weight >= 0 {
		cells.Numeric = []int{weight}
	}
	for j, name := range t.Names {
		// It may be a weight, misspelt.
		if !t.IsText(j) && !slices.Contains(cells.Textual, j) && !slices.Contains(cells.Numeric, j) {
			in.note("did not use the column %.40q; only column, group and weight count", name)
		}
	}
	if err := t.Read(cells); err != nil {
		return listing{}, err
	}
	if cells.Flaw != nil {
		return listing{}, fmt.Errorf("%w; fill in every row", cells.Flaw)
	}
	list := listing{columns: cells.Text[0]}
	list.labels = newLabels(cells.Text[1], func(i int) string { return in.rows.Place(t.Lines[i]) })
	if cells.Matrix != nil {
		list.weights = cells.Matrix.Values
	}
	return list, nil
}

// pairListing reads two columns under any header or none. That is also how R and pandas
// save a plain list of labels, with the position of each before it.
func pairListing(in *input, rows []grid.Row, f *frame) (listing, error) {
	index := f.indexAll()
	isColumn := func(row grid.Row) bool { return index.Matches(row.Cells[0]) != nil || grid.IsNumber(row.Cells[0]) }
	if !isColumn(rows[0]) && findHeadingOf(rows[0].Cells, "weight") < 0 {
		rows = rows[1:]
	}
	if !isColumn(rows[0]) || slices.ContainsFunc(rows, func(row grid.Row) bool { return len(row.Cells) != 2 }) {
		return listing{}, errors.New("expected a table headed column, group and optionally weight, or one label a line (in quotes if it has spaces)")
	}
	var columns, texts []string
	for _, row := range rows {
		columns, texts = append(columns, row.Cells[0]), append(texts, row.Cells[1])
	}
	return listing{columns, grouping{labels: newLabels(texts, func(i int) string { return in.rows.Place(rows[i].Line) })}}, nil
}

// indexAll finds the frame's columns by name, and after them its table's others.
func (f *frame) indexAll() *grid.Index {
	if f.table == nil {
		return grid.NewIndex(f.names)
	}
	return grid.NewIndex(slices.Concat(f.names, pick(f.table.Names, f.spare())))
}

// arrange puts the listing in the order of the matrix's columns. It may also list the
// table's other columns, so that one file serves whatever is ignored.
func (list listing) arrange(f *frame) (*grouping, error) {
	find, byName := list.finder(f)
	rowOf := slices.Repeat([]int{-1}, len(f.names))
	for i, name := range list.columns {
		switch j, err := find(name); {
		case err != nil:
			return nil, fmt.Errorf("%s: in %s, %w", list.place(i), f.in.label, err)
		case j >= len(rowOf):
		case rowOf[j] >= 0:
			return nil, fmt.Errorf("the column %.40q is on %s and on %s; groups cannot overlap, so list it once",
				name, list.place(rowOf[j]), list.place(i))
		default:
			rowOf[j] = i
		}
	}
	// Only a file that names the columns can show that a factor is not meant.
	unlisted := slices.DeleteFunc(linalg.Indices(len(rowOf)), func(j int) bool { return rowOf[j] >= 0 })
	lacking := unlisted
	if byName && len(unlisted) < len(rowOf) {
		lacking = slices.DeleteFunc(slices.Clone(unlisted), f.isWords)
	}
	if len(lacking) > 0 {
		return nil, usage.Messagef("it gives no group for %s of %s (%s)", grid.Count(len(lacking), "column"), f.in.label, grid.List(pick(f.names, lacking))).
			Advise("add what is missing, or leave it out with %v", IgnoreOption)
	}
	if len(unlisted) > 0 {
		f.in.note("left out the factors that the table of groups does not list: %s", grid.List(pick(f.names, unlisted)))
		f.leaveOut(unlisted)
	}
	rowOf = slices.DeleteFunc(rowOf, func(i int) bool { return i < 0 })
	return &grouping{labels: labels{texts: pick(list.texts, rowOf), place: func(j int) string { return list.place(rowOf[j]) }}, weights: pick(list.weights, rowOf)}, nil
}

// finder looks columns up by name. Where the listing holds numbers that are not all
// names, they are positions, from 0 if there is a 0 and otherwise from 1.
func (list listing) finder(f *frame) (find func(string) (int, error), byName bool) {
	index := f.indexAll()
	positions, base, named := map[string]int{}, 1, true
	for _, name := range list.columns {
		n, err := strconv.Atoi(canonical(name))
		if err != nil {
			return index.Find, true
		}
		positions[name], base, named = n, max(0, min(base, n)), named && index.Matches(name) != nil
	}
	if named {
		return index.Find, true
	}
	return func(name string) (int, error) {
		if j := positions[name] - base; j >= 0 && j < len(f.names) {
			return j, nil
		}
		return 0, fmt.Errorf("there is no column %s; they are numbered %d to %d", name, base, len(f.names)-1+base)
	}, false
}
