// Package tuned recovers a group-sparse signal from A, b and the groups alone.
package tuned

import (
	"math"

	"grouprecover/internal/fista"
	"grouprecover/internal/kernel"
	"grouprecover/internal/lsq"
	"grouprecover/internal/prox"
)

// Solver holds one problem in the form that the search uses. The zero Solver is ready for Prepare.
type Solver struct {
	a      *kernel.Matrix
	b      []float64
	white  kernel.Matrix
	whiteB []float64
	core   fista.Solver
	fit    lsq.Fit
}

// Result is a recovered signal.
type Result struct {
	X []float64
	// Sparse reports that X explains b with clearly fewer columns than A has rows.
	Sparse bool
}

// Prepare takes in a problem; b is padded. Recover can then be called for any penalty.
func (s *Solver) Prepare(a *kernel.Matrix, b []float64) {
	s.a, s.b = a, b
	s.whiteB = whiten(&s.white, a, b)
}

// Recover shows observe each iterate, and gives up if that returns false.
func (s *Solver) Recover(penalty prox.Penalty, observe func(x []float64) bool) Result {
	x := kernel.Vector(nil, s.a.Cols())
	s.white.TransposeProduct(x, s.whiteB)
	scale := math.Sqrt(kernel.Dot(x, x) / float64(s.a.Groups()))
	s.core.Restarts = true
	s.core.Start(&s.white, s.whiteB, nil)
	for i := range 1500 {
		t := float64(i) / 1500
		p := prox.Penalty{P: penalty.P, Q: 1 + t*(penalty.Q-1)}
		s.core.Set(fista.Objective{Penalty: p, Lambda: 0.05 * math.Pow(0.007, t) * math.Pow(scale, 2-p.Q)}, 1)
		if s.core.Step(); !observe(s.core.X()) {
			break
		}
	}
	x = x[:copy(x, s.core.X())]
	s.fit.Refit(s.a, s.b, x)
	return Result{X: x, Sparse: s.fit.Rank() < s.a.Rows()}
}
