package grid

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
)

// Selection is some columns of a table. The caller lists them in Numeric and Textual, by their index in
// Table.Names, and Read fills in Matrix, Text and BadValue.
type Selection struct {
	Numeric       []int
	Textual       []int
	AllowInfinity bool // an infinity is not a BadValue

	// A cell that should be a number and is not gives NaN, so that the caller can drop its
	// row. BadValue describes the first.
	Matrix   *linalg.Columns // nil if no column is Numeric
	Text     [][]string
	BadValue error
}

// WordError is the BadValue of a word among numbers.
type WordError struct{ error }

// Position names the cell of column j on a line, for a message.
func (t *Table) Position(line, j int) string {
	if t.HasHeader {
		return fmt.Sprintf("%s, column %.40q", t.source.Position(line), t.Names[j])
	}
	return fmt.Sprintf("%s, column %d", t.source.Position(line), t.cellOfColumn[j]+1)
}

// Read fills the selections, and the table's Lines and RowNames, in one pass.
func (t *Table) Read(selections ...*Selection) error {
	t.Lines, t.RowNames = make([]int, 0, t.Rows), nil
	for _, selection := range selections {
		if err := selection.allocate(t.Rows); err != nil {
			return err
		}
	}
	clear(t.marks[:])
	for row, err := range t.source.Rows {
		if err != nil {
			return err
		}
		if row.Line < t.firstDataLine || row.IsComment() {
			continue
		}
		for _, selection := range selections {
			if err := t.add(selection, row); err != nil {
				return err
			}
		}
		// Clone the cell, or it would keep its whole line in memory.
		if t.rowNameCell >= 0 {
			t.RowNames = append(t.RowNames, strings.Clone(row.cell(t.rowNameCell)))
		}
		t.Lines = append(t.Lines, row.Line)
		if len(t.Lines) == t.Rows {
			return t.checkMarks()
		}
	}
	return errors.New("the file changed while it was being read")
}

func (c *Selection) allocate(rows int) (err error) {
	for range c.Textual {
		c.Text = append(c.Text, make([]string, rows))
	}
	if len(c.Numeric) > 0 {
		c.Matrix, err = array.New(rows, len(c.Numeric), false)
	}
	return err
}

func (t *Table) add(c *Selection, row Row) error {
	i := len(t.Lines)
	if len(row.Cells) < t.width {
		// The missing cell could be in any column, so the whole row counts as missing.
		c.BadValue = cmp.Or(c.BadValue, fmt.Errorf("%s has %s, where the table has %d", t.source.Position(row.Line), Count(len(row.Cells), "cell"), t.width))
		row.Cells = nil
	}
	for k, j := range c.Numeric {
		cell := row.cell(t.cellOfColumn[j])
		x, ok := t.parse(cell, row.Line, j)
		switch {
		case ok && !math.IsInf(x, 0):
		case cell == Uncalculated:
			return t.uncalculated(row, j)
		case c.AllowInfinity && isInfinity(cell):
			x, _ = strconv.ParseFloat(cell, 64)
		case c.BadValue == nil:
			x, c.BadValue = math.NaN(), badValueError(t.Position(row.Line, j), cell)
		default:
			x = math.NaN()
		}
		c.Matrix.Values[k*t.Rows+i] = x
	}
	for k, j := range c.Textual {
		c.Text[k][i] = strings.Clone(row.cell(t.cellOfColumn[j]))
		if c.Text[k][i] == Uncalculated {
			return t.uncalculated(row, j)
		}
	}
	return nil
}

func (t *Table) uncalculated(row Row, j int) error {
	return fmt.Errorf("%s: the formula was never calculated; open the workbook in a spreadsheet, recalculate it and save it", t.Position(row.Line, j))
}

func badValueError(position, cell string) error {
	switch {
	case isWord(cell):
		return WordError{fmt.Errorf("%s: %.40q is not a number", position, cell)}
	case IsMissing(cell):
		return MissingError(position, cell)
	}
	return fmt.Errorf("%s: %.40q is not a finite number", position, cell)
}

// MissingError describes a cell for which IsMissing holds.
func MissingError(position, cell string) error {
	if cell == "" {
		return fmt.Errorf("%s: the value is missing", position)
	}
	return fmt.Errorf("%s: the value is missing (%s)", position, cell)
}
