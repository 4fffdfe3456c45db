package prox

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// A group whose sum of squares lies outside these bounds is rescaled first.
	minSquares, maxSquares = 1e-200, 1e200
	// tieTolerance is the relative difference below which two values of J count as equal.
	tieTolerance = 0x1p-49
)

// Operator is the prox of ν times a penalty. It is not safe for concurrent use.
type Operator struct {
	penalty   Penalty
	nu        float64
	threshold float64 // c of Lemma 2.1
	rho       float64 // no non-zero output is shorter
	ceiling   float64 // νq·ρ^(q−1): no non-zero output is shifted by more
	*workspace
}

// workspace is shared by the operators that WithNu derives from one another.
type workspace struct {
	root   rootFinder
	sorted []float64
}

// At returns the operator for ν ≥ 0.
func (p Penalty) At(nu float64) *Operator {
	o := Operator{penalty: p, workspace: &workspace{root: newRootFinder(p.Q)}}.WithNu(nu)
	return &o
}

// WithNu returns the same penalty's operator for another ν, without allocating.
// The two share their scratch memory.
func (o Operator) WithNu(nu float64) Operator {
	o.nu = nu
	o.threshold, o.rho = jump(nu, o.penalty.Q)
	o.ceiling = o.threshold * o.penalty.Q / (2 - o.penalty.Q)
	return o
}

// Threshold returns the radius of the largest Euclidean ball that the operator sends to
// zero. It is the scalar threshold for p = 1 too, since ‖u‖₁ ≥ ‖u‖₂.
func (o *Operator) Threshold() float64 { return o.threshold }

// Gauge returns a norm of y, at most the Euclidean one, such that the output is zero
// whenever it is below the threshold. For the lasso that is ‖y‖∞.
func (o *Operator) Gauge(y []float64) float64 {
	if o.penalty.P == 1 && o.penalty.Q == 1 {
		return floats.Norm(y, math.Inf(1))
	}
	if squares := sumSquares(y); squares >= minSquares {
		return math.Sqrt(squares)
	}
	return floats.Norm(y, 2)
}

// Apply sets dst to the sparsest minimiser of J and reports whether it is non-zero.
// dst may be y. An input that is not finite is passed on as it is, so that a solver sees
// its own divergence. Apply allocates only when it sorts a group longer than any before.
func (o *Operator) Apply(dst, y []float64) bool {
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
	case p.Hu:
		return o.applyHu(dst, y, squares)
	default:
		return softThreshold(dst, y, o.bestShift(y))
	}
}

func (o *Operator) applyRescaled(dst, y []float64) bool {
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
func (o *Operator) rescale(y []float64) (scaled Operator, exponent int, ok bool) {
	largest := floats.Norm(y, math.Inf(1))
	if !(largest > 0 && largest <= math.MaxFloat64) {
		return *o, 0, false
	}
	_, exponent = math.Frexp(largest)
	scaleByPowerOfTwo(y, -exponent)
	whole, fraction := math.Modf(float64(exponent) * o.penalty.Q)
	mantissa, nuExponent := math.Frexp(o.nu)
	return o.WithNu(math.Ldexp(mantissa*math.Exp2(fraction), nuExponent+int(whole)-2*exponent)), exponent, true
}

func scaleByPowerOfTwo(y []float64, exponent int) {
	for i, v := range y {
		y[i] = math.Ldexp(v, exponent)
	}
}

func sumSquares(y []float64) float64 {
	sum := 0.0
	for ; len(y) >= 4; y = y[4:] { // short chains of additions run side by side
		sum += (y[0]*y[0] + y[1]*y[1]) + (y[2]*y[2] + y[3]*y[3])
	}
	for _, v := range y {
		sum += v * v
	}
	return sum
}
