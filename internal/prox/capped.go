package prox

import "math"

// cappedShape is λ·min(t/C, 1).
type cappedShape struct{ scale }

var cappedFamily = withScale("capped", func(c scale) shape { return cappedShape{c} })

func (cappedShape) value(u float64) float64 { return min(u, 1) }

func (cappedShape) derivatives(u float64) (first, second float64) {
	if u < 1 {
		return 1, 0
	}
	return 0, 0
}

func (cappedShape) concavity(u float64) float64 {
	if u <= 1 {
		return math.Inf(1)
	}
	return 0
}

// appendMinima gives the soft threshold if it lies below the cap, and r itself if that lies beyond.
func (cappedShape) appendMinima(minima []float64, r, w float64) []float64 {
	var lower, upper float64
	if r-w < 1 {
		lower = r - w
	}
	if r >= 1 {
		upper = r
	}
	return appendPositive(appendPositive(minima, lower), upper)
}
