package fista

import (
	"slices"

	"grouprecover/internal/kernel"
)

// columnPass takes the gradient from the columns of A, reading each group once: its part
// of Aᵀr, its prox, and its share of the next residual while it is still in the L1 cache.
type columnPass struct {
	residual, previous []float64 // Ax − b, for x and for the iterate before
	current            bool      // the two residuals are up to date
	pull               []float64 // step·(b − Ay)
	visit              []int
	backward           bool
}

func (p *columnPass) start(rows int) {
	for _, v := range []*[]float64{&p.residual, &p.previous, &p.pull} {
		*v = kernel.Vector(*v, rows)
	}
	p.backward = false
}

// stepByColumns finds the last iterate in s.previous, and the one before in s.x.
func (s *Solver) stepByColumns() {
	p := &s.columns
	if !p.current {
		s.misfit(p.residual, s.previous)
		s.misfit(p.previous, s.x)
		p.current = true
	}
	// y is a combination of the last two iterates, so its residual needs no product.
	kernel.Combine(p.pull, -s.step*(1+s.momentum), p.residual, s.step*s.momentum, p.previous)
	s.screen.moveTo(p.pull, 1)
	p.residual, p.previous = p.previous, p.residual
	kernel.Combine(p.residual, -1, s.b, 0, s.b)

	pending := -1 // a group whose share of the residual is still to be added
	for _, g := range s.groupsToVisit() {
		v, y := s.a.Part(s.advance, g), s.a.Part(s.y, g)
		if pending < 0 {
			s.a.Correlate(v, y, g, p.pull)
		} else {
			s.a.CorrelateAccumulate(v, y, g, p.pull, p.residual, pending, s.a.Part(s.x, pending))
		}
		if pending = -1; s.update(g, v) {
			pending = g
		}
	}
	if pending >= 0 {
		s.a.Accumulate(p.residual, pending, s.a.Part(s.x, pending))
	}
}

// groupsToVisit lists the groups that screening cannot rule out. Passes alternate in
// direction, so that each begins with what the last one left in the L2 cache.
func (s *Solver) groupsToVisit() []int {
	p := &s.columns
	p.visit = p.visit[:0]
	for g, history := range s.history {
		if history != 0 || !s.screen.holds(g, 0) {
			p.visit = append(p.visit, g)
		}
	}
	if p.backward = !p.backward; p.backward {
		slices.Reverse(p.visit)
	}
	return p.visit
}

// misfit sets r = Ax − b.
func (s *Solver) misfit(r, x []float64) {
	kernel.Combine(r, -1, s.b, 0, s.b)
	s.a.AddProduct(r, x)
}
