package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/tuned"
	"grouprecover/internal/prox"
)

// minTrustedEvidence is needed of a resolved fit that has too few rows to spare to be significant.
const minTrustedEvidence = 20

var (
	supportLimits = linalg.Limits{Tolerance: 1e-2, Iterations: 10}
	sblLimits     = linalg.Limits{Tolerance: 1e-3, Iterations: 25}
)

// modelFit is the answer under one model: the support with most evidence, and the posterior around it.
type modelFit struct {
	s           *Solver
	p           *posterior.Problem // valid only until the next model is prepared
	model       posterior.Model
	minEvidence float64 // under which the model is not worth a search or a posterior

	posterior.Estimate // on the best support so far
	// resolved says that its entries stand well above their errors, so that no prior could improve it.
	resolved   bool
	separation float64 // of that support; see [posterior.Problem.Separation]

	draws        []draw    // the posterior
	x, residual  []float64 // the posterior's geometric median, and Ax − b on the best support
	score        float64   // the evidence, less the cost of the model's assumptions
	reason       Reason
	zeroResponse bool // b is zero, and not just because free columns used up the rows
}

func (s *Solver) newFit(minEvidence float64) *modelFit {
	p := &s.problem
	return &modelFit{s: s, p: p, model: p.Model, minEvidence: minEvidence, separation: 1, zeroResponse: linalg.IsZero(p.B) && p.Rows > 1}
}

// fitModel runs the algorithm under the prepared model. previous is the best fit under the models
// before it, or nil.
func (s *Solver) fitModel(previous *modelFit, minEvidence float64) *modelFit {
	f := s.newFit(minEvidence)
	if previous == nil || f.p.MatrixFree {
		f.search()
	} else {
		f.startFrom(previous)
	}
	if f.Evidence > minEvidence || f.model.PeakWidth > 0 { // among peaks, only sampling finds a good support
		f.sample()
	}
	if f.draws == nil && !f.resolved && f.Evidence > minEvidence && !s.monitor.Stopped() {
		f.propagate()
	}
	f.finish()
	return f
}

// consider takes a candidate if it has more evidence. If any was significant, b is not noise.
func (f *modelFit) consider(e posterior.Estimate) {
	significant := f.Significant || e.Significant
	if e.Evidence > f.Evidence || f.X == nil {
		trusted := e.Significant || e.Evidence > minTrustedEvidence && !f.p.MatrixFree
		f.Estimate, f.resolved = e, trusted && f.p.WellResolved(e) && f.p.RelativeError(e) < LargeError
	}
	f.Significant = significant
}

// search considers the supports that the tuned search finds: of whole groups, and if need be of entries.
func (f *modelFit) search() {
	if f.p.MatrixFree {
		f.consider(tuned.Pursue(&f.s.monitor, linalg.Vector(nil, f.p.A.Cols())))
		return
	}
	f.considerFit(f.s.tuned.Search(prox.Power{P: 2, Q: 0.5}))
	if !f.resolved && f.Significant {
		f.considerFit(f.s.tuned.RefitEntries(f.X))
	}
	if !f.resolved && !(f.Significant && f.Noise < tuned.HighNoise) {
		f.considerFit(f.s.tuned.Search(prox.Power{P: 1, Q: 0.5}))
	}
}

// considerFit considers the support of a least-squares fit. A Gaussian prior on it keeps nearly
// dependent columns from blowing up, and gives the shortest solution among dependent ones. Where the
// prior makes no difference least squares stays, since that is exact below [posterior.MinNoise].
func (f *modelFit) considerFit(fit posterior.Estimate) {
	e := f.onSupport(fit.Prior, fit.Noise, true)
	e.Significant = fit.Significant
	if floats.Distance(e.X, fit.X, 2) <= 1e-3*linalg.Norm(e.X) {
		if fit.Noise < posterior.MinNoise && f.p.RelativeError(e) < 1e-3 {
			floats.Scale(fit.Noise/posterior.MinNoise, e.Variance)
		}
		e.X, e.Evidence = fit.X, fit.Evidence
	}
	f.consider(e)
}

// startFrom considers the support that was chosen under another model, and then what else suits this one.
func (f *modelFit) startFrom(previous *modelFit) {
	support := slices.Clone(previous.Prior)
	// Which entries of a group are needed depends on its basis, and among coherent columns on their units.
	whole := f.model.EntryCorrelation != 0 || f.model.CommonScale && f.model.PeakWidth == 0 && previous.separation <= coherent
	for g := 0; whole && g < f.p.Base.Groups(); g++ {
		part := f.p.Base.Part(support, g)
		floats.AddConst(floats.Max(part), part)
	}
	f.consider(f.onSupport(support, previous.Noise, true))
	if f.model.CommonScale {
		f.Significant = f.Significant || previous.Significant
		if f.model.HasBasis() {
			f.considerSBL()
		}
		return
	}
	// The model of the noise is new, so earlier significance says nothing. Under equal weights, the
	// previous fit may have seen only the longest rows.
	f.consider(f.onSupport(support, previous.Noise, false))
	if f.Significant = false; f.Evidence > f.minEvidence || f.model.NoiseCorrelation == 0 && !previous.resolved {
		f.search()
	}
}

// considerSBL considers the groups that SBL keeps. It drops none until late, so coherent columns do
// not mislead it. A second run with a penalty then prunes.
func (f *modelFit) considerSBL() {
	variance, e := f.learn()
	how := posterior.Learning{Limits: sblLimits, Penalty: math.Log(float64(1+f.p.Base.Groups())) / 4}
	e, _ = f.s.gaussian.Learn(variance, e.Noise, how, f.running)
	f.consider(f.onSupport(variance, e.Noise, true))
}

// learn runs sparse Bayesian learning (SBL) on all columns, and returns their variances too.
func (f *modelFit) learn() (variance []float64, e posterior.Estimate) {
	variance = f.p.FlatVariance()
	e, _ = f.s.gaussian.Learn(variance, posterior.InitialNoise, posterior.Learning{Limits: sblLimits}, f.running)
	return variance, e
}

// onSupport returns the posterior on the columns of positive variance, with one variance for all
// groups or with one for each.
func (f *modelFit) onSupport(support []float64, noise float64, shared bool) posterior.Estimate {
	how := posterior.Learning{Limits: supportLimits, Shared: shared}
	e, _ := f.s.gaussian.Learn(f.p.EvenVariance(support), max(noise, posterior.MinNoise), how, f.running)
	return e
}

// running is the observer of iterates that are not shown.
func (f *modelFit) running([]float64) bool { return !f.s.monitor.Stopped() }
