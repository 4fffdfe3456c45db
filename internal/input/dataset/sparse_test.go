package dataset

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"grouprecover/internal/input/format/npy"
)

func TestLibsvm(t *testing.T) {
	const text = "# rows\n+1 1:0.5 3:1\n-1\n+1 qid:4 2:nan # odd\n-1 2:2e0\n"
	load := func(text string) (*Dataset, error) {
		return Load(Source{File: "-", TwoValued: true, Options: Options{Stdin: strings.NewReader(text), DropIncomplete: true}})
	}
	d, err := load(text)
	if err != nil || !d.Matrix.Sparse() {
		t.Fatalf("got %v, %v", d, err)
	}
	equal(t, "A", rowsOf(&d.Rows), [][]float64{{0.5, 0, 1}, {0, 0, 0}, {0, 2, 0}})
	equal(t, "labels", d.Response, []float64{1, 0, 0})
	noted(t, d.Notes, "line 4, index 2: NaN")

	for text, want := range map[string]string{
		"1 1:1\n1 2:x\n": `line 2: "2:x" is not INDEX:VALUE`, "1 2:1 2:1\n": "rising order", "1,2 1:1\n": "not one number", "1 99999999:1\n": "past the limit",
	} {
		_, err := load(text)
		refused(t, err, want)
	}
}

// A file need not mention the first or the last column, so only the fit can say where they are.
func TestNewLibsvmRowsTakeTheColumnsOfTheFit(t *testing.T) {
	for _, c := range []struct {
		fitted, text, note string
		want               []float64
	}{
		{"1 1:1 3:1\n", "5 2:7\n", "", []float64{0, 7, 0}},
		{"1 0:1 2:1\n", "5 2:7\n", "", []float64{0, 0, 7}},
		{"1 1:1 3:1\n", "5 0:1 2:7 9:1\n", "left out 2 values", []float64{0, 7, 0}},
	} {
		d := mustLoad(t, Source{File: "-", Options: Options{Stdin: strings.NewReader(c.fitted)}})
		rows, err := LoadRows("-", Wanted{Columns: d.Columns, Responses: d.ResponseNames}, Options{Stdin: strings.NewReader(c.text)})
		if err != nil {
			t.Fatal(err)
		}
		equal(t, c.text, rowsOf(rows), [][]float64{c.want})
		equal(t, "response", rows.Response, []float64{5})
		noted(t, rows.Notes, c.note)
	}
}

func TestSparseFileCostsItsEntries(t *testing.T) {
	const side, entries = 100_000, 50_000
	var text strings.Builder
	fmt.Fprintf(&text, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", side, side, entries)
	for k := range entries {
		fmt.Fprintf(&text, "%d %d 1\n", k*7919%side+1, k*104729%side+1)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	rows, err := LoadMatrix("-", nil, Options{Stdin: strings.NewReader(text.String())})
	runtime.ReadMemStats(&after)
	if err != nil || len(rows.Matrix.Values) != entries || rows.Matrix.At(7919, 4729) != 1 {
		t.Fatal("the entries were not read:", err)
	}
	if used := after.TotalAlloc - before.TotalAlloc; used > 250*(entries+side) {
		t.Errorf("allocated %d bytes", used)
	}
}

func TestNewLibsvmRowsMayHaveDummyLabels(t *testing.T) {
	files{"new.svm": "0 1:1\n0 2:3\n"}.enter(t)
	rows, err := LoadRows("new.svm", Wanted{Columns: []string{"1", "2"}, Responses: []string{"y"}, Levels: []string{"-1", "1"}}, Options{})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "rows", rowsOf(rows), [][]float64{{1, 0}, {0, 3}})
	equal(t, "response", rows.Response, nil)
	noted(t, rows.Notes, "left out the response")
}

func TestAnArrayOfTextIsNoMatrix(t *testing.T) {
	files{"a.npz": npz(t, npy.Named{Name: "A", Value: npy.Strings([]string{"a"})})}.enter(t)
	_, err := LoadMatrix("a.npz", nil, Options{})
	refused(t, err, "holds text, not numbers")
}
