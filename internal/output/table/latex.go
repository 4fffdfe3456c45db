package table

import (
	"cmp"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"

	"grouprecover/internal/output/markup"
)

// Widths in mm, at a \footnotesize of 8 pt.
const (
	OneColumn  = 89.0 // of a paper in two columns
	TwoColumns = 181.0
	columnGap  = 2.2 // the 6 pt between two columns of a tabular
)

// writeLaTeX writes a tabular that needs no package. It breaks the lines of headers and of text
// where that makes the table fit its Width.
func (t *Table) writeLaTeX(w io.Writer) error {
	all := append([][]Cell{Texts(t.Columns...)}, t.Rows...)
	widths, alignments := fitColumns(all, cmp.Or(t.Width, TwoColumns)), t.alignments("l", "r")
	var out strings.Builder
	out.WriteString(`\begin{tabular}{@{}` + strings.Join(alignments, `@{\hspace{6pt}}`) + "@{}}\n\\hline\n")
	if n := t.Span.Columns; n > 0 {
		fmt.Fprintf(&out, "%s\\multicolumn{%d}{@{}c@{}}{%s} \\\\\n", strings.Repeat("& ", len(t.Columns)-n), n, markup.LaTeX(t.Span.Text))
	}
	for i, row := range all {
		anchor, end := "t", " \\\\\n"
		if i == 0 {
			anchor, end = "b", end+"\\hline\n"
		}
		texts := make([]string, len(row))
		for j, cell := range row {
			lines := cell.wrapped(widths[j])
			for n, line := range lines {
				lines[n] = markup.LaTeX(line)
			}
			if texts[j] = strings.Join(lines, `\\`); len(lines) > 1 {
				texts[j] = fmt.Sprintf(`\begin{tabular}[%s]{@{}%s@{}}%s\end{tabular}`, anchor, alignments[j], texts[j])
			}
		}
		out.WriteString(strings.Join(texts, " & ") + end)
	}
	out.WriteString("\\hline\n\\end{tabular}\n")
	_, err := io.WriteString(w, out.String())
	return err
}

// fitColumns returns the width at which to break the lines of each column. Where the total is too
// small, the headers give way first, and then the widest cells.
func fitColumns(all [][]Cell, total float64) []float64 {
	const narrowest = 10
	widths, header := make([]float64, len(all[0])), total
	for limit := total; limit > narrowest; limit *= 0.85 {
		sum := -columnGap
		for j := range widths {
			widths[j] = all[0][j].width(header)
			for _, row := range all[1:] {
				widths[j] = max(widths[j], row[j].width(limit))
			}
			sum += widths[j] + columnGap
		}
		if header = 0; sum <= total {
			break
		}
	}
	return widths
}

// width returns that of a cell's longest line, once it is wrapped.
func (c Cell) width(limit float64) (widest float64) {
	for _, line := range c.wrapped(limit) {
		widest = max(widest, textWidth(line))
	}
	return widest
}

// word matches what stays on one line: a word, an equation, or a range such as "1 to 2".
var word = regexp.MustCompile(`[^ ]*(?: (?:=|to) [^ ]+)*`)

// wrapped breaks text between words into lines of at most a width. A number stays whole.
func (c Cell) wrapped(width float64) (lines []string) {
	if c.Numeric() || textWidth(c.String()) <= width {
		return []string{c.String()}
	}
	for _, next := range word.FindAllString(c.String(), -1) {
		if last := len(lines) - 1; last >= 0 && textWidth(lines[last]+" "+next) <= width {
			lines[last] += " " + next
		} else {
			lines = append(lines, next)
		}
	}
	return lines
}

// textWidth estimates the width of text in Computer Modern, which is wider than Times.
func textWidth(text string) (mm float64) {
	for _, r := range markup.Plain(text) {
		switch {
		case strings.ContainsRune(" .,:;!'()[]fijlrst", r):
			mm += 1.15
		case strings.ContainsRune("mw%+=<>", r) || unicode.IsUpper(r) || unicode.Is(unicode.Sm, r):
			mm += 2.4
		default:
			mm += 1.6
		}
	}
	return mm
}
