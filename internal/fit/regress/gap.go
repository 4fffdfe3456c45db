package regress

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// minRelativeResidual is the least length that a residual is taken to have, relative to the response. An
// exact fit leaves a residual of rounding error, which can point anywhere.
const minRelativeResidual = 1e-6

// gap returns Fit.Gap. The entrants must be all the zero groups that should become active.
func (o *optimalityChecker) gap(entrants []int, objective float64) float64 {
	if objective == 0 {
		return 0
	}
	if o.penalty.convex && !slices.Contains(o.penalty.weights, 0) { // no scaling makes a dual point feasible for a weight of 0
		return max(o.dualityGap(entrants), 0) / objective
	}
	worst := o.stationarity()
	for _, g := range entrants {
		worst = max(worst, o.entryViolation(g))
	}
	return worst / max(math.Sqrt(2*objective), minRelativeResidual*o.term.residualScale)
}

// entryViolation returns by how much an entrant violates the condition for staying zero, relative to the
// norm of its columns. In an unpenalised group, each column is scaled by its own length.
func (o *optimalityChecker) entryViolation(g int) float64 {
	switch {
	case o.penalty.weights[g] == 0:
		c := slices.Clone(o.part(o.correlation, g))
		for j, length := range o.part(o.design.lengths, g) {
			c[j] /= max(length, minLength)
		}
		return o.penalty.operator.Gauge(c)
	case o.penalty.convex:
		return (o.gauge(g) - o.thresholds.current(g)) / o.term.groupNorms[g]
	}
	return o.gauge(g) / o.term.groupNorms[g]
}

// dualityGap uses as its dual point the residual, scaled down until it is feasible. The gap is a sum of
// non-negative terms, since subtracting the dual objective from the primal would cancel.
func (o *optimalityChecker) dualityGap(entrants []int) float64 {
	maxScore := 1.0
	for _, g := range slices.Concat(o.working, entrants) {
		maxScore = max(maxScore, o.score(g))
	}
	gap := o.dualGap(1 / maxScore)
	for _, g := range o.working {
		x := o.part(o.x, g)
		gap += o.penalty.Value(x, o.penalty.groupLambda(g)) - linalg.Dot(x, o.part(o.correlation, g))/maxScore
	}
	return gap
}

// stationarity returns the largest distance of an active group's correlation from the penalty's
// subdifferential, column by column and over the column's length, so that units do not matter.
func (o *optimalityChecker) stationarity() float64 {
	worst := 0.0
	var nearest []float64
	for _, g := range o.working {
		c := o.part(o.correlation, g)
		nearest = append(nearest[:0], c...)
		o.penalty.Subgradient(nearest, o.part(o.x, g), c, o.penalty.groupLambda(g))
		for j, length := range o.part(o.design.lengths, g) {
			if length > 0 {
				worst = max(worst, math.Abs(c[j]-nearest[j])/length)
			}
		}
	}
	return worst
}
