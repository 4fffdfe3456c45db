package delimited

import (
	"encoding/csv"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 200) }

func open(text string, options Options) (*grid.Source, error) {
	return Open(io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))), options)
}

func TestDetection(t *testing.T) {
	for text, want := range map[string]Delimiter{
		"1,5;2,5\n":                        ";",
		"1,5 2,5\n":                        Space,
		"1, 2\n3, 4\n":                     ",",
		"1,\t2\n3,\t4\n":                   ",",
		"x1,group 1\nx2,group 2\n":         ",",
		"name\tdose\nLee, A\t1\nLu, B\t2":  "\t",
		"a,note\n1,\"p;q\"\n2,\"r;s\"\n":   ",",
		"One\nlong\ntitle\na,b\n1,2\n":     ",",
		"Dose in mg\n1\n2\n":               none,
		"a b\n0,25 100\n":                  Space,
		"A title, and more\na b\n1,5 0\n":  Space,
		"y\n1,5\n":                         none,
		"blood pressure\nage\nsex\nweight": none,
	} {
		if f, err := open(text, Options{}); err != nil || f.Delimiter != string(want) {
			t.Errorf("%q: got %q, %v; want %q", text, f.Delimiter, err, want)
		}
	}
}

// TestAgreesWithEncodingCSV reads back what the standard library writes.
func TestAgreesWithEncodingCSV(t *testing.T) {
	cell := rapid.StringMatching(`[a",;é]([a",; \n]{0,4}[a",;])?`)
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.SliceOfN(rapid.SliceOfN(cell, 1, 4), 1, 4).Draw(t, "rows")
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		f, err := open(text.String(), Options{Delimiter: ","})
		if err != nil {
			t.Fatal(err)
		}
		rows, err := f.Head(0, 10, 100)
		var got [][]string
		for _, row := range rows {
			got = append(got, row.Cells)
		}
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%q gave %q, %v", text.String(), got, err)
		}
	})
}

func TestBackslashEscapesAQuoteOnlyWhereCSVCannotBeMeant(t *testing.T) {
	for text, want := range map[string][]string{
		`"5\" disk","say \"b\""`: {`5" disk`, `say "b"`},
		`"C:\a\",1`:              {`C:\a\`, "1"},
		`"C:\a\","C:\b\"`:        {`C:\a\`, `C:\b\`},
		`"a\""b",1`:              {`a\"b`, "1"},
	} {
		if got, err := (&splitter{delimiter: ","}).split(text); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, %v", text, got, err)
		}
	}
}
