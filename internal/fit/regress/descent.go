package regress

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// blockDescent is block coordinate descent: prox steps in one group after another. It settles which
// coefficients are zero.
type blockDescent struct {
	*iterate
	budget           *budget
	bound            *curvatureBound // shared with the entry thresholds, and raised here if it proves too low
	assumedCurvature float64         // of the loss, in the last sweeps
}

const (
	// maxSweeps limits the sweeps before a Newton step, even if the support is still changing.
	maxSweeps = 10
	// The assumed curvature is divided by curvatureFall in each round, and multiplied by curvatureRise
	// while sweeps raise the objective. Rising faster keeps the failures to two in three rounds.
	curvatureFall, curvatureRise = 4, 8
	// marginRise widens the curvature bound after sweeps at that bound have raised the objective.
	marginRise = 4
)

// reset forgets the curvatures of the last λ.
func (s *blockDescent) reset() { s.assumedCurvature, s.bound.margin = 0, initialMargin }

// descend lowers the objective by sweeps. A loss that is not quadratic is replaced by a quadratic with one
// curvature for all rows. That curvature starts at the rows' mean, and is raised until the sweeps lower
// the true objective, as they must at the loss's greatest curvature.
func (s *blockDescent) descend(ctx context.Context) {
	if s.quadratic() {
		s.sweeps(ctx, s.residual, 1)
		s.value = linalg.Dot(s.residual, s.residual) / 2
		return
	}
	s.save()
	s.assumedCurvature = min(max(s.assumedCurvature/curvatureFall, s.meanCurvature()), s.bound.value)
	for s.budget.remains(ctx) {
		s.sweeps(ctx, slices.Clone(s.residual), s.assumedCurvature)
		if s.acceptMove(ctx) {
			return
		}
		s.rollBack(ctx)
		if s.assumedCurvature == s.bound.value {
			s.bound.margin *= marginRise
			return
		}
		s.assumedCurvature = min(curvatureRise*s.assumedCurvature, s.bound.value)
	}
}

// sweeps takes a prox step in each working group in turn, and repeats until the support is unchanged. It
// keeps r equal to the residual of the quadratic with the assumed curvature.
//
// Each group's step is as long as the norm of its own columns allows. A step in all groups at once must be
// much shorter, and under a non-convex penalty a short step can neither add a group nor drop one.
func (s *blockDescent) sweeps(ctx context.Context, r []float64, assumedCurvature float64) {
	// Where centring is deferred, the residual is r + Q·deferred, and its correlation has two sparse
	// terms.
	deferred := make([]float64, len(s.u))
	var v []float64
	for i, settled := 0, false; i < maxSweeps && !settled && s.budget.remains(ctx); i++ {
		s.budget.countIteration(s.iterate)
		settled = true
		for _, g := range s.working {
			x := s.part(s.x, g)
			v = append(v[:0], make([]float64, len(x))...)
			if s.term.deferredOverlap != nil {
				s.term.deferredOverlap.Correlate(v, v, g, deferred)
			}
			s.correlate(v, g, r)
			settled = s.proxStep(g, x, v, assumedCurvature) && settled
			if linalg.IsZero(v) {
				continue
			}
			s.term.stored.Accumulate(r, g, v)
			if s.term.deferredOverlap != nil {
				floats.Scale(-1, v)
				s.term.deferredOverlap.Accumulate(deferred, g, v)
			}
		}
	}
	s.centre(r)
}

// proxStep updates group g's coefficients x from its correlation v. It overwrites v with
// assumedCurvature·(old x − new x), and reports whether the support is unchanged.
func (s *blockDescent) proxStep(g int, x, v []float64, assumedCurvature float64) bool {
	step := stepLength(s.term.groupNorms[g], assumedCurvature)
	floats.AddScaledTo(v, x, step, v)
	s.penalty.applyProx(g, v, step)
	same := true
	for j, old := range x {
		same = same && (old == 0) == (v[j] == 0)
		x[j], v[j] = v[j], assumedCurvature*(old-v[j])
	}
	return same
}

// stepLength returns the longest safe step in a group whose columns have this norm, if no row's curvature
// is above the assumed one. The step is finite for an empty group too.
func stepLength(norm, assumedCurvature float64) float64 {
	return 1 / max(assumedCurvature*norm*norm, minLength*minLength*minLength)
}
