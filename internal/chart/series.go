package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
)

// Layer is something drawn in a panel: a Line, Points, Stems, Rule, Region, Level, Cells
// or Annotation. One with a Label appears in the legend.
type Layer interface {
	extent() (xs, ys []float64) // the coordinates that the axes must cover
	draw(f frame)
	key() legendKey
	data() []datum
}

// Line joins points, with a band from Low to High if those are given. A long line gets a
// marker only every so often.
type Line struct {
	Label     string
	Name      string // in the figure's table; Label if empty
	Style     Style
	X, Y      []float64
	Low, High []float64
}

func (l Line) extent() (xs, ys []float64) {
	ys = slices.Clone(l.Y)
	for _, v := range slices.Concat(l.Low, l.High) {
		if v != 0 { // a band that reaches zero should not stretch a log axis
			ys = append(ys, v)
		}
	}
	return l.X, ys
}

// drawBand runs before any layer is drawn, so that no band tints a line.
func (l Line) drawBand(f frame, bands int) {
	low, high := f.placeAll(l.X, l.Low), f.placeAll(l.X, l.High)
	shade := l.Style.color()
	shade.A = uint8(0xFF * min(0.18, max(0.5/float64(bands), 0.02))) // light enough where all overlap
	for _, run := range finiteRuns(len(l.X), func(i int) bool { return low[i].finite() && high[i].finite() }) {
		if run.to-run.from == 1 { // a band of no width is an error bar
			f.polyline([]point{low[run.from], high[run.from]}, pen{color: l.Style.color(), width: 0.6 * f.line})
			continue
		}
		back := thin(high[run.from:run.to])
		slices.Reverse(back)
		f.polygon(append(thin(low[run.from:run.to]), back...), shade)
	}
}

func (l Line) draw(f frame) {
	points := f.placeAll(l.X, l.Y)
	f.polyline(points, f.pen(l.Style))
	crowded := float64(len(points))*0.6*f.em > f.width()
	// A crowded line is marked once in each slot. Each shape's slots start at their own
	// offset, so that lines which coincide all show a marker.
	slot := func(p point) float64 {
		return math.Floor((p.x-f.left)/max(f.width()/7, 2*f.em) + float64(l.Style.Marker)/float64(Star))
	}
	for i, p := range points {
		style := l.Style
		alone := (i == 0 || !points[i-1].finite()) && (i == len(points)-1 || !points[i+1].finite())
		if alone {
			style.Marker = cmp.Or(style.Marker, Circle)
		}
		if f.contains(p) && (alone || !crowded || i > 0 && slot(p) != slot(points[i-1])) {
			f.marker(style, p, 1)
		}
	}
}

func (l Line) key() legendKey {
	return legendKey{l.Label, func(p painter, b box) {
		y := (b.top + b.bottom) / 2
		p.stroke([]point{{b.left, y}, {b.right, y}}, false, p.pen(l.Style))
		p.marker(l.Style, point{(b.left + b.right) / 2, y}, 1)
	}}
}

func (l Line) data() []datum {
	data := pairs(cmp.Or(l.Name, l.Label), l.X, l.Y)
	for i := range data {
		data[i].low, data[i].high = element(l.Low, i), element(l.High, i)
	}
	return data
}

// Points marks single points, larger than a line's markers.
type Points struct {
	Label string
	Style Style
	X, Y  []float64
}

const pointSize = 1.3

func (p Points) extent() (xs, ys []float64) { return p.X, p.Y }
func (p Points) data() []datum              { return pairs(p.Label, p.X, p.Y) }

func (p Points) draw(f frame) {
	for _, at := range f.placeAll(p.X, p.Y) {
		if f.contains(at) {
			f.marker(p.Style, at, pointSize)
		}
	}
}

func (p Points) key() legendKey {
	return legendKey{p.Label, func(on painter, b box) {
		on.marker(p.Style, point{(b.left + b.right) / 2, (b.top + b.bottom) / 2}, pointSize)
	}}
}

// Stems draws a line from zero to each point, and the marker at its tip unless it is zero.
type Stems struct {
	Label string
	Style Style
	X, Y  []float64
}

func (s Stems) extent() (xs, ys []float64) { return s.X, append([]float64{0}, s.Y...) }
func (s Stems) data() []datum              { return pairs(s.Label, s.X, s.Y) }
func (s Stems) key() legendKey             { return Points(s).key() }

func (s Stems) draw(f frame) {
	for i, tip := range f.placeAll(s.X, s.Y) {
		if !f.contains(tip) || s.Y[i] == 0 {
			continue
		}
		f.polyline([]point{f.place(s.X[i], 0), tip}, pen{color: s.Style.color(), width: 0.6 * f.line})
		f.marker(s.Style, tip, 0.85)
	}
}

// Rule is a horizontal or vertical line across the panel.
type Rule struct {
	Label    string
	Style    Style
	At       float64
	Vertical bool
}

func (r Rule) extent() (xs, ys []float64) {
	if r.Vertical {
		return []float64{r.At}, nil
	}
	return nil, []float64{r.At}
}

func (r Rule) draw(f frame) {
	at := f.place(r.At, r.At)
	ends := []point{{f.left, at.y}, {f.right, at.y}}
	if r.Vertical {
		ends = []point{{at.x, f.top}, {at.x, f.bottom}}
	}
	f.polyline(ends, f.pen(r.Style))
}

func (r Rule) key() legendKey {
	r.Style.Marker = NoMarker
	return Line{Label: r.Label, Style: r.Style}.key()
}

func (r Rule) data() []datum {
	switch {
	case r.Label == "":
		return nil
	case r.Vertical:
		return pairs(r.Label, []float64{r.At}, nil)
	}
	return pairs(r.Label, []float64{math.NaN()}, []float64{r.At})
}

// polygon fills the part of an outline that is inside the frame.
func (f frame) polygon(outline []point, c color.NRGBA) {
	outline = slices.DeleteFunc(slices.Clone(outline), func(p point) bool { return !p.finite() })
	if len(outline) < 3 {
		return
	}
	if inside := f.clipPolygon(outline); len(inside) > 2 {
		f.fill(inside, c)
	}
}
