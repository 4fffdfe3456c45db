package prox

import "math"

// cappedHalfShape is λ·min(√(t/C), 1).
type cappedHalfShape struct{ cappedShape }

var cappedHalfFamily = withScale("capped-half", func(c scale) shape { return cappedHalfShape{cappedShape{c}} })

var halfRoot = newRootFinder(half)

func (cappedHalfShape) value(u float64) float64 { return min(math.Sqrt(u), 1) }

func (cappedHalfShape) derivatives(u float64) (first, second float64) {
	if u >= 1 {
		return 0, 0
	}
	first = 1 / (2 * math.Sqrt(u))
	return first, -first / (2 * u)
}

// appendMinima gives the root of Lemma 2.1 for q = 1/2 if it lies below the cap, and r itself if that
// lies beyond.
func (cappedHalfShape) appendMinima(minima []float64, r, w float64) []float64 {
	var lower, upper float64
	if z := w / r / (2 * math.Sqrt(r)); z <= halfRoot.limit {
		if u := r * (1 - z*halfRoot.gain(z)); u < 1 {
			lower = u
		}
	}
	if r >= 1 {
		upper = r
	}
	return appendPositive(appendPositive(minima, lower), upper)
}
