package grid

import (
	"slices"
	"strings"
)

var totalsLabels = []string{"total", "totals", "total:", "grand total", "sum", "mean", "average"}

// totalsRow detects a last row of totals. A label that several rows have is a category instead.
type totalsRow struct {
	last  locatedCell // the latest row, if it has such a label
	count int
}

func (s *totalsRow) observe(row Row) {
	s.last = locatedCell{}
	if label := row.firstFilled(); slices.ContainsFunc(totalsLabels, func(word string) bool { return strings.EqualFold(word, label) }) {
		s.last = locatedCell{line: row.Line, cell: label}
		s.count++
	}
}

// DropTotalsRow drops a last row that is labelled as a total or a mean, with a note. If the label is in an
// ignored column, the row would otherwise be read as data.
func (t *Table) DropTotalsRow() {
	if last := t.totals.last; last.line > 0 && t.totals.count == 1 && t.Rows > 1 {
		t.Rows--
		t.note("left out %s, %q, as a summary of the rows above", t.source.Position(last.line), last.cell)
	}
}
