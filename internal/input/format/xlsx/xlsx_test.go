package xlsx

import (
	"archive/zip"
	"bytes"
	"io"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"grouprecover/internal/input/format/grid"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newBook makes a sheet of each name, with its rows from B2 on.
func newBook(t *testing.T, sheets map[string][][]any) *excelize.File {
	book := excelize.NewFile()
	for name, rows := range sheets {
		must(book.NewSheet(name))
		for i, row := range rows {
			if err := book.SetSheetRow(name, must(excelize.CoordinatesToCellName(2, i+2)), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	return book
}

func readBytes(data []byte, name string) (*Sheet, error) {
	return Read(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), name)
}

func TestStoredNumbersAndDates(t *testing.T) {
	book := newBook(t, map[string][][]any{"data": {{" a ", "b", "c", "d"}, nil, {0, true, 45413}}})
	if err := book.SetCellDefault("data", "B4", "0.12345678901234566"); err != nil {
		t.Fatal(err)
	}
	for cell, format := range map[string]string{"B4": `0.0" days"`, "D4": "d.m"} {
		if err := book.SetCellStyle("data", cell, cell, must(book.NewStyle(&excelize.Style{CustomNumFmt: &format}))); err != nil {
			t.Fatal(err)
		}
	}
	got := must(must(readBytes(must(book.WriteToBuffer()).Bytes(), "")).Source().Head(0, 10, 100))
	want := []grid.Row{
		{Line: 2, Cells: []string{"", "a", "b", "c", "d"}},
		{Line: 4, Cells: []string{"", "0.12345678901234566", "1", "2024-05-01", ""}},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestChoiceOfSheet(t *testing.T) {
	sheets := map[string][][]any{"Read me": {{"words"}}, "Trial": {{1}}}
	if got := must(readBytes(must(newBook(t, sheets).WriteToBuffer()).Bytes(), "")); got.Name != "Trial" || len(got.Notes) != 1 {
		t.Errorf("got %+v", got)
	}
	sheets["Other"] = [][]any{{2}}
	data := must(newBook(t, sheets).WriteToBuffer()).Bytes()
	if got := must(readBytes(data, "other")); got.Name != "Other" {
		t.Errorf("got %+v", got)
	}
	for name, want := range map[string]string{"": "several sheets", "none": "no sheet"} {
		if _, err := readBytes(data, name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// rewritten saves a workbook with the text of each of its files changed.
func rewritten(t *testing.T, book *excelize.File, change func(string) string) []byte {
	whole := must(book.WriteToBuffer()).Bytes()
	var changed bytes.Buffer
	z := zip.NewWriter(&changed)
	for _, member := range must(zip.NewReader(bytes.NewReader(whole), int64(len(whole)))).File {
		must(io.WriteString(must(z.Create(member.Name)), change(string(must(io.ReadAll(must(member.Open())))))))
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return changed.Bytes()
}

func TestBrokenSheetIsNotReadInPart(t *testing.T) {
	broken := rewritten(t, newBook(t, map[string][][]any{"Sheet1": {{1}, {2}}}), func(text string) string {
		text, _, _ = strings.Cut(text, `<row r="3"`)
		return text
	})
	if sheet, err := readBytes(broken, ""); err == nil || !strings.Contains(err.Error(), "damaged") {
		t.Errorf("got %v, %v", sheet, err)
	}
}

func TestClaimedSizeIsRefusedBeforeUnpacking(t *testing.T) {
	for size, want := range map[uint64]string{1 << 40: "limit of 512 MiB", 1 << 28: "claims to unpack"} {
		var data bytes.Buffer
		z := zip.NewWriter(&data)
		must(z.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: size}))
		if err := z.Close(); err != nil {
			t.Fatal(err)
		}
		if _, err := readBytes(data.Bytes(), ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFormulasThatWereNeverCalculated(t *testing.T) {
	for _, c := range []struct {
		results  [2]string
		onLoad   bool
		want     string
		doubtful bool
	}{
		{[2]string{"", "2"}, false, grid.Uncalculated, false},
		{[2]string{"0", "0"}, true, grid.Uncalculated, false},
		{[2]string{"0", "2"}, true, "0", true},
		{[2]string{"0", "0"}, false, "0", false},
	} {
		book := newBook(t, map[string][][]any{"data": {{1}, {1}}})
		if err := book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &c.onLoad}); err != nil {
			t.Fatal(err)
		}
		row := 0
		data := rewritten(t, book, func(text string) string {
			return regexp.MustCompile(`<v>1</v>`).ReplaceAllStringFunc(text, func(string) string {
				row++
				return "<f>A1</f><v>" + c.results[row-1] + "</v>"
			})
		})
		sheet := must(readBytes(data, "data"))
		if got := sheet.rows[0].Cells[1]; got != c.want || c.doubtful != (sheet.Notes != nil) {
			t.Errorf("%v: got %q with the notes %q", c, got, sheet.Notes)
		}
	}
}
