package posterior

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// Estimate is an answer in the Problem's units, with what is believed of its error.
type Estimate struct {
	X        []float64
	Variance []float64 // of the error in a value, for each column
	Noise    float64   // the variance of the noise
	DOF      float64   // the degrees of freedom of one vector's fit

	// These describe an answer that has a support.
	Prior       []float64 // the variance of each column before b is seen; 0 outside the support
	Dependent   bool      // a pursuit found that the support's columns depend on each other
	Evidence    float64   // see [Problem.Evidence]
	Significant bool      // see [Problem.Significant]
}

// Deviation returns the root of the expected ‖x − x̄‖², in the caller's units.
func (p *Problem) Deviation(e Estimate) float64 {
	deviations := p.basisSquares(e.Variance)
	for j, v := range deviations {
		deviations[j] = math.Sqrt(max(v, 0)*float64(p.Vectors)) * p.Units[j]
	}
	return linalg.Norm(deviations)
}

// basisSquares turns the variances or energies of z into what they add to those of x = Kz.
func (p *Problem) basisSquares(squares []float64) []float64 {
	weighed := slices.Clone(squares)
	for j := 0; p.basis != nil && j < len(weighed); j++ {
		_, values := p.basis.Entries(j)
		weighed[j] *= linalg.Dot(values, values)
	}
	return weighed
}

// RelativeError returns the expected ‖x − x̄‖/‖x̄‖ in the caller's units, taking ‖x̄‖² as ‖x‖² plus the
// squared error. So it is at most 1, which says that nothing is known.
func (p *Problem) RelativeError(e Estimate) float64 {
	size, deviation := linalg.Norm(p.Restore(nil, e.X)), p.Deviation(e)
	if !(size > 0 && deviation < math.Inf(1)) {
		return 1
	}
	return deviation / math.Hypot(size, deviation)
}

// WellResolved reports whether three in four of the non-zero entries lie over eight standard
// deviations from zero. If more are faint, others are likely to lie just below what a fit could find.
func (p *Problem) WellResolved(e Estimate) bool {
	energies := p.Energies(e.X)
	columns, faint := SupportColumns(energies), 0
	for _, j := range columns {
		if energies[j] < 8*8*e.Variance[j] {
			faint++
		}
	}
	return 4*faint <= len(columns)
}

// Residual returns Ax − b.
func (p *Problem) Residual(x []float64) []float64 {
	r := linalg.Vector(nil, len(p.B))
	linalg.Residual(r, p.A, x, p.B)
	return r
}

// SupportColumns lists the columns whose value is positive.
func SupportColumns(values []float64) (columns []int) {
	for j, v := range values {
		if v > 0 {
			columns = append(columns, j)
		}
	}
	return columns
}
