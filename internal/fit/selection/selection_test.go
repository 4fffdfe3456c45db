package selection

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/stat"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/linalgtest"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 100) }

var (
	squared, logistic loss.Loss = loss.Squared{}, loss.Logistic{}

	lasso  prox.Penalty = prox.Power{P: 2, Q: 1}
	half   prox.Penalty = prox.Power{P: 1, Q: 0.5}
	limits              = regress.Limits{Tolerance: regress.DefaultTolerance, Iterations: regress.DefaultIterations}
)

// gaussian returns a problem with an intercept and no response, and the generator that drew it.
func gaussian(rows, groups, size int, seed uint64) (regress.Problem, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := regress.Problem{Weights: slices.Repeat([]float64{1}, groups), Loss: loss.Squared{}, Intercept: true}
	values := make([]float64, rows*groups*size)
	for k := range values {
		values[k] = 1 + rng.NormFloat64()
	}
	p.Matrix = linalgtest.FromRows(rows, groups*size, values)
	for j := range groups * size {
		p.Group = append(p.Group, j/size)
	}
	return p, rng
}

// signal returns a_iᵀx, for an x whose first entries are ±1 by turns.
func signal(p regress.Problem, i, entries int) (sum float64) {
	for j := range entries {
		sum += float64(1-j%2*2) * real(p.Matrix.At(i, j))
	}
	return sum
}

// planted returns 8 groups of 2 columns, of which the first two groups make the response.
func planted(rows int, l loss.Loss) regress.Problem {
	p, rng := gaussian(rows, 8, 2, 1)
	p.Loss = l
	for i := range rows {
		if l == logistic {
			p.B = append(p.B, math.Floor(l.Mean(signal(p, i, 4))+rng.Float64()))
		} else {
			p.B = append(p.B, signal(p, i, 4)+0.5*rng.NormFloat64())
		}
	}
	return p
}

// pick returns a copy of these rows of a real, dense problem.
func pick(p regress.Problem, rows []int) regress.Problem {
	var values, b []float64
	for _, i := range rows {
		for j := range p.Matrix.Cols {
			values = append(values, real(p.Matrix.At(i, j)))
		}
		b = append(b, p.B[i])
	}
	p.Matrix, p.B = linalgtest.FromRows(len(rows), p.Matrix.Cols, values), b
	return p
}

func request(method Rule, penalties ...prox.Penalty) Request {
	r := Request{Rule: method, Penalties: penalties, Seed: 1, Workers: 1, Grid: regress.Grid{Count: 30}, Limits: limits}
	if method.CrossValidates() {
		r.Folds = 4
	}
	return r
}

