// Package grid finds the table in the rows of a text file or a worksheet: the header below any title,
// the row names and the decimal mark. It reports each guess in a note. Where a wrong guess would go
// unnoticed, it returns an error that names the flag to pass.
package grid

import (
	"fmt"
	"iter"
	"slices"

	"grouprecover/internal/usage"
)

// Row is a line of a file, or a row of a sheet, with at least one cell that is not empty.
type Row struct {
	Line   int      // from 1
	Cells  []string // without surrounding spaces; the next row may reuse the slice
	Quoted []bool   // for each cell of a text; the next row may reuse it too
}

// Uncalculated stands for a spreadsheet's formula that has no stored result.
const Uncalculated = "\x00formula"

// The options that messages name.
const (
	HeaderOption    usage.Option = "header"
	DelimiterOption usage.Option = "delimiter"
	DecimalOption   usage.Option = "decimal"
)

// Source gives the rows of a file.
type Source struct {
	Rows      iter.Seq2[Row, error] // starts from the top each time
	Delimiter string                // of a text; empty for a sheet
	Notes     []usage.Message       // the guesses made in reading the rows
}

// IsSheet reports whether the rows are those of a workbook.
func (s *Source) IsSheet() bool { return s.Delimiter == "" }

// Position names a row as the user's editor does: "line 3" or "row 3".
func (s *Source) Position(line int) string {
	if s.IsSheet() {
		return fmt.Sprintf("row %d", line)
	}
	return fmt.Sprintf("line %d", line)
}

// Head returns a copy of the first rows from a line on, stopping at either limit.
func (s *Source) Head(fromLine, maxRows, maxCells int) ([]Row, error) {
	var head []Row
	for row, err := range s.Rows {
		if err != nil {
			return nil, err
		}
		if row.Line < fromLine {
			continue
		}
		head = append(head, Row{row.Line, slices.Clone(row.Cells), slices.Clone(row.Quoted)})
		maxCells -= len(row.Cells)
		if len(head) >= maxRows || maxCells <= 0 {
			break
		}
	}
	return head, nil
}

// NoHeader as Options.Header says that the data start in the first row.
const NoHeader = -1

// Options override what would otherwise be detected.
type Options struct {
	Header  int      // the line of the column names, NoHeader, or 0 to detect
	Decimal Decimal  // the decimal mark
	Expect  []string // names that the header should hold, which help to find it
}

// Width is the number of cells up to the last that is not empty.
func (r Row) Width() int {
	n := len(r.Cells)
	for n > 0 && r.Cells[n-1] == "" {
		n--
	}
	return n
}

// LeadingEmpty is the number of empty cells before the first that is not.
func (r Row) LeadingEmpty() int {
	return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
}

func (r Row) firstFilled() string { return r.Cells[r.LeadingEmpty()] }

func (r Row) isQuoted(j int) bool { return j < len(r.Quoted) && r.Quoted[j] }

// cell returns "" past the end of the row.
func (r Row) cell(j int) string {
	if j < len(r.Cells) {
		return r.Cells[j]
	}
	return ""
}

// Count formats a number with its noun: "1 row", "3 rows".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Commonest returns the most frequent value, and the largest of those that tie.
func Commonest(values []int) int {
	counts, best := map[int]int{}, 0
	for _, v := range values {
		counts[v]++
		if counts[v] > counts[best] || counts[v] == counts[best] && v > best {
			best = v
		}
	}
	return best
}
