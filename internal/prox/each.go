package prox

import (
	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/kernel"
)

// fewestLanes is the fewest groups for which the vector kernel is faster than Apply on each.
const fewestLanes = 3

// lanes is the memory of the vector kernel.
type lanes struct {
	fours [16]kernel.Four
	nu    float64
	power kernel.Power // for that ν
}

// ApplyEach is Apply on the listed groups of y, into those of x, which must be other memory. Where a
// vector kernel takes four groups at once, it gives the same bits.
func ApplyEach(o Operator, x, y []float64, a *linalg.Layout, groups []int) {
	if power, ok := o.(*PowerOperator); ok && len(groups) >= fewestLanes && power.hasLanes() {
		for len(groups) >= fewestLanes {
			fours := power.applyLanes(x, y, a, groups)
			if fours == nil {
				break
			}
			some := groups[:min(len(groups), 4*len(fours))]
			for i, g := range some {
				if four := &fours[i/4]; (four.Zero|four.Nonzero)>>(i&3)&1 == 0 {
					o.Apply(a.Part(x, g), a.Part(y, g))
				}
			}
			groups = groups[len(some):]
		}
	}
	for _, g := range groups {
		o.Apply(a.Part(x, g), a.Part(y, g))
	}
}

// applyLanes tries the first of the groups, and settles the common case: those that are under the
// threshold or well above it. It returns nil unless they all have 8 values.
func (o *PowerOperator) applyLanes(x, y []float64, a *linalg.Layout, groups []int) []kernel.Four {
	if o.lanes == nil {
		o.lanes = new(lanes)
	}
	fours := o.lanes.fours[:min(len(o.lanes.fours), (len(groups)+3)/4)]
	for i := range 4 * len(fours) {
		lo, hi := a.Span(groups[min(i, len(groups)-1)])
		if hi-lo != kernel.Lanes {
			return nil
		}
		fours[i/4].Starts[i&3] = lo
	}
	if o.lanes.nu != o.nu {
		o.lanes.nu, o.lanes.power = o.nu, o.constants()
	}
	kernel.ProxFours(x, y, &o.lanes.power, fours)
	return fours
}

func (o *PowerOperator) hasLanes() bool {
	p := o.penalty
	return (p.Q == half || p.Q == twoThirds || p == Power{2, 1}) && !o.inexact && o.nu > 0 && kernel.HasProx()
}

func (o *PowerOperator) constants() kernel.Power {
	p := o.penalty
	return kernel.Power{
		P: int64(p.P), Sixths: int64(6 * p.Q), Weight: o.nu * p.Q, LeastSquares: minSquares, MostSquares: maxSquares,
		Threshold: o.threshold * o.threshold * (1 + tieTolerance), Reach: seriesReach * o.root.limit, Series: o.root.series,
		Ceiling: o.ceiling, LeastLeft: max(o.rho, o.rho*kernel.Lanes*p.Q/2), Large: 2 * o.threshold,
	}
}
