package posterior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// StepLimits gain a few digits of a solution by conjugate gradients.
var StepLimits = linalg.Limits{Tolerance: 1e-3, Iterations: 50}

// iterative is the linear step by conjugate gradients, for sites that all have one variance. That
// makes the iteration vector approximate message passing (Rangan, Schniter and Fletcher, 2019).
type iterative struct {
	ctx context.Context
	p   *Problem
}

// ridge returns the x that minimises ‖Ax − b‖² + weight·‖x‖².
func (s iterative) ridge(a linalg.Operator, b []float64, weight float64) []float64 {
	x := linalg.Vector(nil, a.Cols())
	linalg.FitSupport(s.ctx, x, a, b, slices.Repeat([]bool{true}, len(x)), slices.Repeat([]float64{weight}, len(x)), StepLimits)
	return x
}

func (s iterative) Update(mean, variance []float64, noise float64) *Fit {
	p, weight := s.p, noise/variance[0]
	x := s.ridge(p.A, p.Residual(mean), weight)
	linalg.Combine(x, 1, mean, -1, x)

	// The degrees of freedom sum to the trace of A·R, or of R·A, where R is ridge regression's matrix.
	// One probe of the smaller product estimates that.
	probe, image := Probe(min(p.Base.Rows(), p.Base.Cols()), 0), linalg.Vector(nil, p.Base.Rows())
	floats.Scale(1/rootMeanSquare(probe), probe)
	if p.Base.Rows() < p.Base.Cols() {
		p.Base.AddProduct(image, s.ridge(p.Base, probe, weight))
	} else {
		p.Base.AddProduct(image, probe)
		image = s.ridge(p.Base, image, weight)
	}
	dof := min(max(linalg.Dot(probe, image)/float64(p.Base.Cols()), 1e-12), 1-1e-12)
	return &Fit{X: x, DOF: slices.Repeat([]float64{dof}, p.Base.Cols()), Misfit: math.Pow(linalg.Norm(p.Residual(x)), 2) / float64(p.Vectors)}
}
