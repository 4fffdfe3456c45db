package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/prox"
)

// groupPenalty is the term Σ_g P(x_g; λw_g), as it applies to a Design's stored coefficients.
type groupPenalty struct {
	prox.Penalty
	operator    prox.Operator
	convex      bool
	nonNegative bool
	weights     []float64
	lambda      float64
}

// newGroupPenalty adapts the user's penalty to the design, and starts it at an infinite λ.
func (d *Design) newGroupPenalty(penalty prox.Penalty) groupPenalty {
	p := groupPenalty{convex: penalty.Convex(), nonNegative: d.nonNegative, weights: d.weights, lambda: math.Inf(1)}
	if d.standardized { // the columns have the squared length n, and the loss is n times the usual mean
		penalty = prox.OverRows(penalty, d.rowWeight)
	}
	if sized, ok := prox.BySize(penalty, d.responses); ok && d.sizeWeighted {
		penalty, p.weights = sized, slices.Repeat([]float64{1}, len(d.weights))
	}
	switch {
	case d.nonNegative:
		penalty = prox.NonNegative(penalty)
	case d.a.Complex():
		penalty = prox.Moduli(penalty)
	}
	p.Penalty, p.operator = penalty, penalty.Prox(1, 1)
	return p
}

// GammaInflation returns the factor by which long columns inflate the γ of MCP or SCAD, which is meant for
// columns of length 1. The factor is the columns' median squared length. It is 1 for the other penalties,
// and for standardized columns.
func (d *Design) GammaInflation(penalty prox.Penalty) float64 {
	if d.standardized || prox.LinearInLambda(penalty) {
		return 1
	}
	_, median, _ := d.lengthRange()
	return median * median
}

// groupLambda returns λw_g.
func (p *groupPenalty) groupLambda(g int) float64 {
	if p.weights[g] == 0 { // λ can be infinite
		return 0
	}
	return p.lambda * p.weights[g]
}

// applyProx replaces v by the prox of step times group g's penalty, and reports whether it is non-zero.
func (p *groupPenalty) applyProx(g int, v []float64, step float64) bool {
	p.operator.Set(p.groupLambda(g), step)
	return p.operator.Apply(v, v)
}

// kinkSize returns how many adjacent values become zero together at a kink of group g's penalty, or 0 if
// that penalty has no kink. size is the group's number of values.
func (p *groupPenalty) kinkSize(g, size int) int {
	switch {
	case p.weights[g] == 0 && !p.nonNegative:
		return 0
	case p.Kink() == 0:
		return size
	}
	return p.Kink()
}

// zeroCrossedKinks zeroes the coefficients that passed through zero on the way from old to x.
func (p *groupPenalty) zeroCrossedKinks(g int, x, old []float64) {
	kinkSize := p.kinkSize(g, len(x))
	for j := 0; kinkSize > 0 && j < len(x); j += kinkSize {
		if floats.Dot(x[j:j+kinkSize], old[j:j+kinkSize]) <= 0 {
			clear(x[j : j+kinkSize])
		}
	}
}

// firstKink returns the least fraction of a step from x at which a coefficient reaches a kink.
func (p *groupPenalty) firstKink(g int, x, step []float64) float64 {
	first, kinkSize := math.Inf(1), p.kinkSize(g, len(x))
	for j := 0; kinkSize > 0 && j < len(x); j += kinkSize {
		if toward := -floats.Dot(x[j:j+kinkSize], step[j:j+kinkSize]); toward > 0 {
			first = min(first, floats.Dot(x[j:j+kinkSize], x[j:j+kinkSize])/toward)
		}
	}
	return first
}
