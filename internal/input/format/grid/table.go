package grid

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/usage"
)

// The layout is decided from this much of a file.
const (
	sampleRows  = 100
	sampleCells = 200_000
)

// Table is a file whose layout is known and whose cells are yet to be read.
type Table struct {
	Names       []string // of the columns; x1, x2, … where there is no header
	HasHeader   bool
	AllIntegers bool // there is no header, and the sampled rows below the first hold only integers
	Rows        int
	Notes       []usage.Message // the guesses made

	// Read sets these.
	Lines    []int    // each row's line in the file
	RowNames []string // nil unless the table has them

	source           *Source
	decimal          Decimal
	marks            [punctuationCount]locatedCell // the first number of each punctuation that Read has met
	header           Row
	firstRow         Row  // set if there is no header
	firstMayBeHeader bool // firstRow is ambiguous
	firstDataLine    int
	totals           locatedCell // the last row, if no other has a label such as Total
	width            int         // the cells that a row needs
	cellOfColumn     []int       // for each column, its index in Row.Cells
	isText           []bool      // by index in Row.Cells: words occur there, and no number
	rowNameCell      int         // the index in Row.Cells of the row name, or -1
}

// Open finds the table in src. It reads every row once, to count them.
func Open(src *Source, options Options) (*Table, error) {
	t := &Table{source: src, decimal: options.Decimal, rowNameCell: -1}
	if err := t.findLayout(options); err != nil {
		return nil, err
	}
	used, err := t.scanRows()
	if err != nil {
		return nil, err
	}
	if t.Rows == 0 {
		return nil, fmt.Errorf("there are no rows of data below the names on %s", src.Position(t.header.Line))
	}
	t.chooseColumns(used)
	t.noteRepeatedName()
	return t, array.CheckDense(t.Rows, len(t.cellOfColumn), false)
}

// IsText reports whether column j holds words and no number.
func (t *Table) IsText(j int) bool { return t.isText[t.cellOfColumn[j]] }

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, usage.Messagef(format, args...))
}

// findLayout sets the header, the first line of data and the width.
func (t *Table) findLayout(options Options) error {
	rows, err := t.readSample(options.Header)
	if err != nil {
		return err
	}
	s := newSample(rows)
	header, data := 0, 1
	switch options.Header {
	case NoHeader:
		header, data = -1, 0
	case 0:
		if header, data, err = s.findHeader(options.Expect, t.source.Position); err != nil {
			return err
		}
	}
	if header < 0 {
		t.firstDataLine, t.width = rows[data].Line, max(s.width, len(rows[data].Cells))
		t.firstRow, t.firstMayBeHeader = rows[data], options.Header == 0 && s.mayBeNames(data)
		_, fractions := s.countNumbersBelow(data)
		t.AllIntegers = fractions == 0
		if column := s.firstColumn(data); IsSequence(column) && isWord(column[0]) {
			t.rowNameCell = 0 // R's quoted row numbers
		}
		t.noteTitle(rows[:data], "the data")
		return nil
	}
	t.header, t.HasHeader = uncomment(rows[header]), true
	if len(t.header.Cells) == s.width-1 && (options.Header > 0 || areRowNames(s.firstColumn(data))) {
		t.header.Cells = append([]string{""}, t.header.Cells...)
	}
	t.firstDataLine, t.width = t.header.Line+1, len(t.header.Cells)
	t.noteTitle(rows[:header], "the column names")
	return nil
}

// readSample returns the first rows, starting at the header if the user gave its line.
func (t *Table) readSample(header int) ([]Row, error) {
	const fewest = 8 // enough for a title, a header and data, however wide the rows
	rows, err := t.source.Head(header, sampleRows, sampleCells)
	if err == nil && len(rows) < fewest {
		rows, err = t.source.Head(header, fewest, array.MaxSide)
	}
	switch {
	case err != nil:
		return nil, err
	case header > 0 && (len(rows) == 0 || rows[0].Line != header):
		return nil, usage.Messagef("%s is empty", t.source.Position(header)).Advise("give %v the number of the one with the column names", HeaderOption)
	case len(rows) == 0:
		return nil, errors.New("it is empty")
	}
	return rows, nil
}

func (t *Table) noteTitle(title []Row, below string) {
	title = slices.DeleteFunc(slices.Clone(title), Row.IsComment)
	if len(title) > 0 {
		note := usage.Messagef("skipped %s above %s, from %s (%.40q)", Count(len(title), "row"), below, t.source.Position(title[0].Line), Normalize(title[0].firstFilled()))
		t.Notes = append(t.Notes, note.Advise("%v overrides this", HeaderOption))
	}
}

