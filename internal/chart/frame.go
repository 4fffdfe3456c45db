package chart

import (
	"cmp"
	"math"
)

// theme holds the sizes, in points, that follow from a figure's width.
type theme struct {
	em                       float64 // the font size, and the unit of all spacing
	title, label, tick, note lettering
	line                     float64 // the width of a series' line
}

func newTheme(width float64) theme {
	em := min(max(5.5+width/130, 7), 9) * max(1, width/(8*pointsPerInch))
	return theme{
		em:    em,
		title: lettering{bold, 1.1 * em, inkColor},
		label: lettering{regular, em, inkColor},
		tick:  lettering{regular, 0.9 * em, inkColor},
		note:  lettering{regular, 0.8 * em, noteColor},
		line:  0.14 * em,
	}
}

// painter draws on a surface in a theme.
type painter struct {
	surface
	theme
}

// write puts a line of text with its baseline at y. Align is 0 to start at x, ½ to
// centre on it and 1 to end there.
func (p painter) write(line textLine, x, y, align float64) {
	if len(line.glyphs) > 0 {
		p.text(line, point{x - align*line.width, y}, false)
	}
}

// writeUpwards puts a line of text with its baseline at x, centred on y.
func (p painter) writeUpwards(line textLine, x, y float64) {
	if len(line.glyphs) > 0 {
		p.text(line, point{x, y + line.width/2}, true)
	}
}

func (p painter) pen(s Style) pen {
	result := pen{color: s.color(), width: p.line * cmp.Or(s.Width, 1)}
	for _, length := range s.Dash {
		result.dash = append(result.dash, length*max(result.width, 0.7*p.line))
	}
	return result
}

func (p painter) hairline() pen { return pen{color: inkColor, width: 0.06 * p.em} }

// marker draws the style's marker; a size of 1 suits a line's points.
func (p painter) marker(s Style, at point, size float64) {
	if s.Marker == NoMarker {
		return
	}
	// Regular polygons, with radii that make them look equally large.
	shape := map[Marker]struct {
		corners      int
		radius, turn float64
	}{
		Circle: {20, 1, 0}, Square: {4, 1.25, 45}, Triangle: {3, 1.35, 0}, Diamond: {4, 1.25, 0}, Nabla: {3, 1.35, 180}, Star: {10, 1.7, 0},
	}[s.Marker]
	outline := make([]point, shape.corners)
	for i := range outline {
		radius := 0.22 * p.em * size * shape.radius
		if s.Marker == Star && i%2 == 1 {
			radius *= 0.42
		}
		sin, cos := math.Sincos((shape.turn/180 + 2*float64(i)/float64(shape.corners)) * math.Pi)
		outline[i] = point{at.x + radius*sin, at.y - radius*cos}
	}
	inside := s.color()
	if s.Hollow {
		inside = White
	}
	p.fill(outline, inside)
	p.stroke(outline, true, pen{color: s.color(), width: 0.6 * p.line})
}

// frame is the data area of one panel, on which layers draw.
type frame struct {
	painter
	box
	x, y   scale
	colors *ColorScale
}

func (f frame) place(x, y float64) point {
	return point{f.left + f.x.fraction(x)*f.width(), f.bottom - f.y.fraction(y)*f.height()}
}

func (f frame) placeAll(xs, ys []float64) []point {
	points := make([]point, len(xs))
	for i, x := range xs {
		points[i] = f.place(x, element(ys, i))
	}
	return points
}

// polyline draws what is inside the frame, with a gap at each point that is not finite.
func (f frame) polyline(points []point, p pen) {
	for _, run := range finiteRuns(len(points), func(i int) bool { return points[i].finite() }) {
		for _, piece := range f.clipLine(points[run.from:run.to]) {
			if len(piece) > 1 {
				f.stroke(thin(piece), false, p)
			}
		}
	}
}

type span struct{ from, to int }

// finiteRuns returns the longest runs of indices below n at which ok holds.
func finiteRuns(n int, ok func(int) bool) (runs []span) {
	for i := range n {
		switch last := len(runs) - 1; {
		case !ok(i):
		case last >= 0 && runs[last].to == i:
			runs[last].to++
		default:
			runs = append(runs, span{i, i + 1})
		}
	}
	return runs
}
