package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// entryThresholds decide whether a zero group should become active, from its correlation c = A_gᵀr. A
// group enters if the prox of c/L with the step 1/L is not zero, where L bounds the loss's curvature in
// the group. That step is certain to lower the objective. For a convex penalty the test is the optimality
// condition.
//
// The thresholds come from the penalty's operator at each λ, and are assumed only never to fall as λ
// rises.
type entryThresholds struct {
	*iterate
	bound curvatureBound
	// floor is at most the threshold of any penalised group. Most correlations are far below the floor, so
	// their groups' own thresholds are never computed.
	floor              float64
	minWeight, minNorm float64 // of the penalised groups
}

// curvatureBound bounds the second derivative of every row's loss, over one prox step.
type curvatureBound struct {
	value float64
	// If the loss has no such bound, value is margin times the rows' greatest present curvature.
	margin float64
}

// initialMargin covers the curvature that e^η gains over a step of 1.
const initialMargin = 2

func newEntryThresholds(p *iterate) entryThresholds {
	t := entryThresholds{iterate: p, bound: curvatureBound{margin: initialMargin}, minWeight: math.Inf(1), minNorm: math.Inf(1)}
	for g, weight := range p.penalty.weights {
		if weight > 0 && p.term.groupNorms[g] > 0 {
			t.minWeight, t.minNorm = min(t.minWeight, weight), min(t.minNorm, p.term.groupNorms[g])
		}
	}
	return t
}

// update recomputes the curvature bound and the floor, for the present λ and loss.
func (t *entryThresholds) update() {
	if t.bound.value, _ = t.loss.Curvature(); math.IsInf(t.bound.value, 1) {
		t.bound.value = t.bound.margin * max(floats.Max(t.curvature), minLength)
	}
	t.floor = t.compute(t.penalty.lambda*t.minWeight, t.minNorm)
}

// compute returns the threshold on c for a group with this λ and norm. The threshold rises with both.
func (t *entryThresholds) compute(groupLambda, norm float64) float64 {
	if t.penalty.convex {
		return groupLambda
	}
	step := stepLength(norm, t.bound.value)
	t.penalty.operator.Set(groupLambda, step)
	return t.penalty.operator.Threshold() / step
}

// at returns the threshold of group g at some λ.
func (t *entryThresholds) at(g int, lambda float64) float64 {
	if t.penalty.weights[g] == 0 { // an unpenalised group enters unless c is rounding error
		return productError * t.term.residualScale * t.term.groupNorms[g]
	}
	return t.compute(lambda*t.penalty.weights[g], t.term.groupNorms[g])
}

// current returns the threshold of group g at the present λ.
func (t *entryThresholds) current(g int) float64 { return t.at(g, t.penalty.lambda) }

// exceeded reports whether a gauge of c is above this share of group g's threshold.
func (t *entryThresholds) exceeded(g int, gauge, share float64) bool {
	if t.penalty.weights[g] > 0 && gauge <= share*t.floor {
		return false
	}
	return gauge > share*t.current(g)
}

// enters reports whether zero group g should become active, given its correlation.
func (t *entryThresholds) enters(g int, c []float64) bool {
	if !t.exceeded(g, t.penalty.operator.Gauge(c), 1+roundoff) {
		return false
	}
	if t.penalty.convex { // the threshold is the whole rule
		return true
	}
	v, step := slices.Clone(c), stepLength(t.term.groupNorms[g], t.bound.value)
	floats.Scale(step, v)
	return t.penalty.applyProx(g, v, step)
}

// lambdaFor returns the least λ at which group g has this threshold.
func (t *entryThresholds) lambdaFor(g int, threshold float64) float64 {
	return bisect(0, math.Inf(1), func(lambda float64) bool { return t.at(g, lambda) < threshold })
}

// entryLambda returns the least λ ≥ low at which group g does not enter. It changes the iterate's λ.
func (t *entryThresholds) entryLambda(g int, c []float64, low float64) float64 {
	const precision = 1e-12 // keeps clear of the tie, which rounding could turn either way
	enters := func(lambda float64) bool {
		t.penalty.lambda = lambda * (1 - precision)
		t.update()
		return t.enters(g, c)
	}
	gauge := t.penalty.operator.Gauge(c)
	if !(gauge > t.at(g, low)) {
		return low
	}
	high := t.lambdaFor(g, gauge)
	switch {
	case math.IsInf(high, 1) || enters(high):
		return high
	case low > 0 && !enters(low): // the prox of a shape of ‖x‖₁ can be zero beyond its threshold too
		return low
	}
	return bisect(low, high, enters)
}

// bisect returns the least number above low for which below is false, or else high. Non-negative floats
// are ordered as their bits are, so bisecting the bits takes at most 63 steps.
func bisect(low, high float64, below func(float64) bool) float64 {
	lo, hi := math.Float64bits(low), math.Float64bits(high)
	for hi-lo > 1 {
		if middle := lo + (hi-lo)/2; below(math.Float64frombits(middle)) {
			lo = middle
		} else {
			hi = middle
		}
	}
	return math.Float64frombits(hi)
}
