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
		widths, filled = append(widths, row.Width()), append(filled, len(row.filled()))
	}
	s := &sample{rows: rows, width: Commonest(widths), filled: Commonest(filled)}
	s.numeric = make([]bool, slices.Max(widths))
	for j := range s.numeric {
		lead := 0 // numbers minus words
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
func (s *sample) findHeader(expect []string, position func(int) string) (header, data int, err error) {
	data = s.firstData()
	if header := s.rowWithNames(expect, data); header >= 0 {
		return header, header + 1, nil
	}
	header = -1
	best := 0
	for i, row := range s.rows[:data] {
		// Prefer distinct cells: a row of units below the header has repeats.
		distinct := len(slices.Compact(slices.Sorted(slices.Values(uncomment(row).filled()))))
		if s.hasHeaderShape(row) && distinct >= best && (header < 0 || data < len(s.rows)) {
			header, best = i, distinct
		}
	}
	if header >= 0 {
		return header, header + 1, nil
	}
	if data == len(s.rows) {
		return 0, 1, nil // the table has no numbers
	}
	// firstData skips a numeric header if the columns below it hold only row numbers and words.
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
	if _, words := s.countCells(row); words > 0 || ambiguous {
		return 0, 0, ambiguousHeader(row, position(row.Line))
	}
	return -1, data, nil
}

// firstData returns the index of the first row that has a value in a numeric column.
func (s *sample) firstData() int {
	headerSeen := false // by a row above this one
	for i, row := range s.rows {
		values, words := s.countCells(row)
		switch {
		case row.IsComment() || values == 0:
			headerSeen = headerSeen || s.hasHeaderShape(row) && !row.IsComment()
		case !headerSeen && words > 0 && (2*len(row.filled()) <= s.filled || s.headerFollows(i)):
			// A title that holds a number.
		default:
			return i
		}
	}
	return len(s.rows)
}

// headerFollows reports whether a row with a header's shape comes below row i, before any row of data.
func (s *sample) headerFollows(i int) bool {
	for _, row := range s.rows[i+1:] {
		switch values, words := s.countCells(row); {
		case values > 0 && words == 0:
			return false
		case values == 0 && s.hasHeaderShape(row):
			return true
		}
	}
	return false
}

// countCells counts the row's values, including missing ones, and its words, in the numeric columns.
func (s *sample) countCells(row Row) (values, words int) {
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
		return 0, words // in a row of words, a cell such as "Na" is a name and not a missing value
	}
	return values + numbers, words
}

// rowWithNames returns the row, up to the first of data, that holds the most expected names, or -1.
func (s *sample) rowWithNames(expect []string, data int) int {
	wanted := NewIndex(slices.DeleteFunc(slices.Clone(expect), IsNumber))
	header, best := -1, 0
	for i, row := range s.rows[:min(data+1, len(s.rows))] {
		found := map[int]bool{}
		for _, cell := range uncomment(row).Cells {
			if matches := wanted.Matches(cell); matches != nil {
				found[matches[0]] = true
			}
		}
		// A title may mention a name, so a tie goes to the row with a header's shape.
		score := 2 * len(found)
		if score > 0 && s.hasHeaderShape(row) {
			score++
		}
		if score > best || score > 0 && score == best && i < data && data < len(s.rows) {
			header, best = i, score
		}
	}
	return header
}

// hasHeaderShape reports whether the row has a word, and is as wide as the data. R writes no heading above
// its row names, so one cell fewer will do too.
func (s *sample) hasHeaderShape(row Row) bool {
	row = uncomment(row)
	widest := len(s.rows[len(s.rows)-1].Cells)
	full := row.Width() >= s.width && row.Width() <= max(widest, s.width)
	short := row.Width() == s.width-1 && len(row.Cells) < s.width && areRowNames(s.firstColumn(s.indexAfter(row)))
	return (full || short) && 2*len(row.filled()) >= s.filled && slices.ContainsFunc(row.Cells, isWord)
}

// indexAfter returns the index of the first row below this one.
func (s *sample) indexAfter(row Row) int {
	i, _ := slices.BinarySearchFunc(s.rows, row.Line+1, func(r Row, line int) int { return r.Line - line })
	return i
}

// IsComment reports whether the row starts with "# " or "##", or a lone #. #N/A is no comment.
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

// filled returns a copy of the cells that are not empty.
func (r Row) filled() []string {
	return slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return cell == "" })
}
