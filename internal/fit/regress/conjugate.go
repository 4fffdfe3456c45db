package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// conjugateGradients solves the Newton system by preconditioned conjugate gradients (CG). The
// preconditioner is block diagonal, so an iteration reads each column of A once for both products.
type conjugateGradients struct {
	*newtonSystem
	budget *budget

	inverse, radial   []float64            // in each block the preconditioner is diag(inverse) + radial·radialᵀ
	preconditioned, p []float64            // z, the preconditioned rhs, and the search direction
	cgIterate         []float64            // the step is a weighted mean of the CG iterates
	imageZ, imageP    []float64            // A·z and A·p, after applyCurvature
	chunkImages       [maxChunks][]float64 // each parallel chunk's part of A·z
	penaltyP          []float64            // the penalty's Hessian times p
	rounded           *linalg.Rounded      // the active columns to six digits; nil if A has no such form
	padded            []float64            // a vector that is padded to the height of the rounded columns
}

func newConjugateGradients(e *newtonSystem, b *budget) conjugateGradients {
	return conjugateGradients{newtonSystem: e, budget: b, rounded: linalg.NewRounded(e.term.stored)}
}

// cgOutcome is how conjugate gradients end.
type cgOutcome int

const (
	solved cgOutcome = iota
	unfinished
	indefinite
)

// solve improves the step until the system's residual, rhs, has shrunk by the factor accuracy. The duality
// gap depends on that residual, so the step is the mean of the CG iterates with the least residual
// (minimal residual smoothing). The iterates' residuals are orthogonal, so each iterate is weighted by the
// inverse of its squared residual.
func (c *conjugateGradients) solve(ctx context.Context, accuracy float64, maxIterations int) cgOutcome {
	for _, v := range []*[]float64{&c.inverse, &c.radial, &c.preconditioned, &c.p, &c.cgIterate, &c.penaltyP} {
		*v = slices.Grow((*v)[:0], len(c.step))[:len(c.step)]
		clear(*v)
	}
	c.imageZ, c.imageP = linalg.Vector(c.imageZ, len(c.z)), linalg.Vector(c.imageP, len(c.z))
	for i := range c.blocks {
		c.precondition(&c.blocks[i])
	}
	squares := c.pass(c.residual, nil)
	rounded := c.roundedColumns(accuracy)
	goal, previous, change := accuracy*accuracy*squares, squares, make([]float64, len(c.z))
	for i, smoothed := 0, squares; smoothed > goal && c.budget.remains(ctx); i++ {
		if i == maxIterations {
			return unfinished
		}
		linalg.Combine(c.p, 1, c.preconditioned, squares/previous, c.p)
		linalg.Combine(c.imageP, 1, c.imageZ, squares/previous, c.imageP)
		clear(c.penaltyP)
		for k := range c.blocks {
			b := &c.blocks[k]
			b.hessian.AddProduct(c.penaltyP[b.lo:b.hi], c.p[b.lo:b.hi])
		}
		curvature := linalg.Dot(c.imageP, c.imageP) + linalg.Dot(c.p, c.penaltyP)
		if !(curvature > 0) {
			return indefinite
		}
		length := squares / curvature
		linalg.Combine(c.cgIterate, 1, c.cgIterate, length, c.p)
		linalg.Combine(c.rhs, 1, c.rhs, -length, c.penaltyP)
		linalg.ScaleTo(change, -length, c.imageP)
		if !c.quadratic() {
			floats.Mul(change, c.rowScales)
		}
		previous, squares = squares, c.pass(change, rounded)
		share := smoothed / (smoothed + max(squares, 0))
		linalg.Combine(c.step, 1-share, c.step, share, c.cgIterate)
		smoothed *= 1 - share
	}
	return solved
}

// minRoundedEntries is the fewest entries that are worth a rounded copy.
const minRoundedEntries = 1 << 17

// roundedColumns returns the active columns rounded to six digits. It returns nil where the copy would
// save no time, or the step must be more accurate. The gradient stays exact, so rounding only weakens a
// step, and a round that gains nothing asks for more accuracy.
func (c *conjugateGradients) roundedColumns(accuracy float64) *linalg.Rounded {
	const minAccuracy = 1e-5
	rounded, entries := c.rounded, len(c.step)*len(c.z)
	if rounded == nil || accuracy < minAccuracy || entries < minRoundedEntries || entries > 2*maxDense {
		return nil
	}
	rounded.Hold(func(g int) bool { return !c.isZero(g) })
	return rounded
}

// precondition inverts D + a(I − vvᵀ) by the Sherman-Morrison formula. D is the diagonal of the loss's
// Hessian, v is x/‖x‖, and a is the penalty's curvature orthogonal to x, which is large in a group that
// has just entered.
func (c *conjugateGradients) precondition(b *block) {
	x := c.part(c.x, b.group)
	across, norm, along := b.hessian.Identity, linalg.Norm(x), 0.0
	for at := b.lo; at < b.hi; at++ {
		if diagonal := c.diagonal[at]; diagonal > 0 {
			v := x[at-b.lo] / norm
			c.inverse[at] = 1 / (diagonal + across)
			c.radial[at] = c.inverse[at] * v
			along += v * c.radial[at] * diagonal
		}
	}
	if along > 0 {
		floats.Scale(math.Sqrt(across)/math.Sqrt(along), c.radial[b.lo:b.hi])
	}
}

// pass adds Aᵀv to rhs, updates z and A·z from the new rhs, and returns rhsᵀz. It reads the rounded
// columns in place of A, unless rounded is nil.
func (c *conjugateGradients) pass(v []float64, rounded *linalg.Rounded) float64 {
	correlate, accumulate := c.correlate, c.term.stored.Accumulate
	if rounded != nil {
		c.padded = linalg.Vector(c.padded, rounded.Height())
		copy(c.padded, v)
		v = c.padded
		correlate, accumulate = rounded.Correlate, rounded.Accumulate
	}
	c.budget.countIteration(c.iterate)
	slices.Reverse(c.blocks) // the columns that were read last are the likeliest to be cached
	chunks := c.term.inChunks(len(c.blocks), func(chunk, lo, hi int) {
		c.chunkImages[chunk] = linalg.Vector(c.chunkImages[chunk], len(v))
		for i := lo; i < hi; i++ {
			b := &c.blocks[i]
			descent, z, inverse, radial := c.rhs[b.lo:b.hi], c.preconditioned[b.lo:b.hi], c.inverse[b.lo:b.hi], c.radial[b.lo:b.hi]
			correlate(descent, b.group, v)
			along := floats.Dot(radial, descent)
			for j := range z {
				z[j] = inverse[j]*descent[j] + along*radial[j]
			}
			accumulate(c.chunkImages[chunk], b.group, z)
		}
	})
	copy(c.imageZ, c.chunkImages[0])
	for _, image := range c.chunkImages[1:chunks] {
		floats.Add(c.imageZ, image[:len(c.imageZ)])
	}
	c.applyCurvature(c.imageZ)
	return linalg.Dot(c.rhs, c.preconditioned)
}
