package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A library that writes a formula cannot calculate it. It stores no result, or stores 0 and
// asks the spreadsheet to calculate everything on opening.

// formulaScan collects, from a sheet's XML, the formulas whose stored result is empty or 0.
type formulaScan struct {
	empty, zero []string // such as B2
	calculated  bool     // some formula has another result

	cell, kind, result string // of the cell being scanned
	isFormula, inValue bool
}

func (f *formulaScan) observe(token xml.Token) {
	switch token := token.(type) {
	case xml.StartElement:
		if token.Name.Local == "c" {
			f.cell, f.kind, f.result, f.isFormula = attribute(token, "r"), attribute(token, "t"), "", false
		}
		f.isFormula, f.inValue = f.isFormula || token.Name.Local == "f", token.Name.Local == "v"
	case xml.CharData:
		if f.isFormula && f.inValue {
			f.result += strings.TrimSpace(string(token))
		}
	case xml.EndElement:
		f.inValue = false
		switch {
		case token.Name.Local != "c" || !f.isFormula:
		case f.result == "" && f.kind != "str": // text may be empty
			f.empty = append(f.empty, f.cell)
		case f.result == "0":
			f.zero = append(f.zero, f.cell)
		default:
			f.calculated = true
		}
	}
}

func attribute(element xml.StartElement, name string) string {
	if k := slices.IndexFunc(element.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); k >= 0 {
		return element.Attr[k].Value
	}
	return ""
}

// uncalculated returns, by row, the columns (from 0) of a sheet's formulas that were never calculated. If
// other formulas have results, a zero may be a true result, so its cell is returned in doubtful instead.
func (b *workbook) uncalculated(sheet string) (columns map[int][]int, doubtful []string) {
	f := b.formulas[b.sheetFile(sheet)]
	if f == nil {
		return nil, nil
	}
	cells := f.empty
	switch calc := b.WorkBook.CalcPr; {
	case calc == nil || calc.FullCalcOnLoad == nil || !*calc.FullCalcOnLoad:
	case f.calculated:
		doubtful = f.zero
	default:
		cells = slices.Concat(cells, f.zero)
	}
	columns = map[int][]int{}
	for _, cell := range cells {
		if column, line, err := excelize.CellNameToCoordinates(cell); err == nil {
			columns[line] = append(columns[line], column-1)
		}
	}
	return columns, doubtful
}

// sheetFile returns the base name of the XML file that holds a sheet, in lower case.
func (b *workbook) sheetFile(sheet string) string {
	for _, entry := range b.WorkBook.Sheets.Sheet {
		if entry.Name == sheet {
			return b.sheetFiles[entry.ID]
		}
	}
	return ""
}

// readSheetFiles maps the workbook's relationships to the base names of their files.
func readSheetFiles(z *zip.Reader) map[string]string {
	var list struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:",attr"`
		}
	}
	if r, err := z.Open("xl/_rels/workbook.xml.rels"); err == nil {
		_ = xml.NewDecoder(r).Decode(&list) // excelize reports what is wrong with it
	}
	targets := map[string]string{}
	for _, relation := range list.Relationship {
		targets[relation.ID] = path.Base(strings.ToLower(relation.Target))
	}
	return targets
}
