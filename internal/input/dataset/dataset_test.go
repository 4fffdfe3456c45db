package dataset

import (
	"bytes"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/input/format/npy"
)

func problemFiles(t *testing.T) files {
	a := byRow(3, 2, 1, 2, 3, 4, 5, 6)
	b := vector([]float64{7, 8.5, 9})
	return files{
		"p.npz": npz(t, npy.Named{Name: "A", Value: a}, npy.Named{Name: "b", Value: b},
			npy.Named{Name: "x", Value: vector([]float64{0, 1})}, npy.Named{Name: "groups", Value: npy.Ints([]int{1, 0})}),
		"Xy.npz":       npz(t, npy.Named{Name: "X", Value: a}, npy.Named{Name: "y", Value: b}),
		"capitals.npz": npz(t, npy.Named{Name: "X", Value: a}, npy.Named{Name: "Y", Value: b}),
		"other.npz":    npz(t, npy.Named{Name: "M", Value: a}, npy.Named{Name: "gap", Value: vector([]float64{1, math.NaN(), 3})}),
		"A.txt":        "1 2\n3 4\n5 6\n",
		"row.csv":      "7,8.5,9\n",
		"comma.csv":    "7,0\n8,5\n9,0\n",
		"t.csv":        "u,v,w\n1,2,7\n3,4,8.5\n5,6,9\n",
		"short.txt":    "1\n2\n",
		"named.csv":    ",u,v\np,1,2\nq,3,4\nr,5,6\n",
		"swapped.csv":  ",w\nq,8.5\np,7\nr,9\n",
		"gapA.csv":     "1,2\n,\n3,4\n5,6\n",
		"gapb.csv":     "7\n8\n\"\"\n9\n",
	}
}

func TestFormsOfAProblem(t *testing.T) {
	problemFiles(t).enter(t)
	for _, src := range []Source{
		{File: "p.npz"},
		{File: "Xy.npz", GroupSize: 1},
		{File: "t.csv", Response: " W", GroupSize: 1},
		{Matrix: "p.npz:A", RHS: "Xy.npz:y", Groups: "p.npz:groups"},
		{Matrix: "A.txt", RHS: "row.csv", GroupSize: 1},
		{Matrix: "A.txt", RHS: "comma.csv", GroupSize: 1, Options: Options{Decimal: "comma"}},
		{Matrix: "t.csv", RHS: "t.csv:w"},
		{Matrix: "named.csv", RHS: "swapped.csv"},
		{File: "capitals.npz"},
		{Matrix: "t.csv", RHS: "t.csv:w", Ignore: []string{"w"}, GroupSize: 1},
	} {
		d := mustLoad(t, src)
		equal(t, "A", rowsOf(&d.Rows), [][]float64{{1, 2}, {3, 4}, {5, 6}})
		equal(t, "response", d.Response, []float64{7, 8.5, 9})
		equal(t, "from a table", d.FromTable, src.Response != "")
		equal(t, "truth known", d.Truth != nil, src.File == "p.npz")
		equal(t, "groups", len(d.GroupLabels), 2)
	}
	d := mustLoad(t, Source{File: "p.npz"})
	equal(t, "truth", d.Truth, []float64{0, 1})
	equal(t, "groups", d.Group, []int{1, 0})
	equal(t, "overridden groups", mustLoad(t, Source{File: "p.npz", GroupSize: 2}).Group, []int{0, 0})

	d = mustLoad(t, Source{Matrix: "A.txt", RHS: "other.npz:gap", GroupSize: 1, Options: Options{DropIncomplete: true}})
	equal(t, "A without a row", rowsOf(&d.Rows), [][]float64{{1, 2}, {5, 6}})
}

func TestProblemsThatAreRefused(t *testing.T) {
	problemFiles(t).enter(t)
	for want, src := range map[string]Source{
		"no data":                                {},
		"not both":                               {File: "p.npz", Matrix: "A.txt"},
		"go together":                            {Matrix: "A.txt"},
		"cannot read nowhere.csv":                {File: "nowhere.csv"},
		"it is a folder":                         {File: "."},
		"the columns are u, v, w":                {File: "t.csv"},
		"--group-size 3 does not divide the 2":   {File: "p.npz", GroupSize: 3},
		"holds M, gap, and not A and b":          {File: "other.npz"},
		"several arrays (A, b, x, groups)":       {Matrix: "p.npz", RHS: "row.csv"},
		"no such array":                          {Matrix: "p.npz:Q", RHS: "row.csv"},
		"A.txt is 3 × 2, but short.txt is 2 × 1": {Matrix: "A.txt", RHS: "short.txt"},
		"p.npz:A is 3 × 2, where one row":        {Matrix: "A.txt", RHS: "row.csv", Offset: "p.npz:A"},
		"--decimal comma":                        {Matrix: "A.txt", RHS: "comma.csv"},
		"row 2, column 1: NaN":                   {Matrix: "A.txt", RHS: "other.npz:gap"},
		"blank rows in different places":         {Matrix: "gapA.csv", RHS: "gapb.csv"},
		"only one file":                          {Matrix: "-", RHS: "-", Options: Options{Stdin: strings.NewReader("1")}},
	} {
		_, err := Load(src)
		refused(t, err, want)
	}
}

