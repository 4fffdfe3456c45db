package figure

import (
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/prox"
)

// The paper's Figures 1 to 3 show the operator on one group of two, with this ν.
const nu = 1

var (
	zeroColor = chart.Tint(chart.Sky, 0.45)
	zeroEdge  = chart.Style{Color: chart.Blue}
)

// Cases is the paper's Figure 1: the four cases of Theorem 3.1, and the zero regions of
// the two extreme exponents.
func Cases() Figure {
	const side, q = 2.5, 0.5
	half := prox.Power{P: 1, Q: q}
	c := half.At(nu).Threshold()
	t := (2 - q) / (1 - q) * math.Pow(nu*q*(1-q), 1/(2-q)) // below this ‖y‖₁ there is no stationary point
	edgeX, edgeY := zeroBoundary(half, math.Pi/2)
	panels := []chart.Panel{plane(exponentTitle(half)+", the four cases", 0, side,
		chart.Region{Label: "1: zero", Color: zeroColor, X: []float64{0, t, 0}, Y: []float64{0, 0, t}},
		chart.Region{Label: "2: both entries shrink", Color: chart.Tint(chart.Orange, 0.45), X: []float64{c, side, side, c}, Y: []float64{c, c, side, side}},
		chart.Region{Label: "3: best candidate", Color: chart.Tint(chart.Green, 0.4), X: []float64{c, side, side, c}, Y: []float64{0, 0, c, c}},
		chart.Region{Label: "3: best candidate", Color: chart.Tint(chart.Green, 0.4), X: []float64{0, c, c, 0}, Y: []float64{c, c, side, side}},
		chart.Region{Label: "4: best candidate or zero", Color: chart.White, X: []float64{t, c, c, 0, 0}, Y: []float64{0, 0, c, c, t}},
		chart.Line{Label: "boundary of the zero region", Style: zeroEdge, X: edgeX, Y: edgeY},
		chart.Annotation{Text: "1", X: t / 3, Y: t / 3}, chart.Annotation{Text: "2", X: (c + side) / 2, Y: (c + side) / 2},
		chart.Annotation{Text: "3", X: (c + side) / 2, Y: c / 2}, chart.Annotation{Text: "3", X: c / 2, Y: (c + side) / 2},
		chart.Annotation{Text: "4", X: 0.6 * c, Y: 0.6 * c},
	)}
	for _, q := range []float64{0, 1} {
		p := prox.Power{P: 1, Q: q}
		x, y := zeroBoundary(p, math.Pi/2)
		panels = append(panels, plane(exponentTitle(p)+", zero region", 0, side,
			chart.Region{Label: "1: zero", Color: zeroColor, X: append([]float64{0}, x...), Y: append([]float64{0}, y...)},
			chart.Line{Label: "boundary of the zero region", Style: zeroEdge, X: x, Y: y}))
	}
	return Figure{
		Caption: fmt.Sprintf("The "+markup.Norm("1,q")+" prox of a group y = (y₁, y₂), with ν = 1. (a) The four cases of Theorem 3.1 for q = 1/2: "+
			"zero when ‖y‖₁ ≤ %.4g; both entries shrink when both exceed %.4g; the best stationary point when one does; and otherwise "+
			"the best of those and zero. (b, c) Where the prox is zero for q = 0 and q = 1.", t, c),
		Figure: chart.Figure{Columns: 3, Panels: lettered(panels)},
	}
}