// scanRows counts the data rows and sets isText. It returns which indices of Row.Cells are ever filled.
func (t *Table) scanRows() (used []bool, err error) {
	used, t.isText = make([]bool, t.width), make([]bool, t.width)
	numeric := make([]bool, t.width)
	comments, totals := 0, 0
	for row, err := range t.source.Rows {
		switch {
		case err != nil:
			return nil, err
		case row.Line < t.firstDataLine:
			continue
		case row.IsComment():
			comments++
			continue
		case row.Width() > t.width:
			return nil, t.tooWide(row)
		}
		for j, cell := range row.Cells[:row.Width()] {
			if !numeric[j] && cell != "" {
				used[j], numeric[j] = true, IsNumber(cell)
				t.isText[j] = !numeric[j] && (t.isText[j] || isWord(cell))
			}
		}
		t.totals = locatedCell{}
		if label := row.firstFilled(); slices.ContainsFunc(totalsLabels, func(word string) bool { return strings.EqualFold(word, label) }) {
			if totals++; totals == 1 { // a label that several rows have is a category instead
				t.totals = locatedCell{line: row.Line, cell: label}
			}
		}
		t.Rows++
		if t.Rows > array.MaxSide || int64(t.Rows)*int64(t.width) > 2*array.MaxValues {
			return nil, array.CheckDense(t.Rows, t.width, false)
		}
	}
	if comments > 0 {
		t.note("skipped %s among the data, marked with #", Count(comments, "comment"))
	}
	return used, nil
}

var totalsLabels = []string{"total", "totals", "total:", "grand total", "sum", "mean", "average"}

// DropTotalsRow drops a last row that is labelled as a total or a mean, with a note. If the label is in an
// ignored column, the row would otherwise be read as data.
func (t *Table) DropTotalsRow() {
	if t.totals.line > 0 && t.Rows > 1 {
		t.Rows--
		t.note("left out %s, %q, as a summary of the rows above", t.source.Position(t.totals.line), t.totals.cell)
	}
}

func (t *Table) tooWide(row Row) error {
	reference := "the other rows have"
	if t.HasHeader {
		reference = "the header on " + t.source.Position(t.header.Line) + " has"
	}
	return usage.Messagef("%s has %s, but %s %d", t.source.Position(row.Line), Count(row.Width(), "cell"), reference, t.width).
		Advise("mend it, or check %v and %v", DelimiterOption, HeaderOption)
}

// rowNameHeading matches what R and pandas write above row names, also after reading and saving again.
var rowNameHeading = regexp.MustCompile(`^(|#|row[._]?names|Unnamed: 0(\.\d+)*|\.\.\.1)$`)

// chooseColumns leaves out the row names and the empty columns that have no name.
func (t *Table) chooseColumns(used []bool) {
	first, last := slices.Index(used, true), len(used)-1
	for !used[last] {
		last--
	}
	for j := range used {
		name := Normalize(t.header.cell(j))
		switch {
		case j == t.rowNameCell, !t.HasHeader && (j < first || j > last), t.HasHeader && name == "" && !used[j]:
			continue
		case t.HasHeader && len(t.cellOfColumn) == 0 && j < last && rowNameHeading.MatchString(name):
			t.rowNameCell = j
			continue
		case name == "":
			name = DefaultName(len(t.cellOfColumn))
			if t.HasHeader {
				t.note("column %d has no name and is called %s", j+1, name)
			}
		}
		t.cellOfColumn, t.Names, t.width = append(t.cellOfColumn, j), append(t.Names, name), j+1
	}
	if empty := len(used) - (last + 1 - first); !t.HasHeader && !t.source.IsSheet() && (first > 0 || empty > 1) {
		t.note("left out %s", Count(empty, "empty column")) // a single one at the end is just a trailing delimiter
	}
	if t.rowNameCell >= 0 {
		t.note("took column %d as the names of the rows", t.rowNameCell+1)
	}
}

func (t *Table) noteRepeatedName() {
	seen := make(map[string]bool, len(t.Names))
	for _, name := range t.Names {
		if seen[name] {
			t.note("more than one column is named %.40q", name)
			return
		}
		seen[name] = true
	}
}

// DefaultName is the name of column j, counted from 0, in a file that names none.
func DefaultName(j int) string { return "x" + strconv.Itoa(j+1) }
