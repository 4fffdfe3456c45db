package model

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/output/chart"
)

const (
	maxNamedGroups = 24 // the most groups that a figure names along an axis
	maxNamedLines  = 12 // the most lines that a legend names
	// With more marks than these a figure is unreadable, and its files are huge.
	maxStems = 4000
	maxLines = 300
)

var (
	zeroLine   = chart.Style{Color: chart.Grey, Width: 0.5}
	lambdaAxis = chart.Axis{Label: chart.Italic("λ"), Log: true}
)

// FigureWarnings says what the saved figures cannot draw.
func (s *Solution) FigureWarnings() []string { return s.stemFigure().Warnings() }

// FigureWarnings says what the saved figure cannot draw.
func (p *Path) FigureWarnings() []string { return p.figure().Warnings() }

// stemFigure draws the coefficients group by group. If there are many groups, it leaves out the zero ones.
func (s *Solution) stemFigure() chart.Figure {
	figure := chart.Figure{Title: s.title()}
	l := s.layout().forDisplay(s.problem, false)
	shown, note := s.shownGroups()
	figure.Note = note
	fitted := chart.Stems{Style: chart.Style{Color: chart.Blue, Marker: chart.Circle}}
	truth := chart.Points{Label: "true", Style: chart.Style{Color: chart.Vermillion, Marker: chart.Circle, Hollow: true}}
	var ticks []chart.Tick
	var dividers []chart.Layer
	at, first, order := 0.0, 0.0, linalg.Indices(len(s.Columns))
	sortByGroup(order, s.data)
	for k, j := range order {
		g := s.data.Group[j]
		if !shown[g] {
			continue
		}
		at++
		fitted.X, fitted.Y = append(fitted.X, at), append(fitted.Y, l.magnitude(l.row(s.x, j)))
		if s.truth != nil && !linalg.IsZero(l.row(s.truth, j)) {
			truth.X, truth.Y = append(truth.X, at), append(truth.Y, l.magnitude(l.row(s.truth, j)))
		}
		if k == len(order)-1 || s.data.Group[order[k+1]] != g {
			at++
			ticks = append(ticks, chart.Tick{At: (first + at) / 2, Label: shorten(s.data.GroupLabels[g])})
			dividers, first = append(dividers, chart.Rule{At: at, Vertical: true, Style: chart.Style{Color: chart.Tint(chart.Grey, 0.5), Width: 0.4}}), at
		}
	}
	layers := []chart.Layer{chart.Rule{Style: zeroLine}}
	if len(ticks) <= 2*maxNamedGroups {
		layers = append(layers, dividers...)
	}
	if s.RelativeError != nil {
		fitted.Label, layers = "fitted", append(layers, truth)
		figure.Note += fmt.Sprintf("The relative error is %.3g.", *s.RelativeError)
	}
	figure.Panels = []chart.Panel{{
		X:      chart.Axis{Label: "Group", Min: 0, Max: at, Ticks: thinTicks(ticks, maxNamedGroups)},
		Y:      chart.Axis{Label: l.magnitudeLabel()},
		Layers: append(layers, fitted),
	}}
	return figure
}

// shownGroups picks the groups to draw, and returns a note if any are left out.
func (s *Solution) shownGroups() (shown []bool, note string) {
	norms, sizes := groupNorms(s.data, s.x), make([]int, len(s.data.GroupLabels))
	floats.Add(norms, groupNorms(s.data, s.truth))
	for _, g := range s.data.Group {
		sizes[g]++
	}
	shown = make([]bool, len(norms))
	all := len(norms) <= maxNamedGroups || linalg.IsZero(norms)
	stems := 0
	for count, g := range linalg.LargestFirst(norms) {
		if norms[g] == 0 && (!all || stems >= maxStems) {
			return shown, fmt.Sprintf("%d of the %d groups are shown; the others are zero. ", count, len(norms))
		}
		if stems >= maxStems {
			return shown, fmt.Sprintf("The largest %d of the %d groups are shown. ", count, len(norms))
		}
		shown[g], stems = true, stems+sizes[g]
	}
	return shown, ""
}

// thinTicks keeps up to limit ticks, evenly spaced.
func thinTicks(ticks []chart.Tick, limit int) (kept []chart.Tick) {
	for run := range slices.Chunk(ticks, (len(ticks)+limit-1)/limit) {
		kept = append(kept, run[0])
	}
	return kept
}

func shorten(label string) string {
	const limit = 16
	if runes := []rune(label); len(runes) > limit {
		return string(runes[:limit-1]) + "…"
	}
	return label
}

