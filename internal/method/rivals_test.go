package method

import (
	"context"
	"fmt"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/synth"
)

var rivals = []string{"oracle", "omp", "sp", "htp", "bp", "sbl", "bsbl"}

func row(tb testing.TB, name string) Method {
	tb.Helper()
	m, err := Lookup(name, prox.Shapes{}, false)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

// generate returns a problem with all that any method is told, and the whole of it.
func generate(spec synth.Spec) (*solver.Problem, *synth.Problem) {
	whole := new(synth.Problem)
	whole.Generate(spec)
	p := &solver.Problem{A: whole.A, B: whole.B, K: spec.K, Sigma: whole.Sigma}
	for _, v := range whole.X {
		p.Support = append(p.Support, v != 0)
	}
	return p, whole
}

func relativeError(x, truth []float64) float64 {
	return floats.Distance(x, truth, 2) / floats.Norm(truth, 2)
}

func TestRivalsRecoverEveryKindOfProblem(t *testing.T) {
	for _, name := range rivals {
		m := row(t, name)
		reused := m.New()
		for i, spec := range []synth.Spec{
			{Intra: 1}, {Intra: 0.5, Complex: true, Signal: "ones"}, {Intra: 1, Vectors: 3},
			{Intra: 0.5, Vectors: 2, Kind: "fourier"}, {Intra: 1, Kind: "sparse:8"},
		} {
			spec.M, spec.GroupCount, spec.GroupSize, spec.K = 75-2*i, 30, 4, 3
			p, whole := generate(spec)
			b, shown, last := slices.Clone(p.B), 0, []float64(nil)
			result := reused.Solve(t.Context(), p, solver.Options{Observe: func(x []float64) { shown, last = shown+1, slices.Clone(x) }})
			if e := relativeError(result.X, whole.X); !(e < 1e-5) {
				t.Errorf("%s, case %d: an error of %g", name, i, e)
			}
			if shown != result.Iterations || shown > 0 && !slices.Equal(last, result.X) {
				t.Errorf("%s, case %d: it showed %d of %d iterates, or not its last", name, i, shown, result.Iterations)
			}
			if !slices.Equal(b, p.B) || !slices.Equal(result.X, m.New().Solve(t.Context(), p, solver.Options{}).X) {
				t.Errorf("%s, case %d: it changed b, or depends on earlier solves", name, i)
			}
			clear(p.B)
			if x := reused.Solve(t.Context(), p, solver.Options{}).X; len(x) != len(whole.X) || !linalg.IsZero(x) {
				t.Errorf("%s, case %d: b = 0 gives %v", name, i, x)
			}
		}
	}
}

// products hides the columns of a matrix.
type products struct{ linalg.Operator }

func TestRivalsNeedOnlyProductsUnlessTheySaySo(t *testing.T) {
	for _, name := range rivals {
		m := row(t, name)
		if m.Needs&solver.Columns != 0 {
			continue
		}
		for _, kind := range []synth.Kind{"dct", "fourier"} {
			for _, k := range []int{3, 11} {
				p, whole := generate(synth.Spec{M: 64, GroupCount: 50, GroupSize: 4, K: k, Intra: 0.5, Sigma: 0.01, Kind: kind, Vectors: 2})
				want := m.New().Solve(t.Context(), p, solver.Options{})
				p.A = linalg.Repeat(products{whole.Dense()}, 2)
				got := m.New().Solve(t.Context(), p, solver.Options{})
				if e := relativeError(got.X, want.X); !(e < 1e-5) || got.Status != want.Status {
					t.Errorf("%s on %s at k = %d: %v and %g from the dense answer, which is %v", name, kind, k, got.Status, e, want.Status)
				}
			}
		}
	}
}

func TestRivalsStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p, _ := generate(synth.Spec{M: 64, GroupCount: 50, GroupSize: 4, K: 9, Intra: 1})
	for _, name := range rivals {
		if result := row(t, name).New().Solve(ctx, p, solver.Options{}); result.Iterations > 1 || result.Status == solver.Converged {
			t.Errorf("%s: %v after %d iterations", name, result.Status, result.Iterations)
		}
	}
}

// The memory in use is sampled at each iterate and at the end.
func TestRivalsStateTheirMemory(t *testing.T) {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for _, spec := range []synth.Spec{
		{M: 320, GroupCount: 60, GroupSize: 16, K: 12},
		{M: 64, GroupCount: 40, GroupSize: 16, K: 5, Complex: true, Vectors: 8},
		{M: 2048, GroupCount: 1024, GroupSize: 8, K: 20, Kind: "dct"},
	} {
		spec.Intra = 1
		p, _ := generate(spec)
		base, vectors := linalg.Base(p.A)
		shape := solver.Shape{Rows: base.Rows(), Cols: base.Cols(), Vectors: vectors, Active: spec.K * base.Size(0), Dense: !spec.Transform()}
		for _, name := range rivals {
			m := row(t, name)
			if m.Check(shape) != nil {
				continue
			}
			ctx, cancel := context.WithCancel(t.Context())
			before, most, samples := live(), 0.0, 0
			s := m.New()
			s.Solve(ctx, p, solver.Options{Observe: func([]float64) {
				most, samples = max(most, live()-before), samples+1
				if samples == 5 {
					cancel()
				}
			}})
			most = max(most, live()-before)
			runtime.KeepAlive(s)
			cancel()
			if stated := m.Bytes(shape); most > stated || stated > 3*most+1e6 {
				t.Errorf("%s at m = %d: %.0f bytes, and it states %.0f", name, spec.M, most, stated)
			}
		}
	}
}

