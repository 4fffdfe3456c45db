package dataset

import (
	"math"
	"strings"
	"testing"

	"grouprecover/internal/input/format/npy"
)

func TestWeightsOffsetsAndFoldsStayWithTheirRows(t *testing.T) {
	files{
		"t.csv": "a,w,o,who,y\n1,2,-1,q,5\n2,1,NA,r,6\n3,0,0.5,p,7\n4,1,0,q,8\n",
		"u.csv": "a,y\n1,5\n2,6\n3,7\n4,8\n", "w.txt": "2 1 0 1\n", "who.txt": "subject\nq\nr\np\nq\n",
		"p.npz": npz(t, npy.Named{Name: "X", Value: byRow(4, 1, 1, 2, 3, 4)}, npy.Named{Name: "y", Value: vector([]float64{5, 6, 7, 8})},
			npy.Named{Name: "o", Value: vector([]float64{-1, math.NaN(), 0.5, 0})}),
	}.enter(t)
	for _, src := range []Source{
		{File: "t.csv", Response: "y", RowWeights: "w", Offset: "t.csv:o", Folds: "who"},
		{File: "u.csv", Response: "y", RowWeights: "w.txt", Offset: "t.csv:o", Folds: "who.txt"},
		{File: "p.npz", RowWeights: "t.csv:w", Offset: "o", Folds: "t.csv:who"},
	} {
		src.DropIncomplete = true
		d := mustLoad(t, src)
		equal(t, "A", rowsOf(&d.Rows), [][]float64{{1}, {3}, {4}})
		equal(t, "vectors", [][]float64{d.Response, d.RowWeights, d.Offset}, [][]float64{{5, 7, 8}, {2, 0, 1}, {-1, 0.5, 0}})
		equal(t, "folds", d.Fold, []int{0, 1, 0})
		equal(t, "labels", d.FoldLabels, []string{"q", "p"})
		equal(t, "the offset is a column", d.OffsetName == "o", src.File == "t.csv")
	}
	rows, err := LoadRows("t.csv", Wanted{Columns: []string{"a"}, Responses: []string{"y"}, Offset: "o", RowWeights: "w"}, Options{DropIncomplete: true})
	if err != nil {
		t.Fatal(err)
	}
	equal(t, "new rows", [][]float64{rows.Response, rows.RowWeights, rows.Offset}, [][]float64{{5, 7, 8}, {2, 0, 1}, {-1, 0.5, 0}})
	_, err = LoadRows("u.csv", Wanted{Columns: []string{"a"}, Offset: "o"}, Options{})
	refused(t, err, "--offset", `no column is named "o"`)
}

func TestABadRowVariableIsNamedWithItsPosition(t *testing.T) {
	files{"t.csv": "a,weight,none,who,y\n1,2,0,p,5\n2,-1,0,P,-6\n", "short.txt": "1\n", "s.svm": "1 1:2\n\n-1 1:3\n"}.enter(t)
	for want, src := range map[string]Source{
		`line 3, column "weight": the weight -1 is negative`: {RowWeights: "weight"},
		`line 3, column "y": the count -6 is negative`:       {Counts: true},
		"every row has the weight 0":                         {RowWeights: "none"},
		`did you mean "weight"`:                              {RowWeights: "wieght"},
		"--offset takes numbers":                             {Offset: "who"},
		"short.txt is 1 × 1":                                 {Offset: "short.txt"},
		"spell them alike for one fold":                      {Folds: "who"},
	} {
		src.File, src.Response, src.Ignore = "t.csv", "y", []string{"who"}
		_, err := Load(src)
		refused(t, err, want)
	}
	_, err := Load(Source{File: "s.svm", Counts: true})
	refused(t, err, "line 3, column 1: the count -1 is negative")
}

func TestSeveralResponses(t *testing.T) {
	a := npy.Named{Name: "A", Value: byRow(3, 1, 1, 2, 3)}
	files{
		"t.csv": "u,a,v\n4,1,7\n5,2,8\n6,3,9\n", "b.csv": "4,7\n5,8\n6,9\n", "odd.csv": "a,\"u,v\"\n1,2\n",
		"p.npz":     npz(t, a, npy.Named{Name: "b", Value: byRow(3, 2, 4, 7, 5, 8, 6, 9)}, npy.Named{Name: "x", Value: byRow(1, 2, 1, 2)}),
		"notes.csv": "u,remark,w\n4,ok,7\n5,ok,8\n6,,9\n",
		"ids.csv":   "id,y\n1,5\n2,5\n3,5\n4,5\n5,5\n", "five.txt": "1\n1\n1\n1\n1\n",
	}.enter(t)
	for names, src := range map[string]Source{
		"u,v":   {File: "t.csv", Response: "u,V"},
		"b1,b2": {File: "p.npz"},
		"u,w":   {Matrix: "p.npz:A", RHS: "notes.csv"},
		"x1,x2": {Matrix: "p.npz:A", RHS: "b.csv:x1,x2"},
	} {
		d := mustLoad(t, src)
		equal(t, "names", strings.Join(d.ResponseNames, ","), names)
		equal(t, names, d.Response, []float64{4, 5, 6, 7, 8, 9})
	}
	noted(t, mustLoad(t, Source{Matrix: "p.npz:A", RHS: "b.csv", Options: Options{Decimal: "point"}}).Notes, "each of its 2 columns as a response")
	equal(t, "a name with a comma", mustLoad(t, Source{File: "odd.csv", Response: "u,v"}).ResponseNames, []string{"u,v"})
	for want, src := range map[string]Source{
		"listed twice":                 {File: "t.csv", Response: "u,u"},
		"one column":                   {File: "t.csv", Response: "u,v", TwoValued: true},
		"id seems to number the rows;": {Matrix: "five.txt", RHS: "ids.csv"},
	} {
		_, err := Load(src)
		refused(t, err, want)
	}
}

