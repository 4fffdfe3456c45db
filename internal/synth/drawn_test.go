package synth

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
)

func array(rows, cols int, values ...float64) *linalg.Columns {
	return &linalg.Columns{Rows: rows, Cols: cols, Values: values, Complex: len(values) > rows*cols}
}

func TestADrawnProblemIsTheArraysThatWereReturned(t *testing.T) {
	var p Problem // it serves problems of every shape
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.IntRange(2, 6)
		m, n, vectors := size.Draw(t, "m"), size.Draw(t, "n"), rapid.IntRange(1, 3).Draw(t, "vectors")
		draw := func(rows, cols int) *linalg.Columns {
			count := rows * cols * rapid.IntRange(1, 2).Draw(t, "parts")
			return array(rows, cols, rapid.SliceOfN(rapid.SampledFrom([]float64{-2, 0.5, 1, 3}), count, count).Draw(t, "values")...)
		}
		labels := rapid.SliceOfN(rapid.SampledFrom([]float64{-4, 0, 7}), n, n).Draw(t, "labels")
		arrays := []*linalg.Columns{draw(m, n), draw(n, vectors), array(1, n, labels...), draw(m, vectors)}[:rapid.IntRange(3, 4).Draw(t, "arrays")]
		if err := p.Adopt(Spec{Intra: 1, Trial: rapid.IntRange(0, 9).Draw(t, "trial")}, arrays); err != nil {
			t.Fatal(err)
		}
		a, x, b, groups := p.Positions.Matrix(&p), p.Positions.Signal(&p, p.X), p.Measurements(), p.Positions.Groups(&p)
		for i := range m * vectors {
			row, l, want := i%m, i/m, 0i
			for j := range n {
				want += arrays[0].At(row, j) * arrays[1].At(j, l)
				if a.At(row, j) != arrays[0].At(row, j) || x.At(j, l) != arrays[1].At(j, l) || groups[j] < groups[0] != (labels[j] < labels[0]) {
					t.Fatalf("column %d differs", j)
				}
			}
			if len(arrays) == 4 {
				want = arrays[3].At(row, l)
			}
			if b.At(row, l) != want {
				t.Fatalf("b has %v, not %v", b.At(row, l), want)
			}
		}
		if k := p.Spec().K; k != slices.Max(groups)+1 || len(p.Active) != k {
			t.Fatalf("k is %d, with the groups %v", k, groups)
		}
	})
}

func TestADrawnProblemGetsTheRunsNoise(t *testing.T) {
	const m = 4000
	var p Problem
	snr, ones := 20.0, slices.Repeat([]float64{1}, m)
	b := array(m, 1, slices.Repeat([]float64{5}, m)...)
	if err := p.Adopt(Spec{K: 1, Intra: 1, SNR: &snr}, []*linalg.Columns{array(m, 1, ones...), array(1, 1, 1), array(1, 1, 1), b}); err != nil {
		t.Fatal(err)
	}
	if noise := floats.Distance(p.B, b.Values, 2) / math.Sqrt(m); math.Abs(p.Sigma-0.5) > 1e-12 || math.Abs(noise-0.5) > 0.025 {
		t.Errorf("σ is %v, and the noise %v", p.Sigma, noise)
	}
}

func TestALargeSparseMatrixStaysSparse(t *testing.T) {
	const m, n = 600, 2000
	a, x, labels := &linalg.Columns{Rows: m, Cols: n, Starts: []int{0, 0}}, linalg.NewColumns(n, 2, false), linalg.NewColumns(n, 1, false)
	for j := 1; j < n; j++ { // the first column is empty
		a.Index, a.Values, a.Starts = append(a.Index, int32(j*7%m)), append(a.Values, float64(j)), append(a.Starts, j)
		x.Values[j+j%2*n], labels.Values[j] = 1, float64(j%9)
	}
	var p Problem
	if err := p.Adopt(Spec{Intra: 1}, []*linalg.Columns{a, x, labels}); err != nil {
		t.Fatal(err)
	}
	want, dense := make([]float64, 2*m), make([]float64, 2*m)
	a.AddProduct(want[:m], x.Values[:n])
	a.AddProduct(want[m:], x.Values[n:])
	linalg.Repeat(p.Dense(), 2).AddProduct(dense, p.X)
	if !p.Spec().Transform() || !slices.Equal(p.B, want) || !slices.Equal(dense, want) {
		t.Errorf("got %+v, or another b", p.Spec().Outline)
	}
}

func TestAFaultOfADrawnProblemIsNamed(t *testing.T) {
	wide := &linalg.Columns{Rows: 1 << 26, Cols: 40, Complex: true, Values: []float64{1, 1}, Index: []int32{0}, Starts: slices.Repeat([]int{1}, 41)}
	for want, change := range map[string]map[int]*linalg.Columns{
		"A is 0 × 4":            {0: array(0, 4)},
		"A has NaN":             {0: array(1, 4, 1, math.NaN(), 1, 1)},
		"A has the norm +Inf":   {0: array(1, 4, 1, math.Inf(1), 1, 1)},
		"x is 3 × 1":            {1: array(3, 1, 1, 1, 1)},
		"x is all zero":         {1: array(4, 1, 0, 0, 0, 0)},
		"x has the norm 1e-200": {1: array(4, 1, 1e-200, 0, 0, 0)},
		"groups is 2 × 1":       {2: array(2, 1, 2, 2)},
		"groups is the size 3":  {2: array(1, 1, 3)},
		"groups is the size 0":  {2: array(1, 1, 0)},
		"whole numbers":         {2: array(4, 1, 0, 0.25, 0.5, math.NaN())},
		"k is 2":                {2: array(1, 1, 4)},
		"b is 2 × 1":            {3: array(2, 1, 1, 1)},
		"b has NaN":             {3: array(1, 1, math.NaN())},
		"will not fit":          {0: wide, 1: array(40, 1, slices.Repeat([]float64{1}, 40)...), 3: nil},
	} {
		arrays := []*linalg.Columns{array(1, 4, 1, 2, 3, 4), array(4, 1, 1, 1, 1, 1), array(1, 1, 2), array(1, 1, 1)}
		for i, c := range change {
			arrays[i] = c
		}
		arrays = slices.DeleteFunc(arrays, func(c *linalg.Columns) bool { return c == nil })
		if err := new(Problem).Adopt(Spec{K: 2, Intra: 1}, arrays); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