func choose(t *testing.T, p regress.Problem, req Request) *Result {
	t.Helper()
	if err := req.Prepare(p); err != nil {
		t.Fatal(err)
	}
	d, err := regress.NewDesign(t.Context(), p, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, err := Choose(t.Context(), p, d, req)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func warned(r *Result, text string) bool {
	return strings.Contains(strings.Join(r.Warnings, "\n"), text)
}

// Each fold is solved from nothing on a copy of its rows, which cannot have seen the others.
func TestCrossValidationMatchesTheObviousLoop(t *testing.T) {
	for _, l := range []loss.Loss{squared, logistic} {
		p := planted(80, l)
		p.Standardize = true
		p.Matrix.Values[0] = 40 // an outlier, which would show if its scaling leaked
		point, means := choose(t, p, request(Minimum, lasso)).Curves[0].Points[8], make([]float64, 4)
		folds, _ := makeFolds(p, nil, 4, 1)
		for k, test := range folds {
			req := request(Given, lasso)
			req.Lambdas = []float64{0.75 * point.Fit.Lambda}
			f := choose(t, pick(p, trainingRows(folds, k)), req).Fit
			for _, row := range test {
				eta := f.Intercepts[0]
				for j, x := range f.X(16) {
					eta += x * real(p.Matrix.At(row, j))
				}
				if l == logistic {
					means[k] += 2 * (math.Log1p(math.Exp(eta)) - p.B[row]*eta) / 20
				} else {
					means[k] += (p.B[row] - eta) * (p.B[row] - eta) / 20
				}
			}
		}
		mean, deviation := stat.MeanStdDev(means, nil)
		if math.Abs(point.Score/mean-1) > 1e-4 || math.Abs(point.Error/(deviation/2)-1) > 1e-3 {
			t.Errorf("%s: %g ± %g, want %g ± %g", l, point.Score, point.Error, mean, deviation/2)
		}
	}
}

func TestCrossValidationDependsOnTheSeedAlone(t *testing.T) {
	p, req := planted(50, squared), request(Minimum, lasso, half)
	one := choose(t, p, req)
	var steps atomic.Int64
	if err := req.Prepare(p); err != nil {
		t.Fatal(err)
	}
	req.Workers, req.Done = 3, func() { steps.Add(1) }
	if !reflect.DeepEqual(one, choose(t, p, req)) || int(steps.Load()) != req.Steps() {
		t.Errorf("three workers gave another result, or %d steps for %d", steps.Load(), req.Steps())
	}
	if alone := choose(t, p, request(Minimum, half)); !reflect.DeepEqual(alone.Curves[0], one.Curves[1]) {
		t.Error("a penalty's curve depends on which others it is compared with")
	}
	for _, c := range one.Curves {
		if best := one.Curves[slices.Index(req.Penalties, one.Penalty)]; c.Points[c.Chosen].Score < best.Points[best.Chosen].Score {
			t.Errorf("%v won, but %v has the lower error", one.Penalty, c.Penalty)
		}
	}
	req.Seed = 2
	if reflect.DeepEqual(one.Curves, choose(t, p, req).Curves) {
		t.Error("the seed changes nothing")
	}
}

func TestOneStandardErrorRule(t *testing.T) {
	p := planted(60, squared)
	least, r := choose(t, p, request(Minimum, lasso)).Curves[0], choose(t, p, request(OneError, lasso))
	bar, c := least.Points[least.Chosen].Score+least.Points[least.Chosen].Error, r.Curves[0]
	if c.Chosen >= least.Chosen || c.Points[c.Chosen].Score > bar || c.Points[c.Chosen-1].Score <= bar || r.Fit.Lambda != c.Points[c.Chosen].Fit.Lambda {
		t.Errorf("the rule chose step %d, and the minimum is at %d", c.Chosen, least.Chosen)
	}
}

func TestUnconvergedFoldsAreReported(t *testing.T) {
	req := request(Minimum, lasso)
	req.Limits.Iterations = 1
	if r := choose(t, planted(40, squared), req); !warned(r, "did not converge, in fold 1, 2, 3, 4") {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestCriteriaFindThePlantedGroups(t *testing.T) {
	for _, l := range []loss.Loss{squared, logistic} {
		p := planted(300, l)
		bic, ebic := choose(t, p, request(BIC, half)), choose(t, p, request(EBIC, half))
		if !slices.Equal(bic.Fit.Active, []int{0, 1}) || !slices.Equal(ebic.Fit.Active, []int{0, 1}) {
			t.Fatalf("%s: BIC chose %v and EBIC %v", l, bic.Fit.Active, ebic.Fit.Active)
		}
		at := bic.Curves[0].Chosen
		point, want := bic.Curves[0].Points[at], 2*bic.Fit.Loss
		if l == squared {
			want = 300 * math.Log(want/300)
		}
		want += float64(len(point.Fit.Support)) * math.Log(300)
		if extended := ebic.Curves[0].Points[at].Score; math.Abs(point.Score-want) > 1e-3 || math.Abs(extended-want-2*math.Log(28)) > 1e-3 {
			t.Errorf("%s: BIC is %g and EBIC %g; want %g, and 2·log 28 more", l, point.Score, extended, want)
		}
	}
}

func TestCriteriaStopShortOfInterpolation(t *testing.T) {
	if r := choose(t, planted(12, squared), request(BIC, lasso)); len(r.Fit.Support) > 9 {
		t.Errorf("BIC chose %d coefficients for 12 rows", len(r.Fit.Support))
	}
}

func TestActiveGroupsGivesEveryCount(t *testing.T) {
	for _, l := range []loss.Loss{squared, logistic} {
		for _, penalty := range []prox.Penalty{lasso, half} {
			for want := 1; want <= 8; want++ {
				req := request(ActiveGroups, penalty)
				req.Groups, req.Grid = want, regress.Grid{Count: 3, Ratio: 0.2} // coarse and short, so that it must search
				r := choose(t, planted(100, l), req)
				if exact := len(r.Fit.Active) == want; r.Fit.Status != regress.Converged || exact == warned(r, "the path jumps") || !exact && penalty == lasso {
					t.Errorf("%s, %v: %d groups for %d, with the warnings %q", l, penalty, len(r.Fit.Active), want, r.Warnings)
				}
			}
		}
	}
}

func TestActiveGroupsSaysWhenItMisses(t *testing.T) {
	p := regress.Problem{Matrix: linalg.NewColumns(4, 4, false), Loss: squared, B: []float64{3, 2, 2, 0}, Group: []int{0, 1, 2, 3}, Weights: []float64{1, 1, 1, 1}}
	for j := range 4 {
		p.Matrix.Values[5*j] = 1
	}
	for _, penalty := range []prox.Penalty{lasso, half} {
		for want, text := range map[int]string{2: "jumps from 1 to 3", 4: "with 3 active groups, short of 4"} {
			req := request(ActiveGroups, penalty)
			req.Groups = want
			if r := choose(t, p, req); !warned(r, text) {
				t.Errorf("%v, %d groups: the warnings are %q", penalty, want, r.Warnings)
			}
		}
	}
}

func TestSeparationIsFoundBehindAStrongPenalty(t *testing.T) {
	p, req := planted(100, logistic), request(Given, lasso)
	req.Lambdas = []float64{8}
	if warned(choose(t, p, req), "separable") {
		t.Error("overlapping classes were called separable")
	}
	for i := range p.B {
		p.B[i] = math.Round(logistic.Mean(signal(p, i, 4)))
	}
	if r := choose(t, p, req); !warned(r, "separable") || r.Fit.Status != regress.Converged {
		t.Errorf("the warnings are %q", r.Warnings)
	}
}

func TestAListOfLambdasIsScoredAsThePathIs(t *testing.T) {
	p := planted(60, squared)
	for _, method := range []Rule{Minimum, BIC} {
		req := request(method, lasso)
		path := choose(t, p, req).Curves[0].Points
		req.Lambdas = []float64{path[1].Fit.Lambda, path[3].Fit.Lambda}
		r := choose(t, p, req)
		if got := r.Curves[0].Points[1].Score; math.Abs(got/path[3].Score-1) > 1e-3 || r.Fit.Lambda != req.Lambdas[1] || !warned(r, "smallest of those given") {
			t.Errorf("%s: the score is %g, want %g; λ = %g, with the warnings %q", method, got, path[3].Score, r.Fit.Lambda, r.Warnings)
		}
		req.Lambdas = []float64{path[1].Fit.Lambda, 0}
		if r := choose(t, p, req); r.Fit.Lambda != 0 || len(r.Fit.Support) != 16 || r.Warnings != nil {
			t.Errorf("%s: λ = %g and %d coefficients, with the warnings %q", method, r.Fit.Lambda, len(r.Fit.Support), r.Warnings)
		}
	}
}

// The weights are 0, 1 and 2. The folds are given, since random ones would part a row from its copy.
func TestAWeightCountsAsRepeats(t *testing.T) {
	for _, l := range []loss.Loss{squared, logistic} {
		for _, method := range []Rule{OneError, BIC, EBIC} {
			p, req := planted(90, l), request(method, lasso)
			p.Standardize, req.Folds, req.Grid = true, 0, regress.Grid{Count: 10, Ratio: 0.05}
			var rows, labels []int
			for i := range p.B {
				rows, labels = append(rows, slices.Repeat([]int{i}, i%3)...), append(labels, slices.Repeat([]int{i % 4}, i%3)...)
			}
			req.Labels = labels
			want := choose(t, pick(p, rows), req).Curves[0]
			req.Labels = nil
			for i := range p.B {
				p.RowWeights, req.Labels = append(p.RowWeights, float64(i%3)), append(req.Labels, i%4)
			}
			for k, got := range choose(t, p, req).Curves[0].Points {
				if w := want.Points[k]; math.Abs(got.Score-w.Score) > 1e-3*max(1, math.Abs(w.Score)) || math.Abs(got.Error-w.Error) > 1e-3 {
					t.Errorf("%v, %s, step %d: %g ± %g, and with repeats %g ± %g", l, method, k, got.Score, got.Error, w.Score, w.Error)
				}
			}
		}
	}
}
