package tuned

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
)

const (
	maxStages = 40
	// A stage takes in the groups that match the residual at least this part as well as the best.
	stageShare = 0.25
	// solveError is the part of a solution's energy that conjugate gradients may leave unfound.
	solveError = 1e-3
	// A residual whose variance is under minSearched is not searched, and under minRefitted not refitted.
	minSearched, minRefitted = 1e-20, 1e-28
)

// pursuit is least squares on a support that grows and shrinks in stages.
type pursuit struct {
	*posterior.Problem
	monitor     *posterior.Monitor
	in          []float64 // positive for each column of the support, and otherwise 0
	x, residual []float64
	residualDOF float64
	noise       float64 // the residual's variance
}

// Pursue is a stagewise matching pursuit from the support of x, which it overwrites. Each stage takes
// in the groups that match the residual better than noise would, refits, and drops those that then
// prove no better.
func Pursue(monitor *posterior.Monitor, x []float64) posterior.Estimate {
	p := monitor.Problem
	s := pursuit{Problem: p, monitor: monitor, in: p.Energies(x), x: x}
	s.refit()
	for range maxStages {
		before, noise := posterior.SupportColumns(s.in), s.noise
		s.grow()
		s.refit()
		if s.prune() {
			s.refit()
		}
		if !monitor.Show(x) || s.noise > noise/2 && slices.Equal(before, posterior.SupportColumns(s.in)) {
			break
		}
	}
	return s.estimate()
}

// solve returns least squares on the support for a right-hand side, and whether it met its tolerance.
func (s *pursuit) solve(b []float64) ([]float64, bool) {
	x, in := linalg.Vector(nil, len(s.x)), make([]bool, len(s.x))
	for i, j := range s.ColumnOf {
		in[i] = s.in[j] > 0
	}
	_, met := linalg.FitSupport(s.monitor.Context, x, s.A, b, in, nil, posterior.StepLimits)
	return x, met
}

// refit gains a few digits of the solution on the support.
func (s *pursuit) refit() {
	columns := len(posterior.SupportColumns(s.in))
	s.residualDOF = max(float64(s.Rows-columns), 1)
	s.residual = s.Residual(s.x)
	if columns > 0 && linalg.Dot(s.residual, s.residual) > minRefitted*float64(len(s.B)) {
		step, _ := s.solve(s.residual)
		floats.Sub(s.x, step)
		s.residual = s.Residual(s.x)
	}
	s.noise = max(linalg.Dot(s.residual, s.residual)/float64(s.Vectors)/s.residualDOF, minRefitted)
}

// excess returns the energy of the columns of group g that are in the support, or of those that
// are not, over the most that noise of the given variance is likely to give any group. That is the
// bound of Laurent and Massart (2000) on χ².
func (s *pursuit) excess(energies []float64, g int, in bool, variance float64) float64 {
	lo, hi := s.Base.Span(g)
	energy, values, t := 0.0, 0.0, math.Log(float64(1+s.Base.Groups()))
	for j := lo; j < hi; j++ {
		if (s.in[j] > 0) == in {
			energy += energies[j] * float64(s.Vectors)
			values += float64(s.Vectors)
		}
	}
	return energy / (variance * (values + 2*math.Sqrt(values*t) + 2*t))
}

func (s *pursuit) grow() {
	correlations := linalg.Vector(nil, len(s.x))
	s.A.TransposeProduct(correlations, s.residual)
	floats.Scale(-1, correlations)
	s.Clamp(correlations)
	energies, scores := s.Energies(correlations), make([]float64, s.Base.Groups())
	for g := range scores {
		scores[g] = s.excess(energies, g, false, max(s.noise, minSearched)*s.residualDOF/float64(s.Rows))
	}
	least, room := max(1, stageShare*floats.Max(scores)), s.residualDOF/2
	for g, score := range scores {
		if lo, hi := s.Base.Span(g); score > least && float64(hi-lo) <= room {
			room -= float64(hi - lo)
			floats.Add(s.in[lo:hi], energies[lo:hi])
		}
	}
}

// prune drops the weak groups, and under x ≥ 0 the negative values. It reports whether there were any.
func (s *pursuit) prune() bool {
	before := s.SupportOf(s.in)
	s.Clamp(s.x)
	energies := s.Energies(s.x)
	for g := range s.Base.Groups() {
		if s.excess(energies, g, true, max(s.noise, minSearched)*float64(s.Rows)/s.residualDOF) < 1 {
			clear(s.Base.Part(energies, g))
		}
	}
	s.in = energies
	s.Mask(s.x, s.in)
	return s.SupportOf(s.in) != before
}

// estimate probes the errors. The solution for a b of pure noise shows how much the support magnifies
// it, and what is lost of a random x on the support shows how much of that A cannot see.
func (s *pursuit) estimate() posterior.Estimate {
	s.Clamp(s.x)
	counts := s.SupportOf(s.in)
	e := posterior.Estimate{X: s.x, Variance: make([]float64, len(s.in)), Noise: s.noise, Prior: make([]float64, len(s.in))}
	e.DOF = float64(counts.Entries * s.Parts)
	values := max(e.DOF*float64(s.Vectors), 1)
	magnified, _ := s.solve(posterior.Probe(len(s.B), 0))
	prior, variance := linalg.Dot(s.x, s.x)/values+s.noise, s.noise*linalg.Dot(magnified, magnified)/values
	random, image := posterior.Probe(len(s.x), 1), linalg.Vector(nil, len(s.B))
	s.Mask(random, s.in)
	s.A.AddProduct(image, random)
	seen, met := s.solve(image)
	if lost := math.Pow(floats.Distance(seen, random, 2), 2) / values; lost > solveError {
		variance, e.Dependent = variance+lost*prior, met
	}
	for _, j := range posterior.SupportColumns(s.in) {
		e.Variance[j], e.Prior[j] = variance, prior
	}
	e.Evidence = s.Evidence(counts, s.residualDOF*math.Log(s.noise)+e.DOF*math.Log(prior), s.noise, e.DOF, true)
	e.Significant = s.Significant(counts, s.residual, e.DOF)
	return e
}