func TestOneComplexArrayMakesTheProblemComplex(t *testing.T) {
	files{"p.npz": npz(t, npy.Named{Name: "A", Value: byRow(2, 1, 1, 2)}, npy.Named{Name: "b", Value: byRow(2, 1, 3, 4, 5, 6)},
		npy.Named{Name: "x", Value: byRow(1, 1, 7)})}.enter(t)
	d := mustLoad(t, Source{File: "p.npz"})
	equal(t, "A, b and x", [][]float64{d.Matrix.Values, d.Response, d.Truth}, [][]float64{{1, 0, 2, 0}, {3, 4, 5, 6}, {7, 0}})
	for _, src := range []Source{{TwoValued: true}, {Counts: true}, {Offset: "b"}} {
		src.File = "p.npz"
		_, err := Load(src)
		refused(t, err, "complex")
	}
	_, err := LoadRows("p.npz:b", Wanted{Columns: d.Columns}, Options{})
	refused(t, err, "the fit is real")
}

func TestRowsArePairedByName(t *testing.T) {
	const numbered, named = "id,a\n11,1\n14,2\n12,3\n", ",sample,a\n0,p,1\n1,q,2\n2,r,3\n"
	for _, c := range []struct{ matrix, ignore, rhs, note, refusal string }{
		{named, "sample", "patient,y\nR,6\nP,4\nQ,5\n", "by name", ""},
		{named, "sample", ",sample,y\n0,r,6\n1,p,4\n2,q,5\n", "by name", ""},
		{named, "sample", ",y\n2,6\n0,4\n1,5\n", "by name", ""},
		{named, "sample", "sample,y\nu,4\nv,5\nw,6\n", "by position", ""},
		{",a\n0,1\n1,2\n2,3\n", "", "\"\",\"y\"\n\"1\",4\n\"2\",5\n\"3\",6\n", "names of the rows", ""},
		{numbered, "id", "y,id\n6,12\n4,11\n5,14\n", "by name", ""},
		{numbered, "id", "code,y\n12,6\n11,4\n14,5\n", "by name", ""},
		{numbered, "id", "age,y\n50,4\n11,5\n70,6\n", "", ""},
		{numbered, "id", "id,y\n12,6\n11,4\n15,5\n", "", `line 3: the row "14" is not in y.csv:y; it has "15", on line 4`},
		{named, "sample", "sample,y\nr,6\np,4\nq,5\ns,7\n", "", `line 5: the row "s" is not in X.csv`},
		{",a\np,1\np,2\nq,3\n", "", ",y\np,4\nq,6\np,5\n", "", "on line 2 and on line 4"},
	} {
		files{"X.csv": c.matrix, "y.csv": c.rhs}.enter(t)
		d, err := Load(Source{Matrix: "X.csv", RHS: "y.csv:y", Ignore: strings.Fields(c.ignore), GroupSize: 1})
		if c.refusal != "" {
			refused(t, err, c.refusal)
			continue
		}
		if err != nil {
			t.Fatalf("%q: %v", c.rhs, err)
		}
		equal(t, c.rhs, d.Response, []float64{4, 5, 6})
		noted(t, d.Notes, c.note)
	}
}

func TestResponseSettlesAFirstRowThatCounts(t *testing.T) {
	files{"A.csv": "0,1,2\n3,4,5\n", "data.csv": "7\n8\n", "series.csv": "0\n8\n", "next.csv": "3\n8\n"}.enter(t)
	equal(t, "data", mustLoad(t, Source{Matrix: "A.csv", RHS: "data.csv"}).Response, []float64{7, 8})
	for _, rhs := range []string{"series.csv", "next.csv"} {
		_, err := Load(Source{Matrix: "A.csv", RHS: rhs})
		refused(t, err, "--header 1 or --header none")
		equal(t, rhs, mustLoad(t, Source{Matrix: "A.csv", RHS: rhs, Options: Options{Header: 1}}).Response, []float64{8})
		equal(t, rhs, len(mustLoad(t, Source{Matrix: "A.csv", RHS: rhs, Options: Options{Header: -1}}).Response), 2)
	}
}

func TestColumnThatNumbersTheRowsIsNoted(t *testing.T) {
	d, err := loadTable("n,patient_id,age,valid,y\n3,10,10,1,1\n1,31,31,3,1\n2,17,17,7,1\n5,40,40,8,1\n4,12,12,9,1\n", Options{})
	if err != nil {
		t.Fatal(err)
	}
	noted(t, d.Notes, `: n, patient_id seems to number the rows, and is fitted as a predictor; to leave it out, pass --ignore n`)
}
