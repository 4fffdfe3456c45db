// Package xlsx reads the sheets of an Excel workbook, through excelize. A number keeps
// every stored digit whatever its format shows, and a date stays text.
package xlsx

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

const (
	// MaxExpanded is the most bytes that a workbook may unpack to.
	MaxExpanded = 512 << 20
	// MaxCells is the most cells in the rectangle that a sheet uses.
	MaxCells = 10_000_000
)

// IsWorkbook reports whether a zip file is a workbook.
func IsWorkbook(z *zip.Reader) bool {
	return slices.ContainsFunc(z.File, func(member *zip.File) bool {
		return isBinary(member) || strings.HasPrefix(strings.ToLower(member.Name), "xl/") && strings.HasSuffix(member.Name, ".xml")
	})
}

// isBinary reports whether the member marks an .xlsb workbook, which cannot be read.
func isBinary(member *zip.File) bool { return strings.EqualFold(member.Name, "xl/workbook.bin") }

type workbook struct {
	*excelize.File
	formulas   map[string]*formulaScan // by the base name of a sheet's file
	sheetFiles map[string]string       // from readSheetFiles
}

// Sheet is one worksheet.
type Sheet struct {
	Name  string
	Notes []usage.Message
	rows  []grid.Row
	width int
}

// Source returns the rows, all of one length.
func (s *Sheet) Source() *grid.Source {
	return &grid.Source{Notes: s.Notes, Rows: func(yield func(grid.Row, error) bool) {
		cells := make([]string, s.width)
		for _, row := range s.rows {
			clear(cells[copy(cells, row.Cells):])
			if !yield(grid.Row{Line: row.Line, Cells: cells}, nil) {
				return
			}
		}
	}}
}

// Read reads the named sheet. Given no name, it reads the only visible sheet that holds
// numbers, or failing that anything.
func Read(file *io.SectionReader, name string) (sheet *Sheet, err error) {
	book, err := scanWorkbook(file)
	if err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize panics on some damaged files
			sheet, err = nil, array.Damaged("%v", cause)
		}
	}()
	// With equal limits excelize keeps the sheets in memory, not in temporary files.
	book.File, err = excelize.OpenReader(io.NewSectionReader(file, 0, file.Size()),
		excelize.Options{UnzipSizeLimit: MaxExpanded, UnzipXMLSizeLimit: MaxExpanded, ShortDatePattern: datePattern})
	if err != nil {
		return nil, array.Damaged("%w", err)
	}
	defer func() { _ = book.Close() }()
	if name == "" {
		return readOnlySheet(book)
	}
	names := book.GetSheetList()
	found := grid.NewIndex(names).Matches(name)
	if len(found) == 0 {
		return nil, fmt.Errorf("there is no sheet %q; the sheets are %s", name, grid.List(names))
	}
	return readSheet(book, names[found[0]])
}

func readOnlySheet(book *workbook) (*Sheet, error) {
	var filled, numeric []string
	var firstFilled, firstNumeric *Sheet
	for _, name := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(name); !visible {
			continue
		}
		sheet, err := readSheet(book, name)
		if err != nil {
			return nil, err
		}
		if len(sheet.rows) > 0 {
			filled, firstFilled = append(filled, name), cmp.Or(firstFilled, sheet)
		}
		if slices.ContainsFunc(sheet.rows, func(row grid.Row) bool { return slices.ContainsFunc(row.Cells, grid.IsNumber) }) {
			numeric, firstNumeric = append(numeric, name), cmp.Or(firstNumeric, sheet)
		}
	}
	switch {
	case len(filled) == 0:
		return nil, errors.New("the workbook has no visible sheet with anything in it")
	case len(filled) == 1:
		return firstFilled, nil
	case len(numeric) == 1:
		firstNumeric.Notes = append(firstNumeric.Notes, usage.Messagef("read the sheet %q, the only one with numbers", firstNumeric.Name))
		return firstNumeric, nil
	}
	return nil, fmt.Errorf("it has several sheets (%s); name one after a colon, as in FILE:%s", grid.List(filled), append(numeric, filled...)[0])
}
