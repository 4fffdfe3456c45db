// Package auto recovers a group-sparse signal with nothing to set, and estimates its own error.
//
// Under one model it finds candidates for the support, chooses among them by their evidence
// (support.go), and takes the posterior of x around the choice (posterior.go). It does that under
// the plain model, and then under each other that the answer hints at (models.go). The result is the
// geometric median of all those posteriors, weighted by their evidence, and its estimated error is
// their spread (result.go), or more if the result is unstable (stability.go).
package auto

import (
	"context"
	"math"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/tuned"
	"grouprecover/internal/prox"
)

// Solver keeps its memory between problems. The zero Solver is ready for use.
type Solver struct {
	problem  posterior.Problem
	gaussian posterior.Gaussian
	tuned    tuned.Solver
	monitor  posterior.Monitor
}

// Recover solves Ax ≈ b, with the free columns and the constraint that setup describes. It shows
// each iterate to observe, unless that is nil.
func (s *Solver) Recover(ctx context.Context, a linalg.Operator, b []float64, setup posterior.Setup, observe func(x []float64)) Result {
	s.monitor = posterior.Monitor{Context: ctx, Problem: &s.problem, Observe: observe}
	base, _ := linalg.Base(a)
	_, stored := base.(*linalg.Dense)
	setup.MatrixFree = setup.MatrixFree || !isFactored(base.Rows(), base.Cols(), stored)
	s.prepare(a, b, setup)
	best := s.fitModel(nil, math.Inf(-1))
	h, noiseRank, fits := newHints(best), s.problem.NoiseRank, []*modelFit{best}
	best.score -= h.cost(best.model)
	for _, list := range alternatives {
		misses := 0
		for _, setup.Model = range list(h, best) {
			if misses == maxMisses || s.monitor.Stopped() {
				break
			}
			s.prepare(a, b, setup)
			s.problem.NoiseRank = noiseRank
			f := s.fitModel(best, best.score+h.cost(setup.Model)-maxEvidenceGap)
			f.score -= h.cost(f.model)
			if misses++; isPromising(f.model, f.score-best.score) {
				misses = 0
			}
			if fits = append(fits, f); f.score > best.score {
				best = f
			}
		}
	}
	r := s.pool(fits)
	if setup.Model = best.model; setup.PeakWidth > 0 {
		r.EstimatedError = max(r.EstimatedError, widthSensitivity(r.X, best, fits))
	} else if x, spread := s.subsample(a, b, setup, best, r); spread > maxSpreadRatio*r.EstimatedError {
		r.X, r.EstimatedError, best.reason = x, spread, Unstable
	}
	for i := 0; setup.NonNegative && i < len(r.X); i++ {
		r.X[i] = max(r.X[i], 0)
	}
	return s.judge(r, best)
}

// RecoverWith is Recover under the plain model alone, with the search of one penalty and no test
// of stability. It makes A dense.
func (s *Solver) RecoverWith(ctx context.Context, penalty prox.Power, a linalg.Operator, b []float64, setup posterior.Setup) Result {
	s.prepare(a, b, setup)
	return s.searchWith(ctx, penalty, nil)
}

func (s *Solver) searchWith(ctx context.Context, penalty prox.Power, observe func(x []float64)) Result {
	s.monitor = posterior.Monitor{Context: ctx, Problem: &s.problem, Observe: observe}
	f := s.newFit(math.Inf(-1))
	f.considerFit(s.tuned.Search(penalty))
	f.sample()
	f.finish()
	return s.judge(s.pool([]*modelFit{f}), f)
}

func (s *Solver) prepare(a linalg.Operator, b []float64, setup posterior.Setup) {
	s.problem.Prepare(a, b, setup)
	s.monitor.Problem = &s.problem
	s.gaussian.Start(&s.problem)
	s.tuned.Start(&s.monitor)
}

// isFactored reports whether a matrix of this size is copied and factored, given whether it is
// already stored dense. Otherwise only its products are used.
func isFactored(rows, cols int, dense bool) bool {
	entries := float64(rows) * float64(cols)
	return entries <= 1<<22 || dense && entries*float64(min(rows, cols)) <= 1<<36
}
