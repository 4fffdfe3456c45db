package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/tuned"
)

const (
	// A support is sampled if its separation is under coherent. If the fit is resolved it must be under
	// nearlyParallel, since sampling would make an easy problem twenty times as slow.
	coherent, nearlyParallel = 0.25, 0.1
	// A chain's evidence is divided by temperature before it becomes a weight, since it is the mean of few draws.
	temperature = 2
	// minSBLWeight is the least weight of the SBL estimate when the support is too large to sample.
	minSBLWeight = 0.1
	// A column starts a pursuit if its posterior mean lies this many standard deviations from zero.
	minZScore = 2
)

// draw is one component of a posterior, in the caller's units.
type draw struct {
	x                 []float64
	deviation, weight float64
}

func (f *modelFit) addDraw(e posterior.Estimate, weight float64) {
	f.draws = append(f.draws, draw{f.p.Restore(nil, e.X), f.p.Deviation(e), weight})
}

// sample draws from the posterior over supports, if other columns come near the best support.
func (f *modelFit) sample() {
	p := f.p
	if f.Dependent {
		f.separation = 0
		f.addDraw(f.Estimate, 1)
	}
	if p.MatrixFree || f.s.monitor.Stopped() {
		return
	}
	f.separation = p.Separation(posterior.SupportColumns(f.Prior))
	if f.separation > coherent || f.separation > nearlyParallel && (f.resolved || p.ChainCount(f.Prior) == 0) {
		return
	}
	if !p.HasBasis() { // under a basis, startFrom has done this
		f.considerSBL()
	}
	start := f.Estimate
	chains := f.s.gaussian.Sample(f.s.monitor.Context, start, f.minEvidence)
	if chains == nil { // SBL shares x out among equal columns, and its variances show what is not known
		_, learned := f.learn()
		weight := min(max(p.RelativeError(learned)/maxConvergedError, minSBLWeight), 1)
		f.addDraw(start, 1-weight)
		f.addDraw(learned, weight)
		return
	}
	evidence := make([]float64, len(chains))
	for i, chain := range chains {
		for _, e := range chain {
			evidence[i] += e.Evidence / float64(len(chain)) / temperature
			f.consider(e)
		}
	}
	for i, weight := range softmax(evidence) {
		for _, e := range chains[i] {
			if slices.Equal(posterior.SupportColumns(e.Prior), posterior.SupportColumns(start.Prior)) {
				e = start // which may be exact
			}
			f.addDraw(e, weight/float64(len(chains[i])))
		}
	}
}

// propagate takes the posterior from expectation propagation, under a learned prior.
func (f *modelFit) propagate() {
	p := f.p
	variance, noise := p.FlatVariance(), posterior.InitialNoise
	// Near the limit of recovery the iteration finds the support only if it starts from a fit that has
	// it. Where A's rows are orthogonal nothing tells noise from many tiny groups, so the iteration
	// keeps the shares of the residual that the two start with.
	tail := f.tailShare()
	if f.Significant && f.cause() != Coherent {
		floats.Scale(tail*f.Noise, variance)
		floats.Add(variance, p.Energies(f.X))
		noise = (1 - tail) * max(f.Noise, posterior.MinNoise)
	}
	e := f.s.gaussian.Propagate(&f.s.monitor, variance, noise)
	if p.MatrixFree {
		// A pursuit takes whole groups, so only this second one can find the zeros inside them.
		p.PoolParts(e.Variance)
		x, energies := linalg.Vector(nil, len(e.X)), p.Energies(e.X)
		for i, j := range p.ColumnOf {
			if energies[j] > minZScore*minZScore*e.Variance[j] {
				x[i] = e.X[i]
			}
		}
		f.consider(tuned.Pursue(&f.s.monitor, x))
		// On a sparse A the cavities are far from Gaussian, and the iteration can diverge.
		distance := floats.Distance(p.Restore(nil, e.X), p.Restore(nil, f.X), 2)
		if f.resolved || f.Significant && !(distance <= 2*math.Hypot(p.Deviation(f.Estimate), f.unfitted(tail))) {
			return
		}
	}
	f.addDraw(e, 1)
}

// unfitted returns the length of the x that would explain a share of the residual.
func (f *modelFit) unfitted(share float64) float64 {
	return f.p.Deviation(posterior.Estimate{Variance: f.p.FlatVariance()}) * math.Sqrt(share*f.Noise)
}

// finish sums up the posterior. With no draws so far, that is the Gaussian on the best support.
func (f *modelFit) finish() {
	if f.draws == nil {
		f.addDraw(f.Estimate, 1)
	}
	if !f.Significant { // the residual may be signal
		for i := range f.draws {
			f.draws[i].deviation = math.Hypot(f.draws[i].deviation, f.unfitted(1))
		}
	}
	x, relativeError := geometricMedian(f.draws)
	f.x, f.residual, f.score, f.reason = x, f.p.Residual(f.X), f.Evidence, f.cause()
	f.resolved = f.resolved && relativeError < LargeError
}
