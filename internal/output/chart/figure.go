// Package chart draws figures for print: panels of lines, bands, stems, regions and
// coloured cells, with the legend outside the data, as PNG, SVG or PDF.
//
// A [Figure] is plain data, and any numbers draw: NaN and infinities leave a gap, a flat
// range is widened, and a log axis puts zeros on its lower edge and says so. Strings are
// literal; only [Italic], [Sub] and [Sup] add markup.
//
// gonum/plot does the drawing: each panel is a plot.Plot, its layers are plotters, and the
// files come from vgimg, svgo and fpdf. Whatever stands in for a part of gonum says why.
package chart

import "image"

// Figure is a grid of panels above one legend, which lists every labelled layer once.
type Figure struct {
	Title   string // above the panels; may be empty
	Note    string // small print at the foot; may be empty
	Columns int    // panels in a row, or 0 for a near-square grid; a narrow figure uses fewer
	Panels  []Panel
	Listed  []Panel // if not nil, the same points as the figure's table arranges them
}

// Panel is one pair of axes. Its layers are drawn in order.
type Panel struct {
	Title  string
	Name   string // of the panel in the figure's table; the title if empty
	X, Y   Axis
	Top    *SecondAxis // other units for X, along the top
	Square bool        // for geometry: equal width and height, and no grid
	Flat   bool        // for a signal: half the usual height, where it has a row to itself
	Colors *ColorScale // for Cells and Level; neighbours in a row that share one get one bar
	Layers []Layer
	// Picture, unless nil, fills a frame of its own shape. The axes then have labels and no ticks.
	Picture *image.Gray
}

// Axis describes one direction of a panel.
type Axis struct {
	Label    string
	Column   string  // names the coordinate in the figure's table; "x" or "y" if empty
	Min, Max float64 // taken from the data unless Min < Max
	Log      bool
	Integer  bool     // ticks at whole numbers only
	OnData   bool     // ticks, and so gridlines, only where a Line has points; not for a log axis
	Percent  bool     // label 0.5 as 50%
	Ticks    []Tick   // chosen automatically if nil
	Words    []string // the categories at 0, 1 and so on; along X, a Line's points then stand apart
}

// Tick is a labelled position on an axis.
type Tick struct {
	At    float64
	Label string
}

// SecondAxis shows a linear X axis multiplied by Factor, with ticks at whole numbers. The
// gridlines then follow it, and X.OnData applies to it.
type SecondAxis struct {
	Label  string
	Factor float64
}

// ShareY gives the panels one vertical range, wide enough for the data of all.
func ShareY(panels []Panel) {
	var all []float64
	for _, p := range panels {
		_, ys := p.coordinates()
		all = append(all, ys...)
	}
	for i := range panels {
		y := &panels[i].Y
		y.Min, y.Max = y.limits(all)
	}
}

func (p Panel) coordinates() (xs, ys []float64) {
	for _, layer := range p.Layers {
		x, y := layer.extent()
		xs, ys = append(xs, x...), append(ys, y...)
	}
	return xs, ys
}
