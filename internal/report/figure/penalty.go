package figure

import (
	"fmt"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/output/chart"
	"grouprecover/internal/prox"
)

// Penalty draws any penalty as the paper's Figures 2 and 3 draw ℓ1,q, and its prox along an axis
// and the diagonal. The threshold must be above 0. A y of two entries, unless nil, is marked.
func Penalty(p prox.Penalty, lambda, step float64, y []float64) Figure {
	operator := p.Prox(lambda, step)
	side := roundUp(max(2*operator.Threshold(), 1.2*floats.Norm(y, math.Inf(1))))
	price := func(u []float64) float64 { return step * p.Value(u, lambda) }
	const fewestLevels = 10
	levelStep := roundUp(price([]float64{side, side}) / (2 * fewestLevels))
	penalty, envelope := contours(p, lambda, step, side, levelStep)

	edgeX, edgeY := boundary(isZero(operator), 2*math.Pi, side)
	zero := plane("Zero region", -side, side,
		chart.Region{Label: "prox is zero", Color: zeroColor, X: edgeX, Y: edgeY},
		chart.Line{Name: "boundary", Style: zeroEdge, X: edgeX, Y: edgeY})
	if y != nil {
		u := make([]float64, 2)
		operator.Apply(u, y)
		zero.Layers = append(zero.Layers,
			chart.Points{Label: "y", Style: chart.Style{Color: chart.Vermillion, Marker: chart.Star}, X: y[:1], Y: y[1:]},
			chart.Points{Label: "prox(y)", Style: chart.Style{Marker: chart.Circle, Hollow: true}, X: u[:1], Y: u[1:]})
	}

	rays := plane("First entry of the prox", 0, 2*side,
		alongRay(operator, "on the axis", 0, 2*side, chart.Style{Color: chart.Blue}),
		alongRay(operator, "on the diagonal", 1, 2*side, chart.Style{Color: chart.Orange, Dash: shortDash}))
	rays.Y.Label, rays.Y.Column = chart.Italic("u")+chart.Sub("1"), "u1"
	weights := fmt.Sprintf("ν = %g", lambda)
	if step != 1 {
		weights += fmt.Sprintf(" and step %g", step)
	}
	return Figure{Figure: chart.Figure{
		Note: fmt.Sprintf("Penalty %s with %s.", prox.Describe(p), weights), Columns: 2, Panels: lettered([]chart.Panel{penalty, envelope, zero, rays}),
	}}
}

// contours returns filled contours of step·P_λ and of its Moreau envelope, on one scale of colour.
func contours(p prox.Penalty, lambda, step, side, levelStep float64) (penalty, envelope chart.Panel) {
	levels := int(math.Ceil(step * p.Value([]float64{side, side}, lambda) / levelStep))
	colors := &chart.ColorScale{Max: float64(levels) * levelStep, Steps: levels}
	draw := func(title string, f func([]float64) float64) chart.Panel {
		panel := plane(title, -side, side)
		panel.Colors = colors
		for i := levels; i > 0; i-- {
			level := float64(i) * levelStep
			// A price that is flat at this very level belongs to the band below it.
			x, y := boundary(func(u []float64) bool { return f(u) <= level*(1+1e-12) }, 2*math.Pi, side)
			panel.Layers = append(panel.Layers, chart.Level{Value: level, X: x, Y: y})
		}
		return panel
	}
	operator, u := p.Prox(lambda, step), make([]float64, 2)
	return draw("Penalty", func(y []float64) float64 { return step * p.Value(y, lambda) }),
		draw("Moreau envelope", func(y []float64) float64 {
			operator.Apply(u, y)
			return prox.Objective(p, u, y, lambda, step)
		})
}

// alongRay returns the first entry of the prox of (t, slope·t), for t from 0 to end.
func alongRay(o prox.Operator, label string, slope, end float64, style chart.Style) chart.Line {
	const points = 601
	line := chart.Line{Label: label, Style: style, X: floats.Span(make([]float64, points), 0, end)}
	for _, t := range line.X {
		u := []float64{t, slope * t}
		o.Apply(u, u)
		line.Y = append(line.Y, u[0])
	}
	return line
}

// roundUp returns the least of 1, 1.5, 2, 2.5, 3, 4, 5, 6 and 8 times a power of ten that is at least x.
func roundUp(x float64) float64 {
	for exponent := int(math.Floor(math.Log10(x))); ; exponent++ {
		for _, digits := range []string{"1", "1.5", "2", "2.5", "3", "4", "5", "6", "8"} {
			if round, _ := strconv.ParseFloat(digits+"e"+strconv.Itoa(exponent), 64); round >= x {
				return round
			}
		}
	}
}
