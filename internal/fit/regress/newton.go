package regress

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// newton is Newton's method on the active coefficients. It can make a coefficient zero but not wake
// one, which sweeps do.
type newton struct {
	*newtonSystem
	budget   *budget
	cg       conjugateGradients
	cholesky cholesky

	// slowCGSize is the number of values at which conjugate gradients last cost more than factoring.
	slowCGSize   int
	cgIterations int // their iterations since polish began
}

func newNewton(p *iterate, b *budget) newton {
	e := &newtonSystem{iterate: p}
	return newton{newtonSystem: e, budget: b, cg: newConjugateGradients(e, b), cholesky: cholesky{newtonSystem: e}}
}

// dampings are the parts of its diagonal that are added to the Hessian, in turn, until it is
// positive definite. From the second on, the penalty's concave parts are left out too.
var dampings = []float64{1e-14, 1e-13, 1e-10, 1e-6, 1e-2}

const (
	// maxSteps may each drop a coefficient, before sweeps get the chance to wake some.
	maxSteps = 300
	// maxFactored values make a Hessian of 72 MB.
	maxFactored = 3000
	// Conjugate gradients would end in one iteration a value, but for rounding.
	maxCGIterationsPerValue = 5
)

// polish takes Newton steps, until the line search accepts one at its full length. One that it cuts
// short usually ends at a kink, and so has dropped a coefficient. A step may leave the part accuracy
// of its gradient.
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

// findStep solves for the step, and reports false if the Hessian is not positive definite. Conjugate
// gradients go first, until they have cost as much as a factor would.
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
	if !reuse && size > 2*n.slowCGSize { // at twice the size a factor is dear enough to try them again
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

// factorCost returns about how many iterations of conjugate gradients take as long as factoring the
// Hessian of so many values. An iteration is 2·size·rows multiplications, the Gram matrix
// size²·rows/2, and its factor size³/6.
func factorCost(size, rows int) int {
	const (
		copying = 20 // iterations, to gather and weigh the columns
		blocked = 2  // how much faster a multiplication is in the blocked kernels
	)
	gram, factor := size/4, size*size/rows/12
	return copying + gram/blocked + factor/blocked
}

const (
	// maxHalvings leave 1e-12 of a step.
	maxHalvings = 40
	// maxTriesPastKinks may pass through kinks, and so drop many coefficients at once.
	maxTriesPastKinks = 4
	// pastKink carries a step just through a kink, whatever the rounding.
	pastKink = 1 + 1e-9
)

// lineSearch moves along the step, and reports whether it took only a part, but gained by it. What
// would cross a kink of the penalty stops at zero. It tries the first such kink before anything shorter.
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