func TestTwoValuedResponse(t *testing.T) {
	load := func(response, positive string) (*Dataset, error) {
		return Load(Source{Matrix: "A.txt", RHS: "-", GroupSize: 1, TwoValued: true, Positive: positive,
			Options: Options{Stdin: strings.NewReader(response)}})
	}
	problemFiles(t).enter(t)
	for _, c := range []struct {
		response, positive string
		levels             []string
	}{
		{"1\n0\n1.0\n", "", []string{"0", "1"}},
		{"+1\n-1\n1\n", "", []string{"-1", "1"}},
		{",0\n0,yes\n1,no\n2,yes\n", "", []string{"no", "yes"}},
		{"0\nTrue\nFalse\nTrue\n", "", []string{"False", "True"}},
		{"10 9 10", "", []string{"9", "10"}},
		{"+\n-\n+\n", "", []string{"-", "+"}},
		{"ill\nyes\nno\nYES \n", "", []string{"no", "yes"}},
		{"case\ncontrol\ncase\n", "Case", []string{"control", "case"}},
	} {
		d, err := load(c.response, c.positive)
		if err != nil {
			t.Fatalf("%q: %v", c.response, err)
		}
		equal(t, "levels", d.Levels, c.levels)
		equal(t, c.response, d.Response, []float64{1, 0, 1})
	}
	for response, want := range map[string]string{
		"a\nb\nc\n":  `line 3: "c" is a third value`,
		"a\na\na\n":  "1 distinct value",
		"a\nNA\nb\n": "line 2: the value is missing",
	} {
		_, err := load(response, "")
		refused(t, err, want)
	}
	_, err := load("a\nb\na\n", "c")
	refused(t, err, "--positive")

	d := mustLoad(t, Source{File: "-", Response: "case", TwoValued: true, GroupSize: 1,
		Options: Options{Stdin: strings.NewReader("x,case\n1,case\n2,control\n")}})
	equal(t, "a level named as its column", d.Response, []float64{0, 1})
}

func TestNewRows(t *testing.T) {
	want := Wanted{Columns: []string{"dose", "Age"}, Responses: []string{"y"}}
	load := func(text string, want Wanted) (*Rows, error) {
		return LoadRows("-", want, Options{Stdin: strings.NewReader(text)})
	}
	for text, response := range map[string][]float64{
		"name,AGE ,dose\np,2,1\nq,4,3\n": nil,
		"y,age,dose\n5,2,1\n6,4,3\n":     {5, 6},
		"1,2\n3,4\n":                     nil,
	} {
		got, err := load(text, want)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		equal(t, text, rowsOf(got), [][]float64{{1, 2}, {3, 4}})
		equal(t, "response", got.Response, response)
	}
	for text, message := range map[string]string{
		"doze,age\n1,2\n": `did you mean "doze"`,
		"u,v\n1,2\n":      "lacks 2 columns",
		"1,2,3\n":         "1 × 3, but the fit has 2 columns",
		"dose,age\n1,\n":  `column "age": the value is missing`,
	} {
		_, err := load(text, want)
		refused(t, err, message)
	}

	want.Levels = []string{"no", "yes"}
	got, err := load("dose,age,y\n1,2,Yes\n3,4,\n", want)
	if err != nil || got.Response[0] != 1 || !math.IsNaN(got.Response[1]) {
		t.Errorf("got %v, %v", got, err)
	}
	_, err = load("dose,age,y\n1,2,maybe\n", want)
	refused(t, err, `"maybe" is neither`)
}

// TestAllocationIsBounded guards the promise that a matrix costs its own size, and that
// the garbage of a text grows as the text does.
func TestAllocationIsBounded(t *testing.T) {
	const rows, cols = 1000, 500
	var binary bytes.Buffer
	if err := npy.Write(&binary, byRow(rows, cols, make([]float64, rows*cols)...)); err != nil {
		t.Fatal(err)
	}
	text := strings.Repeat(strings.Repeat("0.125,", cols-1)+"1\n", rows)
	files{"A.npy": binary.String(), "A.csv": text}.enter(t)
	for name, limit := range map[string]int{"A.npy": rows * cols * 8 * 12 / 10, "A.csv": rows*cols*8 + 6*len(text)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := LoadMatrix(name, nil, Options{}); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		if used := int(after.TotalAlloc - before.TotalAlloc); used > limit {
			t.Errorf("%s: allocated %d bytes, more than %d", name, used, limit)
		}
	}
}

