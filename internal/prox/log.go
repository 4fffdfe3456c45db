package prox

import "math"

// logShape is λ·log(1 + t/C).
type logShape struct{ scale }

var logFamily = withScale("log", func(c scale) shape { return logShape{c} })

func (logShape) value(u float64) float64     { return math.Log1p(u) }
func (logShape) concavity(u float64) float64 { return 1 / ((1 + u) * (1 + u)) }

func (logShape) derivatives(u float64) (first, second float64) {
	first = 1 / (1 + u)
	return first, -first * first
}

// appendMinima solves u + w/(1 + u) = r, a quadratic in 1 + u. Taking u from that equation, and not
// from the root less 1, avoids cancellation where u is small.
func (logShape) appendMinima(minima []float64, r, w float64) []float64 {
	discriminant := (1+r)*(1+r) - 4*w
	if discriminant < 0 {
		return minima
	}
	return appendPositive(minima, r-2*w/(1+r+math.Sqrt(discriminant)))
}
