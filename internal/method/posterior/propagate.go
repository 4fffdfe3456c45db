package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

const (
	// damping is the part of a site's precision that an iteration keeps. Damping its variance
	// instead lets one uncertain value upset all the others.
	damping       = 0.5
	maxIterations = 60
	// The iteration ends when x moves by less than this part of its own estimated error.
	tolerance = 0.01
	// A site's variance is kept within these multiples of the variance that it is matched against.
	minSiteRatio, maxSiteRatio = 1e-6, 1e3
)

// linearStep finds the posterior of x where each value has a Gaussian prior.
type linearStep interface {
	Update(mean, variance []float64, noise float64) *Fit
}

// Propagate is expectation propagation (Minka, 2001). A Gaussian, its site, stands in for the
// prior of each value. Taking a site out of the posterior leaves the cavity: what b and the other
// sites say of that value. The true prior then gives its moments, and the site is moved to match
// them. The sites and the noise start from the given variances.
func (g *Gaussian) Propagate(monitor *Monitor, variance []float64, noise float64) Estimate {
	p, step := g.p, linearStep(g)
	if p.MatrixFree {
		step = iterative{monitor.Context, p}
	}
	pool(p, variance)
	newEstimate := func() Estimate {
		return Estimate{X: linalg.Vector(nil, p.A.Cols()), Variance: slices.Clone(variance), Noise: noise}
	}
	e, site, cavity, last := newEstimate(), newEstimate(), newEstimate(), linalg.Vector(nil, p.A.Cols())
	model := newPrior(p)
	for range maxIterations {
		fit := step.Update(site.X, site.Variance, e.Noise)
		e.Noise, e.DOF = math.Sqrt(e.Noise*fit.noise(p.Rows)), floats.Sum(fit.DOF)
		for j, dof := range fit.DOF {
			cavity.Variance[j] = site.Variance[j] * (1 - dof) / dof
		}
		for i, j := range p.ColumnOf {
			cavity.X[i] = site.X[i] + (fit.X[i]-site.X[i])/fit.DOF[j]
		}
		copy(last, e.X)
		model.denoise(e, cavity)
		change := floats.Distance(e.X, last, 2) / math.Sqrt(floats.Sum(e.Variance)*float64(p.Vectors))
		if !monitor.Show(e.X) || !(change > tolerance) {
			break
		}
		matchMoments(p, site, e, cavity)
	}
	return sparsify(p, e)
}

// matchMoments moves the sites toward those that would turn the cavity into e. Pooling the ratios of
// the two variances steadies the iteration.
func matchMoments(p *Problem, site, e, cavity Estimate) {
	ratios := floats.DivTo(make([]float64, len(e.Variance)), e.Variance, cavity.Variance)
	pool(p, ratios)
	moves := make([]float64, len(ratios))
	for j, kept := range ratios {
		ratios[j] = min(max(kept/max(1-kept, 0), minSiteRatio), maxSiteRatio)
		fresh := ratios[j] * cavity.Variance[j]
		moves[j] = (1 - damping) * site.Variance[j] / (damping*fresh + (1-damping)*site.Variance[j])
		site.Variance[j] += moves[j] * (fresh - site.Variance[j])
	}
	for i, j := range p.ColumnOf {
		site.X[i] += moves[j] * (e.X[i] + ratios[j]*(e.X[i]-cavity.X[i]) - site.X[i])
	}
}

// pool replaces the value of each column with the mean over its group, or if MatrixFree over all.
func pool(p *Problem, values []float64) {
	for lo, hi := 0, len(values); lo < len(values); lo = hi {
		if !p.MatrixFree {
			_, hi = p.Base.Span(p.Base.GroupOf(lo))
		}
		mean := floats.Sum(values[lo:hi]) / float64(hi-lo)
		clear(values[lo:hi])
		floats.AddConst(mean, values[lo:hi])
	}
}

// sparsify zeroes the least groups of a posterior mean, which is nowhere exactly zero, for as long
// as that adds under a hundredth to its expected error.
func sparsify(p *Problem, e Estimate) Estimate {
	order, energies := make([]int, p.A.Groups()), make([]float64, p.A.Groups())
	weighed := p.basisSquares(p.Energies(e.X))
	for g := range energies {
		energies[g] = floats.Sum(p.Base.Part(weighed, g))
	}
	floats.Argsort(energies, order)
	allowed := 0.02 * floats.Sum(p.basisSquares(e.Variance))
	for k, g := range order {
		allowed -= energies[k]
		if allowed < 0 {
			break
		}
		clear(p.A.Part(e.X, g))
	}
	return e
}
