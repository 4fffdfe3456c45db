package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// tile is a panel's plot and its place on the page.
type tile struct {
	plot *plot.Plot
	area vg.Rectangle
}

// grid is the panels in rows and columns.
type grid struct {
	draw.Tiles
	em     vg.Length
	panels []panelPlotter
}

// Sizes in ems.
const (
	narrowestTile = 13.5
	smallestFrame = 3
)

func newGrid(f Figure, t theme, width vg.Length) grid {
	columns := f.Columns
	if columns <= 0 {
		columns = int(math.Ceil(math.Sqrt(float64(len(f.Panels)))))
	}
	columns = max(1, min(columns, len(f.Panels), int(width/(narrowestTile*t.em))))
	g := grid{em: t.em, Tiles: draw.Tiles{Cols: columns, Rows: (len(f.Panels) + columns - 1) / columns, PadY: 0.6 * t.em, PadBottom: 0.5 * t.em}}
	for i, p := range f.Panels {
		// Leave out an axis label or a colour bar that a neighbour shows.
		if i%columns > 0 && f.Panels[i-1].Y.Label == p.Y.Label && p.aspect() == 0 {
			p.Y.Label = ""
		}
		if i+columns < len(f.Panels) && f.Panels[i+columns].X.Label == p.X.Label && p.aspect() == 0 {
			p.X.Label = ""
		}
		panel := newPanelPlotter(p, t)
		panel.hasBar = p.Colors != nil && ((i+1)%columns == 0 || i+1 == len(f.Panels) || f.Panels[i+1].Colors != p.Colors)
		g.panels = append(g.panels, panel)
	}
	return g
}

// place aligns frames of one size in the area, or fails if they would be too small. With
// free set it also chooses the top of the area.
func (g grid) place(area vg.Rectangle, free bool) (tiles []tile, top vg.Length, ok bool) {
	if len(g.panels) == 0 {
		return nil, max(area.Max.Y, area.Min.Y+g.em), true
	}
	rows := vg.Length(g.Rows)
	size := vg.Point{X: 0.75, Y: 0.5}.Scale(area.Size().X / vg.Length(g.Cols))
	if free {
		area.Max.Y = area.Min.Y + rows*(size.Y+8*g.em)
	}
	// The ticks, and so the margins, depend on the size of the frames, and that on the margins.
	plots := make([]*plot.Plot, g.Rows*g.Cols)
	align := func() []draw.Canvas {
		return slices.Concat(plot.Align(slices.Collect(slices.Chunk(plots, g.Cols)), g.Tiles, draw.Canvas{Rectangle: area})...)
	}
	for range 3 {
		for i, p := range g.panels {
			plots[i] = p.newPlot(size)
		}
		size = plots[0].DataCanvas(align()[0]).Size()
		if free {
			height := g.naturalHeight(size.X)
			area.Max.Y, size.Y = area.Max.Y+rows*(height-size.Y), height
		}
		if !(min(size.X, size.Y) >= smallestFrame*g.em) {
			return nil, 0, false
		}
	}
	for i, c := range align()[:len(g.panels)] {
		spare := size.Sub(g.panels[i].frameWithin(size)).Scale(0.5)
		tiles = append(tiles, tile{plots[i], draw.Crop(c, spare.X, -spare.X, spare.Y, -spare.Y).Rectangle})
	}
	return tiles, area.Max.Y, true
}

func (g grid) naturalHeight(width vg.Length) vg.Length {
	switch {
	case g.panels[0].aspect() > 0:
		return min(max(width*g.panels[0].aspect(), smallestFrame*g.em), 20*g.em)
	case g.Cols == 1 && g.panels[0].Flat:
		return max(0.2*width, 8*g.em)
	case g.Cols == 1 && g.Rows > 1:
		return max(0.4*width, 9*g.em)
	case g.Cols == 1:
		return max(0.52*width, 16*g.em)
	}
	return max(0.7*width, 9*g.em)
}
