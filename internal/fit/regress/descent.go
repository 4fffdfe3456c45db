package regress

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// blockDescent settles which coefficients are zero, by prox steps in one group after another.
type blockDescent struct {
	*iterate
	budget           *budget
	bound            *curvatureBound // the one that let the groups in; the sweeper raises it if it fails
	assumedCurvature float64         // the curvature that the last sweeps assumed
}

const (
	// maxSweeps come before a Newton step, even if the zeros are still changing.
	maxSweeps = 10
	// The level falls by one factor in each round, and rises by the other while sweeps do harm. Rising
	// faster keeps the failures to two in three rounds.
	curvatureFall, curvatureRise = 4, 8
	// marginRise widens a bound that proved to be none.
	marginRise = 4
)

// reset forgets the curvatures of the last λ.
func (s *blockDescent) reset() { s.assumedCurvature, s.bound.margin = 0, initialMargin }

// descend sweeps. For a loss that is not quadratic it works on a quadratic with one curvature for
// all rows. That is first the rows' mean, and is raised while the sweeps do harm: at the loss's
// greatest curvature they cannot.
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

// sweeps takes a prox step in each working group in turn, and again until no coefficient has
// become or ceased to be zero. It keeps r the residual of the quadratic whose curvature is level.
// Each group's step is as long as its own norm allows. One on all groups at once must be much
// shorter, and with a non-convex penalty a short step can neither wake a group nor drop one.
func (s *blockDescent) sweeps(ctx context.Context, r []float64, assumedCurvature float64) {
	// With lazy centring the residual is r + Q·deferred, and A_gᵀ of that has two sparse terms.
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

// proxStep moves x, given its correlation in v, and leaves in v the fall of x times level. It
// reports whether the same coefficients are zero as before.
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

// stepLength returns the longest safe step in a group of this norm, where no row's curvature is
// above level. It is finite for an empty group too.
func stepLength(norm, assumedCurvature float64) float64 {
	return 1 / max(assumedCurvature*norm*norm, minLength*minLength*minLength)
}