// line is a line of a CSV file, by heading.
type line map[string]string

func (l line) number(t *testing.T, heading string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(l[heading], 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func readLines(t *testing.T, path string) (lines []line) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows := strings.Fields(string(text))
	for _, row := range rows[1:] {
		l := line{}
		for i, cell := range strings.Split(row, ",") {
			l[strings.Split(rows[0], ",")[i]] = cell
		}
		lines = append(lines, l)
	}
	return lines
}

// interError returns a solver's relative error on a problem of the config inter.
func interError(t *testing.T, s solver.Solver, k float64, trial int) float64 {
	p, whole := generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: int(k), Intra: 1, Sigma: 0.001, Seed: 1, Trial: trial})
	return relativeError(s.Solve(t.Context(), p, solver.Options{}).X, whole.X)
}

// The table is the output of bench/rivals_speed.py --errors --trials 5.
func TestRivalsMatchNumPyProblemByProblem(t *testing.T) {
	for _, l := range readLines(t, "testdata/rival-errors.csv") {
		got := interError(t, row(t, l["method"]).New(), l.number(t, "k"), int(l.number(t, "trial")))
		if !(math.Abs(got/l.number(t, "rel_error")-1) < 1e-6) {
			t.Errorf("an error of %g, for %v", got, l)
		}
	}
}

// The table has the successes of bench/rivals.py on problems of NumPy's own drawing.
func TestRivalsSucceedAsOftenAsInNumPy(t *testing.T) {
	if !sharedtest.Long() {
		t.Skip("skipped: it needs GROUPRECOVER_TEST_LONG=1")
	}
	for _, l := range readLines(t, "testdata/rival-rates.csv") {
		s, theirs, trials, successes := row(t, l["method"]).New(), l.number(t, "successes"), l.number(t, "trials"), 0.0
		for trial := range int(trials) / 2 {
			if interError(t, s, l.number(t, "k"), trial) < 0.005 {
				successes++
			}
		}
		t.Logf("%s at k = %s: %.0f%%, and NumPy %.0f%%", l["method"], l["k"], 200*successes/trials, 100*theirs/trials)
		pooled := (successes + theirs) / (1.5 * trials)
		if math.Abs(2*successes-theirs) > 3*math.Sqrt(3*trials*pooled*(1-pooled)) {
			t.Error("that is over three standard errors apart")
		}
	}
}

// A ⊗ I written out in full is an ordinary real matrix, on which the same answer is due.
func TestRivalsTreatSeveralComplexVectorsAsOneRealProblem(t *testing.T) {
	for _, name := range rivals {
		p, _ := generate(synth.Spec{M: 15, GroupCount: 16, GroupSize: 2, K: 5, Intra: 1, Sigma: 0.05, Complex: true, Vectors: 3})
		options := solver.Options{Params: "correlation=none"} // bsbl's neighbours would be other values
		want := row(t, name).New().Solve(t.Context(), p, options).X
		full, column := linalg.NewDense(p.A.Rows(), p.A.Sizes()), make([]float64, p.A.Rows())
		for j := range full.Cols() {
			p.A.(linalg.Blocks).Column(column, j)
			full.SetColumn(j, column)
		}
		p.A, p.Sigma = full, p.Sigma/math.Sqrt2
		if e := relativeError(row(t, name).New().Solve(t.Context(), p, options).X, want); !(e < 1e-5) {
			t.Errorf("%s: %g apart", name, e)
		}
	}
}

// BenchmarkVectors solves five problems of the paper's shape, with one vector and with eight.
func BenchmarkVectors(b *testing.B) {
	for _, name := range rivals {
		for _, vectors := range []int{1, 8} {
			var problems []*solver.Problem
			for trial := range 5 {
				p, _ := generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 13, Intra: 1, Sigma: 0.001, Vectors: vectors, Trial: trial})
				problems = append(problems, p)
			}
			b.Run(fmt.Sprint(name, "/", vectors), func(b *testing.B) {
				s, iterations := row(b, name).New(), 0
				for b.Loop() {
					for _, p := range problems {
						iterations += s.Solve(b.Context(), p, solver.Options{}).Iterations
					}
				}
				b.ReportMetric(float64(iterations)/float64(b.N), "iterations/op")
			})
		}
	}
}
