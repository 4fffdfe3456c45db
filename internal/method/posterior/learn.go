package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// pruneRatio is the part of the largest variance below which a group is dropped for good.
const pruneRatio = 1e-10

// Learning says how the variances of the groups are learned.
type Learning struct {
	linalg.Limits
	Shared bool // all groups have one variance
	// Penalty is added to each group's degrees of freedom. Its variance then falls to zero unless its
	// χ² on d values exceeds d + 2·Penalty + 2√(Penalty·(d + Penalty)), which noise alone seldom does.
	Penalty float64
}

// Learn is sparse Bayesian learning with one variance for each group, and no correlation inside it.
// From the given start, MacKay's updates learn the noise and those variances, which it leaves in
// variance. A column whose variance is zero stays out.
//
// It shows each iterate to observe, and gives up if that returns false. It also reports whether
// the relative change in x fell below the tolerance.
func (g *Gaussian) Learn(variance []float64, noise float64, how Learning, observe func(x []float64) bool) (Estimate, bool) {
	p := g.p
	e, settled := Estimate{X: make([]float64, p.A.Cols()), Noise: noise}, false
	for i := 0; i < how.Iterations && !settled; i++ {
		last := e.X
		e = g.step(variance, e.Noise, how)
		settled = floats.Distance(e.X, last, 2) <= how.Tolerance*linalg.Norm(e.X)
		// Early iterates are too blurred for their signs to count.
		if p.NonNegative && (settled || 2*i >= how.Iterations) && p.dropNegative(variance, e.X) {
			settled = false
		}
		if !observe(e.X) {
			return e, false
		}
	}
	return e, settled
}

// step returns the estimate under the given variances, and then learns them from it.
func (g *Gaussian) step(variance []float64, noise float64, how Learning) Estimate {
	p, f := g.p, g.Update(nil, variance, noise)
	e := Estimate{
		X: slices.Clone(f.X), Variance: make([]float64, len(variance)), Noise: f.noise(p.Rows), DOF: floats.Sum(f.DOF),
		Prior: slices.Clone(variance),
	}
	for j, dof := range f.DOF {
		e.Variance[j] = variance[j] * (1 - dof)
	}
	support := p.SupportOf(variance)
	e.Evidence = p.Evidence(support, g.logDet(variance, noise), noise, e.DOF, how.Shared)
	e.Significant = e.Evidence > p.logJacobian-math.Log(falseAlarm) && p.Significant(support, g.residual, e.DOF)
	p.relearn(variance, f, how)
	return e
}

// relearn sets each group's variance to its energy for each degree of freedom.
func (p *Problem) relearn(variance []float64, f *Fit, how Learning) {
	learn := func(variance, x, dof []float64) {
		learned := linalg.Dot(x, x) / (floats.Sum(dof)*float64(p.Vectors) + how.Penalty)
		for j, v := range variance {
			if v > 0 {
				variance[j] = learned
			}
		}
	}
	if how.Shared {
		learn(variance, f.X, f.DOF)
		return
	}
	for g := range p.A.Groups() {
		learn(p.Base.Part(variance, g), p.A.Part(f.X, g), p.Base.Part(f.DOF, g))
	}
	least := pruneRatio * floats.Max(variance)
	for j, v := range variance {
		if v < least {
			variance[j] = 0
		}
	}
}

// dropNegative raises x to zero, and leaves out the columns where nothing of it remains. It
// reports whether there were any.
func (p *Problem) dropNegative(variance, x []float64) (dropped bool) {
	p.Clamp(x)
	for j, energy := range p.Energies(x) {
		if energy == 0 && variance[j] > 0 {
			variance[j], dropped = 0, true
		}
	}
	return dropped
}

// EvenVariance returns for each column of a support the variance at which all alike would explain b.
func (p *Problem) EvenVariance(support []float64) []float64 {
	columns, variance := SupportColumns(support), make([]float64, len(support))
	for _, j := range columns {
		variance[j] = float64(p.Rows) / float64(len(columns))
	}
	return variance
}

// FlatVariance is EvenVariance for all columns.
func (p *Problem) FlatVariance() []float64 {
	return slices.Repeat([]float64{float64(p.Rows) / float64(p.Base.Cols())}, p.Base.Cols())
}
