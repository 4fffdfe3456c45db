package formula

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

const (
	// The survey tries t from lowest to highest. A formula must hold from highestFloor on.
	lowest, highestFloor, highest = 1e-300, 1e-100, 1e150
	// The grid is fine for t within 2^±fineOctaves, and coarse beyond.
	fineOctaves, finePerOctave, coarsePerOctave = 40, 64, 4
	// narrowest is the width, relative to t, at which a cell is no longer halved.
	narrowest  = 0x1p-46
	maxSamples = 200_000

	// A defect that changes φ by less than this part of itself is taken for rounding.
	negligible = 1e-13
	// maxRounding is the part of φ that the bound on its rounding error may reach.
	maxRounding = 2e-11
	// φ(1) must lie within this factor of 1, so that weights times φ stay finite.
	maxScale = 1e50

	advice = "write its prox yourself and use --prox"
)

// bounded is a computed number with a bound on its rounding error.
type bounded struct{ v, err float64 }

func (x bounded) isFinite() bool { return !math.IsNaN(x.v) && !math.IsInf(x.v, 0) }

// sign is 0 where rounding hides it.
func (x bounded) sign() float64 {
	if math.Abs(x.v) > x.err {
		return math.Copysign(1, x.v)
	}
	return 0
}

// sample is φ and its derivatives at one t.
type sample struct {
	t                    float64
	value, first, second bounded
	afterKink            bool // a min changes its argument in the narrowest of cells, which ends here
}

// probe is a sample with every node of the graph.
type probe struct {
	sample
	nodes []bounded
}

// survey samples a formula outward from t = 1, and stops at the first fault.
type survey struct {
	*graph
	f       term
	samples []sample // the upper end of each cell
}

// takeSamples returns samples in rising order that are dense enough to show each feature of φ.
// The ceiling is +Inf, unless the formula overflows after φ has become constant.
func takeSamples(g *graph, f term) (samples []sample, ceiling float64, err error) {
	s := survey{graph: g, f: f}
	start := s.at(1)
	if err := start.fault(); err != nil {
		return nil, 0, err
	}
	if size := start.value.v; !(1/maxScale <= size && size <= maxScale) {
		return nil, 0, fmt.Errorf("it rises by %.3g from t = 0 to t = 1, and must rise by %g to %g", size, 1/maxScale, maxScale)
	}
	bottom, _, faultBelow := s.walk(start, -1)
	top, failed, faultAbove := s.walk(start, 1)
	ceiling = math.Inf(1)
	if top.t*top.first.v <= negligible*top.value.v && (faultAbove == nil || failed.overflows()) {
		ceiling, faultAbove = top.t, nil
	}
	switch {
	case bottom.t > highestFloor && (faultAbove == nil || top.t*bottom.t > 1): // of two faults, the nearer to 1
		return nil, 0, faultBelow
	case faultAbove != nil:
		return nil, 0, faultAbove
	}
	samples = slices.Concat(s.samples, []sample{bottom.sample})
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.t, b.t) })
	return samples, ceiling, nil
}

// walk follows the grid up (+1) or down (−1). It returns the last sound point, and after a fault
// the point that follows.
func (s *survey) walk(start probe, direction float64) (last, failed probe, err error) {
	last = start
	for octave := 0.0; lowest < last.t && last.t < highest; {
		if octave < fineOctaves {
			octave += 1.0 / finePerOctave
		} else {
			octave += 1.0 / coarsePerOctave
		}
		next, count := s.at(math.Exp2(direction*octave)), len(s.samples)
		low, high := last, next
		if direction < 0 {
			low, high = next, last
		}
		if err = next.fault(); err == nil {
			err = s.refine(low, high)
		}
		if err != nil {
			s.samples = s.samples[:count]
			return last, next, err
		}
		last = next
	}
	return last, probe{}, nil
}

