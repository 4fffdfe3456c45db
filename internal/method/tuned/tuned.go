// Package tuned finds the support of a group-sparse signal from A, b and the groups alone, with
// every step size and threshold taken from the data.
//
// After whitening the rows it works in rounds. Each round searches for the active groups, refits
// by least squares on the part of the support that has most evidence, and searches what is left of
// b for smaller groups. It stops once a fit is too good to be chance. [Pursue] does the same job
// where A is known only by its products.
package tuned

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/prox"
)

// rounds holds the length of each round's search. Easy problems end with the first.
var rounds = [...]int{100, 300, 600, 1400}

const (
	// rescaledIterations is the length of a search for smaller groups.
	rescaledIterations = 40
	maxRescalings      = 20

	// A significant fit may still lack groups that pass for noise. It is trusted at once if the
	// variance of its residual is under lowNoise, and otherwise when a second round finds it too.
	lowNoise = 1e-3
	// HighNoise is the variance of a residual above which even a trusted fit does not end the search.
	HighNoise = 0.03
)

// Solver searches one dense problem. The zero Solver is ready for Start.
type Solver struct {
	monitor *posterior.Monitor
	p       *posterior.Problem
	penalty prox.Power
	white   whitened // empty until a search needs it
	fit     linalg.LeastSquares
}

// Start turns to the problem of a monitor, which is shown each iterate. It reuses s's memory.
func (s *Solver) Start(monitor *posterior.Monitor) {
	s.monitor, s.p, s.white.a = monitor, monitor.Problem, nil
}

// Search returns the best least-squares fit that a penalty leads to. Its Prior marks the support,
// and it has no Variance.
func (s *Solver) Search(penalty prox.Power) posterior.Estimate {
	s.penalty = penalty
	if s.white.a == nil {
		s.white.prepare(s.p)
	}
	best := s.pass(nil)
	search := s.newSearch(best)
	trusted, convex := true, penalty.Q == 1 // a convex search has no other minimum to find
	for round := 0; round < len(rounds) && best.variance > roundingVariance; round++ {
		s.run(search, rounds[round], round == 0)
		found := s.searchResidual(s.refit(search.x))
		repeated := math.Abs(found.evidence-best.evidence) < 1
		if found.evidence > best.evidence {
			best = found
		}
		// With a third of the rows to spare, a small residual leaves a longer search nothing to find.
		overdetermined := round > 0 && best.variance < HighNoise && 3*best.residualDOF > s.p.Rows
		trusted = best.significant && (best.variance < lowNoise || repeated || overdetermined)
		if trusted && best.variance < HighNoise || s.monitor.Stopped() || convex && round > 0 {
			break
		}
	}
	return s.estimate(best, trusted)
}

// RefitEntries is the least-squares fit on those single entries of x that have most evidence.
func (s *Solver) RefitEntries(x []float64) posterior.Estimate {
	s.penalty.P = 1
	found := s.refit(x)
	return s.estimate(found, found.variance < HighNoise)
}

// estimate exports a fit. Its support keeps the columns of a group that depend on the others, and
// so have no coefficient.
func (s *Solver) estimate(m candidate, trusted bool) posterior.Estimate {
	prior := make([]float64, s.p.Base.Cols())
	for _, j := range s.rank(m.x) {
		floats.AddConst(1, prior[j:j+s.p.Parts])
	}
	return posterior.Estimate{X: m.x, Noise: m.variance, Prior: prior, Evidence: m.evidence, Significant: m.significant && trusted}
}

// searchResidual searches again with the thresholds scaled to the residual, while the evidence rises.
// A search sees only groups within a factor of about ten of the largest that it has not yet fitted.
func (s *Solver) searchResidual(best candidate) candidate {
	for range maxRescalings {
		if !best.significant || best.variance <= roundingVariance || s.monitor.Stopped() {
			break
		}
		search := s.newSearch(best)
		s.run(search, rescaledIterations, false)
		next := s.refit(search.x)
		if !(next.evidence > best.evidence+1) {
			break
		}
		best = next
	}
	return best
}
