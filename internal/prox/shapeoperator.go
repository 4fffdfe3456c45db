package prox

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// maxWeight keeps the scalar problem within float64. Long before it, a bounded shape is ℓ0.
	maxWeight = 1e280
	// beyondReach is a length, in units, that no weight up to maxWeight moves by more than rounding.
	beyondReach = 1e150
)

// shapeOperator is the prox of a shape of a norm. In the shape's units,
//
//	J(u) = weight·φ(‖u‖_p) + ½‖u − y‖².
type shapeOperator struct {
	shaped
	unit, weight float64
	threshold    float64
	convexBelow  float64 // for p = 1, J is convex in a group of fewer entries than this
	sorted       []float64
	found        []float64 // the memory of minima
}

// minima returns the local minima of the scalar problem, which are valid until the next call.
func (o *shapeOperator) minima(r, w float64) []float64 {
	return o.shape.appendMinima(o.found[:0], r, w)
}

func (o *shapeOperator) Set(lambda, step float64) {
	unit, slope := o.units(lambda)
	weight := step * (slope / unit)
	switch {
	case slope == 0 || weight == 0:
		o.unit, o.weight, o.threshold, o.convexBelow = 1, 0, 0, 0
		return
	case !(weight <= maxWeight): // a larger unit keeps the height of the price, slope·unit
		unit, weight = math.Sqrt(step*unit)*math.Sqrt(slope/maxWeight), maxWeight
	}
	o.unit, o.weight, o.threshold = unit, weight, unit*o.scalarThreshold(weight)
	o.convexBelow = 1 / (weight * o.shape.concavity(0))
}

// Threshold is that of the scalar problem. It serves for p = 1 too, since ‖u‖₁ ≥ ‖u‖₂.
func (o *shapeOperator) Threshold() float64        { return o.threshold }
func (o *shapeOperator) Gauge(y []float64) float64 { return length(y) }

// isLikeLasso reports whether p = 1 and J is convex. The output is then zero just when no entry
// is above the threshold.
func (o *shapeOperator) isLikeLasso(y []float64) bool {
	return o.p == 1 && float64(len(y)) < o.convexBelow
}

func (o *shapeOperator) sharpGauge(y []float64) float64 {
	if o.isLikeLasso(y) {
		return largestMagnitude(y)
	}
	return length(y)
}

// scalarThreshold returns the r up to which zero solves the scalar problem: the least of
// w·φ(u)/u + u/2, the r at which u ties with zero. Above the threshold the minimiser for r ties
// at a lower r, so repeating that descends to it. This is Dinkelbach's method.
func (o *shapeOperator) scalarThreshold(w float64) float64 {
	s := o.shape
	slope, _ := s.derivatives(0)
	if w*s.concavity(0) <= 1 { // the problem is convex
		return w * slope
	}
	tie := func(u float64) float64 { return w*(s.value(u)/u) + u/2 }
	for r := min(w*slope, tie(math.Sqrt(2*w))); ; {
		next := r
		for _, u := range o.minima(r, w) {
			next = min(next, tie(u))
		}
		if !(next < r) {
			return r
		}
		r = next
	}
}

func (o *shapeOperator) Apply(dst, y []float64) bool {
	dst = dst[:len(y)]
	if o.isLikeLasso(y) { // the usual case in the paper's iteration, which one pass decides
		if s := supportAbove(y, o.threshold); s.size == 0 {
			clear(dst)
			return false
		} else if !o.keeps(s.sum) {
			return softThreshold(dst, y, o.descend(y, s, 0))
		}
	}
	switch size := length(y); {
	case size <= o.threshold*(1+tieTolerance/2):
		clear(dst)
		return false
	case o.keeps(size):
		copy(dst, y)
		return true
	case o.p == 2:
		return rescaleTo(dst, y, o.bestFactor(size))
	default:
		return softThreshold(dst, y, o.bestShift(y))
	}
}

// keeps reports whether a y of this length passes unchanged, as one that is not finite does.
func (o *shapeOperator) keeps(size float64) bool {
	return o.weight == 0 || !(size < beyondReach*o.unit)
}

// bestFactor returns the factor by which the prox for p = 2 scales a y beyond the threshold.
func (o *shapeOperator) bestFactor(size float64) float64 {
	r := size / o.unit
	switch minima := o.minima(r, o.weight); len(minima) {
	case 0:
		return 0
	case 1:
		return minima[0] / r
	}
	return max(0, 1-o.searchShifts([]float64{size})/size) // on one entry the two norms agree
}

// Minimizers returns every minimiser of J, sparsest first. Of a segment of them, as MCP has
// at one step and one length, it gives the ends.
func (o *shapeOperator) Minimizers(y []float64) [][]float64 {
	first, size := make([]float64, len(y)), length(y)
	o.Apply(first, y)
	set := [][]float64{first}
	if size == 0 || o.keeps(size) {
		return set
	}
	entries := y
	if o.p == 2 {
		entries = []float64{size}
	}
	least := o.objective(entries, o.searchShifts(entries))
	o.stationaryShifts(entries, func(c float64) {
		u := make([]float64, len(y))
		if o.p == 2 {
			rescaleTo(u, y, 1-c/size)
		} else {
			softThreshold(u, y, c)
		}
		same := func(v []float64) bool { return floats.Distance(u, v, 2) <= leastJump*size }
		if o.objective(entries, c)*(1-2*tieTolerance) <= least && !slices.ContainsFunc(set, same) {
			set = append(set, u)
		}
	})
	return set
}
