package xlsx

import (
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"grouprecover/internal/input/format/grid"
)

// Excel stores a date as a count of days, and turns a typed 1.5 or 1/5 into a date such as 45413, which
// must not be read as a number. Only the cell's style marks a date, and excelize's row reader omits
// styles. So every date style is set to one pattern, and the formatted cells are searched for it.
const (
	generalFormat = 0
	dateFormat    = 22 // datePattern and a time
	datePattern   = "yyyy-mm-dd"
)

var (
	shownDate = regexp.MustCompile(`^\d{4}-\d\d-\d\d \d`)
	// literals are the parts of a number format that are not format codes: "kg", \m and [Red].
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
)

// unifyDateStyles sets date styles to dateFormat and the rest to General, and reports whether it found a
// date style.
func unifyDateStyles(book *excelize.File) (found bool) {
	for id := 0; ; id++ {
		style, err := book.GetStyle(id)
		if err != nil {
			return found // past the last
		}
		format := generalFormat
		if isDateStyle(style) {
			format, found = dateFormat, true
		}
		book.Styles.CellXfs.Xf[id].NumFmtID = &format
	}
}

func isDateStyle(style *excelize.Style) bool {
	if code := style.CustomNumFmt; code != nil {
		return strings.ContainsAny(literals.ReplaceAllString(*code, ""), "dmyhsDMYHS")
	}
	n := style.NumFmt // the built-in formats of ECMA-376
	return 14 <= n && n <= 22 || 27 <= n && n <= 36 || 45 <= n && n <= 47 || 50 <= n && n <= 58
}

// restoreDates replaces each stored count of days with its date, as text.
func restoreDates(book *excelize.File, sheet *Sheet) error {
	stored := sheet.rows
	return eachRow(book, sheet.Name, excelize.Options{}, func(shown grid.Row) error {
		for len(stored) > 0 && stored[0].Line < shown.Line {
			stored = stored[1:]
		}
		if len(stored) == 0 || stored[0].Line != shown.Line {
			return nil
		}
		for j, cell := range shown.Cells[:min(len(shown.Cells), len(stored[0].Cells))] {
			if shownDate.MatchString(cell) && stored[0].Cells[j] != grid.Uncalculated {
				stored[0].Cells[j] = strings.TrimSuffix(cell, " 00:00")
			}
		}
		return nil
	})
}
