package prox

import "math"

// expShape is λ(1 − e^(−t/C)).
type expShape struct{ scale }

var expFamily = withScale("exp", func(c scale) shape { return expShape{c} })

func (expShape) value(u float64) float64     { return -math.Expm1(-u) }
func (expShape) concavity(u float64) float64 { return math.Exp(-u) }

func (expShape) derivatives(u float64) (first, second float64) {
	first = math.Exp(-u)
	return first, -first
}

// appendMinima finds the only one, since φ′ is convex.
func (s expShape) appendMinima(minima []float64, r, w float64) []float64 {
	return appendPositive(minima, newtonMinimum(s, r, w, r, 0))
}
