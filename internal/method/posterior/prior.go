package posterior

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

const (
	levelRatio = 4 // between neighbouring variances of the mixture
	// pseudoCount is the number of groups that each level is granted, so that none dies out.
	pseudoCount = 0.02
	// A level under detectionLimit times the noise on a group cannot be told from zero.
	detectionLimit       = 1e-3
	initialFill, maxFill = 0.9, 1 - 1e-6
)

// prior is a mixture of scales. A group draws a variance from levels, with the chances in shares.
// Each of its entries is non-zero with the chance fill, and is then Gaussian with that variance,
// or half-Gaussian if x ≥ 0. An entry is a column of A, with all its real values in x.
type prior struct {
	p              *Problem
	levels, shares []float64 // levels[0] is 0
	fill           float64

	// Given each level in turn, for the group at hand:
	weights      []float64 // the chance of that level
	filled       []float64 // the expected number of non-zero entries
	mean, square []float64 // the moments of each value
}

func newPrior(p *Problem) *prior {
	levels := []float64{0}
	// The highest level lets one column explain b by itself.
	for v := MinNoise; v < levelRatio*float64(p.Rows); v *= levelRatio {
		levels = append(levels, v)
	}
	shares := make([]float64, len(levels))
	floats.AddConst(0.5/float64(len(levels)-1), shares)
	shares[0] = 0.5
	return &prior{p: p, levels: levels, shares: shares, fill: initialFill,
		weights: make([]float64, len(levels)), filled: make([]float64, len(levels))}
}

// denoise sets e to the posterior, given that cavity.X is x plus Gaussian noise of cavity.Variance.
// It then takes one EM step on the shares and the fill.
func (m *prior) denoise(e, cavity Estimate) {
	a := m.p.A
	counts, entries, slots := make([]float64, len(m.levels)), 0.0, 0.0
	for g := range a.Groups() {
		x, variance, noise := a.Part(e.X, g), m.p.Base.Part(e.Variance, g), m.p.Base.Part(cavity.Variance, g)
		first := m.weighLevels(a.Part(cavity.X, g), noise)
		floats.Add(counts, m.weights)
		clear(x)
		clear(variance)
		for level := first; level < len(m.levels); level++ {
			weight, at := m.weights[level], level*len(x)
			if weight < 1e-20 {
				continue
			}
			linalg.Combine(x, 1, x, weight, m.mean[at:])
			for l := 0; l < len(x); l += len(variance) {
				linalg.Combine(variance, 1, variance, weight, m.square[at+l:])
			}
			if m.levels[level] > noise[0] { // weaker groups say nothing about the fill
				entries += weight * m.filled[level]
				slots += weight * float64(len(noise)/m.p.Parts)
			}
		}
		for i, v := range x {
			variance[i%len(variance)] -= v * v
		}
		floats.Scale(1/float64(m.p.Vectors), variance)
	}
	floats.AddConst(pseudoCount, counts)
	floats.ScaleTo(m.shares, 1/floats.Sum(counts), counts)
	m.fill = min((entries+m.fill)/(slots+1), maxFill)
}

// weighLevels finds the weights and the moments for one group. It returns the first level that can be
// told from zero; those before it have no moments.
func (m *prior) weighLevels(cavity, noise []float64) (first int) {
	if n := len(m.levels) * len(cavity); len(m.mean) < n {
		m.mean, m.square = make([]float64, n), make([]float64, n)
	}
	least := detectionLimit * floats.Min(noise)
	clear(m.weights)
	for level, v := range m.levels {
		if v <= least {
			first++
			continue
		}
		at := level * len(cavity)
		m.weights[level], m.filled[level] = m.condition(m.mean[at:], m.square[at:], cavity, noise, v)
	}
	most := floats.Max(m.weights)
	for level, evidence := range m.weights {
		m.weights[level] = m.shares[level] * math.Exp(evidence-most)
	}
	floats.Scale(1/floats.Sum(m.weights), m.weights)
	return first
}

// condition sets the moments of a group's values, given that its level is v. It returns the
// logarithm of how much likelier that makes them than zero does, and the expected non-zero entries.
func (m *prior) condition(mean, square, cavity, noise []float64, v float64) (evidence, filled float64) {
	size, parts := len(noise), m.p.Parts
	var last, shrink, offset float64
	product := 1.0 // one logarithm serves many entries
	for j := 0; j < size; j += parts {
		if noise[j] != last {
			last, shrink, offset = noise[j], v/(v+noise[j]), -math.Log1p(v/noise[j])/2
		}
		logRatio := 0.0 // of the entry's likelihood as non-zero to that as zero
		for l := j; l < len(cavity); l += size {
			for i := l; i < l+parts; i++ {
				centre, spread := shrink*cavity[i], shrink*last
				logRatio += offset + centre*cavity[i]/(2*last)
				mean[i] = centre
				if m.p.NonNegative {
					logMass, hazard := positivePart(centre / math.Sqrt(spread))
					logRatio += math.Ln2 + logMass
					mean[i] += math.Sqrt(spread) * hazard
				}
				square[i] = centre*mean[i] + spread
			}
		}
		on, off := m.fill, 1-m.fill
		if logRatio > 0 {
			evidence += logRatio
			off *= math.Exp(-logRatio)
		} else {
			on *= math.Exp(logRatio)
		}
		product *= on + off
		if product < 1e-200 {
			evidence, product = evidence+math.Log(product), 1
		}
		chance := on / (on + off)
		filled += chance
		for l := j; l < len(cavity); l += size {
			for i := l; i < l+parts; i++ {
				mean[i] *= chance
				square[i] *= chance
			}
		}
	}
	return evidence + math.Log(product), filled
}

// positivePart returns log Φ(t) and φ(t)/Φ(t), for the normal distribution Φ and its density φ.
func positivePart(t float64) (logMass, hazard float64) {
	logDensity := -t*t/2 - math.Log(2*math.Pi)/2
	if t < -30 { // Φ would underflow; this is Laplace's continued fraction
		hazard = -t - 1/(t+2/(t+3/t))
		return logDensity - math.Log(hazard), hazard
	}
	logMass = math.Log(math.Erfc(-t/math.Sqrt2) / 2)
	return logMass, math.Exp(logDensity - logMass)
}
