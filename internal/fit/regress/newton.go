package regress

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// newton is Newton's method on the non-zero coefficients. It can make a coefficient zero, but only block
// coordinate descent can make one non-zero.
type newton struct {
	*newtonSystem
	budget   *budget
	cg       conjugateGradients
	cholesky cholesky

	// slowCGSize is the size of the system at which conjugate gradients (CG) last cost more than
	// factoring.
	slowCGSize   int
	cgIterations int // since polish began
}

func newNewton(p *iterate, b *budget) newton {
	e := &newtonSystem{iterate: p}
	return newton{newtonSystem: e, budget: b, cg: newConjugateGradients(e, b), cholesky: cholesky{newtonSystem: e}}
}

// dampings are the multiples of its diagonal that are added to the Hessian, in turn, until it is positive
// definite. From the second on, the penalty's negative curvature is left out too.
var dampings = []float64{1e-14, 1e-13, 1e-10, 1e-6, 1e-2}

const (
	// maxSteps limits the steps between sweeps. Each step may drop just one coefficient.
	maxSteps = 300
	// maxFactored is the largest system that is factored. Its Hessian takes 72 MB.
	maxFactored = 3000
	// In exact arithmetic, CG would end within one iteration for each value.
	maxCGIterationsPerValue = 5
)

// polish takes Newton steps until the line search accepts a full step. A shortened step usually ends at a
// kink, and so has dropped a coefficient. accuracy is the fraction of the gradient that a step may leave.
func (n *newton) polish(ctx context.Context, accuracy float64) {
	n.cholesky.discard()
	n.cgIterations = 0
	for i := 0; i < maxSteps && n.budget.remains(ctx); i++ {
		if !n.quadratic() {
			n.reweight(ctx, &n.design.free.Basis)
		}
		for _, damping := range dampings {
			if n.findStep(ctx, accuracy, damping) {
				break
			}
		}
		if !n.lineSearch(ctx) {
			return
		}
	}
}

// findStep solves for the step, and reports false if the Hessian is not positive definite. It tries CG
// first, and factors once CG has cost as much as factoring would.
func (n *newton) findStep(ctx context.Context, accuracy, damping float64) bool {
	convex := damping > dampings[0]
	n.reset(convex)
	size, rows := len(n.moving), len(n.z)
	if !n.budget.remains(ctx) || size == 0 {
		return true
	}
	if size > maxFactored || size*rows > maxDense {
		return n.cg.solve(ctx, accuracy, maxCGIterationsPerValue*size) != indefinite
	}
	reuse := n.cholesky.canReuse(size)
	if !reuse && size > 2*n.slowCGSize { // at twice the size, factoring costs enough to try CG again
		before := n.budget.used
		if end := n.cg.solve(ctx, accuracy, max(0, factorCost(size, rows)-n.cgIterations)); end != unfinished {
			n.cgIterations += n.budget.used - before
			return end == solved
		}
		if n.cgIterations == 0 {
			n.slowCGSize = size
		}
		n.reset(convex)
	}
	n.budget.countIteration(n.iterate)
	if !reuse && !n.cholesky.factor(damping) {
		return false
	}
	n.cholesky.solve()
	return true
}

// factorCost returns the time to factor a system of this size, in CG iterations. An iteration takes
// 2·size·rows multiplications, the Gram matrix size²·rows/2, and its factor size³/6.
func factorCost(size, rows int) int {
	const (
		copying = 20 // iterations, to gather and weigh the columns
		blocked = 2  // how much faster a multiplication is in the blocked kernels
	)
	gram, factor := size/4, size*size/rows/12
	return copying + gram/blocked + factor/blocked
}

const (
	// maxHalvings shortens a step to 1e-12 of itself.
	maxHalvings = 40
	// maxTriesPastKinks limits the trial steps that pass the first kink, and so may drop many
	// coefficients.
	maxTriesPastKinks = 4
	// pastKink carries a step just through a kink, whatever the rounding.
	pastKink = 1 + 1e-9
)

// lineSearch moves along the step, and reports whether it took a shortened step that made progress. A
// coefficient that would cross a kink of the penalty stops at zero. The step to the first kink is tried
// before any shorter one.
func (n *newton) lineSearch(ctx context.Context) bool {
	n.save()
	before, kink := n.objective(), math.Inf(1)
	for _, b := range n.blocks {
		kink = min(kink, n.penalty.firstKink(b.group, n.part(n.x, b.group), n.step[b.lo:b.hi])*pastKink)
	}
	for tries, t := 1, 1.0; tries <= maxHalvings && ctx.Err() == nil; tries++ {
		for k := range n.blocks {
			b := &n.blocks[k]
			x, old := n.part(n.x, b.group), n.part(n.saved.x, b.group)
			floats.AddScaledTo(x, old, t, n.step[b.lo:b.hi])
			n.penalty.zeroCrossedKinks(b.group, x, old)
		}
		if n.acceptMove(ctx) {
			return t < 1 && (t >= kink || n.objective() < before*(1-minGain))
		}
		if t > kink && (tries >= maxTriesPastKinks || t/2 < kink) {
			t = kink
		} else {
			t /= 2
		}
	}
	n.rollBack(ctx)
	return false
}
