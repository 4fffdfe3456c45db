package prox

import "math"

// atanShape is λ·arctan(t/C).
type atanShape struct{ scale }

var atanFamily = withScale("atan", func(c scale) shape { return atanShape{c} })

// atanInflection is 1/√3, where φ′ turns from concave to convex.
const atanInflection = 0.5773502691896257645

func (atanShape) value(u float64) float64 { return math.Atan(u) }

func (atanShape) derivatives(u float64) (first, second float64) {
	first = 1 / (1 + u*u)
	return first, -2 * u * first * first
}

func (s atanShape) concavity(u float64) float64 {
	_, second := s.derivatives(max(u, atanInflection))
	return -second
}

// appendMinima finds at most one on each side of the inflection.
func (s atanShape) appendMinima(minima []float64, r, w float64) []float64 {
	var lower, upper float64
	if r > w {
		lower = newtonMinimum(s, r, w, 0, atanInflection)
	}
	if r > atanInflection {
		upper = newtonMinimum(s, r, w, r, atanInflection)
	}
	return appendPositive(appendPositive(minima, lower), upper)
}
