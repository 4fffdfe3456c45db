package regress

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// rescaler minimises the group lasso's objective over the lengths of the active groups, with their
// directions fixed. That is Breiman's non-negative garrote, on one image A_g·x_g for each group.
//
// The duality gap is of first order in the error of the lengths, but of second order in the error of the
// directions. So after rescaling, a gap of ε needs a gradient that is exact only to √ε, which takes far
// fewer passes over A. x is then only as exact as the gap demands, so rescaling is used only where the
// user has loosened the tolerance.
type rescaler struct {
	*iterate
	images          [][]float64
	convergesSlowly bool // the images are so correlated that Newton's method does better
}

const (
	// minNarrowing is how many times fewer values the images must have than the groups' columns.
	minNarrowing = 4
	// maxRescalings is the number of passes over the images that costs as much as a Newton step.
	maxRescalings = 40
	// lengthShare is the part of the tolerance that the error in the lengths may take.
	lengthShare = 0.3
)

// isWorthwhile reports whether rescaling applies, and should save time.
func (r *rescaler) isWorthwhile(tolerance float64) bool {
	p, entries := &r.penalty, r.term.groupEntries()
	return tolerance > PathTolerance && !r.convergesSlowly && r.quadratic() && p.convex && p.Kink() == 0 && !slices.Contains(p.weights, 0) &&
		entries >= minNarrowing*len(r.z) && entries*len(r.working) >= minRoundedEntries
}

// rescale finds the factors s ≥ 0 that minimise ½‖b − Σ s_g·A_g·x_g‖² + Σ s_g·P(x_g), by coordinate descent.
func (r *rescaler) rescale(tolerance float64) {
	r.dropZeros()
	n := len(r.working)
	r.images = append(r.images, make([][]float64, max(0, n-len(r.images)))...)
	factors, penalties, squares := slices.Repeat([]float64{1}, n), make([]float64, n), make([]float64, n)
	copy(r.residual, r.b)
	for k, g := range r.working {
		image, x := linalg.Vector(r.images[k], len(r.z)), r.part(r.x, g)
		r.term.stored.Accumulate(image, g, x)
		r.centre(image)
		linalg.Combine(r.residual, 1, r.residual, -1, image)
		r.images[k], penalties[k], squares[k] = image, r.penalty.Value(x, r.penalty.groupLambda(g)), linalg.Dot(image, image)
	}
	r.convergesSlowly = true
	for pass := 0; pass < maxRescalings && r.convergesSlowly; pass++ {
		worst := 0.0 // the largest error in a group's correlation, relative to its λ
		for k, image := range r.images[:n] {
			change := max((linalg.Dot(image, r.residual)-penalties[k])/squares[k], -factors[k])
			linalg.Combine(r.residual, 1, r.residual, -change, image)
			factors[k] += change
			worst = max(worst, math.Abs(change)*squares[k]/penalties[k])
		}
		r.convergesSlowly = worst > lengthShare*tolerance
	}
	clear(r.z) // summed afresh, since the gap rests on it
	for k, g := range r.working {
		floats.Scale(factors[k], r.part(r.x, g))
		linalg.Combine(r.z, 1, r.z, factors[k], r.images[k])
	}
	r.evaluate()
}
