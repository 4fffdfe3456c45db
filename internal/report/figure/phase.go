package figure

import (
	"math"
	"regexp"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

var notInName = regexp.MustCompile(`[^\pL\pN._+-]`)

// phasePlanes returns a plane for each set of values of the axes other than m. It returns none
// unless the run varies both m and k.
func phasePlanes(run *summary.Run) (planes []phasePlane, columns int) {
	if !run.HasAxis(settings.DimM) || run.HasOneK() && run.Settings.Searched != settings.DimK.Name {
		return nil, 0
	}
	projected := along(run.Curves(), settings.DimM)
	for _, panel := range projected.By(projected.panels...) {
		planes = append(planes, newPhasePlane(panel, panel.Describe(projected.panels...)))
	}
	return planes, projected.columns()
}

// phaseContours draws the k of 50% success against m, for all methods.
func phaseContours(run *summary.Run) []Figure {
	planes, columns := phasePlanes(run)
	if planes == nil {
		return nil
	}
	var panels []chart.Panel
	looks := newLooks(run, run.Axes...)
	for _, p := range planes {
		panel := chart.Panel{Title: p.title, X: p.x, Y: p.y}
		panel.Y.Label = p.ySymbol + " at 50% success"
		for _, series := range p.Series() {
			if c := p.contour(series, looks.curve(series.Entry)); c.X != nil {
				panel.Layers = append(panel.Layers, c.Line)
			}
		}
		panel.Layers = append(panel.Layers, p.transitionCurve()...)
		panels = append(panels, panel)
	}
	subject := "The k at which each method's success rate falls through 50%, against m"
	return sheets(run, Figure{Name: "phase-contours", Subject: subject, Caption: subject + with(run, "95% intervals") +
		" A method succeeds below its line. There is no point where the crossing lies outside the k that were run."}, columns, lettered(panels))
}

// phaseMaps draws the success rate at each m and k, in a figure for each method.
func phaseMaps(run *summary.Run) (figures []Figure) {
	planes, columns := phasePlanes(run)
	colors := &chart.ColorScale{Label: "Success rate", Max: 1, Percent: true}
	for _, m := range run.Methods {
		var panels []chart.Panel
		for _, p := range planes {
			for _, series := range p.Where(func(e summary.Entry) bool { return e.Method == m }).Series() {
				panels = append(panels, p.rates(series, colors))
			}
		}
		name := "phase-" + notInName.ReplaceAllString(strings.ReplaceAll(string(m), ":", "-"), "_") + "-map"
		if subject := "Phase diagram of " + run.Titles(m); panels != nil {
			figures = append(figures, sheets(run, Figure{Name: name, Subject: subject, Caption: subject + ": the success rate at each m and k."}, columns, lettered(panels))...)
		}
	}
	return figures
}

// phasePlane is one panel of k against m. With ratios it has δ = m/n and ρ = k·d/m instead.
type phasePlane struct {
	summary.Subset
	title   string
	m, k    settings.Dimension // with the plane's own values
	ratios  bool
	x, y    chart.Axis
	ySymbol string
	ks      []float64
	xs      []float64 // of each m
	stretch []float64 // of k at each m
}

func newPhasePlane(panel summary.Subset, title string) phasePlane {
	run := panel.Run
	p := phasePlane{Subset: panel, title: title, m: settings.DimM, k: settings.DimK, y: kAxis, ySymbol: chart.Italic("k")}
	p.ratios = run.Style.PhaseAxes == settings.DeltaRho && !run.IsMarked(settings.OptionGroupCount, settings.OptionGroupSize) && panel.GroupCount*panel.GroupSize > 0
	p.x = chart.Axis{Label: "Measurements " + chart.Italic("m"), Column: "m", Integer: true}
	p.m.Values, p.k.Values = valuesOf(panel, p.m), valuesOf(panel, p.k)
	if searched, ok := run.Settings.Search(); ok {
		p.k = searched
	}
	p.ks = numbersOf(p.k)
	for _, m := range numbersOf(p.m) {
		x, factor := p.place(m)
		p.xs, p.stretch = append(p.xs, x), append(p.stretch, factor)
	}
	if p.ratios {
		p.ySymbol = chart.Italic("ρ") + " = " + chart.Italic("kd") + "/" + chart.Italic("m")
		p.x = chart.Axis{Label: chart.Italic("δ") + " = " + chart.Italic("m") + "/" + chart.Italic("n"), Column: "delta"}
		p.y = chart.Axis{Label: p.ySymbol, Column: "rho"}
	}
	xs, ks := chart.Edges(p.xs), chart.Edges(p.ks)
	p.x.Min, p.x.Max, p.y.Min, p.y.Max = max(xs[0], 0), xs[len(p.xs)], max(ks[0], 0), ks[len(p.ks)]
	if p.ratios {
		p.y.Min, p.y.Max = 0, min(1, p.y.Max*p.stretch[0])
	}
	return p
}

// place returns the x of an m, and the factor that makes a y of a k there.
func (p phasePlane) place(m float64) (x, factor float64) {
	if p.ratios {
		return m / float64(p.GroupCount*p.GroupSize), float64(p.GroupSize) / m
	}
	return m, 1
}

// contour adds to a curve a series' 50% point at each m. A bound beyond the k that were run is
// drawn at their end.
func (p phasePlane) contour(series summary.Subset, c curve) curve {
	for _, at := range series.By(p.m) {
		x, factor := p.place(float64(at.M))
		y := func(k float64) float64 { return factor * min(max(k, p.ks[0]), p.ks[len(p.ks)-1]) }
		switch k := at.Crossing(settings.DimK); {
		case math.IsInf(k.Value, 0):
			c.add(x, stats.Unknown())
		case !math.IsNaN(k.Value):
			c.add(x, stats.Estimate{Value: y(k.Value), Low: y(k.Low), High: y(k.High)})
		}
	}
	return c
}

// rates is the map of a series' success rates, with its contour.
func (p phasePlane) rates(series summary.Subset, colors *chart.ColorScale) chart.Panel {
	run, contour := p.Run, p.contour(series, curve{})
	cells := chart.Cells{Name: string(series.Method) + run.Detail(series.Entry, run.Axes...), X: p.xs, Y: p.ks}
	cells.Values = matrix(series, p.m, p.k, func(s summary.Subset) float64 { return s.Rate().Value })
	if p.ratios {
		cells.Stretch = p.stretch
	}
	layers := []chart.Layer{cells, chart.Line{Label: "50% success", Style: chart.Style{Marker: chart.Circle, Hollow: true}, X: contour.X, Y: contour.Y}}
	if run.IsBuiltIn(series.Entry, summary.BasisPursuit) {
		layers = append(layers, p.transitionCurve()...)
	}
	return chart.Panel{Title: summary.Joined(", ", run.Legend(series.Entry, run.Axes...), p.title), X: p.x, Y: p.y, Colors: colors, Layers: layers}
}

// transitionCurve is the contour that theory predicts for bp, where it applies.
func (p phasePlane) transitionCurve() []chart.Layer {
	const steps = 40
	ms, point := numbersOf(p.m), p.Point
	first, last := int(ms[0]), int(ms[len(ms)-1])
	line := chart.Line{Label: transitionLabel(p.Run), Style: prediction}
	for i := range steps + 1 {
		point.M = first + (last-first)*i/steps
		k, ok := p.Run.Transition(point)
		if !ok || p.Run.Style.NoGuides {
			return nil
		}
		x, factor := p.place(float64(point.M))
		line.X, line.Y = append(line.X, x), append(line.Y, factor*k)
	}
	return []chart.Layer{line}
}
