package regress

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/kernel/kerneltest"
	"grouprecover/internal/prox"
)

// drawProblem draws a dense problem of any kind, with at least so many rows.
func drawProblem(t *rapid.T, rows int) Problem {
	group := rapid.SliceOfN(rapid.IntRange(0, 5), 1, 24).Draw(t, "group")
	l := rapid.SampledFrom(losses).Draw(t, "loss")
	kind := shape{zeros: rapid.SampledFrom([]float64{0, 0.6}).Draw(t, "zeros")}
	if l == squared {
		kind.complex, kind.responses = rapid.Bool().Draw(t, "complex"), rapid.IntRange(1, 3).Draw(t, "responses")
	}
	rows = rapid.IntRange(rows, rows+48).Draw(t, "rows")
	p := kind.random(rapid.Uint64().Draw(t, "seed"), rows, group, l)
	p.Intercept, p.Standardize = rapid.Bool().Draw(t, "intercept"), rapid.Bool().Draw(t, "standardize")
	p.NonNegative, p.Real = rapid.IntRange(0, 3).Draw(t, "sign") == 3, rapid.IntRange(0, 3).Draw(t, "real") == 3
	for g := range p.Weights {
		p.Weights[g] = rapid.SampledFrom([]float64{1, 1, 0.3, 4, 0, math.Inf(1)}).Draw(t, "weight")
	}
	if p.SizeWeighted = rapid.IntRange(0, 4).Draw(t, "by size") == 4; p.SizeWeighted {
		p.Weights = RootSizes(group, len(p.Weights))
	}
	if rapid.Bool().Draw(t, "weighted") {
		p.RowWeights = rapid.SliceOfN(rapid.SampledFrom([]float64{1, 2, 3, 0}), rows, rows).Draw(t, "row weights")
		p.RowWeights[0], p.RowWeights[1] = 2, 1
	}
	if rapid.Bool().Draw(t, "offset") {
		p.Offset = rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, -0.5, 2}), rows, rows).Draw(t, "offsets")
	}
	return p
}

func drawPenalty(t *rapid.T) (prox.Penalty, float64) {
	penalty := parse(t, rapid.SampledFrom(slices.Concat(penalties, prox.Examples())).Draw(t, "penalty"))
	return penalty, math.Pow(10, float64(rapid.IntRange(-4, 3).Draw(t, "half decades"))/2)
}

func TestFitsAreStationary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 2)
		for j := range p.Group {
			scale := rapid.SampledFrom([]float64{1, 1, 1, 30, 1e-3, 1e3, 1e-6, 1e6}).Draw(t, "scale")
			editColumn(p, j, func(_ int, v float64) float64 { return v * scale })
		}
		if rapid.Bool().Draw(t, "sparse") {
			p = sparse(p)
		}
		penalty, lambda := drawPenalty(t)
		if rapid.IntRange(0, 9).Draw(t, "unpenalised") == 9 {
			lambda = 0
		}
		f := must(design(t, p).Solve(t.Context(), penalty, lambda, defaults))(t)
		if !f.Separated || f.Status == Converged {
			verify(t, p, penalty, f)
		}
		if size := floats.Norm(f.Values, 1) + f.Objective + f.Gap; math.IsNaN(size) || math.IsInf(size, 0) {
			t.Fatalf("the fit is not finite: %+v", f)
		}
	})
}

// Each form of a problem gives its fit, also where the objective has many minima.
func TestFormsOfOneProblemAgree(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawProblem(t, 100)
		penalty, lambda := drawPenalty(t)
		fit := func(p Problem, rows []int) Fit {
			return must(must(NewDesign(t.Context(), p, rows))(t).Solve(t.Context(), penalty, 10*lambda, defaults))(t)
		}
		want := fit(p, nil)
		if want.Separated {
			return
		}
		var repeated []int
		for i := range p.Matrix.Rows {
			repeated = append(repeated, slices.Repeat([]int{i}, int(rowWeight(p, i)))...)
		}
		switch rapid.SampledFrom([]string{"sparse", "repeated", "fold", "disposable"}).Draw(t, "form") {
		case "sparse":
			agree(t, fit(sparse(p), nil), want)
		case "repeated":
			agree(t, fit(withRows(p, repeated), nil), want)
		case "fold":
			all := withRows(p, slices.Concat([]int{5, 1, 7}, repeated))
			agree(t, fit(sparse(all), linalg.Indices(3 + len(repeated))[3:]), want)
		case "disposable":
			p.Disposable = true
			agree(t, fit(p, nil), want)
		}
	})
}

// Wide and noisy, so that the sketch must vouch for many groups close to their thresholds.
func TestEveryFitOnAPathIsStationary(t *testing.T) {
	kerneltest.Each(t, func(string) {
		for _, name := range []string{"2:1", "1:1", "2:1/2", "1:1/2", "mcp:3"} {
			p, penalty := gaussian(48, 40, 3, 1, 0.2), parse(t, name)
			for _, f := range path(t, p, penalty, Grid{Count: 30, Ratio: 0.03}, DefaultTolerance) {
				verify(t, p, penalty, f)
			}
		}
	})
}

func TestTheGapBoundsTheDistanceFromTheMinimum(t *testing.T) {
	for _, l := range losses {
		for _, name := range []string{"2:1", "sgl:0.5"} {
			p, penalty := random(1, 40, linalg.Indices(60), l), parse(t, name)
			p.RowWeights, p.NonNegative = slices.Repeat([]float64{3, 0.2}, 20), name != "2:1"
			exact, least := path(t, p, penalty, Grid{Count: 20}, 1e-11), design(t, p).infimum()
			for i, f := range path(t, p, penalty, Grid{Count: 20}, 0.05) {
				if excess := (f.Objective - exact[i].Objective) / (f.Objective - least); excess > f.Gap+1e-12 || f.Gap > 0.05 {
					t.Errorf("%s at λ = %g: the gap is %g, but the objective is %g of itself too high", l, f.Lambda, f.Gap, excess)
				}
			}
		}
	}
}

// With orthonormal columns the objective splits, and the prox of each group is the global minimum.
func TestOrthonormalColumnsGiveTheProx(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := random(rapid.Uint64().Draw(t, "seed"), 6, []int{0, 0, 0, 1, 1, 1}, squared)
		p.Intercept, p.Matrix = false, linalg.NewColumns(6, 6, false)
		for j := range 6 {
			p.Matrix.Values[7*j] = 1
		}
		penalty, lambda := parse(t, rapid.SampledFrom(slices.Concat(penalties, prox.Examples())).Draw(t, "penalty")), rapid.Float64Range(0.1, 5).Draw(t, "lambda")
		want := make([]float64, 6)
		penalty.Prox(lambda, 1).Apply(want[:3], p.B[:3])
		penalty.Prox(lambda, 1).Apply(want[3:], p.B[3:])
		if x := solve(t, p, penalty, lambda).X(6); !floats.EqualApprox(x, want, 1e-4) {
			t.Fatalf("x = %v, but the prox is %v", x, want)
		}
	})
}
