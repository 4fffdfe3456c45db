package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// tieTolerance is the relative difference below which two values of J count as equal.
const tieTolerance = 0x1p-49

// PowerOperator is the prox of ν‖·‖_p^q, with ν = λ·step.
type PowerOperator struct {
	penalty   Power
	inexact   bool // Hu's formula stands in for the prox
	nu        float64
	threshold float64 // c of Lemma 2.1
	rho       float64 // no non-zero output is shorter
	ceiling   float64 // νq·ρ^(q−1): no non-zero output is shifted by more
	*workspace
}

// workspace is shared with the copies that rescaling makes.
type workspace struct {
	root   rootFinder
	sorted []float64
	lanes  *lanes
}

// At returns the operator for ν ≥ 0.
func (p Power) At(nu float64) *PowerOperator {
	o := &PowerOperator{penalty: p, workspace: &workspace{root: newRootFinder(p.Q)}}
	o.Set(nu, 1)
	return o
}

// Set implements Operator.
func (o *PowerOperator) Set(lambda, step float64) {
	o.nu = lambda * step
	o.threshold, o.rho = jump(o.nu, o.penalty.Q)
	o.ceiling = o.threshold * o.penalty.Q / (2 - o.penalty.Q)
}

// Threshold returns the radius of the largest Euclidean ball that the operator sends to
// zero. It is the scalar threshold for p = 1 too, since ‖u‖₁ ≥ ‖u‖₂.
func (o *PowerOperator) Threshold() float64 { return o.threshold }

// Gauge returns a norm of y, at most the Euclidean one, such that the output is zero
// whenever it is below the threshold. For the lasso that is ‖y‖∞.
func (o *PowerOperator) Gauge(y []float64) float64 {
	if o.penalty.P == 1 && o.penalty.Q == 1 {
		return floats.Norm(y, math.Inf(1))
	}
	return length(y)
}

// Apply implements Operator. It allocates only when it sorts a group longer than any before.
func (o *PowerOperator) Apply(dst, y []float64) bool {
	dst = dst[:len(y)]
	squares := sumSquares(y)
	if !(minSquares <= squares && squares <= maxSquares) {
		return o.applyRescaled(dst, y)
	}
	switch p := o.penalty; {
	case squares <= o.threshold*o.threshold*(1+tieTolerance):
		clear(dst)
		return false
	case p.Q == 0 || o.nu == 0:
		copy(dst, y)
		return true
	case p.P == 2:
		return o.applyL2(dst, y, squares)
	case o.inexact:
		return o.applyHu(dst, y, squares)
	default:
		return softThreshold(dst, y, o.bestShift(y))
	}
}

func (o *PowerOperator) applyRescaled(dst, y []float64) bool {
	copy(dst, y)
	scaled, exponent, ok := o.rescale(dst)
	if !ok {
		return floats.Norm(dst, 1) != 0
	}
	nonzero := scaled.Apply(dst, dst)
	scaleByPowerOfTwo(dst, exponent)
	return nonzero
}

// rescale divides y by α = 2^exponent, bringing its largest entry near 1, and returns the
// operator that goes with it: prox_ν(y) = α·prox_(ν·α^(q−2))(y/α). It does nothing to a y
// that is zero or not finite.
func (o *PowerOperator) rescale(y []float64) (scaled PowerOperator, exponent int, ok bool) {
	largest := floats.Norm(y, math.Inf(1))
	if !(largest > 0 && largest <= math.MaxFloat64) {
		return *o, 0, false
	}
	_, exponent = math.Frexp(largest)
	scaleByPowerOfTwo(y, -exponent)
	whole, fraction := math.Modf(float64(exponent) * o.penalty.Q)
	mantissa, nuExponent := math.Frexp(o.nu)
	scaled = *o
	scaled.Set(math.Ldexp(mantissa*math.Exp2(fraction), nuExponent+int(whole)-2*exponent), 1)
	return scaled, exponent, true
}

func scaleByPowerOfTwo(y []float64, exponent int) {
	for i, v := range y {
		y[i] = math.Ldexp(v, exponent)
	}
}
