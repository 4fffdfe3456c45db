package prox

import "math"

// The prox of ν|·|^q at y (Lemma 2.1) is zero up to the threshold
//
//	c = (2−q)/(2(1−q)) · ρ,  ρ = (2ν(1−q))^(1/(2−q)),
//
// and beyond it the larger root of t + νq·t^(q−1) = |y|. At c, ρ is a minimiser too.

// jump returns the scalar threshold c, and ρ, the least non-zero output.
func jump(nu, q float64) (threshold, rho float64) {
	switch q {
	case 0:
		rho = math.Sqrt2 * math.Sqrt(nu)
		return rho, rho
	case 1:
		return nu, 0
	case half: // a continuation asks at every step, and roots are faster than a power
		rho = math.Cbrt(nu)
		rho *= rho
	case twoThirds:
		rho = math.Sqrt(twoThirds * nu)
		rho *= math.Sqrt(rho)
	default:
		rho = math.Pow(2*(1-q)*nu, 1/(2-q))
	}
	return (2 - q) / (2 * (1 - q)) * rho, rho
}

// shift returns c = νq·a^(q−1) at the larger root a of a + s·νq·a^(q−1) = sum, and
// whether there is a root. The paper takes a from the scalar prox, which is zero in
// part of the range where the root exists and is the one needed.
func (o *PowerOperator) shift(sum float64, s int) (float64, bool) {
	first, second := o.root.slope(sum)
	w := o.nu * o.penalty.Q
	z := float64(s) * w * second
	if !(z <= o.root.limit) {
		return 0, false
	}
	return w * first * o.root.gain(z), true
}

// NuFor returns the ν at which the scalar threshold is c.
func NuFor(c, q float64) float64 {
	unit, _ := jump(1, q)
	return math.Pow(c/unit, 2-q)
}
