package dataset

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/grid"
)

// A first row such as 0,1,2 may be data, or pandas' default header. This file decides by the other files.

// maxCountingData is the longest ambiguous first row, such as 0,1, that is common in real data.
const maxCountingData = 2

// checkHeader refuses an ambiguous first row that no other file can decide. A short one is read as data,
// with a note, unless it starts with 0 and the rows below hold non-integers.
func (t *table) checkHeader() error {
	ambiguity := t.HeaderAmbiguity()
	if first := t.FirstRow().Cells; ambiguity != nil && len(first) <= maxCountingData && (t.AllIntegers || first[0] != "0") {
		t.in.note("read as data, though %v", ambiguity)
		return nil
	}
	return t.in.wrap(ambiguity)
}

// checkHeaderByResponse decides the matrix's ambiguous first row. The row is data if the response has as
// many rows, and starts with no numeric heading: pandas' 0, or the number that would continue the row.
func checkHeaderByResponse(matrix, response *frame) error {
	t := matrix.table
	if t == nil || t.HeaderAmbiguity() == nil {
		return nil
	}
	names := t.FirstRow().Cells
	first, _ := strconv.Atoi(names[0]) // an ambiguous row holds integers
	last, _ := strconv.Atoi(names[len(names)-1])
	next := last + max(1, (last-first)/max(1, len(names)-1))
	responseHasHeading := response.firstCell == "0" || response.firstCell == strconv.Itoa(next)
	switch {
	case !responseHasHeading && response.rows == matrix.rows:
		return nil
	case responseHasHeading && first == 0 && !response.isAllIntegers():
		return t.in.wrap(t.HeaderAmbiguity())
	}
	return t.checkHeader()
}

// isAllIntegers reports whether a frame from a text with no header holds only integers.
func (f *frame) isAllIntegers() bool {
	if f.table != nil {
		return f.table.AllIntegers
	}
	return grid.AreDigits(f.labelColumns[0].texts)
}

// openVariableTable opens a row variable's own file, to which --header does not apply. An ambiguous first
// row is the header if that leaves as many rows as the matrix has.
func (l *loader) openVariableTable(in *input, matrix *frame) (*table, error) {
	expect := append(strings.Split(in.selector, ","), in.selector)
	if matrix.hasHeader && !grid.IsNumber(matrix.table.Names[0]) && matrix.table.IsText(0) {
		expect = append(expect, matrix.table.Names[0]) // the heading of the row names
	}
	t, err := l.openTable(in, 0, expect...)
	ambiguous, isAmbiguous := errors.AsType[grid.AmbiguousError](err)
	first := ambiguous.Row
	if err == nil {
		first = t.FirstRow()
		isAmbiguous = t.Rows == matrix.rows+1 && !t.HasHeader && (t.HeaderAmbiguity() != nil || matrix.hasNumericHeader() && grid.AreDigits(first.Cells))
	}
	if !isAmbiguous {
		return t, err
	}
	if t, err := l.openTable(in, first.Line); err == nil && t.Rows == matrix.rows {
		in.note("took %s (%s) as a heading", in.rowSource.Position(first.Line), grid.List(first.Cells))
		return t, nil
	}
	return l.openTable(in, grid.NoHeader)
}

// hasNumericHeader reports whether the frame's header ends in a number, as pandas' default does.
func (f *frame) hasNumericHeader() bool {
	return f.hasHeader && grid.AreDigits(f.names[len(f.names)-1:])
}

// findHeading returns the index of the heading above a column of count labels, or -1. The heading is
// "group", or else a surplus first row: a word that is not repeated, 0, or any number if numericHeading is
// set.
func findHeading(rows []grid.Row, count int, numericHeading bool) int {
	heading := slices.IndexFunc(rows, func(row grid.Row) bool { return isHeading(row.Cells[0], "group") })
	if heading < 0 || heading > 0 && len(rows)-heading-1 != count {
		if len(rows) != count+1 {
			return -1
		}
		heading = 0
	}
	switch word := rows[heading].Cells[0]; {
	case word == "0", numericHeading && grid.IsNumber(word):
	case grid.IsNumber(word), slices.ContainsFunc(rows[heading+1:], func(row grid.Row) bool { return row.Cells[0] == word }):
		return -1
	}
	return heading
}
