package chart

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// panelPlotter is a panel as the one plotter of its plot.Plot. Added one by one, gonum's
// plotters would each pad the frame for their markers, and no two frames would agree.
type panelPlotter struct {
	Panel
	theme
	x, y     scale
	hasBar   bool
	top, bar *farAxis
}

// Sizes in ems.
const (
	titleGap = 0.35
	barGap   = 0.7
	barWidth = 0.8
)

func newPanelPlotter(p Panel, t theme) panelPlotter {
	xs, ys := p.coordinates()
	for _, axis := range []*Axis{&p.X, &p.Y} {
		if axis.Words != nil {
			axis.Min, axis.Max = -0.5, float64(len(axis.Words))-0.5
		}
	}
	for i, word := range p.Y.Words {
		p.Y.Ticks = append(p.Y.Ticks, Tick{float64(i), word})
	}
	placed := panelPlotter{Panel: p, theme: t, x: newScale(p.X, xs), y: newScale(p.Y, ys)}
	if p.Top == nil {
		placed.x.points = p.linePoints(1)
	}
	return placed
}

// linePoints returns the distinct X of the panel's lines, times a factor, if ticks must stand on them.
func (p Panel) linePoints(factor float64) (xs []float64) {
	for _, layer := range p.Layers {
		if line, ok := layer.(Line); ok && p.X.OnData {
			xs = append(xs, line.X...)
		}
	}
	floats.Scale(factor, xs)
	slices.Sort(xs)
	return slices.Compact(xs)
}

// newPlot chooses the ticks for a frame of this size.
func (p panelPlotter) newPlot(size vg.Point) *plot.Plot {
	size = p.frameWithin(size)
	plt := plot.New()
	plt.BackgroundColor = nil
	plt.X, plt.Y = p.horizontalAxis(p.x, size.X), p.verticalAxis(p.y, size.Y)
	if p.Square && p.x.Min == p.y.Min && p.x.Max == p.y.Max {
		plt.Y.Tick.Marker = plt.X.Tick.Marker
	}
	if p.Picture != nil {
		plt.X.Tick.Marker, plt.Y.Tick.Marker = plot.ConstantTicks{}, plot.ConstantTicks{}
	}
	if p.Top != nil && !p.X.Log {
		top := Axis{Label: p.Top.Label, Integer: true, Min: p.x.Min * p.Top.Factor, Max: p.x.Max * p.Top.Factor}
		p.top = &farAxis{Axis: p.horizontalAxis(scale{Axis: top, points: p.linePoints(p.Top.Factor)}, size.X)}
	}
	if c := p.Colors; p.hasBar {
		bar := Axis{Label: c.Label, Min: c.Min, Max: c.Max, Percent: c.Percent, Log: c.Log}
		p.bar = &farAxis{Axis: p.verticalAxis(newScale(bar, nil), size.Y), vertical: true}
	}
	plt.Add(p)
	return plt
}

func (p Panel) frameWithin(size vg.Point) vg.Point {
	if aspect := p.aspect(); aspect > 0 {
		width := min(size.X, size.Y/aspect)
		return vg.Point{X: width, Y: width * aspect}
	}
	return size
}

// GlyphBoxes claims room for what stands above the frame and to its right.
func (p panelPlotter) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	room := vg.Point{X: p.em, Y: p.titleOffset() + 0.35*p.em}
	if p.Title != "" {
		room.Y += p.label.Height(p.Title)
	}
	if p.bar != nil {
		_, reach := p.bar.reach()
		room.X = reach + (barGap+barWidth+0.6)*p.em
	}
	return []plot.GlyphBox{{X: 1, Y: 1, Rectangle: vg.Rectangle{Max: room}}}
}

func (p panelPlotter) titleOffset() (offset vg.Length) {
	if p.top != nil {
		_, offset = p.top.reach()
	}
	return offset + titleGap*p.em
}

func (p panelPlotter) Plot(c draw.Canvas, plt *plot.Plot) {
	f := frame{p.theme, c, plt, p.Colors, p.X.Words != nil}
	switch pen := (draw.LineStyle{Color: gridColor, Width: p.hairline.Width}); {
	case p.Picture != nil:
		c.DrawImage(c.Rectangle, p.Picture)
	case f.words:
		f.add(&plotter.Grid{Horizontal: pen})
	case p.top != nil:
		f.add(&plotter.Grid{Horizontal: pen})
		for _, tick := range p.top.Tick.Marker.Ticks(p.top.Min, p.top.Max) {
			c.StrokeLine2(pen, c.X(p.top.Norm(tick.Value)), c.Min.Y, c.X(p.top.Norm(tick.Value)), c.Max.Y)
		}
	case !p.Square:
		f.add(&plotter.Grid{Vertical: pen, Horizontal: pen})
	}
	p.drawLayers(f)
	f.drawBorder()
	// A plot's own title would be centred over the frame and its axis together.
	style, title := fit(p.label, p.Title, c.Size().X+p.em)
	c.FillText(style, vg.Point{X: c.Min.X, Y: c.Max.Y + p.titleOffset()}, title)
	if p.top != nil {
		p.top.draw(c)
	}
	if p.bar != nil {
		p.drawColorBar(draw.Crop(c, c.Size().X+barGap*p.em, (barGap+barWidth)*p.em, 0, 0))
	}
}

// drawLayers draws the intervals first, so that none covers a line.
func (p Panel) drawLayers(f frame) {
	layers := slices.Clone(p.Layers)
	var ranged []Line
	for i, layer := range layers {
		line, ok := layer.(Line)
		if ok && f.words { // side by side, above each word
			line = line.shifted(min(0.12, 0.75/float64(len(layers))) * (float64(i) - float64(len(layers)-1)/2))
			line.Apart = true
			layers[i] = line
		}
		if ok && line.Low != nil && !line.Bare {
			ranged = append(ranged, line)
		}
	}
	if f.words || len(ranged) > mostBands {
		f.drawErrorBars(ranged)
	} else {
		for _, line := range ranged {
			line.drawBand(f)
		}
	}
	for _, layer := range layers {
		layer.draw(f)
	}
}

// drawColorBar draws a column of cells. plotter.ColorBar makes an image, which viewers would
// smooth across the steps.
func (p panelPlotter) drawColorBar(c draw.Canvas) {
	steps := cmp.Or(max(p.Colors.Steps, 0), 64)
	cells := Cells{X: []float64{0.5}}
	for i := range steps {
		middle := float64(i) + 0.5
		cells.Y = append(cells.Y, middle)
		cells.Values = append(cells.Values, []float64{middle / float64(steps)})
	}
	bar := plot.New()
	bar.X.Min, bar.X.Max, bar.Y.Min, bar.Y.Max = 0, 1, 0, float64(steps)
	f := frame{theme: p.theme, canvas: c, plot: bar, colors: &ColorScale{Max: 1, Steps: p.Colors.Steps, Reversed: p.Colors.Reversed}}
	cells.draw(f)
	f.drawBorder()
	p.bar.draw(c)
}
