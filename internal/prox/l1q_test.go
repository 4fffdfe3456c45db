package prox

import (
	"math"
	"math/rand/v2"
	"testing"
)

// One entry near the threshold and many near its shift give several stationary points,
// where the shortcut that skips sorting must not settle on the wrong one.
func TestTheShortcutFindsTheBestStationaryPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 4000 {
		o := Power{P: 1, Q: []float64{0.3, half, twoThirds, 0.9}[rng.IntN(4)]}.At(1)
		y := make([]float64, 2+rng.IntN(30))
		y[0] = o.threshold * (1 + rng.Float64()*rng.Float64())
		shift, _ := o.shift(y[0], 1)
		for i, width := 1, rng.Float64(); i < len(y); i++ {
			y[i] = shift * (1 + width*(0.02-0.2*rng.Float64()))
		}
		objective := func(c float64) float64 {
			var norm, squares float64
			for _, v := range y {
				norm, squares = norm+max(0, v-c), squares+min(v, c)*min(v, c)
			}
			return math.Pow(norm, o.penalty.Q) + squares/2
		}
		got := objective(o.bestShift(y))
		o.stationaryPoints(y, math.Inf(1), func(s support, c float64) {
			if other := objective(c); other < got-1e-12 {
				t.Fatalf("%s at %v: J = %v, but %v with %d entries", o.penalty, y, got, other, s.size)
			}
		})
	}
}