// TestSavedProblemStillOpens reads a file made by
//
//	grouprecover generate --k 1 --m 4 --group-count 3 --group-size 2 --sigma 0
//
// Users keep such files, so it must not be made again to suit a change.
func TestSavedProblemStillOpens(t *testing.T) {
	d := mustLoad(t, Source{File: "testdata/problem.npz"})
	product := make([]float64, 4)
	d.Matrix.AddProduct(product, d.Truth)
	if floats.Norm(d.Response, 2) == 0 || !floats.EqualApprox(product, d.Response, 1e-14) {
		t.Errorf("Ax is %v, but b is %v", product, d.Response)
	}
	equal(t, "groups", slices.Sorted(slices.Values(d.Group)), []int{0, 0, 1, 1, 2, 2})
	equal(t, "labels", d.GroupLabels, []string{"0", "1", "2"})
}

func TestFilesOfARun(t *testing.T) {
	f := problemFiles(t)
	f["x.txt"], f["pandas.csv"] = "0\n0\n-1\n", "0,1,2\n5,6,7\n"
	f.enter(t)
	if d, err := LoadDesign(Source{Matrix: "p.npz"}); err != nil || !slices.Equal(d.Group, []int{1, 0}) || d.Matrix.Rows != 3 {
		t.Errorf("got %v, %v", d, err)
	}
	if rows, err := LoadSignals("x.txt", 3); err != nil || !slices.Equal(rows.Matrix.Values, []float64{0, 0, -1}) {
		t.Errorf("got %v, %v", rows, err)
	}
	for matrix, want := range map[string]string{"A.txt": "--group-size N or --groups FILE", "pandas.csv": "header=False"} {
		_, err := LoadDesign(Source{Matrix: matrix})
		refused(t, err, want)
	}
}

func TestTheLengthOfASignalSettlesItsLayout(t *testing.T) {
	for text, want := range map[string][]float64{
		"0,1\n0.5,1.5\n0.0,2.5\n1.5,0.0\n": {0.5, 0, 1.5, 1.5, 2.5, 0},
		"0\n0.5\n0.0\n1.5\n":               {0.5, 0, 1.5},
		"0\n0.5\n1.5\n":                    {0, 0.5, 1.5},
		"0.5,0,1.5\n":                      {0.5, 0, 1.5},
		"0,1,2\n0.5,0.0,1.5\n":             {0.5, 0, 1.5},
	} {
		files{"x.csv": text}.enter(t)
		if rows, err := LoadSignals("x.csv", 3); err != nil || rows.Matrix.Rows != 3 || !slices.Equal(rows.Matrix.Values, want) {
			t.Errorf("%q: got %+v, %v", text, rows, err)
		}
	}
}

func TestACellThatLooksLikeAdviceStaysInTheMessage(t *testing.T) {
	files{"A.csv": "a,b\n1,2\n3,\"x; see --ignore\"\n5,6\n"}.enter(t)
	_, err := LoadDesign(Source{Matrix: "A.csv", GroupSize: 1})
	equal(t, "error", fmt.Sprint(err), `A.csv: line 3, column "b": "x; see --ignore" is not a number; mend it`)
}

func TestAdviceOnTheGroupsOfARunNamesNoOptionOfReading(t *testing.T) {
	files{
		"A.csv": "a,b\n1,2\n", "bare.csv": "1.5,2\n3,4\n", "A.libsvm": "1 1:2 3:4\n", "one.txt": "g\n",
		"partial.csv": "column,group\na,g\n", "wide.csv": "column,group\na,g\nb,g,h\n", "weights.csv": "column;group;weight\na;g;1,234\nb;h;1\n",
	}.enter(t)
	for _, src := range []Source{
		{Matrix: "A.csv", Groups: "one.txt"}, {Matrix: "A.csv", Groups: "partial.csv"}, {Matrix: "A.csv", Groups: "wide.csv"},
		{Matrix: "A.csv", Groups: "weights.csv"}, {Matrix: "A.libsvm", Groups: "one.txt"}, {Matrix: "A.libsvm", GroupSize: 2}, {Matrix: "bare.csv:a", GroupSize: 1},
	} {
		_, err := LoadDesign(src)
		refused(t, err, "; ")
		for option := range runAdvice {
			if strings.Contains(err.Error(), option.String()) {
				t.Errorf("%+v: %v", src, err)
			}
		}
	}
}

func TestAdviceToARunNamesNoOptionOfReading(t *testing.T) {
	for _, text := range []string{
		"1,2\n3,NA\n", "NA,1\n2,NA\n", "1,2\n3,4\n5,6\n7,8,9\n", "a\nb\nc\n", "1,234;2\n3;4\n", "a,1\n2,3\n4,5\n", "Title\n\na,b\n1,2\n3,4\n", "\xe9,b\n1,2\n",
	} {
		files{"x.csv": text}.enter(t)
		rows, err := LoadSignals("x.csv", 2)
		d, designErr := LoadDesign(Source{Matrix: "x.csv", GroupSize: 1})
		said := fmt.Sprint(err, designErr)
		if err == nil && designErr == nil {
			said = fmt.Sprint(rows.Notes, d.Notes)
		}
		if strings.Contains(said, "--") || !strings.Contains(said, "; ") {
			t.Errorf("%q: %s", text, said)
		}
	}
}
