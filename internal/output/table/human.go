package table

import (
	"io"
	"strings"
	"unicode"

	"github.com/rivo/uniseg"

	"grouprecover/internal/output/markup"
)

func (t *Table) writeAligned(w io.Writer) error {
	lines := t.lines(func(c Cell) string { return Printable(markup.Strip(c.String())) })
	widths := make([]int, len(t.Columns))
	for _, line := range lines {
		for j, s := range line {
			widths[j] = max(widths[j], uniseg.StringWidth(s))
		}
	}
	numeric := t.numericColumns()
	var out strings.Builder
	for _, line := range lines {
		for j, s := range line {
			if pad := strings.Repeat(" ", widths[j]-uniseg.StringWidth(s)); numeric[j] {
				line[j] = pad + s
			} else {
				line[j] = s + pad
			}
		}
		out.WriteString(strings.TrimRight(strings.Join(line, "  "), " ") + "\n")
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (t *Table) writeMarkdown(w io.Writer) error {
	var out strings.Builder
	for i, line := range t.lines(func(c Cell) string { return EscapeMarkdown(c.String()) }) {
		out.WriteString("| " + strings.Join(line, " | ") + " |\n")
		if i == 0 {
			out.WriteString("|" + strings.Join(t.alignments("---", "---:"), "|") + "|\n")
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// alignments has a mark for each column: right for numbers, left for the rest.
func (t *Table) alignments(left, right string) (marks []string) {
	for _, numeric := range t.numericColumns() {
		marks = append(marks, map[bool]string{false: left, true: right}[numeric])
	}
	return marks
}

// Printable replaces control characters with spaces, so that text from a file can
// neither break a row nor drive the terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// EscapeMarkdown returns s as Markdown on one line, literal but for its markup.
func EscapeMarkdown(s string) string { return markup.HTML(markdownEscaper.Replace(Printable(s))) }

var markdownEscaper = strings.NewReplacer(
	`\`, `\\`, "`", "\\`", "*", `\*`, "_", `\_`, "[", `\[`, "]", `\]`, "|", `\|`, "~", `\~`, "$", `\$`,
	"<", "&lt;", ">", "&gt;", "&", "&amp;",
)
