package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
)

// largest bounds the magnitude of a coordinate, so that no range overflows.
const largest = 1e300

// scale is an axis with its Min and Max settled. It is a plot.Normalizer that guards
// gonum's, whose log scale panics on zero and on a flat range.
type scale struct {
	Axis
	floored bool      // the data hold values that a log axis cannot show
	points  []float64 // ascending: where ticks may stand, or nil for anywhere
}

func newScale(a Axis, data []float64) scale {
	a.Min, a.Max = a.limits(data)
	return scale{Axis: a, floored: a.Log && slices.ContainsFunc(data, func(v float64) bool { return v <= 0 && isFinite(v) })}
}

func (s scale) Normalize(low, high, v float64) float64 {
	const far = 1e4 // any further would only cost precision in clipping
	var normalizer plot.Normalizer = plot.LinearScale{}
	if s.Log {
		if v <= 0 {
			return 0
		}
		normalizer = plot.LogScale{}
	}
	return min(max(normalizer.Normalize(low, high, s.bounded(v)), -far), far)
}

// fraction returns where v lies, from 0 at one end to 1 at the other.
func (s scale) fraction(v float64) float64 { return s.Normalize(s.Min, s.Max, v) }

func (a Axis) bounded(v float64) float64 {
	if a.Log {
		return min(max(v, 1e-7/largest), 1e7*largest)
	}
	return min(max(v, -2*largest), 2*largest)
}

// limits returns the axis's own range if that is usable, and else one around the data.
func (a Axis) limits(data []float64) (low, high float64) {
	low, high = a.bounded(a.Min), a.bounded(a.Max)
	if low < high && (!a.Log || a.Min > 0 && math.Log(low) < math.Log(high)) {
		return low, high
	}
	low, high = math.Inf(1), math.Inf(-1)
	floored := false
	for _, v := range data {
		switch {
		case !isFinite(v):
		case !a.Log:
			v = min(max(v, -largest), largest)
			low, high = min(low, v), max(high, v)
		case v > 0:
			v = math.Log10(min(max(v, 1/largest), largest))
			low, high = min(low, v), max(high, v)
		default:
			floored = true
		}
	}
	if low > high {
		low, high = 0, 0
	}
	margin := 0.03 * (high - low)
	if size := max(math.Abs(low), math.Abs(high)); high-low <= 1e-9*size+1/largest || a.Log && high-low < 1e-9 { // flat
		margin = 1
		if !a.Log && !a.Integer && size > 1/largest || size > 1e9 {
			margin = size / 2
		}
	}
	if !a.Log {
		return low - margin, high + margin
	}
	if floored { // keep the zeros clear of the smallest positive value
		low--
	}
	margin = min(margin, 5)
	return math.Pow(10, low-margin), math.Pow(10, high+margin)
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
