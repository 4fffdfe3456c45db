package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// largest bounds the magnitude of a coordinate, so that no range overflows.
const largest = 1e300

// scale is an axis with its range settled. On a log axis low and high are logarithms.
type scale struct {
	Axis
	low, high float64
	floored   bool // the data hold values that a log axis cannot show
}

func newScale(a Axis, data []float64) scale {
	s := scale{Axis: a}
	low, high := a.limits(data)
	s.low, s.high = a.transform(low), a.transform(high)
	s.floored = a.Log && slices.ContainsFunc(data, func(v float64) bool { return v <= 0 && isFinite(v) })
	return s
}

func (a Axis) transform(v float64) float64 {
	if a.Log {
		return math.Log10(min(max(v, 1/largest/1e20), largest*1e8))
	}
	return min(max(v, -largest*2), largest*2)
}

// limits returns the axis's own range if that is usable, and else one around the data.
func (a Axis) limits(data []float64) (low, high float64) {
	if a.transform(a.Min) < a.transform(a.Max) && (!a.Log || a.Min > 0) {
		return a.Min, a.Max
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

// fraction returns where v lies, from 0 at one end to 1 at the other, or NaN.
func (s scale) fraction(v float64) float64 {
	const far = 1e4 // any further would only cost precision in clipping
	switch {
	case !isFinite(v):
		return math.NaN()
	case s.Log && v <= 0:
		return 0
	}
	return min(max((s.transform(v)-s.low)/(s.high-s.low), -far), far)
}

// ticks returns at most about n labelled ticks; minor ones have no label.
func (s scale) ticks(n int) []Tick {
	ticks := slices.Clone(s.Ticks)
	switch {
	case ticks != nil:
		for i := range ticks {
			if i%((len(ticks)+n-1)/n) != 0 {
				ticks[i].Label = ""
			}
		}
	case s.Log:
		ticks = s.logTicks(n)
	default:
		ticks = s.linearTicks(s.low, s.high, n)
	}
	return slices.DeleteFunc(ticks, func(t Tick) bool {
		f := s.fraction(t.At)
		return !(f >= -1e-9 && f <= 1+1e-9)
	})
}

func (s scale) linearTicks(low, high float64, n int) []Tick {
	step := roundStep((high - low) / float64(n))
	if s.Integer {
		step = max(step, 1)
	}
	var ticks []Tick
	first := math.Ceil(low/step - 1e-9)
	for i := range n + 1 {
		v := (first + float64(i)) * step
		label := spell(v)
		if s.Percent {
			label = spell(100*v) + "%"
		}
		ticks = append(ticks, Tick{v, label})
	}
	return ticks
}

func (s scale) logTicks(n int) []Tick {
	decades := s.high - s.low
	if decades < 0.7 { // too short to be sure of two ticks at 1, 2 or 5
		return slices.DeleteFunc(s.linearTicks(math.Pow(10, s.low), math.Pow(10, s.high), n), func(t Tick) bool { return t.At <= 0 })
	}
	stride := int(max(roundStep(decades/float64(n)), 1))
	decimal := s.low > -3.5 && s.high < 4.5
	between := decades < 1.7 || decimal && 3*decades <= float64(n) // there is need, or room, to label 2 and 5
	var ticks []Tick
	for e := int(math.Floor(s.low)); e <= int(math.Ceil(s.high)); e++ {
		for m := 1; m <= 9 && (m == 1 || decades <= 8) && (e%stride == 0 || decades <= 30); m++ {
			tick := Tick{At: float64(m) * math.Pow10(e)}
			switch {
			case e%stride != 0:
			case m == 1 && !decimal:
				tick.Label = powerOfTen(e)
			case m == 1, (m == 2 || m == 5) && between:
				tick.Label = spell(tick.At)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// roundStep returns the smallest of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, m := range []float64{1, 2, 5} {
		if m*unit >= x*(1-1e-9) {
			return m * unit
		}
	}
	return 10 * unit
}

// spell writes a tick's value without the noise of rounding, and with a true minus sign.
func spell(v float64) string {
	if v == 0 {
		return "0"
	}
	digits, exponent, scientific := strings.Cut(strconv.FormatFloat(v, 'g', 12, 64), "e")
	if size := math.Abs(v); size >= 1e6 && !scientific {
		digits, exponent, scientific = strings.Cut(strconv.FormatFloat(math.Round(v*1e3)/1e3, 'e', -1, 64), "e")
	}
	digits = strings.Replace(digits, "-", "−", 1)
	if e, err := strconv.Atoi(exponent); scientific && err == nil {
		return digits + "×" + powerOfTen(e)
	}
	return digits
}

func powerOfTen(e int) string { return "10" + Sup(strings.Replace(strconv.Itoa(e), "-", "−", 1)) }
