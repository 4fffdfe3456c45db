package posterior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

const (
	// A chain is annealed for so many sweeps, and is then recorded for as many.
	sweeps = 12
	// The chains are as many as samplingWork pays for, in multiplications.
	samplingWork = 4e9
	// After minChains, more are run only if those found other supports, and enough evidence.
	minChains = 3
	// maxAnnealingNoise is the variance of the noise from which a chain of heat 1 cools.
	maxAnnealingNoise = 0.2
)

// heats has the start of each chain, between the fit's noise at 0 and maxAnnealingNoise at 1.
var heats = [...]float64{0, 1, 0.5, 0.75, 0.25, 0.9, 0.6, 0.4}

// sampler is a Gibbs sampler of supports, with x integrated out. A block is what enters or leaves
// a support at once: a group, or an entry.
type sampler struct {
	*Problem
	rng         *rand.Rand
	blocks      []block
	projections []float64         // Aᵀb
	gram        map[int][]float64 // the rows of AᵀA that were needed so far
	variance    []float64         // of each column; 0 outside the support
	entering    float64           // the variance of a block that enters

	factor                linalg.Lower
	overlaps, blockFactor []float64
}

type block struct {
	lo, hi int
	gram   []float64 // its lower triangle, row by row
}

// Sample draws supports from their posterior, and returns the estimate on each, chain by chain.
// Among nearly parallel columns that is the only way to learn how many others would do as well.
// Each chain starts from the best support so far, and all but the first forget it under added
// noise, since single moves seldom cross between supports that both fit well.
//
// It gives up early if it finds no more than minEvidence. It returns nil if the support is too large to sample.
func (g *Gaussian) Sample(ctx context.Context, from Estimate, minEvidence float64) (chains [][]Estimate) {
	p, count := g.p, g.p.ChainCount(from.Prior)
	if count == 0 {
		return nil
	}
	s := newSampler(p, p.byGroups(p.SupportOf(from.Prior)))
	first, moved := SupportColumns(from.Prior), false
	for c := 0; c < count && (c < minChains || moved && from.Evidence > minEvidence) && ctx.Err() == nil; c++ {
		s.variance = slices.Clone(from.Prior)
		noise := max(from.Noise, MinNoise)
		for i := range sweeps {
			heat := heats[c] * (1 - float64(i)/sweeps)
			s.sweep(noise * math.Pow(max(maxAnnealingNoise/noise, 1), heat))
		}
		chain := make([]Estimate, sweeps)
		for i := range chain {
			s.sweep(noise)
			chain[i] = g.step(s.variance, noise, Learning{Shared: true})
			p.Clamp(chain[i].X)
			noise, moved = chain[i].Noise, moved || !slices.Equal(SupportColumns(chain[i].Prior), first)
			if chain[i].Evidence > from.Evidence {
				from = chain[i]
			}
		}
		chains = append(chains, chain)
	}
	return chains
}

// byGroups reports whether whole groups enter and leave, and not single entries.
func (p *Problem) byGroups(s Support) bool {
	return s.Entries == s.Slots && !p.NonNegative && p.PeakWidth == 0
}

// ChainCount returns how many chains can be run from a support, or 0 if that is not even two.
func (p *Problem) ChainCount(prior []float64) int {
	support := p.SupportOf(prior)
	columns, blocks := support.Entries*p.Parts, support.Entries
	if p.byGroups(support) {
		blocks = support.Groups
	}
	move := float64(p.Base.Cols()) * float64(columns+16) * float64(columns+16+4*columns/max(blocks, 1))
	if count := int(samplingWork / (move * float64(2*sweeps*(blocks+1)))); count >= 2 {
		return min(count, len(heats))
	}
	return 0
}

func newSampler(p *Problem, byGroups bool) *sampler {
	s := &sampler{Problem: p, rng: rand.New(rand.NewPCG(1, 1)), projections: make([]float64, p.A.Cols()), gram: map[int][]float64{}, entering: 1}
	p.A.TransposeProduct(s.projections, p.B)
	first, second := make([]float64, p.Base.Rows()), make([]float64, p.Base.Rows())
	for lo := 0; lo < p.Base.Cols(); {
		b := block{lo: lo, hi: lo + p.Parts}
		if byGroups {
			_, b.hi = p.Base.Span(p.Base.GroupOf(lo))
		}
		for i := lo; i < b.hi; i++ {
			p.Dense.Column(first, i)
			for j := lo; j <= i; j++ {
				p.Dense.Column(second, j)
				b.gram = append(b.gram, linalg.Dot(first, second))
			}
		}
		s.blocks, lo = append(s.blocks, b), b.hi
	}
	return s
}

func (s *sampler) members() (members []block) {
	for _, b := range s.blocks {
		if s.variance[b.lo] > 0 {
			members = append(members, b)
		}
	}
	return members
}

func (s *sampler) sweep(noise float64) {
	for range len(s.members()) + 1 {
		s.move(noise)
	}
}

