// Package page sets a document as one self-contained HTML file, and as Markdown. All its
// strings are literal but for the marks of package markup.
package page

import (
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/table"
)

// Document is a report.
type Document struct {
	Title, Subtitle string
	Sections        []Section
	// Listed, unless nil, is the same with what the page leaves out. Scripts find its CSV files.
	Listed *Document
}

// Section is a heading and what stands under it.
type Section struct {
	Title  string
	Blocks []Block
}

// Add appends blocks to the section.
func (s *Section) Add(blocks ...Block) { s.Blocks = append(s.Blocks, blocks...) }

// Block is a part of a section. Its kind names the template that sets it.
type Block interface{ kind() string }

// Heading opens a subsection.
type Heading string

// Paragraph is running text.
type Paragraph string

// Caution is a paragraph that a reader must not miss.
type Caution string

// List is a list of items.
type List []string

// Command is a line for the shell.
type Command string

// Table is a table for the eye, which can also be exported.
type Table struct {
	Name    string // the stem of its files' names
	Caption string
	Shown   *table.Table
	Data    *table.Table // its numbers in full, for CSV; Shown if nil
}

// Figure is a chart with its caption.
type Figure struct {
	Name    string // the stem of its files' names, which lie beside the Markdown
	Subject string // the caption in a few words
	Caption string
	chart.Figure
	Leads bool // a run's page opens with it, and folds the others away
	Blank bool // it has nothing to show, so only its numbers are written
}

// Fold holds blocks that stay hidden until the reader opens its title.
type Fold struct {
	Title  string
	Blocks []Block
}

func (Fold) kind() string      { return "fold" }
func (Heading) kind() string   { return "heading" }
func (Paragraph) kind() string { return "paragraph" }
func (Caution) kind() string   { return "caution" }
func (List) kind() string      { return "list" }
func (Command) kind() string   { return "command" }
func (Table) kind() string     { return "table" }
func (Figure) kind() string    { return "figure" }

// All returns the document's blocks of one type, in order, folded or not.
func All[B Block](d Document) (found []B) {
	for _, section := range d.Sections {
		found = append(found, among[B](section.Blocks)...)
	}
	return found
}

func among[B Block](blocks []Block) (found []B) {
	for _, block := range blocks {
		if b, ok := block.(B); ok {
			found = append(found, b)
		}
		if fold, ok := block.(Fold); ok {
			found = append(found, among[B](fold.Blocks)...)
		}
	}
	return found
}
