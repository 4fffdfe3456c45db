package fista

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// A bound that is a little too small seldom changes an iterate, so this checks each bound
// against the quantity that it stands for.
func TestTheScreensBoundsHold(t *testing.T) {
	problem := paperProblem(13, 0, 1)
	for _, penalty := range append(penalties("1:log:1 2:exp:1"), paperMethods...) {
		for _, settings := range []Settings{paper(penalty), neutral(penalty)} {
			s := start(t, problem.A, problem.B, settings)
			for i := range 400 {
				y, operator := slices.Clone(s.y), penalty.Prox(s.lambda, settings.Step)
				advance(t, s, 1)
				if err := checkBounds(s, y, operator); err != nil {
					t.Fatalf("%+v, iteration %d: %v", settings, i+1, err)
				}
			}
			if members := len(s.mixed.screen.members); members > problem.A.Groups()/2 {
				t.Errorf("%s: screening leaves %d groups", penalty, members)
			}
		}
	}
}

// checkBounds is for a solver that has just taken a step from y with this operator.
func checkBounds(s *Solver, y []float64, operator prox.Operator) error {
	const rounding = 1e-5
	a, c := s.problem.a, &s.mixed.screen
	r, correlations := linalg.Vector(nil, a.Rows()), make([]float64, a.Cols())
	linalg.Residual(r, a, y, s.problem.b)
	product := linalg.Dot(r, c.anchor)
	if got := linalg.Dot(s.mixed.slope, y) + s.mixed.intercept; math.Abs(got-product) > rounding*c.length {
		return fmt.Errorf("rᵀanchor is %g, not %g", product, got)
	}
	alpha, threshold := c.shrinkage(product), operator.Threshold()/s.settings.Step
	reach, along := c.reachAt(product, threshold), (1-alpha)*c.length
	if distance := floats.Distance(r, c.anchor, 2); distance > reach+rounding {
		return fmt.Errorf("r is %g from the anchor, and the reach is %g", distance, reach)
	}
	across := math.Sqrt(max(0, reach*reach-along*along)) // as far as the screen allows
	a.TransposeProduct(correlations, c.anchor)
	for g := range a.Groups() {
		size := prox.SharpGauge(operator, a.Part(correlations, g)) * c.inverseNorm[g]
		if size > c.bound[g]+rounding {
			return fmt.Errorf("group %d has the size %g, and the bound %g", g, size, c.bound[g])
		}
		if !c.isMember[g] && alpha*size+across > threshold*c.inverseNorm[g]+rounding {
			return fmt.Errorf("group %d could leave zero within the reach", g)
		}
	}
	return nil
}
