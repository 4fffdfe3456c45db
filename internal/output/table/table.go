// Package table is the one way that the program prints rows: aligned for a terminal,
// or as CSV, JSON, Markdown or LaTeX. Text stays text in every format, but for the marks of
// package markup, which only Markdown and LaTeX keep.
package table

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
)

// Table is a header and rows of the same length.
type Table struct {
	Columns []string
	Rows    [][]Cell

	// Only LaTeX has these, since a tabular travels without its caption and cannot scroll.
	Span  Span
	Width float64 // in mm, which it should not exceed; 0 for TwoColumns
}

// Span is a header above the last few columns, which says what they hold and in which unit.
type Span struct {
	Text    string
	Columns int
}

// New returns an empty table with these column names.
func New(columns ...string) *Table { return &Table{Columns: columns} }

// Add appends a row.
func (t *Table) Add(cells ...Cell) {
	if len(cells) != len(t.Columns) {
		panic(fmt.Sprintf("table: %d cells for %d columns", len(cells), len(t.Columns)))
	}
	t.Rows = append(t.Rows, cells)
}

// Write prints the table in the given format.
func (t *Table) Write(w io.Writer, format Format) error {
	switch format {
	case CSV:
		return StreamCSV(w, t.Columns, slices.Values(t.Rows))
	case JSON:
		return WriteJSON(w, t)
	case Markdown:
		return t.writeMarkdown(w)
	case LaTeX:
		return t.writeLaTeX(w)
	default:
		return t.writeAligned(w)
	}
}

type kind uint8

const (
	blank kind = iota
	text
	literal // an integer or a boolean: the same characters in every format
	float
)

// Cell is one value. The zero Cell is blank: empty in CSV and null in JSON.
type Cell struct {
	kind   kind
	text   string
	number float64
	right  bool
}

// Text returns a cell that no format will read as a formula or as markup.
func Text(s string) Cell { return Cell{kind: text, text: s} }

// Spelt returns a number that is already spelt for the eye, as text that aligns to the right.
func Spelt(s string) Cell { return Cell{kind: text, text: s, right: true} }

// Int returns an integer cell.
func Int(n int) Cell { return Cell{kind: literal, text: strconv.Itoa(n)} }

// Bool returns a true or false cell.
func Bool(b bool) Cell { return Cell{kind: literal, text: strconv.FormatBool(b)} }

// Float returns a cell that keeps full precision in CSV and JSON and shows five digits
// elsewhere. NaN gives a blank cell. An infinity is "inf", and null in JSON.
func Float(x float64) Cell {
	if math.IsNaN(x) {
		return Cell{}
	}
	return Cell{kind: float, number: x}
}

// Floats returns a Float for each value.
func Floats(values ...float64) []Cell { return cellsOf(Float, values) }

// Ints returns an Int for each value.
func Ints(values ...int) []Cell { return cellsOf(Int, values) }

// Texts returns a Text for each string.
func Texts(texts ...string) []Cell { return cellsOf(Text, texts) }

func cellsOf[V any](cell func(V) Cell, values []V) []Cell {
	cells := make([]Cell, len(values))
	for i, value := range values {
		cells[i] = cell(value)
	}
	return cells
}

// String returns the cell as a person reads it, unescaped.
func (c Cell) String() string {
	if c.kind == blank {
		return "-"
	}
	return c.spell(5)
}

// Numeric reports whether the cell belongs at the right of its column.
func (c Cell) Numeric() bool { return c.kind == literal || c.kind == float || c.right }

// spell writes a float with that many digits; -1 gives the shortest exact form.
func (c Cell) spell(digits int) string {
	switch {
	case c.kind != float:
		return c.text
	case math.IsInf(c.number, 1):
		return "inf"
	case math.IsInf(c.number, -1):
		return "-inf"
	case c.number == 0:
		return "0"
	}
	return strconv.FormatFloat(c.number, 'g', digits, 64)
}

// numericColumns says which columns hold a number, and so align to the right.
func (t *Table) numericColumns() []bool {
	numeric := make([]bool, len(t.Columns))
	for _, row := range t.Rows {
		for j, cell := range row {
			numeric[j] = numeric[j] || cell.Numeric()
		}
	}
	return numeric
}

// lines returns the header and the rows, each cell spelt by spell.
func (t *Table) lines(spell func(Cell) string) (lines [][]string) {
	for _, row := range append([][]Cell{Texts(t.Columns...)}, t.Rows...) {
		line := make([]string, len(row))
		for j, cell := range row {
			line[j] = spell(cell)
		}
		lines = append(lines, line)
	}
	return lines
}
