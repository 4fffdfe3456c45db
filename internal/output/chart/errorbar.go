package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/plot/vg"
)

// errorBar is the interval of one point, on the page.
type errorBar struct {
	style        Style
	x, low, high vg.Length
}

const (
	capWidth    = 0.55 // in ems; more than a marker's, so that a short bar shows
	barStrength = 0.7  // of the line's colour, so that the lines stand out
)

// drawErrorBars draws a capped bar through each marked point. The longest go first, so that where
// several share an x, each keeps its ends in its own colour. It does without plotter.YErrorBars,
// which takes lengths and no infinity.
func (f frame) drawErrorBars(lines []Line) {
	toX, toY := f.plot.Transforms(&f.canvas)
	var bars []errorBar
	for _, line := range lines {
		for _, i := range line.marked(f) {
			if low, high := element(line.Low, i), element(line.High, i); isFinite(low) && isFinite(high) {
				bars = append(bars, errorBar{line.Style, toX(line.X[i]), toY(low), toY(high)})
			}
		}
	}
	slices.SortStableFunc(bars, func(a, b errorBar) int { return cmp.Compare(b.high-b.low, a.high-a.low) })
	for _, bar := range bars {
		across := func(y vg.Length) []vg.Point {
			return []vg.Point{{X: bar.x - capWidth*f.em/2, Y: y}, {X: bar.x + capWidth*f.em/2, Y: y}}
		}
		stem := []vg.Point{{X: bar.x, Y: bar.low}, {X: bar.x, Y: bar.high}}
		pen := f.pen(Style{Color: Tint(bar.style.color(), barStrength), Width: 0.4})
		f.canvas.StrokeLines(pen, f.canvas.ClipLinesXY(stem, across(bar.low), across(bar.high))...)
	}
}
