package xlsx

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"

	"grouprecover/internal/format/array"
	"grouprecover/internal/format/grid"
)

func readSheet(book *excelize.File, name string) (*Sheet, error) {
	sheet := &Sheet{Name: name}
	err := eachRow(book, name, excelize.Options{RawCellValue: true}, func(row grid.Row) error {
		sheet.rows, sheet.width = append(sheet.rows, row), max(sheet.width, len(row.Cells))
		if int64(len(sheet.rows))*int64(sheet.width) > MaxCells {
			return fmt.Errorf("the sheet %q is past the limit of %d million cells; save it as CSV", name, MaxCells/1_000_000)
		}
		return nil
	})
	if err != nil || !hasDateStyle(book) {
		return sheet, err
	}
	return sheet, restoreDates(book, sheet)
}

// eachRow visits the rows that are not blank.
func eachRow(book *excelize.File, name string, options excelize.Options, visit func(grid.Row) error) error {
	rows, err := book.Rows(name)
	if err != nil {
		return array.Damaged("%w", err)
	}
	defer func() { _ = rows.Close() }()
	for line := 1; rows.Next(); line++ {
		if line > excelize.TotalRows {
			return array.Damaged("%w", excelize.ErrMaxRows)
		}
		cells, err := rows.Columns(options)
		if err != nil {
			return array.Damaged("%w", err)
		}
		for j, cell := range cells {
			cells[j] = strings.TrimSpace(cell)
		}
		if row := (grid.Row{Line: line, Cells: cells}); row.Width() > 0 {
			if err := visit(row); err != nil {
				return err
			}
		}
	}
	if err := rows.Error(); err != nil {
		return array.Damaged("%w", err)
	}
	return nil
}

var (
	// literals are the parts of a number format that are no codes: "kg", \m and [Red].
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]`)
	// shownDate matches 03-01-24, 3/1/24, 1.3.2024, 1-Mar, March 1, 12:30 and 3月.
	shownDate = regexp.MustCompile(`\d[-/:]\d|\d\.\d+\.\d|\d[年月]|(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)
)

func hasDateStyle(book *excelize.File) bool {
	for id := 0; ; id++ {
		style, err := book.GetStyle(id)
		if err != nil {
			return false // past the last
		}
		if code := style.CustomNumFmt; code != nil {
			if strings.ContainsAny(literals.ReplaceAllString(*code, ""), "dmyhsDMYHS") {
				return true
			}
		} else if n := style.NumFmt; 14 <= n && n <= 22 || 27 <= n && n <= 36 || 45 <= n && n <= 47 || 50 <= n && n <= 58 {
			return true // the built-in formats of ECMA-376, part 1, 18.8.30
		}
	}
}

// restoreDates puts back the text of the cells that show a date. A date is stored as a
// count of days, and Excel makes one of 1.5 or 1/5 unasked; read as 45413, it would go unseen.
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
			if shownDate.MatchString(cell) && !isFraction(cell, stored[0].Cells[j]) {
				stored[0].Cells[j] = cell
			}
		}
		return nil
	})
}

// isFraction tells 1 1/2 and 3/4 from a date: days have no fractional part.
func isFraction(shown, stored string) bool {
	return strings.Count(shown, "/") == 1 && !strings.Contains(shown, ":") && strings.Contains(stored, ".")
}
