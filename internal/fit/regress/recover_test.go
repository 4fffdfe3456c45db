package regress

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/auto"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
)

// inGroups returns the groups of so many columns, of which size share each.
func inGroups(cols, size int) []int {
	group := make([]int, cols)
	for j := range group {
		group[j] = j / size
	}
	return group
}

type recovered struct {
	Fit
	status         solver.Status
	estimatedError float64
}

// recovery runs auto on the reduced problem, or the tuned search if there is a penalty.
func recovery(t *testing.T, p Problem, penalty prox.Penalty) recovered {
	d := design(t, p)
	r := must(d.Reduce())(t)
	setup := posterior.Setup{UnpenalisedRank: r.UnpenalisedRank, NonNegative: r.NonNegative, Lengths: r.Lengths, RowFactors: r.RowFactors}
	var found auto.Result
	if penalty == nil {
		found = new(auto.Solver).Recover(t.Context(), r.A, r.B, setup, nil)
	} else {
		found = new(auto.Solver).RecoverWith(t.Context(), penalty.(prox.Power), r.A, r.B, setup)
	}
	f := d.Expand(found.X)
	return recovered{f, found.Status, found.EstimatedError}
}

func TestRecoveryDoesNotCertifyNoise(t *testing.T) {
	tables := 2
	if sharedtest.Long() {
		tables = 40
	}
	repeat := func(p Problem) Problem { return withRows(p, slices.Repeat(linalg.Indices(p.Matrix.Rows), 3)) }
	for name, change := range map[string]func(p Problem) Problem{
		"centred":       func(p Problem) Problem { return p },
		"repeated rows": repeat,
		"weighted copies": func(p Problem) Problem {
			p = repeat(p)
			for i := range p.Matrix.Rows {
				p.RowWeights = append(p.RowWeights, float64(1+i))
			}
			return p
		},
		"unequal weights": func(p Problem) Problem {
			for _, v := range posterior.Probe(p.Matrix.Rows, int(1e6*p.B[0])) {
				p.RowWeights = append(p.RowWeights, math.Exp(4*v))
			}
			return p
		},
		"free groups": func(p Problem) Problem {
			clear(p.Weights[:2])
			return p
		},
		"several responses": func(p Problem) Problem {
			p.B, p.Responses = slices.Concat(p.B, posterior.Probe(2*len(p.B), int(1e6*p.B[0]))), 3
			return p
		},
		"repeated responses": func(p Problem) Problem {
			p.B, p.Responses = slices.Repeat(p.B, 4), 4
			return p
		},
	} {
		converged := 0
		for _, c := range []struct{ rows, cols, size int }{{8, 16, 1}, {8, 12, 4}, {12, 24, 3}, {20, 40, 2}, {24, 12, 3}} {
			for seed := range uint64(tables) {
				p, rng := random(seed, c.rows, inGroups(c.cols, c.size), squared), rand.New(rand.NewPCG(seed, 7))
				for i := range p.B {
					p.B[i] = 3 + rng.NormFloat64()
				}
				penalty := []prox.Penalty{nil, prox.Power{P: 1, Q: 0.5}}[seed%2]
				if recovery(t, change(p), penalty).status == solver.Converged {
					converged++
				}
			}
		}
		if 100*converged > 5*tables {
			t.Errorf("%s: %d of %d tables of noise converged", name, converged, 5*tables)
		}
	}
}

func TestRecoveryHeedsWeightsFreeGroupsAndTheSign(t *testing.T) {
	for _, s := range []shape{{}, {responses: 2}, {zeros: 0.5}} {
		p := s.random(1, 30, inGroups(60, 3), squared)
		x := make([]float64, 60)
		copy(x[6:], []float64{2, 0.5, 1})
		x[31] = 3
		b := slices.Repeat([]float64{5}, 30)
		p.Matrix.AddProduct(b, x)
		p.B, p.NonNegative = slices.Repeat(b, p.Width()), s.responses == 0
		p.Weights[10], p.Weights[11] = 0, math.Inf(1)
		for i := range b {
			p.RowWeights = append(p.RowWeights, float64(i%4))
		}
		if s.zeros > 0 {
			p = sparse(p)
		}
		found := recovery(t, p, nil)
		if found.status != solver.Converged || found.estimatedError > 1e-9 || !(math.Abs(found.Intercepts[0]-5) < 1e-9) {
			t.Errorf("%+v: got %+v", s, found)
		}
		for i, v := range found.X(60) {
			if !(math.Abs(v-x[i/p.Width()]) < 1e-9) {
				t.Errorf("%+v: value %d is %g", s, i, v)
			}
		}
	}
}
