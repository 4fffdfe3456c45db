package grid

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/usage"
)

// Names may be numbers: R numbers the rows and pandas the columns too, and a spectrum's columns
// are wavelengths. This file tells such names from data.

// nameMark is appended to a number that is a name. The cell then counts as a word; Normalize removes it.
const nameMark = "\t"

// markQuoted marks the quoted numbers of a text whose other numbers are bare, as R writes it.
// A number that holds a comma or a space may need its quotes, so those are no evidence.
func markQuoted(rows []Row) {
	bare := 0
	for _, row := range rows {
		for j, cell := range row.Cells {
			if !row.isQuoted(j) && IsNumber(cell) {
				bare++
				break
			}
		}
	}
	if 2*bare < len(rows) {
		return
	}
	for _, row := range rows {
		for j, cell := range row.Cells {
			if row.isQuoted(j) && IsNumber(cell) && !strings.ContainsAny(cell, ", ") {
				row.Cells[j] += nameMark
			}
		}
	}
}

// firstColumn returns the first cell of each row, from one row on.
func (s *sample) firstColumn(from int) []string {
	var cells []string
	for _, row := range s.rows[from:] {
		if !row.IsComment() {
			cells = append(cells, row.Cells[0])
		}
	}
	return cells
}

// areRowNames reports whether each cell is a word or a unique row number. That includes 7.1 and 7.2, which
// are R's names for copies of row 7.
func areRowNames(cells []string) bool {
	count := map[string]int{}
	for _, cell := range cells {
		count[cell]++
	}
	return len(cells) > 0 && !slices.ContainsFunc(cells, func(cell string) bool {
		original, copied, _ := strings.Cut(cell, ".")
		numbers := isDigits(cell) || count[original] > 0 && isDigits(copied)
		return !isWord(cell) && (count[cell] > 1 || !numbers)
	})
}

// IsSequence reports whether the cells are 0, 1, 2, … or 1, 2, 3, …, as default names are.
func IsSequence(cells []string) bool { return countsFrom(0, cells) || countsFrom(1, cells) }

func countsFrom(first int, cells []string) bool {
	for j, cell := range cells {
		if strings.TrimSuffix(cell, nameMark) != strconv.Itoa(first+j) {
			return false
		}
	}
	return len(cells) > 0
}

// aboveRowNames judges a row of numbers whose first cell is empty or absent. It is a header if
// the first column is plainly one of row names, and ambiguous if it may be.
func (s *sample) aboveRowNames(i int) (header, ambiguous bool) {
	row, column := s.rows[i], s.firstColumn(i+1)
	names := row.Cells[:row.Width()]
	switch {
	case slices.Contains(column, "") || len(column) == 0:
		return false, false
	case names[0] == "":
		names = names[1:]
	case len(row.Cells) != s.width-1 || !areRowNames(column):
		return false, false
	}
	return countsFrom(0, names) || IsSequence(column) || areRowNames(column) && !s.numeric[0], areRowNames(column) || AreDigits(column) || AreDigits(names)
}

// mayBeNames reports whether the numbers of row i could be column names: pandas' 0, 1, 2, …, or ascending
// integers above three or more rows of non-integers.
func (s *sample) mayBeNames(i int) bool {
	names := numbersOf(s.rows[i])
	previous := -1
	for _, name := range names {
		n, err := strconv.Atoi(name)
		if err != nil || n <= previous {
			return false
		}
		previous = n
	}
	integers, others := s.countNumbersBelow(i)
	if countsFrom(0, names) {
		// pandas never writes both integers and non-integers in one column.
		return integers+others > 0 && (len(names) > 1 || integers == 0 || others == 0)
	}
	return len(names) > 0 && others >= 3*len(names) && (integers == 0 || len(names) > 2 && others > integers)
}

// countNumbersBelow counts the numbers below row i that are written as integers, and the others.
func (s *sample) countNumbersBelow(i int) (integers, others int) {
	for _, row := range s.rows[i+1:] {
		for _, cell := range row.Cells {
			if _, err := strconv.Atoi(cell); err == nil {
				integers++
			} else if IsNumber(cell) {
				others++
			}
		}
	}
	return integers, others
}

func numbersOf(row Row) []string {
	return slices.DeleteFunc(slices.Clone(row.Cells[:row.Width()]), isWord)
}

// AmbiguousError is a row that could be a header or data.
type AmbiguousError struct {
	Row
	position string
}

func (e AmbiguousError) Error() string {
	return fmt.Sprintf("%s (%s) could be column names or data", e.position, List(e.Cells))
}

func ambiguousHeader(row Row, position string) error {
	return usage.Message{Cause: AmbiguousError{row, position}}.Advise("pass %v %d or %[1]v none", HeaderOption, row.Line)
}

// HeaderAmbiguity returns an AmbiguousError if the first row, which is read as data, could be the header.
// The caller may be able to decide by the length of another file.
func (t *Table) HeaderAmbiguity() error {
	if !t.firstMayBeHeader {
		return nil
	}
	return ambiguousHeader(t.firstRow, t.source.Position(t.firstRow.Line))
}

// FirstRow returns the first row of a table with no header, without its words. Otherwise it
// returns a row with no cells.
func (t *Table) FirstRow() Row { return Row{Line: t.firstRow.Line, Cells: numbersOf(t.firstRow)} }

// AreDigits reports whether each cell is an unsigned integer.
func AreDigits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isDigits(cell) })
}
