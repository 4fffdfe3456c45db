package grid

import (
	"fmt"
	"strings"

	"grouprecover/internal/usage"
)

// locatedCell is a cell and its position. In the zero value, line is 0.
type locatedCell struct {
	line, column int
	cell         string
}

// parse reads a cell, and records its punctuation. Unless the user names the decimal mark, a single point
// or comma is never taken to group thousands.
func (t *Table) parse(cell string, line, column int) (float64, bool) {
	x, punctuation := parseNumber(cell)
	if t.marks[punctuation].line == 0 {
		t.marks[punctuation] = locatedCell{line, column, cell}
	}
	if punctuation == maybeComma && t.decimal == Point || punctuation == maybePoint && t.decimal == Comma {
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

// checkMarks returns an error if the numbers parsed so far have conflicting or ambiguous decimal marks.
func (t *Table) checkMarks() error {
	seen := func(s punctuation) bool { return t.marks[s].line > 0 }
	at := func(s punctuation) string {
		return fmt.Sprintf("%s: %.40q", t.Position(t.marks[s].line, t.marks[s].column), t.marks[s].cell)
	}
	const nameTheMark = "pass %v point or %[1]v comma"
	switch {
	case seen(pointOnly) && seen(commaOnly):
		return fmt.Errorf("%s has a decimal comma, but %s has a decimal point; use one mark throughout", at(commaOnly), at(pointOnly))
	case t.decimal == Point && seen(commaOnly):
		return usage.Messagef("%s has a decimal comma", at(commaOnly)).Advise("leave out %v point", DecimalOption)
	case t.decimal == Comma && seen(pointOnly):
		return usage.Messagef("%s has a decimal point", at(pointOnly)).Advise("leave out %v comma", DecimalOption)
	case t.source.IsSheet() && seen(maybePoint) && (t.decimal == Comma || seen(commaOnly)):
		// A sheet stores its numbers with a point, so no flag can tell them from text.
		return fmt.Errorf("%s stands among numbers stored as text; convert those cells to numbers", at(maybePoint))
	case t.decimal != "":
		return nil
	case seen(maybeComma) && !seen(commaOnly):
		return usage.Messagef("%s could hold a decimal comma or a thousands comma", at(maybeComma)).Advise(nameTheMark, DecimalOption)
	case seen(maybePoint) && (seen(commaOnly) || t.source.Delimiter == ";" && !seen(pointOnly)):
		// Semicolons are usual in the locales where a point groups thousands.
		return usage.Messagef("%s could hold a decimal point or a thousands point", at(maybePoint)).Advise(nameTheMark, DecimalOption)
	}
	return nil
}
