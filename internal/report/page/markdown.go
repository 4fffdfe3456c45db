package page

import (
	"fmt"
	"io"
	"strings"

	"grouprecover/internal/output/table"
)

// WriteMarkdown writes the document with links to the figures' PNG files beside it.
func (d Document) WriteMarkdown(w io.Writer) error {
	var out strings.Builder
	fmt.Fprintf(&out, "# %s\n\n%s\n", markdownText(d.Title), markdownText(d.Subtitle))
	for _, section := range d.Sections {
		fmt.Fprintf(&out, "\n## %s\n", markdownText(section.Title))
		text, err := markdownBlocks(section.Blocks)
		if err != nil {
			return err
		}
		out.WriteString(text)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func markdownBlocks(blocks []Block) (string, error) {
	var out strings.Builder
	for _, block := range blocks {
		if f, ok := block.(Figure); ok && f.Blank {
			continue
		}
		text, err := markdownBlock(block)
		if err != nil {
			return "", err
		}
		out.WriteString("\n" + text + "\n")
	}
	return out.String(), nil
}

func markdownBlock(block Block) (string, error) {
	switch b := block.(type) {
	case Heading:
		return "### " + markdownText(b), nil
	case Paragraph:
		return markdownText(b), nil
	case Caution:
		return "> " + markdownText(b), nil
	case List:
		items := make([]string, len(b))
		for i, item := range b {
			items[i] = "- " + markdownText(item)
		}
		return strings.Join(items, "\n"), nil
	case Command: // on one line, so no text in it can close the fence
		return "```sh\n" + table.Printable(string(b)) + "\n```", nil
	case Table:
		var rows strings.Builder
		err := b.Shown.Write(&rows, table.Markdown)
		return strings.TrimSpace(markdownText(b.Caption) + "\n\n" + rows.String()), err
	case Fold:
		inner, err := markdownBlocks(b.Blocks)
		return fmt.Sprintf("<details>\n<summary>%s</summary>\n%s\n</details>", htmlText(b.Title), inner), err
	case Figure:
		return fmt.Sprintf("![%s](%s.png)\n\n%s", b.Name, b.Name, markdownText(b.Caption)), nil
	}
	return "", fmt.Errorf("page: no Markdown for a %s", block.kind())
}

func markdownText[S ~string](text S) string { return table.EscapeMarkdown(string(text)) }
