package regress

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// minRelativeResidual is the least length that a residual is taken to have, as a part of the response's. An
// exact fit leaves one of rounding error, which can point anywhere.
const minRelativeResidual = 1e-6

// gap returns Fit.Gap, given every zero group that enters.
func (a *optimalityChecker) gap(entrants []int, objective float64) float64 {
	if objective == 0 {
		return 0
	}
	if a.penalty.convex && !slices.Contains(a.penalty.weights, 0) { // no scaling makes a dual point feasible for a weight of 0
		return max(a.dualityGap(entrants), 0) / objective
	}
	worst := a.stationarity()
	for _, g := range entrants {
		worst = max(worst, a.entryViolation(g))
	}
	return worst / max(math.Sqrt(2*objective), minRelativeResidual*a.term.residualScale)
}

// entryViolation returns how far an entering group is from staying zero, over its norm. Without a penalty
// each column stands alone, and a short one counts as much as a long one.
func (a *optimalityChecker) entryViolation(g int) float64 {
	switch {
	case a.penalty.weights[g] == 0:
		c := slices.Clone(a.part(a.correlation, g))
		for j, length := range a.part(a.design.lengths, g) {
			c[j] /= max(length, minLength)
		}
		return a.penalty.operator.Gauge(c)
	case a.penalty.convex:
		return (a.gauge(g) - a.thresholds.current(g)) / a.term.groupNorms[g]
	}
	return a.gauge(g) / a.term.groupNorms[g]
}

// dualityGap takes for the dual point the residual, shrunk until it is feasible. The gap is
// summed from parts that are each at least zero, since primal less dual would cancel.
func (a *optimalityChecker) dualityGap(entrants []int) float64 {
	maxScore := 1.0
	for _, g := range slices.Concat(a.working, entrants) {
		maxScore = max(maxScore, a.score(g))
	}
	gap := a.dualGap(1 / maxScore)
	for _, g := range a.working {
		x := a.part(a.x, g)
		gap += a.penalty.Value(x, a.penalty.groupLambda(g)) - linalg.Dot(x, a.part(a.correlation, g))/maxScore
	}
	return gap
}

// stationarity returns the largest distance of an active group's correlation from the penalty's
// subdifferential, column by column and over the column's length, so that units do not matter.
func (a *optimalityChecker) stationarity() float64 {
	worst := 0.0
	var nearest []float64
	for _, g := range a.working {
		c := a.part(a.correlation, g)
		nearest = append(nearest[:0], c...)
		a.penalty.Subgradient(nearest, a.part(a.x, g), c, a.penalty.groupLambda(g))
		for j, length := range a.part(a.design.lengths, g) {
			if length > 0 {
				worst = max(worst, math.Abs(c[j]-nearest[j])/length)
			}
		}
	}
	return worst
}
