package prox

// tl1Shape is the transformed ℓ1, λ(C + 1)t/(C + t). It is λ at t = 1 for every C.
type tl1Shape struct{ scale }

var tl1Family = withScale("tl1", func(c scale) shape { return tl1Shape{c} })

func (s tl1Shape) units(lambda float64) (unit, slope float64) {
	return s.scale.units(lambda * float64(s.scale+1))
}

func (tl1Shape) value(u float64) float64     { return u / (1 + u) }
func (tl1Shape) concavity(u float64) float64 { return 2 / ((1 + u) * (1 + u) * (1 + u)) }

func (tl1Shape) derivatives(u float64) (first, second float64) {
	v := 1 / (1 + u)
	return v * v, -2 * v * v * v
}

// appendMinima finds the only one, since φ′ is convex.
func (s tl1Shape) appendMinima(minima []float64, r, w float64) []float64 {
	return appendPositive(minima, newtonMinimum(s, r, w, r, 0))
}
