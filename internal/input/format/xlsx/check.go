package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"golang.org/x/net/html/charset"

	"grouprecover/internal/input/format/array"
)

// scanWorkbook refuses a workbook that is too large or malformed, before excelize unpacks it. It also
// finds the formulas that may never have been calculated, which excelize does not report.
func scanWorkbook(file *io.SectionReader) (*workbook, error) {
	z, err := zip.NewReader(file, file.Size())
	if err != nil {
		return nil, array.Damaged("%w", err)
	}
	if slices.ContainsFunc(z.File, isBinary) {
		return nil, errors.New("it is a binary .xlsb workbook, which cannot be read; save it as .xlsx or CSV")
	}
	// The directory can be trusted as a bound: archive/zip stops a member that outgrows it.
	var total uint64
	for _, member := range z.File {
		total += min(member.UncompressedSize64, MaxExpanded+1)
		if total > MaxExpanded || file.Size() > MaxExpanded {
			return nil, fmt.Errorf("the workbook unpacks to more than the limit of %d MiB; save the sheet as CSV", MaxExpanded>>20)
		}
	}
	if total > uint64(array.MaxInflated(file.Size())) {
		return nil, array.Damaged("it claims to unpack to %d bytes", total)
	}
	book := &workbook{formulas: map[string]*formulaScan{}, sheetFiles: readSheetFiles(z)}
	for _, member := range z.File {
		name := strings.ToLower(member.Name)
		if isSheet, _ := path.Match("xl/worksheets/*.xml", name); isSheet {
			found := new(formulaScan)
			if err := scanXML(member, found.observe); err != nil {
				return nil, array.Damaged("%s: %w", member.Name, err)
			}
			book.formulas[path.Base(name)] = found
		}
	}
	return book, nil
}

// scanXML reports a syntax error, which excelize takes for the end of the rows.
func scanXML(member *zip.File, observe func(xml.Token)) error {
	r, err := member.Open() // it holds no resource, so it needs no Close
	if err != nil {
		return err
	}
	decoder := xml.NewDecoder(r)
	decoder.CharsetReader = charset.NewReaderLabel
	for err == nil {
		var token xml.Token
		token, err = decoder.Token()
		observe(token)
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
