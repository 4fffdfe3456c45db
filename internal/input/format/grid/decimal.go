package grid

import (
	"fmt"
	"strings"

	"grouprecover/internal/usage"
)

// numberParser parses the cells of one table and checks that they agree on a decimal mark. Unless the user
// names the mark, a single point or comma is never taken to group thousands.
type numberParser struct {
	decimal   Decimal
	source    Source
	firstSeen [punctuationCount]locatedCell
}

// locatedCell is a cell and its position. In the zero value, line is 0.
type locatedCell struct {
	line, column int
	cell         string
}

func (n *numberParser) parse(cell string, line, column int) (float64, bool) {
	x, punctuation := parseNumber(cell)
	if n.firstSeen[punctuation].line == 0 {
		n.firstSeen[punctuation] = locatedCell{line, column, cell}
	}
	if punctuation == maybeComma && n.decimal == Point || punctuation == maybePoint && n.decimal == Comma {
		x, _ = parseNumber(strings.Map(dropMark, cell))
	}
	return x, punctuation != notNumber
}

func dropMark(r rune) rune {
	if strings.ContainsRune(".,．，", r) {
		return -1
	}
	return r
}

// check returns an error if the numbers parsed so far have conflicting or ambiguous decimal marks.
func (n *numberParser) check(position func(line, column int) string) error {
	seen := func(s punctuation) bool { return n.firstSeen[s].line > 0 }
	at := func(s punctuation) string {
		return fmt.Sprintf("%s: %.40q", position(n.firstSeen[s].line, n.firstSeen[s].column), n.firstSeen[s].cell)
	}
	const nameTheMark = "pass %v point or %[1]v comma"
	switch {
	case seen(pointOnly) && seen(commaOnly):
		return fmt.Errorf("%s has a decimal comma, but %s has a decimal point; use one mark throughout", at(commaOnly), at(pointOnly))
	case n.decimal == Point && seen(commaOnly):
		return usage.Messagef("%s has a decimal comma", at(commaOnly)).Advise("leave out %v point", DecimalOption)
	case n.decimal == Comma && seen(pointOnly):
		return usage.Messagef("%s has a decimal point", at(pointOnly)).Advise("leave out %v comma", DecimalOption)
	case n.source.Workbook && seen(maybePoint) && (n.decimal == Comma || seen(commaOnly)):
		// A sheet stores its numbers with a point, so no flag can tell them from text.
		return fmt.Errorf("%s stands among numbers stored as text; convert those cells to numbers", at(maybePoint))
	case n.decimal != "":
		return nil
	case seen(maybeComma) && !seen(commaOnly):
		return usage.Messagef("%s could hold a decimal comma or a thousands comma", at(maybeComma)).Advise(nameTheMark, DecimalOption)
	case seen(maybePoint) && (seen(commaOnly) || n.source.Semicolons && !seen(pointOnly)):
		return usage.Messagef("%s could hold a decimal point or a thousands point", at(maybePoint)).Advise(nameTheMark, DecimalOption)
	}
	return nil
}
