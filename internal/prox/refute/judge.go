package refute

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// judge tries other points against each answer, and returns the counterexamples.
func (s *searcher) judge(probes []probe) []*Counterexample {
	return s.compare(probes, s.challengers)
}

// compare returns a counterexample for each probe at which one of the others is better.
func (s *searcher) compare(probes []probe, others func(probe) [][]float64) (found []*Counterexample) {
	var points [][]float64
	var nus []float64
	starts := []int{0}
	for _, p := range probes {
		// A price may leap at zero or at a constraint, so the answer counts as the better of
		// itself and itself without what rounding can have added.
		least := s.dust * floats.Norm(p.y, 2)
		points = append(points, p.u, mapped(p.u, func(_ int, v float64) float64 { return softened(v, least) }))
		points = append(points, others(p)...)
		nus = append(nus, slices.Repeat([]float64{p.nu}, len(points)-len(nus))...)
		starts = append(starts, len(points))
	}
	values := s.prices(points, nus)
	if values == nil {
		return nil
	}
	s.points += len(points) - 2*len(probes)
	for i, p := range probes {
		us, js := points[starts[i]:starts[i+1]], values[starts[i]:starts[i+1]]
		for k, u := range us {
			js[k] += math.Pow(floats.Distance(u, p.y, 2), 2) / 2
		}
		best := floats.MinIdx(js)
		if !math.IsInf(js[best], 1) {
			s.feasible[len(p.y)] = us[best]
		}
		if min(js[0], js[1])-js[best] > s.tolerance*(math.Abs(js[best])+floats.Dot(p.y, p.y)/2) {
			found = append(found, &Counterexample{p.y, p.nu, Point{p.u, js[0]}, Point{us[best], js[best]}})
		}
	}
	return found
}

// challengers returns the hints, and points of the kinds that proxes give: a formula that never
// reaches some kind has no jump to betray it. Then some near the answer, which show a wrong root.
func (s *searcher) challengers(p probe) [][]float64 {
	zero, entry := make([]float64, len(p.y)), s.rng.IntN(len(p.y))
	list := append(slices.Clone(p.hints), zero, p.y, between(zero, p.y, s.rng.Float64()))
	if s.Exact != nil {
		list = append(list, s.Exact(p.y, p.nu))
	}
	if u := s.feasible[len(p.y)]; u != nil && s.constrained { // all the others may miss a thin set
		list = append(list, u)
	}
	cut, shift := math.Abs(p.y[entry]), s.rng.Float64()*floats.Norm(p.y, math.Inf(1))
	list = append(list,
		mapped(p.y, func(_ int, v float64) float64 { return softened(v, shift) }),
		mapped(p.y, func(_ int, v float64) float64 { return softened(v, cut) }),
		mapped(p.y, func(_ int, v float64) float64 { return v * indicator(math.Abs(v) >= cut) }),
		mapped(p.u, func(j int, v float64) float64 { return v * indicator(j != entry) }),
	)
	nudge := math.Pow(10, -3.5*s.rng.Float64())
	for _, t := range []float64{nudge, -nudge} {
		list = append(list,
			between(p.u, p.y, t),
			between(p.u, zero, t),
			mapped(p.u, func(j int, v float64) float64 { return v + t*cut*math.Copysign(indicator(j == entry), p.y[j]) }),
		)
	}
	return list
}

// softened moves v toward zero by c.
func softened(v, c float64) float64 { return math.Copysign(max(0, math.Abs(v)-c), v) }

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// gain returns the part of J that the better point saves.
func (c *Counterexample) gain() float64 {
	return (c.Formula.J - c.Better.J) / (math.Abs(c.Better.J) + floats.Dot(c.Y, c.Y)/2)
}

// worst returns the counterexample with the most gain, or nil if there is none.
func worst(found []*Counterexample) (most *Counterexample) {
	for _, c := range found {
		if most == nil || c.gain() > most.gain() {
			most = c
		}
	}
	return most
}
