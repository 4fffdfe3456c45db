package auto

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
)

const (
	// Columns count as coherent if they make the squared error this many times that of random ones.
	maxVarianceInflation = 4
	// Neither noise nor the tail of small groups gets less than minShare of a residual.
	minShare = 0.05
	// The rows are too few if the tail has more than this share.
	maxTailShare = 0.2
)

// Reason says why a recovery is inexact.
type Reason string

// The reasons.
const (
	Noise           Reason = "noise"
	CorrelatedNoise Reason = "correlated noise"
	UnequalRows     Reason = "unequal rows"
	Coherent        Reason = "coherent columns"
	Dependent       Reason = "dependent columns"
	Peaks           Reason = "peaks"
	Unstable        Reason = "unstable"
	TooFewRows      Reason = "too few rows"
)

// tailShare returns the share of the residual to put down to groups that were too small to find. They
// look just like noise, so the share goes by how fast the k found groups decay. The energies e of those
// have (Σe)²/(k·Σe²) near d/(d + 2) if each has d Gaussian values, and far less under a power law.
func (f *modelFit) tailShare() float64 {
	var energies []float64
	for g := range f.p.A.Groups() {
		if x := f.p.A.Part(f.X, g); !linalg.IsZero(x) {
			energies = append(energies, linalg.Dot(x, x))
		}
	}
	if !f.Significant || energies == nil {
		return 0.5
	}
	k := float64(len(energies))
	d := f.DOF * float64(f.p.Vectors) / k
	evenness := math.Pow(floats.Sum(energies)/linalg.Norm(energies), 2) / k * (d + 2) / d
	least := minShare
	if 2*f.DOF > float64(f.p.Rows) { // a fuller fit could hardly have been found
		least = 0.5
	}
	// Few Gaussian groups scatter down to about 0.85, where the share starts to rise.
	return min(max(1.2-1.4*evenness, least), 1-minShare)
}

// cause returns what most limits the accuracy of a fit.
func (f *modelFit) cause() Reason {
	p, columns := f.p, len(posterior.SupportColumns(f.Prior))
	random := f.Noise * f.DOF * float64(p.Rows) / max(float64(p.Rows)-f.DOF, 1)
	switch {
	case p.PeakWidth > 0:
		return Peaks
	case columns >= p.Rows:
		return TooFewRows
	case f.separation == 0:
		return Dependent
	case f.separation <= coherent || !p.CommonScale && floats.Sum(f.Variance) > maxVarianceInflation*random:
		return Coherent
	case p.NoiseCorrelation != 0:
		return CorrelatedNoise
	case p.Rows < p.Base.Cols() && f.tailShare() > maxTailShare:
		return TooFewRows
	}
	return Noise
}
