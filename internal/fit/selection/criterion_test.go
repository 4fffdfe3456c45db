package selection

import (
	"math"
	"slices"
	"testing"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
)

// wideTable has noise of deviation ½, and a signal in its first groups.
func wideTable(rows, groups, size, active int, seed uint64) regress.Problem {
	p, rng := gaussian(rows, groups, size, seed)
	for i := range rows {
		p.B = append(p.B, signal(p, i, active*size)+0.5*rng.NormFloat64())
	}
	return p
}

func TestCriteriaOnWideData(t *testing.T) {
	seeds, shapes := 20, [][3]int{{30, 20, 3}}
	if sharedtest.Long() {
		seeds, shapes = 40, [][3]int{{30, 20, 3}, {100, 100, 4}, {100, 400, 1}, {60, 30, 2}}
	}
	for _, active := range []int{0, 2} {
		right, trials := 0, 0
		for _, shape := range shapes {
			for _, penalty := range []prox.Penalty{half, prox.Power{P: 2, Q: 0.5}} {
				for range seeds {
					trials++
					r := choose(t, wideTable(shape[0], shape[1], shape[2], active, uint64(trials)), request(EBIC, penalty))
					if slices.Equal(r.Fit.Active, []int{0, 1}[:active]) {
						right++
					}
				}
			}
		}
		t.Logf("%d true groups: just those in %d of %d tables", active, right, trials)
		if right < trials*9/10 {
			t.Fail()
		}
	}
}

func TestBICOnWideDataIsEBICAndSaysSo(t *testing.T) {
	p := wideTable(30, 20, 3, 2, 1)
	bic, ebic := choose(t, p, request(BIC, half)), choose(t, p, request(EBIC, half))
	if bic.Fit.Lambda != ebic.Fit.Lambda || !warned(bic, "scores are those of") || ebic.Warnings != nil {
		t.Errorf("BIC chose %v with the warnings %q, and EBIC %v with %q", bic.Fit.Active, bic.Warnings, ebic.Fit.Active, ebic.Warnings)
	}
	if r := choose(t, p, request(BIC, lasso)); warned(r, "scores are those of") {
		t.Error("a convex penalty needs no such care")
	}
	p.Loss = logistic
	for i, b := range p.B {
		p.B[i] = math.Round(logistic.Mean(b))
	}
	last := func(method Rule) float64 {
		points := choose(t, p, request(method, half)).Curves[0].Points
		return points[len(points)-1].Score
	}
	if bic, ebic := last(BIC), last(EBIC); bic != ebic {
		t.Errorf("for classes, BIC is %g and EBIC %g", bic, ebic)
	}
}

func TestRepeatedRowsDoNotMakeNoiseASignal(t *testing.T) {
	p := wideTable(30, 20, 3, 0, 1)
	want := choose(t, p, request(EBIC, half)).Curves[0].Points
	got := choose(t, pick(p, slices.Repeat(usedRows(p), 3)), request(EBIC, half)).Curves[0].Points
	if len(got) != len(want) || math.Abs(got[3].Score-want[3].Score) > 1e-3 {
		t.Errorf("%d fits are judged and the fourth scores %g; without the repeats, %d and %g", len(got), got[3].Score, len(want), want[3].Score)
	}
}

func TestEBICCountsTheChoices(t *testing.T) {
	// Of five groups of three columns one is free and one is held at zero. The last is a factor.
	p, _ := gaussian(100, 5, 3, 1)
	p.Weights, p.Responses, p.B = []float64{0, 1, math.Inf(1), 1, 1}, 2, make([]float64, 400)
	p.Matrix = linalg.NewColumns(100, 15, true)
	c, err := newCriterion(p, Request{Rule: EBIC, Factors: []Factor{{12, 3}}})
	if err != nil {
		t.Fatal(err)
	}
	both, first := []float64{1, 0, 0, 1}, []float64{1, 1, 0, 0}
	k, logWays := c.complexity(regress.Fit{Support: []int{0, 3, 5, 12, 13, 14}, Active: []int{0, 1, 4}, Values: slices.Concat(both, both, first, both, both, both)})
	// 2 of 3 groups, and 3 of 6 entries in one of them. The factor's levels count as two.
	if k != 2*(2+3+4) || math.Abs(math.Exp(logWays)-3*20) > 1e-9 {
		t.Errorf("%g coefficients in %g ways", k, math.Exp(logWays))
	}
}
