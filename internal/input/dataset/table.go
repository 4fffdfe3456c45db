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

// table is a text or a sheet whose layout is known.
type table struct {
	*grid.Table
	in    *input
	index *grid.Index
}

// openTable finds a table of observations, whose header may hold the names that are expected.
func (l *loader) openTable(in *input, header int, expect ...string) (*table, error) {
	expect = slices.DeleteFunc(slices.Clone(expect), func(name string) bool { return name == "" })
	t, err := grid.Open(*in.rows, grid.Options{Header: header, Decimal: l.Decimal, Expect: expect})
	if err != nil {
		return nil, in.wrap(err)
	}
	t.DropSummary()
	in.table = t
	return &table{t, in, grid.NewIndex(t.Names)}, nil
}

// find returns the column of that name, or else those of the names that it lists with commas.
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

// matches returns every column that one of the names could mean.
func (t *table) matches(option usage.Option, names []string) (map[int]bool, error) {
	found := map[int]bool{}
	for _, name := range names {
		columns := t.index.Matches(name)
		if columns == nil {
			_, err := t.index.Find(name)
			return nil, fmt.Errorf("%s: %v: %w", t.in.label, option, err)
		}
		for _, j := range columns {
			found[j] = true
		}
	}
	return found, nil
}

// predictors returns the columns of FILE:NAME, or else all but those to ignore and those
// that other frames have taken.
func (t *table) predictors(ignore []string, taken ...*frame) ([]int, error) {
	if t.in.part != "" {
		columns, err := t.find(t.in.part)
		return columns, t.in.wrap(err)
	}
	leftOut, err := t.matches(IgnoreOption, ignore)
	if err != nil {
		return nil, err
	}
	for _, f := range taken {
		for _, j := range f.columns {
			leftOut[j] = true
		}
	}
	columns := slices.DeleteFunc(linalg.Indices(len(t.Names)), func(j int) bool { return leftOut[j] })
	if len(columns) == 0 {
		return nil, usage.Messagef("%s: no column is left for the matrix", t.in.label).Advise("check %v and %v", IgnoreOption, grid.DelimiterOption)
	}
	return columns, nil
}

// frame plans to read some columns, as labels where isWords holds and otherwise as numbers.
func (t *table) frame(columns []int, isWords func(j int) bool) *frame {
	f := &frame{in: t.in, names: pick(t.Names, columns), named: t.HasHeader, rows: t.Rows, words: map[int]labels{}, table: t, columns: columns}
	for k, j := range columns {
		if isWords(j) {
			f.words[k] = labels{}
		}
	}
	if first := t.FirstRow().Cells; len(first) > 0 {
		f.first = first[0]
	}
	return f
}

func always(answer bool) func(int) bool { return func(int) bool { return answer } }

// spare returns the columns of a frame's table that it does not hold.
func (f *frame) spare() []int {
	if f.table == nil {
		return nil
	}
	held := make([]bool, len(f.table.Names))
	for _, j := range f.columns {
		held[j] = true
	}
	return slices.DeleteFunc(linalg.Indices(len(held)), func(j int) bool { return held[j] })
}

// read fills the frames that were planned, in one pass over the file.
func (t *table) read(frames ...*frame) error {
	parts := make([]*grid.Cells, len(frames))
	for n, f := range frames {
		parts[n] = new(grid.Cells)
		for k, j := range f.columns {
			if f.isWords(k) {
				parts[n].Textual = append(parts[n].Textual, j)
			} else {
				parts[n].Numeric = append(parts[n].Numeric, j)
			}
		}
	}
	if err := t.Read(parts...); err != nil {
		return t.in.wrap(err)
	}
	lines := t.Lines
	for n, f := range frames {
		f.values, f.lines, f.rowNames, f.flaw = parts[n].Matrix, lines, t.RowNames, t.in.wrap(parts[n].Flaw)
		columns := f.columns
		f.place = func(i, k int) string { return t.Place(lines[i], columns[k]) }
		for w, k := range f.wordColumns() {
			list := newLabels(parts[n].Text[w], func(i int) string { return t.Place(lines[i], columns[k]) })
			list.isLevel = f.words[k].isLevel
			f.words[k], f.flaw = list, cmp.Or(f.flaw, t.in.wrap(list.findMissing()))
		}
	}
	return nil
}

func (f *frame) isWords(k int) bool {
	_, found := f.words[k]
	return found
}

// wordColumns returns the places in names of the columns of labels, in order.
func (f *frame) wordColumns() []int { return slices.Sorted(maps.Keys(f.words)) }
