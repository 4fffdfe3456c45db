package dataset

import (
	"fmt"
	"slices"

	"grouprecover/internal/format/grid"
)

// Columns are chosen columns of a table, each in the order in which it was asked for.
type Columns struct {
	Numbers [][]float64
	Text    [][]string
	Lines   []int // where each row stands in the file
	Notes   []string
}

// LoadColumns reads the named columns of a text file or a sheet, some as finite numbers
// and some as text. It drops no rows.
func LoadColumns(file string, numbers, text []string, options Options) (*Columns, error) {
	var columns Columns
	read, err := withFile(file, options, func(l *loader, in *input) (Rows, error) {
		cells, err := l.readColumns(in, numbers, text)
		if err == nil {
			columns = Columns{Numbers: cells.Vectors, Text: cells.Text, Lines: cells.Lines}
		}
		return Rows{}, in.wrap(err)
	})
	if err != nil {
		return nil, err
	}
	columns.Notes = read.Notes
	return &columns, nil
}

func (l *loader) readColumns(in *input, numbers, text []string) (*grid.Cells, error) {
	names := slices.Concat(numbers, text)
	if in.rows == nil {
		return nil, fmt.Errorf("expected a table with the columns %s", grid.List(names))
	}
	t, err := grid.Open(*in.rows, grid.Options{Header: l.Header, Decimal: l.Decimal, Expect: names})
	if err != nil {
		return nil, err
	}
	in.notes = append(in.notes, t.Notes...)
	index, found := grid.NewIndex(t.Names), make([]int, len(names))
	for k, name := range names {
		if found[k], err = index.Find(name); err != nil {
			return nil, err
		}
	}
	cells, err := t.Read(grid.Selection{Vectors: found[:len(numbers)], Text: found[len(numbers):]})
	if err != nil {
		return nil, err
	}
	return cells, cells.Flaw
}
