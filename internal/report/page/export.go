package page

import (
	"cmp"
	"io"

	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
)

// WriteCSV writes the table's numbers in full.
func (t Table) WriteCSV(w io.Writer) error { return cmp.Or(t.Data, t.Shown).Write(w, table.CSV) }

// WriteLaTeX writes the table as shown, as a tabular that needs no package, below a
// comment that holds its caption.
func (t Table) WriteLaTeX(w io.Writer) error {
	if _, err := io.WriteString(w, "% "+markup.Plain(t.Caption)+"\n"); err != nil {
		return err
	}
	return t.Shown.Write(w, table.LaTeX)
}
