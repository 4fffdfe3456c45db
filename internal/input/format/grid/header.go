package grid

import (
	"slices"
	"strings"
)

// sample is the top of a file, from which its layout is decided.
type sample struct {
	rows    []Row
	width   int    // of a typical row of data, without empty cells at its end
	filled  int    // the cells that such a row fills
	numeric []bool // the columns that hold numbers
}

func newSample(rows []Row) *sample {
	markQuoted(rows)
	data := slices.DeleteFunc(slices.Clone(rows), func(r Row) bool {
		return r.IsComment() || !slices.ContainsFunc(r.Cells, IsNumber)
	})
	if len(data) == 0 {
		data = rows
	}
	var widths, filled []int
	for _, row := range data {
		widths, filled = append(widths, row.Width()), append(filled, countFilled(row))
	}
	s := &sample{rows: rows, width: Commonest(widths), filled: Commonest(filled)}
	s.numeric = make([]bool, slices.Max(widths))
	for j := range s.numeric {
		lead := 0 // of numbers over words
		for _, row := range data {
			if cell := row.cell(j); IsNumber(cell) {
				lead++
			} else if isWord(cell) {
				lead--
			}
		}
		s.numeric[j] = lead > 0 || lead == 0 && IsNumber(data[len(data)-1].cell(j))
	}
	return s
}

// findHeader returns the index of the header, or -1, and that of the first row of data.
func (s *sample) findHeader(expect []string, place func(int) string) (header, data int, err error) {
	data = s.firstData()
	if header := s.expected(expect, data); header >= 0 {
		return header, header + 1, nil
	}
	header = -1
	best := 0
	for i, row := range s.rows[:data] {
		// Names differ from each other, where a row of units repeats itself.
		if distinct := countDistinct(uncomment(row)); s.fits(row) && distinct >= best && (header < 0 || data < len(s.rows)) {
			header, best = i, distinct
		}
	}
	if header >= 0 {
		return header, header + 1, nil
	}
	if data == len(s.rows) {
		return 0, 1, nil // text alone
	}
	// Above row numbers and words alone, names that are numbers do not pass for data.
	if data > 0 && s.rows[data-1].Cells[0] == "" {
		if isHeader, _ := s.aboveRowNames(data - 1); isHeader && s.rows[data-1].Width() == s.width {
			return data - 1, data, nil
		}
	}
	row := s.rows[data]
	isHeader, ambiguous := s.aboveRowNames(data)
	if isHeader || slices.ContainsFunc(expect, func(name string) bool { return slices.Contains(row.Cells, name) }) && s.mayBeNames(data) {
		return data, data + 1, nil
	}
	if _, words := s.tally(row); words > 0 || ambiguous {
		return 0, 0, ambiguousHeader(row, place(row.Line))
	}
	return -1, data, nil
}

// firstData returns the index of the first row with a value where numbers belong.
func (s *sample) firstData() int {
	named := false // a row that could be the header has passed
	for i, row := range s.rows {
		values, words := s.tally(row)
		switch {
		case row.IsComment() || values == 0:
			named = named || s.fits(row) && !row.IsComment()
		case !named && words > 0 && (2*countFilled(row) <= s.filled || s.headerFollows(i)):
			// A title that holds a number.
		default:
			return i
		}
	}
	return len(s.rows)
}

// headerFollows reports whether a row of names comes below row i, before any clean data.
func (s *sample) headerFollows(i int) bool {
	for _, row := range s.rows[i+1:] {
		switch values, words := s.tally(row); {
		case values > 0 && words == 0:
			return false
		case values == 0 && s.fits(row):
			return true
		}
	}
	return false
}

// tally counts the row's values, missing ones too, and its words in the numeric columns.
func (s *sample) tally(row Row) (values, words int) {
	numbers := 0
	for j, cell := range row.Cells[:min(len(row.Cells), len(s.numeric))] {
		switch {
		case !s.numeric[j] || cell == "":
		case isWord(cell):
			words++
		case IsNumber(cell):
			numbers++
		default:
			values++
		}
	}
	if numbers == 0 && words > 0 {
		return 0, words // among names, Na is sodium
	}
	return values + numbers, words
}

// expected returns the row, up to the first of data, that holds the most expected names.
func (s *sample) expected(expect []string, data int) int {
	wanted := NewIndex(slices.DeleteFunc(slices.Clone(expect), IsNumber))
	header, best := -1, 0
	for i, row := range s.rows[:min(data+1, len(s.rows))] {
		found := map[int]bool{}
		for _, cell := range uncomment(row).Cells {
			if matches := wanted.Matches(cell); matches != nil {
				found[matches[0]] = true
			}
		}
		// A title may mention a name, so the row that fits the data wins.
		score := 2 * len(found)
		if score > 0 && s.fits(row) {
			score++
		}
		if score > best || score > 0 && score == best && i < data && data < len(s.rows) {
			header, best = i, score
		}
	}
	return header
}

// fits reports whether the row has the shape of a header. R leaves out the name above
// its row names, so one cell fewer fits too.
func (s *sample) fits(row Row) bool {
	row = uncomment(row)
	widest := len(s.rows[len(s.rows)-1].Cells)
	full := row.Width() >= s.width && row.Width() <= max(widest, s.width)
	short := row.Width() == s.width-1 && len(row.Cells) < s.width && areRowNames(s.firstColumn(s.after(row)))
	return (full || short) && 2*countFilled(row) >= s.filled && slices.ContainsFunc(row.Cells, isWord)
}

// after returns the index of the first row below this one.
func (s *sample) after(row Row) int {
	i, _ := slices.BinarySearchFunc(s.rows, row.Line+1, func(r Row, line int) int { return r.Line - line })
	return i
}

// IsComment reports whether the row starts with # and a space, which spares #N/A.
func (r Row) IsComment() bool {
	first := r.Cells[0]
	return first == "#" || strings.HasPrefix(first, "# ") || strings.HasPrefix(first, "##")
}

// uncomment removes the "# " that numpy.savetxt puts before a header.
func uncomment(row Row) Row {
	if name, ok := strings.CutPrefix(row.Cells[0], "# "); ok {
		row.Cells = append([]string{strings.TrimSpace(name)}, row.Cells[1:]...)
	}
	return row
}

func countFilled(row Row) int {
	n := 0
	for _, cell := range row.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

func countDistinct(row Row) int {
	seen := map[string]bool{"": true}
	for _, cell := range row.Cells {
		seen[cell] = true
	}
	return len(seen) - 1
}
