package tuned

import (
	"math"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// The search is a relaxed Douglas-Rachford iteration between the prox and the solutions of
// Ax = b, written as proximal gradient with feedback:
//
//	x = prox(y),  r = b − Ax
//	y ← (1 − relaxation)·y + relaxation·(x + Aᵀ(gain·r + z))
//	z ← memory·z + integralGain·r
//
// z builds up for as long as b is left unexplained, so the iteration cannot rest in a poor
// local minimum as plain descent does. That lets the threshold stay high.
const (
	relaxation   = 0.7
	gain         = 3.0
	integralGain = 1.4
	memory       = 0.985

	// A round's level falls from highLevel to lowLevel, in units of search.unit.
	highLevel = 0.62
	lowLevel  = 0.29
	// entryLevel is the threshold of the scalar ℓ0 prox that goes before an ℓ1,q prox with
	// q < 1. Within a group ℓ1,q is only as sparse as the lasso, which keeps too many entries.
	entryLevel = 0.37
)

// stride is the number of iterations for which the operators stay the same.
const stride = 10

type search struct {
	x, y, forward []float64
	r, z          []float64
	// unit is the size of the entries of a signal that has the residual's energy and as many
	// non-zeros as there are rows to spare: the hardest that could be recovered.
	unit float64
}

// newSearch starts from a fit, which may be empty.
func (s *Solver) newSearch(from candidate) *search {
	w, p := &s.white, s.p
	c := &search{
		x: linalg.Vector(nil, w.a.Cols()), y: linalg.Vector(nil, w.a.Cols()), forward: linalg.Vector(nil, w.a.Cols()),
		r: linalg.Vector(nil, w.a.Rows()), z: linalg.Vector(nil, w.a.Rows()),
	}
	linalg.Residual(c.r, w.a, from.x, w.b)
	w.a.TransposeProduct(c.y, c.r)
	linalg.Combine(c.y, 1, from.x, -1, c.y)
	cols := float64(p.Base.Cols())
	energy := linalg.Dot(c.r, c.r) / float64(p.Vectors) * cols / (w.energy + 1e-300)
	c.unit = math.Sqrt(energy/min(float64(p.NoiseRank), cols)) * float64(p.Rows) / float64(max(from.residualDOF, 1))
	return c
}

// run does one round. If it is the first, q also falls from 1 over its first half, so that the
// search starts from the convex problem.
func (s *Solver) run(c *search, iterations int, first bool) {
	a := s.white.a
	var operators []prox.Operator
	entries := 0.0
	for i := range iterations {
		if i%stride == 0 {
			done, q := float64(i)/float64(iterations), s.penalty.Q
			if first {
				q += (1 - q) * max(0, 1-2*done)
			}
			level := c.unit * highLevel * math.Pow(lowLevel/highLevel, done)
			operators = s.operators(q, level)
			if s.penalty.P == 1 && q < 1 {
				entries = entryLevel * c.unit
			}
		}
		s.threshold(c.x, c.y, entries)
		for g, operator := range operators {
			x := a.Part(c.x, g)
			operator.Apply(x, x)
		}
		if !s.monitor.Show(c.x) {
			return
		}
		s.feedBack(c)
	}
}

// operators returns each group's prox with exponent q, which lets it through once its values,
// if all are of one size, exceed level.
func (s *Solver) operators(q, level float64) []prox.Operator {
	a, penalty := s.white.a, prox.Penalty(prox.Power{P: s.penalty.P, Q: q})
	if a.Complex() {
		penalty = prox.Moduli(penalty)
	}
	operators, bySize := make([]prox.Operator, a.Groups()), map[int]prox.Operator{}
	for g := range operators {
		size := a.Size(g)
		if bySize[size] == nil {
			// A flat group of d values has ‖u‖₂ = √d·level, and its e moduli sum to √e·‖u‖₂.
			weight := math.Pow(float64(size), 1-q/2)
			if s.penalty.P == 1 {
				weight /= math.Pow(float64(size/s.p.Parts), q/2)
			}
			bySize[size] = penalty.Prox(prox.NuFor(level, q)*weight, 1)
		}
		operators[g] = bySize[size]
	}
	return operators
}

// threshold sets x to y, less the values that must not be negative and are, and the entries whose
// values have a root mean square of at most least.
func (s *Solver) threshold(x, y []float64, least float64) {
	p := s.p
	copy(x, y)
	p.Clamp(x)
	if least > 0 {
		energies := p.Energies(x)
		for i, j := range p.ColumnOf {
			if energies[j] <= least*least {
				x[i] = 0
			}
		}
	}
}

func (s *Solver) feedBack(c *search) {
	linalg.Residual(c.r, s.white.a, c.x, s.white.b) // r = Ax − b
	// z holds gain·r + z for the product, and then goes on to its next value.
	linalg.Combine(c.z, 1, c.z, -gain, c.r)
	s.white.a.TransposeProduct(c.forward, c.z)
	linalg.Combine(c.z, memory, c.z, memory*gain-integralGain, c.r)
	linalg.Combine(c.forward, 1, c.forward, 1, c.x)
	linalg.Combine(c.y, 1-relaxation, c.y, relaxation, c.forward)
}
