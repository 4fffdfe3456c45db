package page

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"unicode/utf8"

	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

// phoneWidth is the width at which figures are set again for a narrow screen, where the
// full-size ones would shrink until their text could not be read.
const phoneWidth chart.Length = 3.1

var htmlTemplate = template.Must(template.New("page").Funcs(template.FuncMap{
	"css":          func() template.CSS { return template.CSS(pageCSS) },
	"proseColumns": proseColumns,
	"kind":         Block.kind,
	"text":         htmlText,
	"plain":        markup.Plain,
	"wide":         func(f Figure) (template.HTMLAttr, error) { return embedded("src", f.Figure, chart.DefaultWidth) },
	"phone":        func(f Figure) (template.HTMLAttr, error) { return embedded("srcset", f.Figure, phoneWidth) },
}).Parse(pageHTML))

// WriteHTML writes the document as one file that needs no network and runs no script.
func (d Document) WriteHTML(w io.Writer) error { return htmlTemplate.Execute(w, d) }

func htmlText(text any) template.HTML {
	return template.HTML(markup.HTML(template.HTMLEscapeString(table.Printable(fmt.Sprint(text)))))
}

// proseColumns says which columns hold text long enough to need wrapping.
func proseColumns(t *table.Table) []bool {
	const longestUnwrapped = 24
	prose := make([]bool, len(t.Columns))
	for _, row := range t.Rows {
		for j, cell := range row {
			prose[j] = prose[j] || !cell.Numeric() && utf8.RuneCountInString(markup.Strip(cell.String())) > longestUnwrapped
		}
	}
	return prose
}

// embedded returns a whole attribute, because the template would escape the comma of a data URL in srcset.
func embedded(attribute string, f chart.Figure, width chart.Length) (template.HTMLAttr, error) {
	var svg bytes.Buffer
	if err := f.Write(&svg, chart.SVG, chart.Size{Width: width}); err != nil {
		return "", err
	}
	return template.HTMLAttr(attribute + `="data:image/svg+xml;base64,` + base64.StdEncoding.EncodeToString(svg.Bytes()) + `"`), nil
}