// curveFigure draws each penalty's score against λ, in a panel of its own since their λ differ in units.
func (s *Solution) curveFigure() chart.Figure {
	figure := chart.Figure{Title: "Choice of λ by " + s.scoreName()}
	if s.ChosenBy.CrossValidates() {
		figure.Note = fmt.Sprintf("%d folds, %s. The band is one standard error either way.", s.Folds, s.foldSource())
	}
	firstScore, truncated := 0.0, false
	for _, c := range s.result.Curves {
		figure.Panels = append(figure.Panels, s.curvePanel(c))
		firstScore = max(firstScore, c.Points[0].Score)
	}
	chart.ShareY(figure.Panels)
	for i := range figure.Panels {
		// The error at the overfitted end can be so high that it flattens the rest of the curve.
		if y := &figure.Panels[i].Y; s.ChosenBy.CrossValidates() && y.Max > 2*firstScore {
			y.Min, y.Max, truncated = max(y.Min, 0), 2*firstScore, true
		}
	}
	if truncated {
		figure.Note += " The axis ends at twice the error of the first fit."
	}
	return figure
}

func (s *Solution) curvePanel(c selection.Curve) chart.Panel {
	line := chart.Line{Style: chart.Style{Color: chart.Blue}}
	failed := chart.Points{Label: "not converged", Style: chart.Style{Color: chart.Black, Marker: chart.Triangle, Hollow: true}}
	axis := lambdaAxis
	for _, p := range c.Points {
		axis.Log = p.Fit.Lambda > 0 // only the last λ can be 0
		line.X, line.Y = append(line.X, p.Fit.Lambda), append(line.Y, p.Score)
		if s.ChosenBy.CrossValidates() {
			line.Low, line.High = append(line.Low, p.Score-p.Error), append(line.High, p.Score+p.Error)
		}
		if len(p.Unconverged) > 0 || p.Fit.Status != regress.Converged {
			failed.X, failed.Y = append(failed.X, p.Fit.Lambda), append(failed.Y, p.Score)
		}
	}
	at := c.Points[c.Chosen]
	chosen := chart.Points{Label: "chosen", Style: chart.Style{Color: chart.Vermillion, Marker: chart.Circle}, X: []float64{at.Fit.Lambda}, Y: []float64{at.Score}}
	panel := chart.Panel{
		Title: fmt.Sprintf("%v: %s", c.Penalty, grid.Count(len(at.Fit.Active), "group")),
		X:     axis, Y: chart.Axis{Label: s.scoreName()}, Layers: []chart.Layer{line},
	}
	if s.ChosenBy.CrossValidates() {
		panel.Y.Label = "Held-out error"
	}
	if failed.X != nil {
		panel.Layers = append(panel.Layers, failed)
	}
	panel.Layers = append(panel.Layers, chosen)
	return panel
}

// figure draws the Euclidean norm of each group against λ, and names the first to enter.
func (p *Path) figure() chart.Figure {
	lambdas, truncated := make([]float64, len(p.Points)), false
	l, norms, entered := layoutOf(p.Data), map[int][]float64{}, []int{}
	for i, point := range p.Points {
		f := point.Fit
		lambdas[i] = f.Lambda
		for k, j := range f.Support {
			g := p.Data.Group[j]
			if norms[g] == nil && len(entered) == maxLines {
				truncated = true
				continue
			}
			if norms[g] == nil {
				norms[g], entered = make([]float64, len(p.Points)), append(entered, g)
			}
			norms[g][i] = math.Hypot(norms[g][i], l.magnitude(l.row(f.Values, k)))
		}
	}
	var named, others []chart.Layer
	for i, g := range entered {
		if i < maxNamedLines {
			style := chart.Series(i)
			style.Marker = chart.NoMarker
			named = append(named, chart.Line{Label: shorten(p.Data.GroupLabels[g]), Style: style, X: lambdas, Y: norms[g]})
		} else {
			others = append(others, chart.Line{Style: chart.Style{Color: chart.Tint(chart.Grey, 0.5), Width: 0.5}, X: lambdas, Y: norms[g]})
		}
	}
	figure := chart.Figure{
		Title:  fmt.Sprintf("Path of the penalty %v", p.Penalty),
		Panels: []chart.Panel{{X: lambdaAxis, Y: chart.Axis{Label: "Euclidean norm of the group"}, Layers: append(others, named...)}},
	}
	if truncated {
		figure.Note = fmt.Sprintf("The first %d groups to enter are named, and grey lines are the next %d. Later ones are left out.", len(named), len(others))
	} else if len(others) > 0 {
		figure.Note = fmt.Sprintf("The first %d groups to enter are named; grey lines are the other %d.", len(named), len(others))
	}
	return figure
}