// move takes one of the k blocks out of the support, or with an equal chance none, and draws one
// or none to enter. Dividing each outcome's odds by its own k + 1 keeps the posterior stationary.
func (s *sampler) move(noise float64) {
	members := s.members()
	k := len(members)
	if k > 0 {
		s.entering = s.variance[members[0].lo]
	}
	if i := s.rng.IntN(k + 1); i < k {
		clear(s.variance[members[i].lo:members[i].hi])
		k--
	}
	odds := append(s.gains(noise), math.Log(float64(k+2)/float64(k+1)))
	most := floats.Max(odds)
	for i, gain := range odds {
		odds[i] = math.Exp(max(gain-most, -100))
	}
	floats.CumSum(odds, odds)
	if i, _ := slices.BinarySearch(odds, s.rng.Float64()*odds[len(odds)-1]); i < len(s.blocks) {
		floats.AddConst(s.entering, s.variance[s.blocks[i].lo:s.blocks[i].hi])
	}
}

// gains returns by how much each block would raise the evidence, at a fixed noise. With LLᵀ the
// support's AᵀA + ridge, a column's overlap with the support is L⁻¹Aᵀa.
func (s *sampler) gains(noise float64) []float64 {
	columns := SupportColumns(s.variance)
	k, rows := len(columns), make([][]float64, len(columns))
	s.factor.Reset(k)
	for i, j := range columns {
		rows[i] = s.gramRow(j)
		for earlier := range i + 1 {
			s.factor.Add(i, earlier, rows[earlier][j])
		}
		s.factor.Add(i, i, noise/s.variance[j])
	}
	s.factor.Factor(1e-15)
	s.overlaps = linalg.Vector(s.overlaps, k*s.Base.Cols())
	s.factor.ForwardColumns(s.Base.Cols(), func(dst []float64, j int) {
		for i, row := range rows {
			dst[i] = row[j]
		}
	}, func(w []float64, j int) { copy(s.overlaps[j*k:], w) })
	fitted := make([]float64, k*s.Vectors) // the overlap of each vector of b
	for l := range s.Vectors {
		for i, j := range columns {
			fitted[l*k+i] = s.projections[s.A.Index(j, l)]
		}
		s.factor.Forward(fitted[l*k:][:k])
	}

	support, gains := s.SupportOf(s.variance), make([]float64, 0, len(s.blocks)+1)
	var last Support
	cost := 0.0
	for _, b := range s.blocks {
		if s.variance[b.lo] > 0 {
			gains = append(gains, math.Inf(-1))
			continue
		}
		g, grown := s.Base.GroupOf(b.lo), support
		grown.Entries += (b.hi - b.lo) / s.Parts
		if linalg.IsZero(s.Base.Part(s.variance, g)) {
			grown.Groups, grown.Slots = grown.Groups+1, grown.Slots+s.Base.Size(g)/s.Parts
		}
		if grown != last {
			last, cost = grown, s.logChoices(grown)-s.logChoices(support)
		}
		gains = append(gains, s.gain(b, g, fitted, noise)-cost)
	}
	return gains
}

// gain is (qᵀM⁻¹q/noise − log det(M/ridge))/2 summed over the vectors, where M is the block's
// AᵀA + ridge and q its Aᵀb, both less what the support explains. It factors M row by row.
func (s *sampler) gain(b block, g int, fitted []float64, noise float64) (gain float64) {
	n, k, ridge := b.hi-b.lo, len(fitted)/s.Vectors, noise/s.entering
	if len(s.blockFactor) < n*(n+s.Vectors) {
		s.blockFactor = make([]float64, n*(n+s.Vectors))
	}
	first, _ := s.Base.Span(g)
	for i := range n {
		own, row := s.overlaps[(b.lo+i)*k:][:k], s.blockFactor[i*n:]
		for j := range i + 1 {
			row[j] = b.gram[i*(i+1)/2+j] - linalg.Dot(own, s.overlaps[(b.lo+j)*k:]) - floats.Dot(row[:j], s.blockFactor[j*n:][:j])
			if j < i {
				row[j] /= s.blockFactor[j*n+j]
			}
		}
		pivot := max(row[i], 0) + ridge
		row[i] = math.Sqrt(pivot)
		sum := 0.0
		for l := range s.Vectors {
			q := s.blockFactor[(n+l)*n:]
			q[i] = (s.A.Piece(s.projections, g, l)[b.lo-first+i] - linalg.Dot(own, fitted[l*k:]) - floats.Dot(row[:i], q[:i])) / row[i]
			gain, sum = gain+q[i]*q[i]/noise/2, sum+q[i]
		}
		gain -= float64(s.Vectors) * math.Log(pivot/ridge) / 2
		if s.NonNegative { // the prior is half a Gaussian
			logMass, _ := positivePart(sum / math.Sqrt(noise*float64(s.Vectors)))
			gain += math.Ln2 + logMass
		}
	}
	return gain
}

func (s *sampler) gramRow(j int) []float64 {
	if s.gram[j] == nil {
		column := linalg.Vector(nil, s.Base.Rows())
		s.Dense.Column(column, j)
		s.gram[j] = make([]float64, s.Base.Cols())
		s.Base.TransposeProduct(s.gram[j], column)
	}
	return s.gram[j]
}
