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
	image, nextImage := Vector(nil, a.Rows()), Vector(nil, a.Rows())
	for j := range next {
		next[j] = 1 + 2*math.Sin(float64(j)*float64(j)) // any start with no pattern will do
	}
	a.AddProduct(nextImage, next)
	// AᵀA/unit becomes a tridiagonal matrix. The unit keeps nextImage within range, and gonum's Dsterf
	// from rescaling, where it panics.
	var diagonal, beside []float64
	unit := 1.0
	for range iterations {
		length := Norm(next)
		if len(diagonal) > 0 && !(length > 1e-12) {
			break
		}
		v, previous = previous, v
		ScaleTo(v, 1/length, next)
		ScaleTo(image, 1/length, nextImage)
		curvature := Dot(image, image)
		if len(diagonal) == 0 {
			unit = cmp.Or(curvature, 1)
		}
		Combine(next, -curvature/unit, v, -length, previous)
		Scale(1/unit, image)
		clear(nextImage)
		addNormalPass(a, nextImage, next, image, previous)
		diagonal, beside = append(diagonal, curvature/unit), append(beside, length)
	}
	gonum.Implementation{}.Dsterf(len(diagonal), diagonal, beside[1:])
	return math.Sqrt(unit * diagonal[len(diagonal)-1])
}

// addNormalPass adds Aᵀr to x, and then A·x to sum. It reads a dense A only once.
func addNormalPass(a Operator, sum, x, r, scratch []float64) {
	dense, ok := a.(*Dense)
	if !ok {
		a.TransposeProduct(scratch, r)
		Combine(x, 1, x, 1, scratch)
		a.AddProduct(sum, x)
		return
	}
	for g := range a.Groups() {
		part := a.Part(x, g)
		dense.Correlate(part, part, g, r)
		dense.Accumulate(sum, g, part)
	}
}
