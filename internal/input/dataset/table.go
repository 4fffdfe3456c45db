package dataset

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// table is a text or a sheet whose header has been found, with an index of its column names.
type table struct {
	*grid.Table
	in    *input
	index *grid.Index
}

// openTable finds the layout of a table. header and expect are as in grid.Options.
func (l *loader) openTable(in *input, header int, expect ...string) (*table, error) {
	expect = slices.DeleteFunc(slices.Clone(expect), func(name string) bool { return name == "" })
	t, err := grid.Open(in.rowSource, grid.Options{Header: header, Decimal: l.Decimal, Expect: expect})
	if err != nil {
		return nil, in.wrap(err)
	}
	t.DropTotalsRow()
	in.table = t
	return &table{t, in, grid.NewIndex(t.Names)}, nil
}

// find returns the column named list, or else the columns of its comma-separated names.
func (t *table) find(list string) ([]int, error) {
	names := []string{list}
	if t.index.Matches(list) == nil {
		names = strings.Split(list, ",")
	}
	var columns []int
	for _, name := range names {
		j, err := t.index.Find(name)
		switch {
		case err != nil && !t.HasHeader:
			return nil, usage.Messagef("no row of column names was found").Advise("pass %v with its number, or use the names x1 to x%d", grid.HeaderOption, len(t.Names))
		case err != nil:
			return nil, err
		case slices.Contains(columns, j):
			return nil, fmt.Errorf("%.40q is listed twice", name)
		}
		columns = append(columns, j)
	}
	return columns, nil
}

// matchColumns returns every column that one of the names could mean.
func (t *table) matchColumns(option usage.Option, names []string) (columns []int, err error) {
	for _, name := range names {
		if t.index.Matches(name) == nil {
			_, err := t.index.Find(name)
			return nil, fmt.Errorf("%s: %v: %w", t.in.displayName, option, err)
		}
		columns = append(columns, t.index.Matches(name)...)
	}
	return columns, nil
}

// predictors returns the columns of FILE:NAME, or else all that are neither ignored nor in a taken frame.
func (t *table) predictors(ignore []string, taken ...*frame) ([]int, error) {
	if t.in.selector != "" {
		columns, err := t.find(t.in.selector)
		return columns, t.in.wrap(err)
	}
	leftOut, err := t.matchColumns(IgnoreOption, ignore)
	if err != nil {
		return nil, err
	}
	for _, f := range taken {
		leftOut = append(leftOut, f.tableColumns...)
	}
	columns := complement(leftOut, len(t.Names))
	if len(columns) == 0 {
		return nil, usage.Messagef("%s: no column is left for the matrix", t.in.displayName).Advise("check %v and %v", IgnoreOption, grid.DelimiterOption)
	}
	return columns, nil
}

// newFrame returns a frame of the given columns, for read to fill. isLabels picks its label columns.
func (t *table) newFrame(columns []int, isLabels func(j int) bool) *frame {
	f := &frame{in: t.in, names: gather(t.Names, columns), hasHeader: t.HasHeader, rows: t.Rows, labelColumns: map[int]labels{}, table: t, tableColumns: columns}
	for k, j := range columns {
		if isLabels(j) {
			f.labelColumns[k] = labels{}
		}
	}
	if first := t.FirstRow().Cells; len(first) > 0 {
		f.firstCell = first[0]
	}
	return f
}

func always(answer bool) func(int) bool { return func(int) bool { return answer } }

// complement returns, in order, the indices below n that are not listed.
func complement(listed []int, n int) []int {
	isListed := make([]bool, n)
	for _, j := range listed {
		isListed[j] = true
	}
	return slices.DeleteFunc(linalg.Indices(n), func(j int) bool { return isListed[j] })
}

// unusedColumns returns the columns of the frame's table that are not in the frame.
func (f *frame) unusedColumns() []int { return complement(f.tableColumns, len(f.table.Names)) }

// read fills frames made by newFrame, in one pass over the file.
func (t *table) read(frames ...*frame) error {
	selections := make([]*grid.Selection, len(frames))
	for n, f := range frames {
		selections[n] = new(grid.Selection)
		for k, j := range f.tableColumns {
			if f.isLabels(k) {
				selections[n].Textual = append(selections[n].Textual, j)
			} else {
				selections[n].Numeric = append(selections[n].Numeric, j)
			}
		}
	}
	if err := t.Read(selections...); err != nil {
		return t.in.wrap(err)
	}
	lines := t.Lines
	for n, f := range frames {
		f.numeric, f.lines, f.rowNames, f.badValue = selections[n].Matrix, lines, t.RowNames, t.in.wrap(selections[n].BadValue)
		columns := f.tableColumns
		f.position = func(i, k int) string { return t.Position(lines[i], columns[k]) }
		for w, k := range f.labelIndices() {
			list := newLabels(selections[n].Text[w], func(i int) string { return t.Position(lines[i], columns[k]) })
			list.isLevel = f.labelColumns[k].isLevel
			f.labelColumns[k], f.badValue = list, cmp.Or(f.badValue, t.in.wrap(list.findMissing()))
		}
	}
	return nil
}

func (f *frame) isLabels(k int) bool {
	_, found := f.labelColumns[k]
	return found
}

// labelIndices returns the indices in f.names of the label columns, in order.
func (f *frame) labelIndices() []int { return slices.Sorted(maps.Keys(f.labelColumns)) }
