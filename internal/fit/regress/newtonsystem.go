package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// newtonSystem is the linear system of a Newton step from the iterate, in the coefficients in which the
// penalty is smooth.
type newtonSystem struct {
	*iterate
	blocks []block
	// These three have a value for each coefficient of each block, in order.
	diagonal []float64 // of the loss's Hessian, roughly; 0 for a value that must not move
	rhs      []float64 // the system's residual: −gradient − Hessian·step
	step     []float64
	moving   []int // the indices at which diagonal is not 0
}

// block is an active group, and its span in the system's vectors.
type block struct {
	group, lo, hi int
	hessian       prox.Hessian // of its penalty
}

// reset lists the active groups and their penalties' Hessians, without negative curvature if convex is
// set. It sets rhs to minus the penalty's gradient, to which a solver adds Aᵀ·residual, and the step to
// zero.
func (s *newtonSystem) reset(convex bool) {
	curvature := s.meanCurvature()
	s.blocks, s.diagonal, s.rhs, s.moving = s.blocks[:0], s.diagonal[:0], s.rhs[:0], s.moving[:0]
	for _, g := range s.working {
		if s.isZero(g) {
			continue
		}
		x := s.part(s.x, g)
		s.blocks = slices.Grow(s.blocks, 1)[:len(s.blocks)+1] // reuses an earlier Hessian's memory
		b := &s.blocks[len(s.blocks)-1]
		b.group, b.lo, b.hi = g, len(s.rhs), len(s.rhs)+len(x)
		s.rhs = append(s.rhs, x...)
		s.penalty.Subgradient(s.rhs[b.lo:], x, x, s.penalty.groupLambda(g))
		floats.Scale(-1, s.rhs[b.lo:])
		s.penalty.Hessian(&b.hessian, x, s.penalty.groupLambda(g))
		if convex {
			b.hessian.DropConcavity()
		}
		unit := s.penalty.kinkSize(g, len(x))
		for j, length := range s.part(s.design.lengths, g) {
			atKink := 0 < unit && unit < len(x) && linalg.IsZero(x[j-j%unit:][:unit])
			if atKink || s.allowed != nil && s.part(s.allowed, g)[j] == 0 {
				length = 0
			}
			if length > 0 {
				s.moving = append(s.moving, b.lo+j)
			}
			s.diagonal = append(s.diagonal, curvature*length*length)
		}
	}
	s.step = linalg.Vector(s.step, len(s.rhs))
}

// movingIn returns a block's span in moving.
func (s *newtonSystem) movingIn(b block) (lo, hi int) {
	lo, _ = slices.BinarySearch(s.moving, b.lo)
	hi, _ = slices.BinarySearch(s.moving, b.hi)
	return lo, hi
}

// indicesInX returns where the moving values lie in x.
func (s *newtonSystem) indicesInX() []int {
	indicesInX := make([]int, 0, len(s.moving))
	for _, b := range s.blocks {
		first, _ := s.term.a.Span(b.group)
		for i, end := s.movingIn(b); i < end; i++ {
			indicesInX = append(indicesInX, first+s.moving[i]-b.lo)
		}
	}
	return indicesInX
}
