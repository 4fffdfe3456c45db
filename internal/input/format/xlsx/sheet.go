package xlsx

import (
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

func readSheet(book *workbook, name string) (*Sheet, error) {
	sheet := &Sheet{Name: name}
	uncalculated, doubtful := book.uncalculated(name)
	if doubtful != nil {
		sheet.Notes = append(sheet.Notes, usage.Messagef("the formulas in %s give 0, but may never have been calculated; "+
			"open the workbook in a spreadsheet, recalculate it and save it", grid.List(doubtful)))
	}
	err := eachRow(book.File, name, excelize.Options{RawCellValue: true}, func(row grid.Row) error {
		for _, j := range uncalculated[row.Line] {
			row.Cells = append(row.Cells, make([]string, max(0, j+1-len(row.Cells)))...)
			row.Cells[j] = grid.Uncalculated
		}
		if row.Width() == 0 {
			return nil
		}
		sheet.rows, sheet.width = append(sheet.rows, row), max(sheet.width, len(row.Cells))
		if int64(len(sheet.rows))*int64(sheet.width) > MaxCells {
			return fmt.Errorf("the sheet %q is past the limit of %d million cells; save it as CSV", name, MaxCells/1_000_000)
		}
		return nil
	})
	if err != nil || !unifyDateStyles(book.File) {
		return sheet, err
	}
	return sheet, restoreDates(book.File, sheet)
}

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
		if err := visit(grid.Row{Line: line, Cells: cells}); err != nil {
			return err
		}
	}
	if err := rows.Error(); err != nil {
		return array.Damaged("%w", err)
	}
	return nil
}
