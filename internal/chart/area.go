package chart

import (
	"image/color"
	"slices"
)

// Region fills a polygon.
type Region struct {
	Label string
	Color color.NRGBA
	X, Y  []float64
}

func (r Region) extent() (xs, ys []float64) { return r.X, r.Y }
func (r Region) draw(f frame)               { f.polygon(f.placeAll(r.X, r.Y), r.Color) }
func (r Region) data() []datum              { return pairs(r.Label, r.X, r.Y) }

func (r Region) key() legendKey {
	return legendKey{r.Label, func(p painter, b box) {
		p.fill(b.corners(), r.Color)
		p.stroke(b.corners(), true, pen{color: Grey, width: p.hairline().width})
	}}
}

// Level is a closed contour at Value, filled with the panel's colour for the values just
// below it. Levels in falling order make a filled contour plot of a bowl.
type Level struct {
	Value float64
	X, Y  []float64
}

func (l Level) extent() (xs, ys []float64) { return l.X, l.Y }
func (Level) key() legendKey               { return legendKey{} }

func (l Level) draw(f frame) {
	outline := f.placeAll(l.X, l.Y)
	if len(outline) == 0 || f.colors == nil {
		return
	}
	f.polygon(outline, f.colors.color(l.Value-1e-6*(f.colors.Max-f.colors.Min)))
	f.polyline(append(outline, outline[0]), pen{color: color.NRGBA{A: 0x70}, width: 0.3 * f.line})
}

func (l Level) data() []datum {
	data := pairs("contour", l.X, l.Y)
	for i := range data {
		data[i].value = l.Value
	}
	return data
}

// Cells is a heat map: Values[j][i] colours the cell around (X[i], Y[j]), which reaches
// halfway to its neighbours. X and Y ascend. NaN is grey.
type Cells struct {
	Name   string // in the figure's table
	X, Y   []float64
	Values [][]float64
}

// Edges returns the borders of the cells around ascending centres, to serve as an axis's range.
func Edges(centres []float64) []float64 {
	n := len(centres)
	switch n {
	case 0:
		return nil
	case 1:
		return []float64{centres[0] - 0.5, centres[0] + 0.5}
	}
	edges := make([]float64, n+1)
	for i := 1; i < n; i++ {
		edges[i] = (centres[i-1] + centres[i]) / 2
	}
	edges[0], edges[n] = 2*centres[0]-edges[1], 2*centres[n-1]-edges[n-1]
	return edges
}

func (c Cells) extent() (xs, ys []float64) { return Edges(c.X), Edges(c.Y) }
func (Cells) key() legendKey               { return legendKey{} }

func (c Cells) draw(f frame) {
	xs, ys := c.extent()
	for j, row := range c.Values[:min(len(c.Values), len(c.Y))] {
		for i := range c.X {
			// Each cell runs on under the ones drawn after it, which leaves no seam.
			from, to := f.place(xs[i], ys[j]), f.place(xs[min(i+2, len(c.X))], ys[min(j+2, len(c.Y))])
			f.polygon(box{from.x, to.y, to.x, from.y}.corners(), f.colors.color(element(row, i)))
		}
	}
}

func (c Cells) data() (data []datum) {
	for j, row := range c.Values[:min(len(c.Values), len(c.Y))] {
		for i, d := range pairs(c.Name, c.X, slices.Repeat(c.Y[j:j+1], len(c.X))) {
			d.value = element(row, i)
			data = append(data, d)
		}
	}
	return data
}

// Annotation is text centred on a point.
type Annotation struct {
	Text string
	X, Y float64
}

func (Annotation) extent() (xs, ys []float64) { return nil, nil }
func (Annotation) key() legendKey             { return legendKey{} }
func (Annotation) data() []datum              { return nil }

func (a Annotation) draw(f frame) {
	if at := f.place(a.X, a.Y); f.contains(at) {
		f.write(f.tick.fit(a.Text, f.width()), at.x, at.y+capHeight*f.tick.size/2, 0.5)
	}
}
