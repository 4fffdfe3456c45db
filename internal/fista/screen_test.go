package fista

import (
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
	const rounding = 1e-5
	problem := paperProblem(13, 0, 1)
	a := problem.Dense()
	r, correlations := linalg.Vector(nil, a.Rows()), make([]float64, a.Cols())
	for _, penalty := range append(penalties("1:log:1 2:exp:1"), paperMethods...) {
		for _, settings := range []Settings{paper(penalty), neutral(penalty)} {
			s := start(t, a, problem.B, settings)
			c := &s.mixed.screen
			for i := range 400 {
				y, operator := slices.Clone(s.y), penalty.Prox(s.lambda, settings.Step)
				advance(t, s, 1)
				linalg.Residual(r, a, y, problem.B)
				product := linalg.Dot(r, c.anchor)
				if got := linalg.Dot(s.mixed.slope, y) + s.mixed.intercept; math.Abs(got-product) > rounding*c.length {
					t.Fatalf("%s, iteration %d: rᵀanchor is %g, not %g", penalty, i+1, product, got)
				}
				// The worst r that the screen allows moves across the anchor as a group's columns do.
				alpha, threshold := c.shrinkage(product), operator.Threshold()/settings.Step
				reach := c.reachAt(product, threshold)
				across := math.Sqrt(max(0, reach*reach-math.Pow((1-alpha)*c.length, 2)))
				if distance := floats.Distance(r, c.anchor, 2); distance > reach+rounding {
					t.Fatalf("%s, iteration %d: r is %g from the anchor, and the reach is %g", penalty, i+1, distance, reach)
				}
				a.TransposeProduct(correlations, c.anchor)
				for g := range a.Groups() {
					size := prox.SharpGauge(operator, a.Part(correlations, g)) * c.inverseNorm[g]
					if size > c.bound[g]+rounding {
						t.Fatalf("%s, iteration %d: group %d has the size %g, and the bound %g", penalty, i+1, g, size, c.bound[g])
					}
					if !c.isMember[g] && alpha*size+across > threshold*c.inverseNorm[g]+rounding {
						t.Fatalf("%s, iteration %d: group %d could leave zero within the reach", penalty, i+1, g)
					}
				}
			}
			if len(c.members) > a.Groups()/2 {
				t.Errorf("%s: screening leaves %d groups", penalty, len(c.members))
			}
		}
	}
}