// refine records the cell from low to high, after halving it wherever it hides a feature.
func (s *survey) refine(low, high probe) error {
	width, slack := high.t-low.t, negligible*high.value.v
	rise, riseErr := high.value.v-low.value.v, slack+low.value.err+high.value.err
	middle := low.t + width/2
	switch {
	case rise < -riseErr:
		return refusal("falls", middle)
	case rise > width*(low.first.v+low.first.err)+riseErr, rise < width*(high.first.v-high.first.err)-riseErr:
		return refusal("is not concave", middle)
	case len(s.samples) > maxSamples:
		return refusal("is too intricate to examine", middle)
	}
	kink := slices.ContainsFunc(s.gaps, func(gap node) bool {
		a, b := low.nodes[gap], high.nodes[gap]
		// Arguments that agree to rounding may swap at random, so in a wide cell that is no sign of a kink.
		return (a.v > 0) != (b.v > 0) && (a.sign() != 0 || b.sign() != 0 || width < 1e-3*low.t)
	})
	changesSign := func(n node) bool { return low.nodes[n].sign()*high.nodes[n].sign() < 0 }
	// If φ″ is monotonic in the cell, its mean lies between its ends.
	drop, dropErr := high.first.v-low.first.v, slack/width+low.first.err+high.first.err+width*(low.second.err+high.second.err)
	turns := drop < width*min(low.second.v, high.second.v)-dropErr || drop > width*max(low.second.v, high.second.v)+dropErr
	if width <= narrowest*low.t || !kink && !turns && !slices.ContainsFunc(s.watched, changesSign) {
		high.afterKink = kink
		s.samples = append(s.samples, high.sample)
		return nil
	}
	inner := s.at(middle)
	if err := inner.fault(); err != nil {
		return err
	}
	if err := s.refine(low, inner); err != nil {
		return err
	}
	return s.refine(inner, high)
}

// at evaluates the graph. A node's error is its own rounding, plus what it changes by when each
// operand is moved by that operand's error.
func (s *survey) at(t float64) probe {
	const rounding, underflow = 0x1p-52, math.SmallestNonzeroFloat64
	nodes := make([]bounded, len(s.nodes))
	for n, in := range s.nodes {
		a, b, c, x := nodes[in.a], nodes[in.b], nodes[in.c], &nodes[n]
		switch {
		case in.op == opVariable:
			x.v = t
		case in.op == opConstant:
			x.v = in.constant
		case in.op == opMin && a.v < b.v:
			*x = a
		case in.op == opIfPositive && a.v > 0, in.op == opMin && b.v < a.v:
			*x = b
		case in.op == opIfPositive:
			*x = c
		default:
			if x.v = in.op.apply(a.v, b.v, 0); !x.isFinite() {
				break
			}
			x.err = rounding*math.Abs(x.v) + underflow
			if a.err != 0 {
				x.err += math.Abs(in.op.apply(a.v+a.err, b.v, 0) - x.v)
			}
			if b.err != 0 {
				x.err += math.Abs(in.op.apply(a.v, b.v+b.err, 0) - x.v)
			}
		}
	}
	return probe{sample{t: t, value: nodes[s.f.rise], first: nodes[s.f.first], second: nodes[s.f.second]}, nodes}
}

func (p probe) overflows() bool {
	return slices.ContainsFunc(p.nodes, func(x bounded) bool { return math.IsInf(x.v, 0) })
}

// fault says why a formula with this sample is refused, or is nil.
func (p sample) fault() error {
	size := math.Abs(p.value.v)
	switch {
	case !p.value.isFinite():
		return refusal("is not finite", p.t)
	case !p.first.isFinite() || !p.second.isFinite():
		return refusal("has a derivative that is not finite", p.t)
	case p.t*(p.first.v+p.first.err) < -negligible*size:
		return refusal("falls", p.t)
	case p.t*(p.t*(p.second.v-p.second.err)) > negligible*size:
		return refusal("is not concave", p.t)
	// In a sharp bend, the slope is allowed the error that comes of rounding t itself.
	case size > 0 && !(p.value.err+p.t*p.first.err <= maxRounding*size+narrowest*p.t*(p.t*math.Abs(p.second.v))):
		return fmt.Errorf("it loses too many digits to rounding at t = %.6g; rewrite it so that large terms do not cancel, or %s", p.t, advice)
	}
	return nil
}

func refusal(fault string, t float64) error {
	return fmt.Errorf("it %s at t = %.6g, and a shape must be finite and concave and never fall;\nfor another kind of penalty, %s", fault, t, advice)
}
