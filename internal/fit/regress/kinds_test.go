package regress

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

func TestAnExactFitHasExactZeros(t *testing.T) {
	for _, nonNegative := range []bool{false, true} {
		for _, form := range []func(Problem) Problem{sparse, func(p Problem) Problem { return p }} {
			p := shape{zeros: 0.3}.random(1, 12, []int{0, 0, 1, 1, 2, 2}, squared)
			p.NonNegative, p.Weights[2] = nonNegative, 0
			clear(p.B)
			p.Matrix.AddProduct(p.B, []float64{3, 2, 0, 0, 0, 0})
			f := solve(t, form(p), parse(t, "2:1"), 0)
			if !slices.Equal(f.Active, []int{0}) || f.Intercepts[0] != 0 || !floats.EqualApprox(f.Values, []float64{3, 2}, 1e-13) {
				t.Errorf("non-negative %v: %+v", nonNegative, f)
			}
		}
	}
}

func TestRefitKeepsTheSignsAndTheSupport(t *testing.T) {
	p, lasso := shape{responses: 2}.random(2, 40, []int{0, 0, 0, 1, 1, 1, 2, 2}, squared), parse(t, "1:1")
	p.NonNegative = true
	f := solve(t, p, lasso, 0.3*start(t, p, lasso))
	refit := must(design(t, p).Refit(t.Context(), f))(t)
	if !slices.Equal(refit.Support, f.Support) || len(f.Support) > 5 || refit.Loss >= f.Loss {
		t.Fatalf("the refit of %+v is %+v", f, refit)
	}
	for j := range p.Group {
		if !slices.Contains(f.Support, j) {
			editColumn(p, j, func(int, float64) float64 { return 0 })
		}
	}
	verify(t, p, lasso, refit)
}

func TestAPathStartsFromTheUnpenalisedNonNegativeFit(t *testing.T) {
	p := random(3, 40, []int{0, 1, 1, 2, 2}, squared)
	p.NonNegative, p.Weights[0] = true, 0
	fits := path(t, p, parse(t, "2:1"), Grid{Count: 2, Ratio: 0.99}, DefaultTolerance)
	if !slices.Equal(fits[0].Active, []int{0}) || len(fits[1].Active) < 2 {
		t.Fatalf("active groups %v at the start, and %v just below", fits[0].Active, fits[1].Active)
	}
}

// The long column wants a negative coefficient, so only the short one can bring the group in.
func TestAShortUnpenalisedColumnEntersBesideALongOne(t *testing.T) {
	p := random(3, 40, []int{0, 0, 1}, squared)
	p.NonNegative, p.Weights[0] = true, 0
	editColumn(p, 0, func(i int, _ float64) float64 { return -1e3 * p.B[i] })
	editColumn(p, 1, func(_ int, v float64) float64 { return 1e-9 * v })
	if f := solve(t, p, parse(t, "2:1"), 1e6); !slices.Equal(f.Support, []int{1}) {
		t.Errorf("got %+v", f)
	}
}

func TestTallPathsRunOnTheFactorUnlessItIsSingular(t *testing.T) {
	for _, twins := range []bool{false, true} {
		for _, name := range []string{"2:1", "1:1/2"} {
			p := shape{complex: true, responses: 2}.random(4, 80, []int{0, 0, 1, 1, 2, 2}, squared)
			if _, first := p.Matrix.Entries(0); twins {
				editColumn(p, 1, func(i int, v float64) float64 { return first[i] + 1e-5*v })
			}
			s := NewFitter(t.Context(), design(t, p), parse(t, name), defaults)
			for _, f := range s.path(t, must(s.Lambdas(Grid{Count: 10}))(t)) {
				verify(t, p, parse(t, name), f)
			}
			if compressed := s.term != &s.design.lossTerm; compressed == twins {
				t.Errorf("%s, twins %v: compressed %v", name, twins, compressed)
			}
		}
	}
}

