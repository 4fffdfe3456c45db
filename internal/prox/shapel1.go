package prox

import (
	"math"
	"slices"
)

// Theorem 3.1 holds for any price of ‖u‖₁ that does not fall: the prox is zero, or y
// soft-thresholded by a shift c. While c keeps the s largest magnitudes, whose sum is B, the norm
// is a = B − s·c, and in the shape's units
//
//	s·J = s·weight·φ(a) + ½(a − B)² + a constant.
//
// That is the scalar problem with s times the weight, and at its minima c = weight·φ′(a).
// No minimiser but zero has a shift above the threshold, and an entry above it rules zero out.

// bestShift returns the shift of the sparsest minimiser: +Inf when that is zero.
//
// A minimiser's norm is at least what a shift by the threshold leaves. If J is convex in the norm
// from there on, there is one minimum and no need to sort.
func (o *shapeOperator) bestShift(y []float64) float64 {
	s := supportAbove(y, o.threshold)
	left := max(0, s.sum-float64(s.size)*o.threshold) / o.unit
	if s.size == 0 || !(float64(len(y))*o.weight*o.shape.concavity(left) < 1) {
		return o.searchShifts(y)
	}
	return o.descend(y, s, left)
}

// descend returns the shift of the only minimum, whose norm is at least left units and whose support
// includes s. The shift of any support is no smaller, so taking in the entries above it descends there.
func (o *shapeOperator) descend(y []float64, s support, left float64) float64 {
	for {
		r, a := s.sum/o.unit, left
		for _, minimum := range o.minima(r, float64(s.size)*o.weight) {
			if minimum > a {
				a = minimum
			}
		}
		var c float64
		if _, isFormula := o.shape.(formulaShape); isFormula && a > left { // the same to rounding, and saves evaluating the formula
			c = (r - a) * (o.unit / float64(s.size))
		} else {
			c = o.shiftAt(a)
		}
		if !(s.next > c) {
			return c
		}
		s = supportAbove(y, c)
	}
}

// shiftAt returns the shift of a stationary point whose norm is a units.
func (o *shapeOperator) shiftAt(a float64) float64 {
	slope, _ := o.shape.derivatives(a)
	return o.weight * slope * o.unit
}

// searchShifts is bestShift by comparing zero with every local minimum.
func (o *shapeOperator) searchShifts(y []float64) float64 {
	best, least := math.Inf(1), math.Inf(1)
	if largestMagnitude(y) <= o.threshold*(1+tieTolerance/2) {
		least = o.objective(y, best)
	}
	o.stationaryShifts(y, func(c float64) {
		if j := o.objective(y, c); j < least*(1-2*tieTolerance) {
			best, least = c, j
		}
	})
	return best
}

// stationaryShifts visits the shift of each local minimum that can be the least, sparsest first.
func (o *shapeOperator) stationaryShifts(y []float64, visit func(shift float64)) {
	var total float64
	o.sorted, total = sortMagnitudes(o.sorted, y)
	// Where a shift equals the next magnitude, the slack lets the smaller support pass, however
	// the shift is rounded. The larger one can be ill-conditioned there, and the smaller cannot.
	slack := 1e-14 * total
	least, sum := o.shiftAt(total/o.unit), 0.0
	for i := len(y); o.sorted[i] > least; i-- {
		last, next := o.sorted[i], o.sorted[i-1]
		sum += last
		if next > o.threshold+slack || next == last {
			continue
		}
		for _, a := range o.minima(sum/o.unit, float64(len(y)+1-i)*o.weight) {
			if c := o.shiftAt(a); next-slack <= c && c < last {
				visit(c)
			}
		}
	}
}

// objective returns J/‖y‖∞² at y soft-thresholded by c. The ratio cannot overflow.
func (o *shapeOperator) objective(y []float64, c float64) float64 {
	largest := largestMagnitude(y)
	var kept, squares float64
	for _, v := range y {
		cut := min(math.Abs(v), c)
		kept += math.Abs(v) - cut
		squares += (cut / largest) * (cut / largest)
	}
	if kept == 0 {
		return squares / 2
	}
	r := largest / o.unit
	return o.weight/r*(o.shape.value(kept/o.unit)/r) + squares/2
}

// sortMagnitudes returns a zero and the magnitudes of y in rising order, in the memory of dst,
// and their sum.
func sortMagnitudes(dst, y []float64) (sorted []float64, total float64) {
	dst = append(dst[:0], 0)
	for _, v := range y {
		dst = append(dst, math.Abs(v))
		total += math.Abs(v)
	}
	slices.Sort(dst)
	return dst, total
}
