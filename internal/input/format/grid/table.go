package grid

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"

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
	Names     []string // of the columns; x1, x2, … where there is no header
	HasHeader bool
	Whole     bool // it has no header, and the sample below its first row has only whole numbers
	Rows      int
	Notes     []usage.Message // the guesses made

	// Read sets these.
	Lines    []int    // where each row stands in the file
	RowNames []string // nil unless the table has them

	source   Source
	decimal  Decimal
	header   Row
	first    Row  // of the data, where there is no header
	doubtful bool // it may be a header
	start    int  // the first line that can hold data
	summary  summary
	width    int    // the cells that a row needs
	columns  []int  // the position in a row of each column
	text     []bool // by position: it holds words and no number
	rowNames int    // the position of the row names, or -1
}

// Open finds the table in src. It reads every row once, to count them.
func Open(src Source, options Options) (*Table, error) {
	t := &Table{source: src, decimal: options.Decimal, rowNames: -1}
	if err := t.locate(options); err != nil {
		return nil, err
	}
	used, err := t.survey()
	if err != nil {
		return nil, err
	}
	if t.Rows == 0 {
		return nil, fmt.Errorf("there are no rows of data below the names on %s", src.Place(t.header.Line))
	}
	t.chooseColumns(used)
	t.noteRepeatedName()
	return t, array.CheckDense(t.Rows, len(t.columns), false)
}

// IsText reports whether column j holds words and no number.
func (t *Table) IsText(j int) bool { return t.text[t.columns[j]] }

func (t *Table) note(format string, args ...any) {
	t.Notes = append(t.Notes, usage.Messagef(format, args...))
}

// locate sets the header, the first line of data and the width.
func (t *Table) locate(options Options) error {
	rows, err := t.top(options.Header)
	if err != nil {
		return err
	}
	s := newSample(rows)
	header, data := 0, 1
	switch options.Header {
	case NoHeader:
		header, data = -1, 0
	case 0:
		if header, data, err = s.findHeader(options.Expect, t.source.Place); err != nil {
			return err
		}
	}
	if header < 0 {
		t.start, t.width = rows[data].Line, max(s.width, len(rows[data].Cells))
		t.first, t.doubtful = rows[data], options.Header == 0 && s.mayBeNames(data)
		_, fractions := s.countBelow(data)
		t.Whole = fractions == 0
		if column := s.firstColumn(data); IsCount(column) && isWord(column[0]) {
			t.rowNames = 0 // R's, in quotes
		}
		t.noteTitle(rows[:data], "the data")
		return nil
	}
	t.header, t.HasHeader = uncomment(rows[header]), true
	if len(t.header.Cells) == s.width-1 && (options.Header > 0 || areRowNames(s.firstColumn(data))) {
		t.header.Cells = append([]string{""}, t.header.Cells...)
	}
	t.start, t.width = t.header.Line+1, len(t.header.Cells)
	t.noteTitle(rows[:header], "the column names")
	return nil
}

// top returns the sample, which starts at the header if the user gave its line.
func (t *Table) top(header int) ([]Row, error) {
	below := Source{Rows: func(yield func(Row, error) bool) {
		for row, err := range t.source.Rows {
			if (err != nil || row.Line >= header) && !yield(row, err) {
				return
			}
		}
	}}
	const fewest = 8 // enough for a title, a header and data, however wide the rows
	rows, err := below.Head(sampleRows, sampleCells)
	if err == nil && len(rows) < fewest {
		rows, err = below.Head(fewest, array.MaxSide)
	}
	switch {
	case err != nil:
		return nil, err
	case header > 0 && (len(rows) == 0 || rows[0].Line != header):
		return nil, usage.Messagef("%s is empty", t.source.Place(header)).Advise("give %v the number of the one with the column names", HeaderOption)
	case len(rows) == 0:
		return nil, errors.New("it is empty")
	}
	return rows, nil
}

func (t *Table) noteTitle(title []Row, below string) {
	title = slices.DeleteFunc(slices.Clone(title), Row.IsComment)
	if len(title) > 0 {
		note := usage.Messagef("skipped %s above %s, from %s (%.40q)", Count(len(title), "row"), below, t.source.Place(title[0].Line), Tidy(title[0].first()))
		t.Notes = append(t.Notes, note.Advise("%v overrides this", HeaderOption))
	}
}

// survey counts the rows of data and returns which positions hold anything.
func (t *Table) survey() (used []bool, err error) {
	used, t.text = make([]bool, t.width), make([]bool, t.width)
	numeric := make([]bool, t.width)
	comments := 0
	for row, err := range t.source.Rows {
		switch {
		case err != nil:
			return nil, err
		case row.Line < t.start:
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
				t.text[j] = !numeric[j] && (t.text[j] || isWord(cell))
			}
		}
		t.summary.see(row)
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

func (t *Table) tooWide(row Row) error {
	model := "the other rows have"
	if t.HasHeader {
		model = "the header on " + t.source.Place(t.header.Line) + " has"
	}
	return usage.Messagef("%s has %s, but %s %d", t.source.Place(row.Line), Count(row.Width(), "cell"), model, t.width).
		Advise("mend it, or check %v and %v", DelimiterOption, HeaderOption)
}

// unnamed matches what R and pandas put above row names, at once or on a second saving.
var unnamed = regexp.MustCompile(`^(|#|row[._]?names|Unnamed: 0(\.\d+)*|\.\.\.1)$`)

// chooseColumns leaves out the row names and the empty columns that have no name.
func (t *Table) chooseColumns(used []bool) {
	first, last := slices.Index(used, true), len(used)-1
	for !used[last] {
		last--
	}
	for j := range used {
		name := Tidy(t.header.cell(j))
		switch {
		case j == t.rowNames, !t.HasHeader && (j < first || j > last), t.HasHeader && name == "" && !used[j]:
			continue
		case t.HasHeader && len(t.columns) == 0 && j < last && unnamed.MatchString(name):
			t.rowNames = j
			continue
		case name == "":
			name = DefaultName(len(t.columns))
			if t.HasHeader {
				t.note("column %d has no name and is called %s", j+1, name)
			}
		}
		t.columns, t.Names, t.width = append(t.columns, j), append(t.Names, name), j+1
	}
	if empty := len(used) - (last + 1 - first); !t.HasHeader && !t.source.Workbook && (first > 0 || empty > 1) {
		t.note("left out %s", Count(empty, "empty column")) // one at the end is only a last delimiter
	}
	if t.rowNames >= 0 {
		t.note("took column %d as the names of the rows", t.rowNames+1)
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
