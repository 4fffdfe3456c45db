package fista

import (
	"math"

	"grouprecover/internal/linalg"
)

// These count iterations, and affect only speed. A group is looked at if its bound would fail
// within lookahead. If a fresh bound would fail within imminent it becomes a member, and it stays
// one until that would last for lookahead.
const lookahead, imminent = 4, 2

// screen proves that groups stay zero without computing their gradient. The rest are its members.
//
// Write r = Ay − b. A group that is zero in y stays zero while ‖A_gᵀr‖ is under a threshold. That
// norm is at most ‖A_g‖·‖r‖. From its value at an earlier residual r₀ it is also, for any α ≥ 0,
// at most α‖A_gᵀr₀‖ + ‖A_g‖·‖r − αr₀‖. So a residual that merely shrinks, as it does while λ falls,
// loosens no bound.
type screen struct {
	inverseNorm []float64 // 1/‖A_g‖
	bound       []float64 // on ‖A_gᵀr‖/‖A_g‖ at the anchor

	anchor    []float64 // the last r that it was shown
	threshold float64   // at that time
	length    float64   // ‖anchor‖
	travelled float64   // the length of the path through the anchors

	// These are recent rates, per iteration.
	speed float64 // of r
	drift float64 // of r − αr₀
	fall  float64 // of the threshold, beyond its fall by the factor α

	isMember     []bool
	members      []int
	reach        float64 // how far r can be from the anchor with every other group certain to stay zero
	largestBound float64 // among those groups
}

func (c *screen) start(norms []float64, rows int) {
	c.inverseNorm, c.bound, c.isMember = c.inverseNorm[:0], c.bound[:0], make([]bool, len(norms))
	for _, norm := range norms {
		c.inverseNorm, c.bound = append(c.inverseNorm, 1/max(norm, 1e-150)), append(c.bound, 0)
	}
	c.anchor, c.threshold, c.length, c.travelled, c.members = linalg.Vector(c.anchor, rows), 0, 0, 0, c.members[:0]
}

// moveTo makes r the anchor, that many iterations after the last.
func (c *screen) moveTo(r []float64, iterations int, threshold float64) {
	alpha := c.shrinkage(linalg.Dot(c.anchor, r))
	linalg.Combine(c.anchor, 1, r, -alpha, c.anchor)
	across := linalg.Norm(c.anchor)
	distance := math.Hypot(across, (1-alpha)*c.length)
	copy(c.anchor, r)
	c.speed, c.drift = distance/float64(iterations), across/float64(iterations)
	c.fall = max(0, alpha*c.threshold-threshold) / float64(iterations)
	c.threshold, c.length, c.travelled = threshold, linalg.Norm(r), c.travelled+distance
	for g, bound := range c.bound {
		c.bound[g] = min(alpha*bound+across, c.length)
	}
}

// record notes the size of A_gᵀr at the anchor, for a group that is zero, and judges by it whether
// the group is a member.
func (c *screen) record(g int, size float64) {
	c.bound[g] = size * c.inverseNorm[g]
	c.isMember[g] = !c.holds(g, imminent) || c.isMember[g] && !c.holds(g, lookahead)
}

// slack returns how far r can be from the anchor with group g certain to stay zero.
func (c *screen) slack(g int) float64 { return c.threshold*c.inverseNorm[g] - c.bound[g] }

// holds reports whether group g stays zero for so many iterations at the present speed.
func (c *screen) holds(g int, iterations float64) bool {
	return c.slack(g) > iterations*(c.drift+c.fall*c.inverseNorm[g])
}

// listMembers sets members and reach from isMember.
func (c *screen) listMembers() {
	c.members, c.reach, c.largestBound = c.members[:0], math.Inf(1), 0
	for g, isMember := range c.isMember {
		if isMember {
			c.members = append(c.members, g)
			continue
		}
		if slack := c.slack(g); slack < c.reach { // min and max are slower, for the sake of NaN
			c.reach = slack
		}
		if c.bound[g] > c.largestBound {
			c.largestBound = c.bound[g]
		}
	}
}

// shrinkage returns the α from 0 to 1 that makes ‖r − α·anchor‖ least, given rᵀanchor. It is 1 if
// the best α lies outside.
func (c *screen) shrinkage(product float64) float64 {
	if alpha := product / c.length / c.length; 0 <= alpha && alpha <= 1 {
		return alpha
	}
	return 1
}

// reachAt is the reach for a later r, given rᵀanchor and a threshold that may have fallen to a share
// of its value. Only the move across the anchor, r − α·anchor, uses up slack, and a group's slack
// for that is share·slack − (α − share)·bound. The move along the anchor is free.
func (c *screen) reachAt(product, threshold float64) float64 {
	const margin = 0.9999 // for the rounding of the product and of the distance
	alpha, share := c.shrinkage(product), 1.0
	if threshold < c.threshold {
		share = threshold / c.threshold
	}
	across, along := share*c.reach-max(0, alpha-share)*c.largestBound, margin*(1-alpha)*c.length
	if !(across > 0) {
		return 0
	}
	return math.Sqrt(across*across + along*along)
}
