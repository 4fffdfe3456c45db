package fista

import (
	"slices"

	"grouprecover/internal/linalg"
)

const (
	// renewal is how many of its present steps the residual may have travelled since the last
	// gradient in float64. The error of float32 is about 1e-7 of that path.
	renewal = 1000
	// reviewPeriod is the most iterations between two choices of the members.
	reviewPeriod = 20
)

// mixed is screened with a gradient in float64 only now and then, and from float32 its change since.
// So the error is in proportion to the recent moves of y, and vanishes as the iteration settles.
type mixed struct {
	*screened // its plain source has the residual and the gradient of the last renewal
	change    change
	loaded    bool    // change has this problem's matrix
	limit     float64 // on the residual

	// For the r of any y that is zero outside the members, rᵀanchor = slopeᵀy + intercept.
	slope     []float64
	intercept float64

	age       int     // iterations since the last review
	renewedAt float64 // how far the screen had travelled
	due       bool    // the next step is a renewal
}

// start reports whether the problem suits this source: A must be dense, and A and b of a scale at
// which no product of their norms leaves the range of a float64.
func (m *mixed) start(from *screened, limit float64) bool {
	exact := from.exact
	base, _ := linalg.Base(exact.a)
	dense, ok := base.(*linalg.Dense)
	if !ok {
		return false
	}
	sizeOfA, sizeOfB := slices.Max(dense.Norms()), linalg.Norm(exact.b)
	if !(min(sizeOfA, sizeOfB) > 1e-100 && max(sizeOfA, sizeOfB) < 1e100) {
		return false
	}
	if !m.loaded {
		m.change.load(dense, exact.layout, sizeOfA, sizeOfB)
	}
	m.screened, m.limit, m.loaded, m.age, m.due = from, limit, true, 0, true
	m.slope = linalg.Vector(m.slope, exact.a.Cols())
	m.change.start(exact.step)
	return true
}

func (m *mixed) descend(v, y []float64) (groups []int, residual float64) {
	c := &m.screen
	m.age++
	if m.due {
		return m.renew(v, y)
	}
	reach := c.reach
	// Under the anchor's threshold, and far from the end of its reach, a longer one is not worth a product.
	if threshold := m.threshold(); threshold != c.threshold || reach < 2*float64(m.age)*c.speed {
		reach = c.reachAt(linalg.Dot(m.slope, y)+m.intercept, threshold)
	}
	reach = min(reach, m.limit-c.length) // past the limit, the residual's length must be exact
	if m.age >= reviewPeriod {
		reach = 0
	}
	if distance := m.change.descend(v, y, reach); distance < reach {
		return c.members, c.length + distance
	}
	c.moveTo(m.change.anchor(m.exact.residual), m.age, m.threshold())
	m.stepOutsiders(v, y)
	m.chooseMembers(v, y, m.stepped)
	m.age, m.due = 0, c.travelled-m.renewedAt > renewal*c.speed
	return m.stepped, c.length
}

// chooseMembers ends a step whose residual has become the anchor.
func (m *mixed) chooseMembers(v, y []float64, stepped []int) {
	m.review(v, y, stepped)
	m.change.restrict(m.screen.members)
	linalg.Combine(m.slope, 1/m.exact.step, y, -1/m.exact.step, v) // Aᵀ·anchor, in the members
	m.intercept = m.screen.length*m.screen.length - linalg.Dot(m.slope, y)
}

func (m *mixed) renew(v, y []float64) (groups []int, residual float64) {
	groups, residual = m.exact.descend(v, y)
	m.change.renew(y, m.exact.gradient)
	m.screen.moveTo(m.change.anchor(m.exact.residual), m.age, m.threshold())
	m.chooseMembers(v, y, groups)
	m.age, m.renewedAt, m.due = 0, m.screen.travelled, false
	return groups, residual
}
