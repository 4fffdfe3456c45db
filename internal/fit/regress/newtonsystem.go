package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// newtonSystem is the linear system of a Newton step from the point, in the coefficients in which the
// penalty is smooth. Conjugate gradients or Cholesky's method solve it.
type newtonSystem struct {
	*iterate
	blocks []block
	// These have the values of the blocks, end to end.
	diagonal []float64 // of the loss's Hessian, roughly; 0 for a value that must not move
	rhs      []float64 // minus the gradient, less the Hessian times the step so far
	step     []float64
	moving   []int // the values whose diagonal is not 0
}

// block is an active group, and the span of its values.
type block struct {
	group, lo, hi int
	hessian       prox.Hessian // of its penalty
}

// reset lists the active groups with their Hessians, without the concave parts if convex is set. It
// sets descent to minus the penalty's gradient, and the step to zero.
func (e *newtonSystem) reset(convex bool) {
	curvature := e.meanCurvature()
	e.blocks, e.diagonal, e.rhs, e.moving = e.blocks[:0], e.diagonal[:0], e.rhs[:0], e.moving[:0]
	for _, g := range e.working {
		if e.isZero(g) {
			continue
		}
		x := e.part(e.x, g)
		e.blocks = slices.Grow(e.blocks, 1)[:len(e.blocks)+1] // which keeps an old Hessian's memory
		b := &e.blocks[len(e.blocks)-1]
		b.group, b.lo, b.hi = g, len(e.rhs), len(e.rhs)+len(x)
		e.rhs = append(e.rhs, x...)
		e.penalty.Subgradient(e.rhs[b.lo:], x, x, e.penalty.groupLambda(g))
		floats.Scale(-1, e.rhs[b.lo:])
		e.penalty.Hessian(&b.hessian, x, e.penalty.groupLambda(g))
		if convex {
			b.hessian.DropConcavity()
		}
		unit := e.penalty.kinkSize(g, len(x))
		for j, length := range e.part(e.design.lengths, g) {
			atKink := 0 < unit && unit < len(x) && linalg.IsZero(x[j-j%unit:][:unit])
			if atKink || e.allowed != nil && e.part(e.allowed, g)[j] == 0 {
				length = 0
			}
			if length > 0 {
				e.moving = append(e.moving, b.lo+j)
			}
			e.diagonal = append(e.diagonal, curvature*length*length)
		}
	}
	e.step = linalg.Vector(e.step, len(e.rhs))
}

// movingIn returns a block's span in moving.
func (e *newtonSystem) movingIn(b block) (lo, hi int) {
	lo, _ = slices.BinarySearch(e.moving, b.lo)
	hi, _ = slices.BinarySearch(e.moving, b.hi)
	return lo, hi
}

// indicesInX returns where the moving values lie in x.
func (e *newtonSystem) indicesInX() []int {
	indicesInX := make([]int, 0, len(e.moving))
	for _, b := range e.blocks {
		first, _ := e.term.a.Span(b.group)
		for i, end := e.movingIn(b); i < end; i++ {
			indicesInX = append(indicesInX, first+e.moving[i]-b.lo)
		}
	}
	return indicesInX
}
