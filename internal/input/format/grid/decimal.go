package grid

import (
	"fmt"
	"strings"

	"grouprecover/internal/usage"
)

// numbers reads the cells of one table and checks that they agree on a decimal mark.
// Unless the user names the mark, a lone point or comma is never taken to group thousands.
type numbers struct {
	decimal Decimal
	source  Source
	first   [spellings]sighting
}

// sighting is where a spelling was first seen. Its line is 0 until then.
type sighting struct {
	line, column int
	cell         string
}

func (n *numbers) parse(cell string, line, column int) (float64, bool) {
	x, spelling := parseNumber(cell)
	if n.first[spelling].line == 0 {
		n.first[spelling] = sighting{line, column, cell}
	}
	if spelling == maybeComma && n.decimal == Point || spelling == maybePoint && n.decimal == Comma {
		x, _ = parseNumber(strings.Map(dropMark, cell))
	}
	return x, spelling != notNumber
}

func dropMark(r rune) rune {
	if strings.ContainsRune(".,．，", r) {
		return -1
	}
	return r
}

// check returns the reason, if any, why the numbers read so far cannot be trusted.
func (n *numbers) check(place func(line, column int) string) error {
	seen := func(s spelling) bool { return n.first[s].line > 0 }
	at := func(s spelling) string {
		return fmt.Sprintf("%s: %.40q", place(n.first[s].line, n.first[s].column), n.first[s].cell)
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
