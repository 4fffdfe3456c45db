package tuned

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
)

// roundingVariance is the variance that rounding alone leaves in a residual.
const roundingVariance = 1e-24

// candidate is a least-squares fit on a support.
type candidate struct {
	x           []float64
	variance    float64 // the residual's, for each degree of freedom
	residualDOF int     // the degrees of freedom of one vector's residual
	evidence    float64
	significant bool
}

// support is what a fit has taken in.
type support struct {
	posterior.Support
	members []member
}

// member is a group of a support.
type member struct {
	group     int
	rank      float64
	logVolume float64 // the sum of the logarithms of its columns' pivots
}

// add takes the entry that starts at column first into the fit.
func (s *Solver) add(in *support, first int) {
	p := s.p
	g := p.Base.GroupOf(first)
	at := slices.IndexFunc(in.members, func(m member) bool { return m.group == g })
	if at < 0 {
		at, in.members = len(in.members), append(in.members, member{group: g})
		in.Groups++
		in.Slots += p.Base.Size(g) / p.Parts
	}
	in.Entries++
	own := &in.members[at]
	for j := first; j < first+p.Parts; j++ {
		if s.fit.Add(j) {
			own.rank++
			own.logVolume += math.Log(s.fit.Pivot())
		}
	}
}

// score judges the present fit, and writes its coefficients to x.
func (s *Solver) score(in *support, x []float64) candidate {
	p, vectors := s.p, float64(s.p.Vectors)
	m := candidate{x: x, residualDOF: p.Rows - s.fit.Rank(), variance: 1}
	misfit := math.Pow(s.fit.ResidualNorm(), 2) / vectors
	if m.residualDOF > 0 {
		m.variance = max(roundingVariance, misfit/float64(m.residualDOF))
	}
	s.fit.Solution(x)
	shared, separate := s.logDets(in, m)
	rank := float64(s.fit.Rank())
	m.evidence = max(p.Evidence(in.Support, shared, m.variance, rank, true), p.Evidence(in.Support, separate, m.variance, rank, false))
	m.significant = p.Significant(in.Support, s.fit.Residual(), float64(in.Entries*p.Parts))
	return m
}

// logDets returns the logarithm of the determinant of b's covariance, if the groups share one
// variance and if each has its own. Without the second a small group would cost as much as a large
// one. The fitted directions have the variance of their coefficients, or at least that of the noise.
func (s *Solver) logDets(in *support, m candidate) (shared, separate float64) {
	vectors, logNoise := float64(s.p.Vectors), math.Log(m.variance)
	fitted := func(rank, logVolume, energy float64) float64 {
		if rank == 0 {
			return 0
		}
		return max(rank*math.Log(energy/(rank*vectors))+2*logVolume, rank*logNoise)
	}
	var rank, logVolume, energy float64
	for _, own := range in.members {
		x := s.p.A.Part(m.x, own.group)
		squares := linalg.Dot(x, x)
		separate += fitted(own.rank, own.logVolume, squares)
		rank, logVolume, energy = rank+own.rank, logVolume+own.logVolume, energy+squares
	}
	unfitted := float64(m.residualDOF) * logNoise
	return unfitted + fitted(rank, logVolume, energy), unfitted + separate
}
