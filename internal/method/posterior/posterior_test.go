package posterior

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/synth"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 60) }

func generate(spec synth.Spec) *synth.Problem {
	p := new(synth.Problem)
	p.Generate(spec)
	return p
}

func TestTheFitIsTheTextbookPosterior(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		drawn := generate(synth.Spec{M: rapid.IntRange(2, 30).Draw(t, "rows"), GroupCount: rapid.IntRange(1, 12).Draw(t, "groups"),
			GroupSize: 3, K: 1, Intra: 1, Sigma: 0.1, Vectors: rapid.IntRange(1, 3).Draw(t, "vectors"), Complex: rapid.Bool().Draw(t, "complex")})
		var p Problem
		var g Gaussian
		p.Prepare(drawn.A, drawn.B, Setup{})
		g.Start(&p)
		m, n := p.A.Rows(), p.A.Cols()
		a := mat.NewDense(m, n, nil)
		for j := range n {
			column := make([]float64, m)
			p.A.(linalg.Blocks).Column(column, j)
			a.SetCol(j, column)
		}
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		for range 3 { // so that the Gram matrix is both reused and renewed
			mean, variance, noise := Probe(n, rng.Int()), make([]float64, p.Base.Cols()), rng.Float64()+0.01
			for j := 0; j < len(variance); j += p.Parts {
				variance[j] = max(0, rng.NormFloat64()+0.5)
			}
			p.PoolParts(variance)
			prior := mat.NewDiagDense(n, nil)
			for i, j := range p.ColumnOf {
				prior.SetDiag(i, variance[j])
			}
			var c, gain, resolution mat.Dense
			c.Product(a, prior, a.T())
			for i := range m {
				c.Set(i, i, c.At(i, i)+noise)
			}
			if err := c.Inverse(&c); err != nil {
				t.Fatal(err)
			}
			gain.Product(prior, a.T(), &c)
			resolution.Mul(&gain, a)
			residual := make([]float64, m)
			linalg.Residual(residual, p.A, mean, p.B)
			f := g.Update(mean, variance, noise)
			for i, j := range p.ColumnOf {
				x := mean[i] - floats.Dot(gain.RawRowView(i), residual)
				if !(math.Abs(f.X[i]-x) < 1e-9 && math.Abs(f.DOF[j]-resolution.At(i, i)) < 1e-9) {
					t.Fatalf("value %d: %g with freedom %g, want %g with %g", i, f.X[i], f.DOF[j], x, resolution.At(i, i))
				}
			}
		}
	})
}

func TestRepeatedZeroAndSpentRowsDoNotCount(t *testing.T) {
	drawn := generate(synth.Spec{M: 30, GroupCount: 9, GroupSize: 3, K: 1, Intra: 1, Sigma: 0.1})
	repeat := func(v []float64) {
		copy(v[20:], v[:7])
		clear(v[27:])
	}
	column := make([]float64, 30)
	for j := range 27 {
		drawn.Dense().Column(column, j)
		repeat(column)
		drawn.Dense().SetColumn(j, column)
	}
	var p Problem
	if p.Prepare(drawn.A, drawn.B, Setup{}); p.Rows != 30 {
		t.Errorf("%d rows count, where each has noise of its own", p.Rows)
	}
	repeat(drawn.B)
	for _, products := range []bool{false, true} {
		if p.Prepare(drawn.A, drawn.B, Setup{UnpenalisedRank: 2, MatrixFree: products}); p.Rows != 18 {
			t.Errorf("%d rows count, want 18", p.Rows)
		}
	}
}

func TestLearningFindsTheSignal(t *testing.T) {
	for _, spec := range []synth.Spec{{}, {Vectors: 3}, {Complex: true}} {
		spec.M, spec.GroupCount, spec.GroupSize, spec.K, spec.Intra, spec.Sigma = 60, 40, 4, 4, 1, 0.01
		drawn := generate(spec)
		var p Problem
		var g Gaussian
		p.Prepare(drawn.A, drawn.B, Setup{})
		g.Start(&p)
		e, _ := g.Learn(p.FlatVariance(), 0.01, Learning{Limits: linalg.Limits{Tolerance: 1e-6, Iterations: 150}}, func([]float64) bool { return true })
		got := floats.Distance(p.Restore(nil, e.X), drawn.X, 2) / floats.Norm(drawn.X, 2)
		if !(got < 0.05) {
			t.Errorf("%+v: error %g", spec, got)
		}
	}
}

// The moments of a group of two entries, by quadrature over every level and pattern.
func TestDenoiserEqualsQuadrature(t *testing.T) {
	for _, nonNegative := range []bool{false, true} {
		var p Problem
		p.Prepare(linalg.NewDense(1, []int{2}), []float64{1}, Setup{NonNegative: nonNegative})
		m := newPrior(&p)
		m.levels, m.shares, m.weights, m.fill = []float64{0, 0.2, 3}, []float64{0.5, 0.2, 0.3}, make([]float64, 3), 0.6
		seen := Estimate{X: []float64{1.3, -0.4}, Variance: []float64{0.3, 0.5}}
		density := func(v, variance float64) float64 { return math.Exp(-v*v/(2*variance)) / math.Sqrt(2*math.Pi*variance) }
		// moment is ∫ xᵏ·prior(x)·likelihood(x) for entry j.
		moment := func(j int, level, k float64) float64 {
			atZero := math.Pow(0, k) * density(seen.X[j], seen.Variance[j])
			if level == 0 {
				return atZero
			}
			const step = 1e-3
			slab := 0.0
			for x := step/2 - 12; x < 12; x += step {
				weight := step * density(x, level)
				if nonNegative {
					weight *= 1 + math.Copysign(1, x)
				}
				slab += weight * math.Pow(x, k) * density(seen.X[j]-x, seen.Variance[j])
			}
			return 0.4*atZero + 0.6*slab
		}
		var sums [3]float64
		for k := range sums {
			for l, level := range m.levels {
				sums[k] += m.shares[l] * moment(1, level, float64(k)) * moment(0, level, 0)
			}
		}
		mean := sums[1] / sums[0]
		e := Estimate{X: make([]float64, 2), Variance: make([]float64, 2)}
		m.denoise(e, seen)
		if variance := sums[2]/sums[0] - mean*mean; !(math.Abs(e.X[1]-mean) < 1e-6 && math.Abs(e.Variance[1]-variance) < 1e-6) {
			t.Errorf("x ≥ 0 %v: mean %g and variance %g, want %g and %g", nonNegative, e.X[1], e.Variance[1], mean, variance)
		}
	}
}
