// Package sbl is Tipping's sparse Bayesian learning (2001) with one variance for each group:
// [posterior.Gaussian.Learn] from equal variances, on the columns as they are given. Unlike
// package bsbl it learns no correlation and prunes hardly anything, so with few active groups it
// also fits some of the noise.
package sbl

import (
	"context"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
)

// Method is sparse Bayesian learning's row of the table.
var Method = solver.Method{
	Name: "sbl", Label: prox.Label{Text: "sbl"}, Needs: solver.Columns, Revision: "1",
	Bytes:     func(s solver.Shape) float64 { return 8 * (posterior.Values(s.Rows, s.Cols) + 12*s.Values()) },
	Algorithm: "sbl", New: func() solver.Solver { return new(learner) },
}

// firstNoise is the first guess at the noise, as a part of the energy of b.
const firstNoise = 1e-2

var limits = linalg.Limits{Tolerance: 1e-6, Iterations: 150}

type learner struct {
	problem  posterior.Problem
	gaussian posterior.Gaussian
}

func (s *learner) Solve(ctx context.Context, p *solver.Problem, o solver.Options) (result solver.Result) {
	s.problem.Prepare(p.A, p.B, posterior.Setup{Model: posterior.Model{CommonScale: true}})
	s.gaussian.Start(&s.problem)
	_, settled := s.gaussian.Learn(s.problem.FlatVariance(), firstNoise, posterior.Learning{Limits: limits}, func(x []float64) bool {
		result.X = s.problem.Restore(result.X, x)
		result.Iterations++
		o.Show(result.X)
		return ctx.Err() == nil
	})
	result.Status = solver.ConvergedIf(settled)
	return result
}
