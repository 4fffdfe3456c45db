package linalg

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/lapack/gonum"
)

// SpectralNorm estimates ‖A‖ from below, with at most that many products each way. It is the
// power method with Lanczos's recurrence, which makes the best of all the iterates.
func SpectralNorm(a Operator, iterations int) float64 {
	v, previous, next := Vector(nil, a.Cols()), Vector(nil, a.Cols()), Vector(nil, a.Cols())
	image := Vector(nil, a.Rows())
	for j := range next {
		next[j] = 1 + 2*math.Sin(float64(j)*float64(j)) // any start with no pattern will do
	}
	var diagonal, beside []float64 // of the tridiagonal matrix that AᵀA becomes
	for range iterations {
		length := Norm(next)
		if len(diagonal) > 0 && !(length > 1e-12*diagonal[0]) {
			break
		}
		v, previous = previous, v
		ScaleTo(v, 1/length, next)
		clear(image)
		a.AddProduct(image, v)
		a.TransposeProduct(next, image)
		curvature := Dot(image, image)
		Combine(next, 1, next, -curvature, v)
		Combine(next, 1, next, -length, previous)
		diagonal, beside = append(diagonal, curvature), append(beside, length)
	}
	unit := cmp.Or(diagonal[0], 1) // gonum's Dsterf panics where it has to rescale
	for i := range diagonal {
		diagonal[i], beside[i] = diagonal[i]/unit, beside[i]/unit
	}
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, beside[1:])
	return math.Sqrt(unit * diagonal[len(diagonal)-1])
}
