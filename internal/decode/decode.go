// Package decode runs one method on one generated problem and measures its error. It is
// the only place where a solver and the true signal meet: the oracle is told the support,
// and every other method gets A, b and the groups.
package decode

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/amp"
	"grouprecover/internal/fista"
	"grouprecover/internal/lsq"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
	"grouprecover/internal/tuned"
)

// Algorithm is a way to recover the signal.
type Algorithm int

// The algorithms.
const (
	Proximal Algorithm = iota // the paper's iteration, with a fixed λ and step
	Tuned                     // continuation, with its schedule taken from the data
	AMP                       // approximate message passing
	Oracle                    // least squares on the true support
)

// Request is one run.
type Request struct {
	Algorithm    Algorithm
	Penalty      prox.Penalty // for Proximal and Tuned
	Lambda, Step float64      // for Proximal
	Iterations   int          // for Proximal
	// Trace, if not nil, receives the relative error after each iteration. Past the last
	// iteration it holds the final error.
	Trace []float64
}

// Outcome is the result of a run.
type Outcome struct {
	RelError   float64 // ‖x − x̄‖/‖x̄‖; +Inf if the run diverged, and never NaN
	Diverged   bool
	Iterations int
}

// Worker holds one problem and the solvers' memory. The zero Worker is ready for Load. An
// outcome never depends on what the Worker did before.
type Worker struct {
	problem  synth.Problem
	size     float64 // ‖x̄‖
	proximal fista.Solver
	tuned    tuned.Solver
	prepared bool // tuned has seen this problem
	fit      lsq.Fit
}

// Load generates the problem of a valid spec.
func (w *Worker) Load(spec synth.Spec) {
	w.problem.Generate(spec)
	w.size, w.prepared = floats.Norm(w.problem.X, 2), false
}

// Run solves the loaded problem. It fails only when ctx is done.
func (w *Worker) Run(ctx context.Context, request Request) (Outcome, error) {
	var outcome Outcome
	x := w.solve(request, func(x []float64) bool {
		if outcome.Iterations < len(request.Trace) {
			request.Trace[outcome.Iterations] = w.relativeError(x)
		}
		outcome.Iterations++
		return ctx.Err() == nil
	})
	outcome.RelError = w.relativeError(x)
	outcome.Diverged = math.IsInf(outcome.RelError, 1)
	for i := outcome.Iterations; i < len(request.Trace); i++ {
		request.Trace[i] = outcome.RelError
	}
	return outcome, ctx.Err()
}

// solve returns the answer, or nil for a run that diverged. It shows observe each iterate,
// and stops if that returns false.
func (w *Worker) solve(request Request, observe func(x []float64) bool) []float64 {
	a, b := &w.problem.A, w.problem.B
	switch request.Algorithm {
	case Oracle:
		x := slices.Clone(w.problem.X)
		w.fit.Refit(a, b, x)
		return x
	case AMP:
		return amp.Recover(a, b, observe)
	case Tuned:
		if !w.prepared {
			w.tuned.Prepare(a, b)
			w.prepared = true
		}
		return w.tuned.Recover(request.Penalty, observe).X
	default:
		s := &w.proximal
		s.Start(a, b, nil)
		s.Set(fista.Objective{Penalty: request.Penalty, Lambda: request.Lambda}, request.Step)
		for range request.Iterations {
			if s.Step(); s.Diverged() {
				return nil
			}
			if !observe(s.X()) {
				break
			}
		}
		return s.X()
	}
}

func (w *Worker) relativeError(x []float64) float64 {
	if x == nil {
		return math.Inf(1)
	}
	squares := 0.0
	for j, truth := range w.problem.X {
		squares += (x[j] - truth) * (x[j] - truth)
	}
	if math.IsNaN(squares) {
		return math.Inf(1)
	}
	return math.Sqrt(squares) / w.size
}
