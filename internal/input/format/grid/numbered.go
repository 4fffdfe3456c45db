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

// nameMark follows a number that is a name. It makes the cell a word, and Tidy removes it.
const nameMark = "\t"

// markQuoted marks the quoted numbers of a text whose other numbers are bare, as R writes it.
// A number that holds a comma or a space may need its quotes, so they say nothing.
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

// areRowNames reports whether each cell is a word or a row's number. No number comes twice:
// R calls the copies of row 7 7.1, 7.2 and so on.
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

// IsCount reports whether the cells count up from 0 or 1, as default names do.
func IsCount(cells []string) bool { return countsFrom(0, cells) || countsFrom(1, cells) }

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
	return countsFrom(0, names) || IsCount(column) || areRowNames(column) && !s.numeric[0], areRowNames(column) || AreDigits(column) || AreDigits(names)
}

// mayBeNames reports whether the numbers of row i could be names: they are pandas' 0, 1, 2, …,
// or rising whole numbers above three or more rows of fractions.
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
	whole, others := s.countBelow(i)
	if countsFrom(0, names) {
		// pandas never spells the numbers of one column in both ways.
		return whole+others > 0 && (len(names) > 1 || whole == 0 || others == 0)
	}
	return len(names) > 0 && others >= 3*len(names) && (whole == 0 || len(names) > 2 && others > whole)
}

// countBelow counts the numbers below row i that are spelt as whole ones, and the others.
func (s *sample) countBelow(i int) (whole, others int) {
	for _, row := range s.rows[i+1:] {
		for _, cell := range row.Cells {
			if _, err := strconv.Atoi(cell); err == nil {
				whole++
			} else if IsNumber(cell) {
				others++
			}
		}
	}
	return whole, others
}

func numbersOf(row Row) []string {
	return slices.DeleteFunc(slices.Clone(row.Cells[:row.Width()]), isWord)
}

// AmbiguousError is a row that could be a header or data.
type AmbiguousError struct {
	Row
	place string
}

func (e AmbiguousError) Error() string {
	return fmt.Sprintf("%s (%s) could be column names or data", e.place, List(e.Cells))
}

func ambiguousHeader(row Row, place string) error {
	return usage.Message{Cause: AmbiguousError{row, place}}.Advise("pass %v %d or %[1]v none", HeaderOption, row.Line)
}

// Doubt returns the reason, if any, why the first row may be names and not data. Only the
// caller can settle it, from the length of another file.
func (t *Table) Doubt() error {
	if !t.doubtful {
		return nil
	}
	return ambiguousHeader(t.first, t.source.Place(t.first.Line))
}

// FirstRow returns the first row of a table with no header, without its words. Otherwise it
// returns a row with no cells.
func (t *Table) FirstRow() Row { return Row{Line: t.first.Line, Cells: numbersOf(t.first)} }

// AreDigits reports whether each cell is a whole number with no sign.
func AreDigits(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isDigits(cell) })
}
