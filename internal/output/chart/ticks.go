package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// ticks returns at most about n labelled ticks; minor ones have no label. gonum's tickers
// take no n: whatever the room, DefaultTicks aims at three labels, which may be fractions
// on an axis of counts, and LogTicks labels each decade and nothing between.
func (s scale) ticks(n int) (ticks []plot.Tick) {
	switch {
	case s.Ticks != nil:
		for i, tick := range s.Ticks {
			if i%((len(s.Ticks)+n-1)/n) != 0 {
				tick.Label = ""
			}
			ticks = append(ticks, plot.Tick{Value: tick.At, Label: tick.Label})
		}
	case s.Log:
		ticks = s.logTicks(n)
	default:
		ticks = s.linearTicks(n)
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool {
		f := s.fraction(t.Value)
		return !(f >= -1e-9 && f <= 1+1e-9)
	})
}

func (s scale) linearTicks(n int) []plot.Tick {
	step := roundStep((s.Max - s.Min) / float64(n))
	if s.Integer {
		step = max(step, 1)
	}
	var round []float64
	for i := range n + 1 {
		round = append(round, (math.Ceil(s.Min/step-1e-9)+float64(i))*step)
	}
	var ticks []plot.Tick
	for _, v := range s.onPoints(round, n) {
		label := spell(v)
		if s.Percent {
			label = spell(100*v) + "%"
		}
		ticks = append(ticks, plot.Tick{Value: v, Label: label})
	}
	return ticks
}

// onPoints keeps round positions unless one falls between the scale's points. It then takes those
// points that are at least 1/n of the range apart.
func (s scale) onPoints(round []float64, n int) (positions []float64) {
	isBetween := func(v float64) bool {
		i, found := slices.BinarySearch(s.points, v-1e-9*math.Abs(v))
		return !found && 0 < i && i < len(s.points) && s.points[i] > v+1e-9*math.Abs(v)
	}
	if len(s.points) == 0 || len(s.points) > n && !slices.ContainsFunc(round, isBetween) {
		return round
	}
	for _, v := range s.points {
		if positions == nil || v-positions[len(positions)-1] >= (s.Max-s.Min)/float64(n+1) {
			positions = append(positions, v)
		}
	}
	return positions
}

func (s scale) logTicks(n int) []plot.Tick {
	low, high := math.Log10(s.Min), math.Log10(s.Max)
	decades := high - low
	if decades < 0.7 { // too short to be sure of two ticks at 1, 2 or 5
		return slices.DeleteFunc(s.linearTicks(n), func(t plot.Tick) bool { return t.Value <= 0 })
	}
	stride := int(max(roundStep(decades/float64(n)), 1))
	decimal := low > -3.5 && high < 4.5
	between := decades < 1.7 || decimal && 3*decades <= float64(n) // there is need, or room, to label 2 and 5
	var ticks []plot.Tick
	for e := int(math.Floor(low)); e <= int(math.Ceil(high)); e++ {
		for m := 1; m <= 9 && (m == 1 || decades <= 8) && (e%stride == 0 || decades <= 30); m++ {
			tick := plot.Tick{Value: float64(m) * math.Pow10(e)}
			switch {
			case e%stride != 0:
			case m == 1 && !decimal:
				tick.Label = powerOfTen(e)
			case m == 1, (m == 2 || m == 5) && between:
				tick.Label = spell(tick.Value)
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
