package refute

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

const (
	segmentsAtOnce = 48
	halvings       = 11 // a jump is then placed to about 1e-4 of the threshold
)

// MostNus is the most values of ν in a search, so that its first round tries each.
const MostNus = segmentsAtOnce

// usualNus has 1 most often, since it makes the plainest counterexample.
var usualNus = []float64{1, 1, 1, 1, 0.001, 0.01, 0.1, 0.3, 0.5, 2, 3, 10, 100}

// region is where a search looks.
type region struct {
	nus         []float64
	least, most int // entries
}

// search returns the first counterexample that it finds in about this many calls, or nil.
// It tries each ν in turn.
func (s *searcher) search(r region, calls int) *Counterexample {
	turn := 0
	return s.searchSegments(calls, func() (from, to []float64, nu float64) {
		nu, turn = r.nus[turn%len(r.nus)], turn+1
		from, to = s.drawSegment(r.least+s.rng.IntN(r.most-r.least+1), s.scale(nu, r))
		return from, to, nu
	})
}

func (s *searcher) searchSegments(calls int, draw func() (from, to []float64, nu float64)) *Counterexample {
	for end := s.calls + calls; s.calls < end && s.err == nil; {
		var ends []probe
		for range segmentsAtOnce {
			from, to, nu := draw()
			ends = append(ends, probe{y: from, nu: nu}, probe{y: to, nu: nu})
		}
		ends = s.answer(ends)
		var tried []probe
		for i := 0; i < len(ends); i += 2 { // an answer can be wrong far from any jump
			tried = append(tried, ends[i])
		}
		for range halvings {
			s.halve(ends)
		}
		for i := range ends {
			ends[i].hints = [][]float64{ends[i^1].u}
		}
		if found := worst(s.judge(append(tried, ends...))); found != nil {
			return found
		}
	}
	return nil
}

// halve keeps the half of each segment in which a jump is the more likely. A segment is two
// adjacent ends.
func (s *searcher) halve(ends []probe) {
	var middles []probe
	for pair := range slices.Chunk(ends, 2) {
		middles = append(middles, probe{y: between(pair[0].y, pair[1].y, 0.5), nu: pair[0].nu})
	}
	for i, middle := range s.answer(middles) {
		if expansion(ends[2*i], middle) > expansion(middle, ends[2*i+1]) {
			ends[2*i+1] = middle
		} else {
			ends[2*i] = middle
		}
	}
}

// expansion returns ⟨Δu, Δu − Δy⟩. It is at most 0 for the prox of a convex price, and near 0
// wherever the answer stands still or follows y, so that a small jump shows.
func expansion(a, b probe) (sum float64) {
	for j := range a.y {
		change := b.u[j] - a.u[j]
		sum += change * (change - (b.y[j] - a.y[j]))
	}
	return sum
}

// scale returns about the least single entry that the formula keeps, or √ν if it keeps all or
// none. It narrows a range three times.
func (s *searcher) scale(nu float64, r region) float64 {
	if known, ok := s.scales[nu]; ok {
		return known
	}
	const rungs = 10
	low, high := 1e-5*math.Sqrt(nu), 1e5*math.Sqrt(nu)
	for range 3 {
		ladder := make([]probe, rungs)
		for i, height := range floats.LogSpan(make([]float64, rungs), low, high) {
			ladder[i] = probe{y: make([]float64, max(r.least, min(2, r.most))), nu: nu}
			ladder[i].y[0] = rounded(height, 3)
		}
		first := slices.IndexFunc(s.answer(ladder), func(p probe) bool { return p.u[0] != 0 })
		if first < 1 {
			high = math.Sqrt(low * high)
			break
		}
		low, high = ladder[first-1].y[0], ladder[first].y[0]
	}
	s.scales[nu] = high
	return high
}

// drawSegment returns two groups with the same signs. Most have entries that cluster under the
// threshold and up to two about it, since that is where several stationary points compete.
func (s *searcher) drawSegment(size int, scale float64) (from, to []float64) {
	uniform := func(low, high float64) float64 { return low + (high-low)*s.rng.Float64() }
	large, spread := s.rng.IntN(3), math.Pow(10, uniform(-2.5, 0))
	switch s.rng.IntN(10) {
	case 0:
		scale *= math.Pow(10, uniform(-2, 3))
	case 1:
		scale, spread = scale*uniform(1, 6), 1
	case 2:
		spread = 0 // equal entries
	}
	levels, heights := [2]float64{uniform(0, 0.5), uniform(0.3, 1)}, [2]float64{uniform(0.6, 1.1), uniform(1, 2)}
	switch s.rng.IntN(3) { // move only the large entries, only the cluster, or both
	case 0:
		levels[0] = levels[s.rng.IntN(2)]
		levels[1] = levels[0]
	case 1:
		heights[0] = uniform(0.9, 1.4)
		heights[1] = heights[0]
	}
	from, to = make([]float64, size), make([]float64, size)
	for i, j := range s.rng.Perm(size) {
		sizes, factor := levels, 1+spread*s.rng.NormFloat64()
		if i < large {
			sizes, factor = heights, 1+0.1*float64(i)*s.rng.NormFloat64()
		} else if i > 0 && s.rng.IntN(30) == 0 {
			continue // an exact zero
		}
		factor = math.Copysign(scale*factor, s.rng.NormFloat64())
		from[j], to[j] = rounded(factor*sizes[0], 4), rounded(factor*sizes[1], 4)
	}
	return from, to
}

// rounded keeps this many significant digits.
func rounded(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
	return v
}

// between returns a + t·(b − a).
func between(a, b []float64, t float64) []float64 {
	return mapped(a, func(j int, v float64) float64 { return v + t*(b[j]-v) })
}

func mapped(x []float64, f func(j int, v float64) float64) []float64 {
	out := make([]float64, len(x))
	for j, v := range x {
		out[j] = f(j, v) + 0 // −0 + 0 is 0
	}
	return out
}
