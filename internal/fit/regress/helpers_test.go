package regress

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 300) }

// tester is what testing.TB and rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Context() context.Context
}

var (
	penalties = []string{"2:1", "1:1", "2:1/2", "1:1/2", "1:2/3", "2:0.3", "2:0", "1:0", "sgl:0.4", "mcp:3", "scad:3.7", "1:log:1"}
	defaults  = Limits{DefaultTolerance, DefaultIterations}

	squared, logistic, poisson loss.Loss = loss.Squared{}, loss.Logistic{}, loss.Poisson{}
	losses                               = []loss.Loss{squared, logistic, poisson}
)

func must[T any](value T, err error) func(tester) T {
	return func(t tester) T {
		t.Helper()
		if err != nil {
			t.Fatalf("%v", err)
		}
		return value
	}
}

func parse(t tester, name string) prox.Penalty { return must(prox.Parse(name))(t) }
func design(t tester, p Problem) *Design       { return must(NewDesign(t.Context(), p, nil))(t) }

func start(t tester, p Problem, penalty prox.Penalty) float64 {
	return NewFitter(t.Context(), design(t, p), penalty, defaults).lambdaMax
}

// solve returns a fit that has passed verify.
func solve(t tester, p Problem, penalty prox.Penalty, lambda float64) Fit {
	t.Helper()
	f := must(design(t, p).Solve(t.Context(), penalty, lambda, defaults))(t)
	verify(t, p, penalty, f)
	return f
}

func path(t tester, p Problem, penalty prox.Penalty, grid Grid, tolerance float64) []Fit {
	s := NewFitter(t.Context(), design(t, p), penalty, Limits{tolerance, DefaultIterations})
	return s.path(t, must(s.Lambdas(grid))(t))
}

func (s *Fitter) path(t tester, lambdas []float64) (fits []Fit) {
	for _, lambda := range lambdas {
		fits = append(fits, must(s.Next(t.Context(), lambda))(t))
	}
	return fits
}

// shape is the kind of a random problem. Its zero value is real and full, with one response.
type shape struct {
	complex   bool
	responses int
	zeros     float64 // the share of the entries
}

// random returns correlated columns off centre, and a response that depends on the first three.
func random(seed uint64, rows int, group []int, l loss.Loss) Problem {
	return shape{}.random(seed, rows, group, l)
}

func (s shape) random(seed uint64, rows int, group []int, l loss.Loss) Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	a := linalg.NewColumns(rows, len(group), s.complex)
	p := Problem{Matrix: a, Responses: s.responses, Group: group, Loss: l, Intercept: true}
	p.Weights = slices.Repeat([]float64{1}, slices.Max(group)+1)
	for i := range a.Height() {
		common := rng.NormFloat64()
		for j := range group {
			if rng.Float64() >= s.zeros {
				a.Values[j*a.Height()+i] = 0.5 + common + rng.NormFloat64()
			}
		}
	}
	for range max(s.responses, 1) {
		x, eta := make([]float64, len(group)*a.Parts()), make([]float64, a.Height())
		for j := range min(len(x), 3*a.Parts()) {
			x[j] = (1 + rng.NormFloat64()/4) / float64(j+1)
		}
		a.AddProduct(eta, x)
		for i, v := range eta {
			b := v + rng.NormFloat64()
			switch {
			case l != squared && i < 2: // so that the response is not constant
				b = float64(i)
			case l == logistic:
				b = math.Floor(1/(1+math.Exp(-v/2)) + rng.Float64())
			case l == poisson:
				b = math.Floor(2 * rng.Float64() * math.Exp(v/2))
			}
			p.B = append(p.B, b)
		}
	}
	return p
}

func editColumn(p Problem, j int, edit func(i int, v float64) float64) {
	_, values := p.Matrix.Entries(j)
	for i, v := range values {
		values[i] = edit(i, v)
	}
}

// sparse returns the same problem with a sparse matrix.
func sparse(p Problem) Problem {
	dense := p.Matrix
	p.Matrix = &linalg.Columns{Rows: dense.Rows, Cols: dense.Cols, Complex: dense.Complex, Starts: []int{0}}
	for j := range dense.Cols {
		_, values := dense.Entries(j)
		for i := range dense.Rows {
			if entry := values[i*dense.Parts():][:dense.Parts()]; !linalg.IsZero(entry) {
				p.Matrix.Index, p.Matrix.Values = append(p.Matrix.Index, int32(i)), append(p.Matrix.Values, entry...)
			}
		}
		p.Matrix.Starts = append(p.Matrix.Starts, len(p.Matrix.Index))
	}
	return p
}

// withRows returns a dense problem of the listed rows, which may repeat, without its row weights.
func withRows(p Problem, rows []int) Problem {
	whole, parts := p, p.Matrix.Parts()
	pick := func(v []float64, height, parts int) (picked []float64) {
		for column := range slices.Chunk(v, height) {
			for _, i := range rows {
				picked = append(picked, column[i*parts:][:parts]...)
			}
		}
		return picked
	}
	p.Matrix = linalg.NewColumns(len(rows), p.Matrix.Cols, p.Matrix.Complex)
	copy(p.Matrix.Values, pick(whole.Matrix.Values, whole.Matrix.Height(), parts))
	p.B, p.Offset, p.RowWeights = pick(p.B, whole.Matrix.Height(), parts), pick(p.Offset, whole.Matrix.Rows, 1), nil
	return p
}

// agree checks that two fits are the same up to the tolerance.
func agree(t tester, got, want Fit) {
	t.Helper()
	a, b := slices.Concat(got.Values, got.Intercepts), slices.Concat(want.Values, want.Intercepts)
	same := slices.Equal(got.Support, want.Support) && math.Abs(got.Objective-want.Objective) <= 1e-8*(1+math.Abs(want.Objective))
	for j := 0; same && j < len(a); j++ {
		same = math.Abs(a[j]-b[j]) <= 1e-5*(1+math.Abs(b[j]))
	}
	if !same {
		t.Fatalf("the fits differ:\n%+v\n%+v", got, want)
	}
}
