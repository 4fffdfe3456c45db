package chart

import (
	"image/color"
	"io"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// surface is a page in one file format. Lengths are in points, from the top left corner.
// gonum/plot's own canvases are not used, because its PDF one garbles ℓ and Greek.
type surface interface {
	fill(polygon []point, c color.NRGBA)
	stroke(line []point, closed bool, p pen)
	text(line textLine, origin point, upwards bool)
	finish(w io.Writer) error
}

type point struct{ x, y float64 }

func (p point) finite() bool { return isFinite(p.x) && isFinite(p.y) }

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

type pen struct {
	color color.NRGBA
	width float64
	dash  []float64
}

type box struct{ left, top, right, bottom float64 }

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }

func (b box) corners() []point {
	return []point{{b.left, b.top}, {b.right, b.top}, {b.right, b.bottom}, {b.left, b.bottom}}
}

func (b box) contains(p point) bool {
	const slack = 0.01
	return p.x >= b.left-slack && p.x <= b.right+slack && p.y >= b.top-slack && p.y <= b.bottom+slack
}

// clipLine returns the pieces of line inside the box.
func (b box) clipLine(line []point) (pieces [][]point) {
	for _, piece := range b.clipper().ClipLinesXY(toVG(line)) {
		pieces = append(pieces, fromVG(piece))
	}
	return pieces
}

// clipPolygon returns the part of polygon inside the box.
func (b box) clipPolygon(polygon []point) []point {
	return fromVG(b.clipper().ClipPolygonXY(toVG(polygon)))
}

func (b box) clipper() *draw.Canvas {
	corners := toVG(b.corners())
	return &draw.Canvas{Rectangle: vg.Rectangle{Min: corners[0], Max: corners[2]}}
}

func toVG(points []point) []vg.Point {
	converted := make([]vg.Point, len(points))
	for i, p := range points {
		converted[i] = vg.Point{X: vg.Length(p.x), Y: vg.Length(p.y)}
	}
	return converted
}

func fromVG(points []vg.Point) []point {
	converted := make([]point, len(points))
	for i, p := range points {
		converted[i] = point{float64(p.X), float64(p.Y)}
	}
	return converted
}

// thin returns line without the points that no printer could tell from a straight run,
// by the method of Ramer, Douglas and Peucker.
func thin(line []point) []point {
	const tolerance = 0.02
	if len(line) < 3 {
		return slices.Clone(line)
	}
	first, last := line[0], line[len(line)-1]
	split, farthest := 0, tolerance
	for i, p := range line {
		if d := p.distanceToSegment(first, last); d > farthest {
			split, farthest = i, d
		}
	}
	if split == 0 {
		return []point{first, last}
	}
	return append(thin(line[:split+1]), thin(line[split:])[1:]...)
}

func (p point) distanceToSegment(a, b point) float64 {
	dx, dy, along := b.x-a.x, b.y-a.y, 0.0
	if length := dx*dx + dy*dy; length > 0 {
		along = min(max(((p.x-a.x)*dx+(p.y-a.y)*dy)/length, 0), 1)
	}
	return math.Hypot(p.x-a.x-along*dx, p.y-a.y-along*dy)
}