// Envelope is the paper's Figure 2 or 3: the penalty, its Moreau envelope and the zero
// region, with the point at which the paper refutes the formula of Hu et al.
func Envelope(p prox.Power, counterexample []float64) Figure {
	const side, levelStep = 2, 0.25
	operator := p.At(nu)
	penalty, envelope := contours(p, nu, 1, side, levelStep)

	// The ties that the paper lists: on the axis, where the straight edge ends, and on the diagonal.
	c := operator.Threshold()
	jump := slices.Max(slices.Concat(operator.Minimizers([]float64{c, 0})...))
	diagonal := reach(isZero(operator), math.Pi/4, side)
	edgeX, edgeY := zeroBoundary(p, 2*math.Pi)
	zero := plane("Zero region", -side, side,
		chart.Region{Label: "prox is zero", Color: zeroColor, X: edgeX, Y: edgeY},
		chart.Line{Name: "boundary", Style: zeroEdge, X: edgeX, Y: edgeY},
		chart.Points{Label: "tie: two minimisers", Style: chart.Style{Marker: chart.Circle, Hollow: true}, X: []float64{c, c, diagonal[0]}, Y: []float64{0, c - jump, diagonal[1]}},
		chart.Points{Label: "counterexample", Style: chart.Style{Color: chart.Vermillion, Marker: chart.Star}, X: counterexample[:1], Y: counterexample[1:]},
	)
	const reachOfDetail = 0.25
	detail := zero
	detail.Title = "Close-up"
	detail.X.Min, detail.X.Max = counterexample[0]-reachOfDetail, counterexample[0]+reachOfDetail
	detail.Y.Min, detail.Y.Max = counterexample[1]-reachOfDetail, counterexample[1]+reachOfDetail
	penalty.Title = "Penalty ‖" + chart.Italic("y") + "‖" + chart.Sub("1") + chart.Sup(p.Exponent())
	return Figure{
		Caption: fmt.Sprintf("The %s penalty, its Moreau envelope with ν = 1, and the region that the prox sends to zero. "+
			"On the whole boundary zero ties with another minimiser; marked are the ties that the paper lists, (%.4g, 0), (%.4g, %.4g) and (%.4g, %.4g). "+
			"The star is its counterexample to the formula of Hu et al., (%.4g, %.4g).",
			markup.Norm("1,"+p.Exponent()), c, c, c-jump, diagonal[0], diagonal[1], counterexample[0], counterexample[1]),
		Figure: chart.Figure{Columns: 2, Panels: lettered([]chart.Panel{penalty, envelope, zero, detail})},
	}
}

func exponentTitle(p prox.Power) string { return chart.Italic("q") + " = " + p.Exponent() }

func plane(title string, low, high float64, layers ...chart.Layer) chart.Panel {
	axis := func(index string) chart.Axis {
		return chart.Axis{Label: chart.Italic("y") + chart.Sub(index), Column: "y" + index, Min: low, Max: high}
	}
	return chart.Panel{Title: title, X: axis("1"), Y: axis("2"), Square: true, Layers: layers}
}

func isZero(o prox.Operator) func([]float64) bool {
	u := make([]float64, 2)
	return func(y []float64) bool { return !o.Apply(u, y) }
}

func zeroBoundary(p prox.Power, sweep float64) (x, y []float64) {
	return boundary(isZero(p.At(nu)), sweep, p.At(nu).Threshold())
}

// boundary traces the edge of a set that each ray from the origin leaves once. The zero
// region is such a set, being convex, and so are the level sets of the penalty and the envelope.
func boundary(inside func([]float64) bool, sweep, side float64) (x, y []float64) {
	const step = math.Pi / 120 // reaches the axes and the diagonals, where the corners are
	for i := range int(math.Round(sweep/step)) + 1 {
		edge := reach(inside, float64(i)*step, side)
		x, y = append(x, edge[0]), append(y, edge[1])
	}
	return x, y
}

// reach finds by bisection where the ray at an angle leaves the set, or stops far outside a
// panel that reaches to side.
func reach(inside func([]float64) bool, angle, side float64) []float64 {
	sin, cos := math.Sincos(angle)
	point := make([]float64, 2)
	for low, high := 0.0, 8*side; high-low > 1e-12*side; {
		radius := (low + high) / 2
		point[0], point[1] = radius*cos, radius*sin
		if inside(point) {
			low = radius
		} else {
			high = radius
		}
	}
	return point
}