// The two ways to a Newton step make up for each other, and sweeps for both, so a fault in one
// would show only as lost time. Each must square the error.
func TestEachNewtonStepConvergesQuadratically(t *testing.T) {
	eachObjective(t, func(t *testing.T, penalty prox.Penalty, l loss.Loss) {
		p := sparse(shape{zeros: 0.3, complex: l == squared}.random(5, 60, []int{0, 0, 1, 1, 1, 2}, l))
		best := solve(t, p, penalty, 0.3)
		for _, slow := range []int{0, 100} {
			s := NewFitter(t.Context(), design(t, p), penalty, defaults)
			s.WarmStart(best)
			want := slices.Clone(s.x)
			for j := range s.x {
				s.x[j] *= 1 + 1e-4*math.Cos(float64(j))
			}
			s.refresh(t.Context())
			s.budget.limit, s.newton.slowCGSize = 100, slow
			s.newton.polish(t.Context(), 1e-7)
			if distance := floats.Distance(s.x, want, 2); !(distance < 1e-6) || s.newton.slowCGSize != slow {
				t.Errorf("factoring %v: x is %g from the minimum", s.newton.slowCGSize > 0, distance)
			}
		}
	})
}

// Neighbouring columns of a blur are nearly equal, so many coefficients enter only to leave again.
func TestAnIllConditionedLassoPathTakesFewIterations(t *testing.T) {
	const n = 64
	a := linalg.NewColumns(n, n, false)
	for k := range a.Values {
		a.Values[k] = math.Exp(-math.Pow(float64(k/n-k%n), 2) / 50)
	}
	p := gaussian(n, n/8, 2, 1, 0.1)
	p.Matrix = a
	for _, f := range path(t, p, parse(t, "1:1"), Grid{Count: 20, Ratio: 1e-5}, PathTolerance) {
		verify(t, p, parse(t, "1:1"), f)
		if f.Iterations > 1000 {
			t.Errorf("λ = %g took %d iterations", f.Lambda, f.Iterations)
		}
	}
}

func TestPoissonFarFromItsStart(t *testing.T) {
	p := random(6, 50, []int{0, 0, 1, 1}, poisson)
	floats.Scale(1e9, p.B)
	p.Offset = slices.Repeat([]float64{-80, 80}, 25)
	editColumn(p, 3, func(i int, _ float64) float64 { return p.Offset[i] })
	if f := must(design(t, p).Solve(t.Context(), parse(t, "2:1"), 1e6, defaults))(t); f.Status != Converged || math.Abs(f.X(4)[3]+1) > 0.01 {
		t.Errorf("the last column should undo the offset: %+v", f)
	}
	floats.Scale(100, p.Offset)
	if _, err := NewDesign(t.Context(), p, nil); !usage.Is(err) || !strings.Contains(err.Error(), "logarithm") {
		t.Errorf("an offset that overflows gave %v", err)
	}
}

func TestZeroCountsApartHaveNoUnpenalisedFit(t *testing.T) {
	p := random(7, 30, []int{0, 1}, poisson)
	editColumn(p, 1, func(i int, _ float64) float64 { return max(0, 1-p.B[i]) })
	if f := must(design(t, p).Solve(t.Context(), parse(t, "2:1"), 0, defaults))(t); f.Status != Unbounded || !f.Separated {
		t.Errorf("got %+v", f)
	}
}

func TestPredictGivesTheLoss(t *testing.T) {
	p := shape{complex: true, responses: 3, zeros: 0.5}.random(8, 20, []int{0, 1, 0, 2}, squared)
	p.Offset = slices.Repeat([]float64{1, -2}, 10)
	f := solve(t, sparse(p), parse(t, "1:1"), 3)
	if distance := floats.Distance(p.Predict(f), p.B, 2); math.Abs(distance*distance/2/f.Loss-1) > 1e-12 {
		t.Errorf("the predictions are %g from b, and the loss is %g", distance, f.Loss)
	}
}

