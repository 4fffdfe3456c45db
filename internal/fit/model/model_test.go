package model

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/linalgtest"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// The fixtures stand for the fits that users have saved. They must go on loading as they are.
func TestFormatVersion1Predicts(t *testing.T) {
	m, err := Load("testdata/fit-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	rows := &dataset.Rows{Matrix: linalgtest.FromRows(2, 2, []float64{0, 5, 9, 5}), RowNumbers: []int{1, 3}, Response: []float64{1, math.NaN()}}
	predictions, notes := m.Predict(rows)
	for i, want := range []string{"1 no", "3 yes"} {
		row := predictions.Rows[i]
		probability, _ := strconv.ParseFloat(row[2].String(), 64)
		odds := math.Exp(m.Intercept[0] + m.X.Values[0]*real(rows.Matrix.At(i, 0)) + m.X.Values[1]*5)
		if got := row[0].String() + " " + row[1].String(); got != want || math.Abs(probability-odds/(1+odds)) > 1e-4 {
			t.Errorf("got %v, want %s at the odds %g", row, want, odds)
		}
	}
	if last := notes[len(notes)-1]; !strings.HasPrefix(last, "Over 1 row ") || !strings.HasSuffix(last, " 1 misclassified.") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestFormatVersion2Predicts(t *testing.T) {
	for _, c := range []struct{ fit, rows, want string }{
		{"fit-v2.json", "rain,o,soil\n2,10,sand\n", "prediction_p 11.916, prediction_q 9.32"},
		{"fit-v2-complex.json", "x1,x2\n1,2\n", "prediction_re 7.5, prediction_im -4"},
	} {
		m, err := Load(filepath.Join("testdata", c.fit))
		if err != nil {
			t.Fatal(err)
		}
		wanted, err := m.Wanted("")
		if err != nil {
			t.Fatal(err)
		}
		rows, err := dataset.LoadRows("-", wanted, dataset.Options{Stdin: strings.NewReader(c.rows)})
		if err != nil {
			t.Fatal(err)
		}
		p, _ := m.Predict(rows)
		if got := fmt.Sprintf("%s %v, %s %v", p.Columns[1], p.Rows[0][1], p.Columns[2], p.Rows[0][2]); got != c.want {
			t.Errorf("%s: got %s, want %s", c.fit, got, c.want)
		}
	}
}

func TestLoadNamesWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		`{"x": "new", "format_version": 3}`: "format version 3",
		`{"format_version": 1, "x": [1`:     "not a whole one",
		`a,b`:                               "not a saved fit",
		`{"format_version": 1, "x": [1], "columns": ["a", "b"]}`:                                              "1 coefficients for 2 columns",
		`{"format_version": 1, "x": [1], "columns": ["a"], "loss": "logistic"}`:                               "0 levels",
		`{"format_version": 1, "x": [1], "columns": ["a"], "loss": "hinge"}`:                                  "unknown",
		`{"format_version": 1, "x": ["1"], "columns": ["a"], "loss": "squared"}`:                              "damaged",
		`{"format_version": 2, "x": [[1, 2], [3]], "columns": ["a", "b"]}`:                                    "differ in length",
		`{"format_version": 2, "x": [[1, 2]], "columns": ["a"], "responses": ["p", "q"]}`:                     "not those of 2 responses",
		`{"format_version": 2, "x": [1], "x_imag": [], "columns": ["a"]}`:                                     "differ in shape",
		`{"format_version": 2, "x": [1], "columns": ["a"], "factors": [{"name": "f", "levels": ["u", "v"]}]}`: "levels of a factor",
	} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, FitFile), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		if _, err := Load(dir); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

// interleaved has the groups b, a, b, a.
func interleaved() *dataset.Dataset {
	return &dataset.Dataset{
		Rows:  dataset.Rows{Matrix: &linalg.Columns{Rows: 3, Cols: 4}, Columns: []string{"p", "q", "r", "s"}, ResponseNames: []string{"y"}},
		Group: []int{1, 0, 1, 0}, GroupLabels: []string{"a", "b"},
	}
}

func column(t *table.Table, name string) (values []string) {
	for _, row := range t.Rows {
		values = append(values, row[slices.Index(t.Columns, name)].String())
	}
	return values
}

func TestASavedFitLoadsAsItWas(t *testing.T) {
	data := interleaved()
	data.Truth = []float64{3, 0, 0, 4}
	fit := regress.Fit{Lambda: 0.1, Support: []int{0, 2}, Values: []float64{3, 3}, Active: []int{1}, Intercepts: []float64{1.0 / 3}}
	p := regress.Problem{Matrix: data.Matrix, Weights: []float64{math.Inf(1), 2}, Loss: loss.Squared{}, Intercept: true}
	s, dir := New(data, p, selection.Request{Rule: selection.Given}, &selection.Result{Penalty: prox.Power{P: 2, Q: 1}, Fit: fit}), t.TempDir()
	if err := s.Save(t.Context(), dir); err != nil {
		t.Fatal(err)
	}
	saved, err := os.ReadFile(filepath.Join(dir, FitFile))
	marked := filepath.Join(dir, "marked.json")
	if err != nil || os.WriteFile(marked, append([]byte("\ufeff"), saved...), 0o666) != nil {
		t.Fatal("cannot copy the fit", err)
	}
	for _, path := range []string{dir, marked} {
		if m, err := Load(path); err != nil || !reflect.DeepEqual(*m, s.Model) {
			t.Errorf("saved %+v, loaded %+v, %v", s.Model, m, err)
		}
	}
	if _, notes := s.Printout(table.Aligned); !strings.Contains(strings.Join(notes, "\n"), " 1, relative to the true x; 1 group missed, 0 extra") {
		t.Errorf("the notes are %q", notes)
	}
	// The stems go q, s, p, r, after the two true values that are not zero.
	if got := column(s.stemFigure().Table(), "y"); !slices.Equal(got, []string{"4", "3", "0", "0", "3", "3"}) {
		t.Errorf("the figure draws %v", got)
	}
}

func TestPathShowsGroupNorms(t *testing.T) {
	p := Path{Data: interleaved(), Problem: regress.Problem{Matrix: interleaved().Matrix, Loss: loss.Squared{}}, Points: []selection.Point{
		{Fit: regress.Fit{Lambda: 3}},
		{Fit: regress.Fit{Lambda: 2, Support: []int{0, 2}, Values: []float64{3, -4}, Active: []int{1}}},
		{Fit: regress.Fit{Lambda: 1, Support: []int{1}, Values: []float64{-2}, Active: []int{0}}},
	}}
	if got := column(p.figure().Table(), "y"); !slices.Equal(got, []string{"0", "5", "0", "0", "0", "2"}) {
		t.Errorf("the figure draws %v", got)
	}
	rows, _ := p.Printout(table.CSV)
	if got := slices.Concat(column(rows, "entered"), column(rows, "left")); !slices.Equal(got, []string{"", "b", "a", "", "", "b"}) {
		t.Errorf("entered and left: %q", got)
	}
}
