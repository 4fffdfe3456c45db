package tuned

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

const (
	maxPasses = 8
	// extraEntries is how many entries a pass tries beyond the support so far.
	extraEntries = 16
)

// refit returns the best least-squares fit on the largest entries of x. While the evidence rises it
// then takes steps of hard thresholding pursuit, which drop small entries and add those that best
// match the residual.
func (s *Solver) refit(x []float64) candidate {
	p, best := s.p, s.feasible(s.pass(s.rank(x)))
	y := linalg.Vector(nil, len(x))
	for i, gain := 0, math.Inf(1); i < maxPasses && gain > 1 && !s.monitor.Stopped(); i++ {
		p.A.TransposeProduct(y, p.Residual(best.x))
		// A column keeps about residualDOF/Rows of its square outside the support's span.
		linalg.Combine(y, 1, best.x, -float64(p.Rows)/float64(max(best.residualDOF, 1)), y)
		p.Clamp(y)
		order := s.rank(y)
		count := min(len(order), len(s.rank(best.x))+extraEntries)
		for s.splitsGroup(order, count) {
			count++
		}
		next := s.feasible(s.pass(order[:count]))
		if gain = next.evidence - best.evidence; gain > 0 {
			best = next
		}
	}
	return best
}

// splitsGroup reports whether the first count entries end inside a group that must be taken whole.
func (s *Solver) splitsGroup(order []int, count int) bool {
	return s.penalty.P == 2 && count < len(order) && s.p.Base.GroupOf(order[count]) == s.p.Base.GroupOf(order[count-1])
}

// feasible refits without the entries that are negative in every vector, where x must not be,
// until there are none.
func (s *Solver) feasible(m candidate) candidate {
	for s.p.NonNegative && !s.monitor.Stopped() {
		before := len(s.rank(m.x))
		s.p.Clamp(m.x)
		order := s.rank(m.x)
		if len(order) == before {
			break
		}
		m = s.pass(order)
	}
	return m
}

// rank lists the first columns of the entries in x's support, largest first: by whole groups for
// p = 2, and one by one for p = 1.
func (s *Solver) rank(x []float64) (order []int) {
	p := s.p
	sizes := p.Energies(x)
	for g := range p.Base.Groups() {
		lo, hi := p.Base.Span(g)
		typical := floats.Sum(sizes[lo:hi]) / float64(hi-lo)
		for j := lo; j < hi; j += p.Parts {
			if s.penalty.P == 2 && !(p.NonNegative && sizes[j] == 0) {
				sizes[j] = typical
			}
			if sizes[j] > 0 {
				order = append(order, j)
			}
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(sizes[j], sizes[i]) })
	return order
}

// pass takes in entries one by one, which scores every leading part in one factorisation,
// and returns the best.
func (s *Solver) pass(order []int) candidate {
	p := s.p
	s.fit.Start(p.A.(linalg.Blocks), p.B, len(order)*p.Parts)
	var in support
	best, spare := s.score(&in, make([]float64, p.A.Cols())), make([]float64, p.A.Cols())
	for i := 0; i < len(order) && s.fit.Rank() < p.Rows && best.variance > roundingVariance; i++ {
		if s.add(&in, order[i]); s.splitsGroup(order, i+1) {
			continue
		}
		if m := s.score(&in, spare); m.evidence > best.evidence {
			best, spare = m, best.x
		}
	}
	return best
}