func TestObjectivesWithNoMeaningAreRefused(t *testing.T) {
	weightless := random(9, 4, []int{0}, squared)
	weightless.RowWeights = make([]float64, 4)
	for want, p := range map[string]Problem{
		"weight 0":     weightless,
		"real values":  shape{complex: true}.random(9, 4, []int{0}, poisson),
		"one response": shape{responses: 2}.random(9, 4, []int{0}, logistic),
	} {
		if _, err := NewDesign(t.Context(), p, nil); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// allocated returns the bytes that run allocates, garbage included.
func allocated(run func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc - before.TotalAlloc)
}

func TestADesignTakesLittleMemory(t *testing.T) {
	dense, thin := gaussian(1001, 50, 2, 1, 0.1), scattered(2000)
	dense.Disposable, dense.Standardize = true, true
	if share := allocated(func() { design(t, dense) }) / (8 * 1001 * 400); share > 0.3 {
		t.Errorf("a disposable matrix needed %.2f times its size again", share)
	}
	if each := allocated(func() { design(t, thin) }) / float64(len(thin.Matrix.Values)); each > 80 {
		t.Errorf("a sparse matrix needed %.0f bytes an entry", each)
	}
}

// Too large to factor, and with too many unpenalised columns to project out.
func TestLargeSparseFitsWithoutAPenalty(t *testing.T) {
	p := scattered(2000)
	for g := range p.Weights {
		p.Weights[g] = []float64{0, 1, 1, 1, 1, 1, 1, 1, 1, 1}[g%10]
	}
	d := design(t, p)
	f := must(d.Solve(t.Context(), parse(t, "2:1"), 1e6, defaults))(t)
	exact := must(d.Solve(t.Context(), parse(t, "2:1"), 0, defaults))(t)
	if d.free.Rank() != 1 || f.Status != Converged || len(f.Support) != 1000 || exact.Status != Converged {
		t.Fatalf("%d columns are free, and the fit %v with %d of them; at λ = 0 it %v", d.free.Rank(), f.Status, len(f.Support), exact.Status)
	}
	residual := floats.SubTo(make([]float64, len(p.B)), p.B, p.Predict(f))
	for _, j := range f.Support {
		column := make([]float64, len(p.B))
		p.Matrix.Column(column, j)
		if c := floats.Dot(column, residual); math.Abs(c) > 1e-5 {
			t.Fatalf("column %d has the correlation %g with the residual", j, c)
		}
	}
	if distance := floats.Distance(p.Predict(exact), p.B, 2); distance > 1e-9 {
		t.Errorf("five columns a row leave a residual of %g", distance)
	}
}

// A step at the present curvature would send e^η far past the count.
func TestPoissonWithOneHugeCount(t *testing.T) {
	for _, name := range penalties {
		p := random(10, 200, []int{0, 1}, poisson)
		p.B[7] = 1e4
		editColumn(p, 1, func(i int, _ float64) float64 { return math.Floor(p.B[i] / 1e4) })
		s := NewFitter(t.Context(), design(t, p), parse(t, name), defaults)
		f := must(s.Next(t.Context(), 10))(t)
		verify(t, p, parse(t, name), f)
		if !slices.Contains(f.Support, 1) {
			t.Errorf("%s: x = %v", name, f.X(2))
		}
	}
}

func TestASparseColumnFarFromZeroKeepsItsDigits(t *testing.T) {
	p, lasso := random(11, 30, []int{0, 0, 1}, squared), parse(t, "2:1")
	p.Standardize = true
	editColumn(p, 0, func(_ int, v float64) float64 { return 1e8 + v })
	fit := func(p Problem) Fit { return must(design(t, p).Solve(t.Context(), lasso, 1, defaults))(t) }
	agree(t, fit(sparse(p)), fit(p))
}

// The Hessian then falls into blocks, each of which the preconditioner inverts.
func TestOrthogonalColumnsNeedOneConjugateGradient(t *testing.T) {
	p := random(12, 6, []int{0, 0, 0, 1, 1, 1}, squared)
	p.Intercept, p.Matrix = false, linalg.NewColumns(6, 6, false)
	for j := range 6 {
		p.Matrix.Values[7*j] = float64(1 + j)
	}
	s := NewFitter(t.Context(), design(t, p), parse(t, "2:1"), defaults)
	s.WarmStart(Fit{Lambda: 5, Support: linalg.Indices(6), Values: []float64{1, -2, 3, 0.1, 0.2, -0.1}})
	s.refresh(t.Context())
	s.budget.limit = 10
	s.newton.reset(false)
	if end := s.newton.cg.solve(t.Context(), 1e-10, 1); end != solved || linalg.IsZero(s.newton.step) {
		t.Errorf("the outcome is %d, with the step %v", end, s.newton.step)
	}
}
