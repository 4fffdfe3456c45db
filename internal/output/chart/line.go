package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
)

// Line joins points, each with an interval from Low to High if those are given. A long line
// gets a marker only every so often.
type Line struct {
	Label     string
	Name      string // in the figure's table; Label if empty
	Style     Style
	X, Y      []float64
	Low, High []float64
	Bare      bool  // the intervals are only in the figure's table
	Apart     bool  // the points are not joined
	Listed    *Line // unless nil, has the points for the figure's table
}

// mostBands is how many lines of a panel may have their intervals shaded. More shades would
// mix to a brown that belongs to no line, so then all get error bars.
const mostBands = 2

func (l Line) extent() (xs, ys []float64) {
	ys = slices.Clone(l.Y)
	for _, v := range slices.Concat(l.Low, l.High) {
		if v != 0 && !l.Bare { // an interval that reaches zero should not stretch a log axis
			ys = append(ys, v)
		}
	}
	return l.X, ys
}

func (l Line) drawBand(f frame) {
	low, high := points(l.X, l.Low), points(l.X, l.High)
	shade := l.Style.color()
	shade.A = 0x2E
	for from, to := range finiteRuns(low, high) {
		if to-from == 1 {
			f.drawErrorBars([]Line{{Style: l.Style, X: l.X[from:to], Y: l.Low[from:to], Low: l.Low[from:to], High: l.High[from:to]}})
			continue
		}
		slices.Reverse(high[from:to])
		f.fill(slices.Concat(low[from:to], high[from:to]), shade)
	}
}

// marked returns the points that get a marker. A crowded line is marked once in each slot.
// Each shape's slots start at their own offset, so that lines which coincide all show one.
func (l Line) marked(f frame) (indices []int) {
	ems := float64(f.canvas.Size().X / f.em)
	touching := 0
	for i := 1; i < len(l.X); i++ {
		if math.Abs(f.plot.X.Norm(l.X[i])-f.plot.X.Norm(l.X[i-1]))*ems < 0.6 {
			touching++
		}
	}
	crowded := !l.Apart && touching > max(len(l.X)/3, 8)
	slot := func(i int) float64 {
		return math.Floor(f.plot.X.Norm(l.X[i])*min(7, ems/2) + float64(l.Style.Marker)/float64(lastMarker))
	}
	for from, to := range finiteRuns(points(l.X, l.Y)) {
		for i := from; i < to; i++ {
			if to-from == 1 || !crowded || i > 0 && slot(i) != slot(i-1) {
				indices = append(indices, i)
			}
		}
	}
	return indices
}

func (l Line) draw(f frame) {
	line := points(l.X, l.Y)
	if !l.Apart {
		f.stroke(line, f.pen(l.Style))
	}
	isAlone := func(i int) bool { return !isFinite(element(l.Y, i+1)) && (i == 0 || !isFinite(l.Y[i-1])) }
	for _, i := range l.marked(f) {
		style := l.Style
		if l.Apart || isAlone(i) {
			style.Marker = cmp.Or(style.Marker, Circle)
		}
		size := vg.Length(1)
		if len(l.X) == 1 {
			size = pointSize
		}
		f.add(f.markers(style, size, line[i:i+1]))
	}
}

// shifted returns the line moved to the right.
func (l Line) shifted(by float64) Line {
	l.X = slices.Clone(l.X)
	for i := range l.X {
		l.X[i] += by
	}
	return l
}

func (l Line) key(t theme) legendKey {
	if l.Apart || len(l.X) == 1 {
		l.Style.Marker = cmp.Or(l.Style.Marker, Circle)
		return Points{Label: l.Label, Style: l.Style}.key(t)
	}
	return legendKey{l.Label, []plot.Thumbnailer{&plotter.Line{LineStyle: t.pen(l.Style)}, t.markers(l.Style, 1, nil)}}
}

func (l Line) data() []datum {
	if l.Listed != nil {
		l = *l.Listed
	}
	data := pairs(cmp.Or(l.Name, l.Label), l.X, l.Y)
	for i := range data {
		data[i].low, data[i].high = element(l.Low, i), element(l.High, i)
	}
	return data
}
