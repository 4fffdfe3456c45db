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

// groupTable is a file of groups that has a row for each of the matrix's columns, in any order.
type groupTable struct {
	columns []string
	grouping
}

func headingIndex(cells []string, heading string) int {
	return slices.IndexFunc(cells, func(cell string) bool { return isHeading(cell, heading) })
}

func isGroupHeader(row grid.Row) bool {
	return headingIndex(row.Cells, "column") >= 0 && headingIndex(row.Cells, "group") >= 0
}

// readGroupTable reads a table whose header, on the given line, has "column" and "group".
func (l *loader) readGroupTable(in *input, line int) (groupTable, error) {
	t, err := grid.Open(in.rowSource, grid.Options{Header: line, Decimal: l.Decimal})
	if err != nil {
		return groupTable{}, err
	}
	cells := &grid.Selection{Textual: []int{headingIndex(t.Names, "column"), headingIndex(t.Names, "group")}, AllowInfinity: true}
	if weight := headingIndex(t.Names, "weight"); weight >= 0 {
		cells.Numeric = []int{weight}
	}
	for j, name := range t.Names {
		// An unknown numeric column may be a misspelt "weight".
		if !t.IsText(j) && !slices.Contains(cells.Textual, j) && !slices.Contains(cells.Numeric, j) {
			in.note("did not use the column %.40q; only column, group and weight count", name)
		}
	}
	if err := t.Read(cells); err != nil {
		return groupTable{}, err
	}
	if cells.BadValue != nil {
		return groupTable{}, fmt.Errorf("%w; fill in every row", cells.BadValue)
	}
	list := groupTable{columns: cells.Text[0]}
	list.labels = newLabels(cells.Text[1], func(i int) string { return in.rowSource.Position(t.Lines[i]) })
	if cells.Matrix != nil {
		list.weights = cells.Matrix.Values
	}
	return list, nil
}

// readGroupPairs reads rows of a column and its group, under any header or none. R and pandas save a plain
// list of labels in this form, with the position before each label.
func readGroupPairs(in *input, rows []grid.Row, f *frame) (groupTable, error) {
	index := f.columnIndex()
	isColumn := func(row grid.Row) bool { return index.Matches(row.Cells[0]) != nil || grid.IsNumber(row.Cells[0]) }
	if !isColumn(rows[0]) && headingIndex(rows[0].Cells, "weight") < 0 {
		rows = rows[1:]
	}
	if !isColumn(rows[0]) || slices.ContainsFunc(rows, func(row grid.Row) bool { return len(row.Cells) != 2 }) {
		return groupTable{}, errors.New("expected a table headed column, group and optionally weight, or one label a line (in quotes if it has spaces)")
	}
	var columns, texts []string
	for _, row := range rows {
		columns, texts = append(columns, row.Cells[0]), append(texts, row.Cells[1])
	}
	return groupTable{columns, grouping{labels: newLabels(texts, func(i int) string { return in.rowSource.Position(rows[i].Line) })}}, nil
}

// columnIndex indexes the names of the frame's columns, followed by its table's unused ones.
func (f *frame) columnIndex() *grid.Index {
	if f.table == nil {
		return grid.NewIndex(f.names)
	}
	return grid.NewIndex(slices.Concat(f.names, gather(f.table.Names, f.unusedColumns())))
}

// inColumnOrder returns the groups in the order of the matrix's columns. Rows for the table's unused
// columns are skipped, so that one file of groups works with any --ignore.
func (list groupTable) inColumnOrder(f *frame) (*grouping, error) {
	find, byName := list.columnFinder(f)
	rowOf := slices.Repeat([]int{-1}, len(f.names))
	for i, name := range list.columns {
		switch j, err := find(name); {
		case err != nil:
			return nil, fmt.Errorf("%s: in %s, %w", list.position(i), f.in.displayName, err)
		case j >= len(rowOf):
		case rowOf[j] >= 0:
			return nil, fmt.Errorf("the column %.40q is on %s and on %s; groups cannot overlap, so list it once",
				name, list.position(rowOf[j]), list.position(i))
		default:
			rowOf[j] = i
		}
	}
	// An unlisted factor is dropped, but only if the table lists the columns by name.
	unlisted := slices.DeleteFunc(linalg.Indices(len(rowOf)), func(j int) bool { return rowOf[j] >= 0 })
	lacking := unlisted
	if byName && len(unlisted) < len(rowOf) {
		lacking = slices.DeleteFunc(slices.Clone(unlisted), f.isLabels)
	}
	if len(lacking) > 0 {
		return nil, usage.Messagef("it gives no group for %s of %s (%s)", grid.Count(len(lacking), "column"), f.in.displayName, grid.List(gather(f.names, lacking))).
			Advise("add what is missing, or leave it out with %v", IgnoreOption)
	}
	if len(unlisted) > 0 {
		f.in.note("left out the factors that the table of groups does not list: %s", grid.List(gather(f.names, unlisted)))
		f.dropColumns(unlisted)
	}
	rowOf = slices.DeleteFunc(rowOf, func(i int) bool { return i < 0 })
	return &grouping{labels: labels{texts: gather(list.texts, rowOf), position: func(j int) string { return list.position(rowOf[j]) }}, weights: gather(list.weights, rowOf)}, nil
}

// columnFinder returns a lookup for the entries of list.columns. Integers that are not all column names
// are positions, from 0 if there is a 0 and otherwise from 1.
func (list groupTable) columnFinder(f *frame) (find func(string) (int, error), byName bool) {
	index := f.columnIndex()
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
