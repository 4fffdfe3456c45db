package delimited

import (
	"slices"
	"strings"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/input/textenc"
)

// candidates are in order of preference: one that is rare inside a cell comes first.
var candidates = []Delimiter{"\t", ";", ",", "|", Space}

// sampleLines returns the start of the first lines that are neither blank nor comments.
func sampleLines(scanner *textenc.Scanner) ([]string, error) {
	const maxLines, maxLength = 60, 4096
	var lines []string
	for len(lines) < maxLines && scanner.Scan() {
		text := strings.Clone(scanner.Line[:min(len(scanner.Line), maxLength)])
		if strings.TrimSpace(text) != "" && !strings.HasPrefix(text, "# ") {
			lines = append(lines, text)
		}
	}
	return lines, scanner.Err
}

// detect returns the candidate that splits most lines and leaves the fewest cells that look unsplit. So
// 1,5;2,5 is split at the semicolon, since a split at commas would leave the cell 5;2.
func detect(lines []string, decimal grid.Decimal) Delimiter {
	if len(lines) == 0 {
		return none
	}
	if delimiter, ok := excelHint(lines[0]); ok {
		return delimiter
	}
	if isCommaColumn(lines, decimal) {
		return none
	}
	best, fewest := none, 0
	for _, delimiter := range candidates {
		if split, unsplit := scoreDelimiter(delimiter, lines); split && (best == none || unsplit < fewest) {
			best, fewest = delimiter, unsplit
		}
	}
	return best
}

// scoreDelimiter reports whether the delimiter splits most lines, and how many cells still look unsplit.
func scoreDelimiter(delimiter Delimiter, lines []string) (splits bool, unsplit int) {
	closeQuote := func() (string, bool) { return `"`, true }
	s := splitter{delimiter: delimiter, nextLine: closeQuote}
	var lead, dataLead int // lines split minus lines not split: of all lines, and of those with numbers
	for _, line := range lines {
		cells, _ := s.split(line) // a line this short, with its quotes closed, cannot fail
		vote := -1
		if len(cells) > 1 {
			vote = 1
		}
		lead += vote
		if slices.ContainsFunc(cells, grid.IsNumber) {
			dataLead += vote
		}
		for j, cell := range cells {
			if looksUnsplit(cell, delimiter) && !s.quoted[j] {
				unsplit++
			}
		}
	}
	if lead > 0 {
		return dataLead >= 0, unsplit
	}
	// A long title may outnumber the rows of a short table. Spaces occur in labels such
	// as "dose 1" too, so Space also needs a last line of numbers only.
	return dataLead > 0 && (delimiter != Space || isNumbers(lines[len(lines)-1])), unsplit
}

// looksUnsplit reports whether a cell looks like several cells. Text with no digit does not.
func looksUnsplit(cell string, delimiter Delimiter) bool {
	if grid.IsNumber(cell) {
		// Spaces group thousands where the comma is decimal, so 0,25 100 is not 0 and 25100.
		return delimiter == "," && isNumbers(cell)
	}
	return strings.ContainsAny(cell, "0123456789") && strings.ContainsAny(cell, "\t;,|\"") || isNumbers(cell)
}

// isNumbers reports whether text is several numbers with spaces between.
func isNumbers(text string) bool {
	fields := strings.Fields(text)
	return len(fields) > 1 && !slices.ContainsFunc(fields, func(field string) bool { return !grid.IsNumber(field) })
}

// isCommaColumn reports whether the lines are one column of numbers with decimal commas. That needs the
// decimal mark to be given, or a single name above the numbers; otherwise they are two columns.
func isCommaColumn(lines []string, decimal grid.Decimal) bool {
	named := !grid.IsNumber(lines[0]) && !strings.ContainsAny(lines[0], "\t;,| ")
	if named {
		lines = lines[1:]
	}
	return (named || decimal == grid.Comma) && !slices.ContainsFunc(lines, func(line string) bool {
		line = strings.TrimSpace(line)
		return strings.Contains(line, " ") || !grid.IsNumber(line) && !grid.IsMissing(line)
	})
}
