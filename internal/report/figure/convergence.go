package figure

import (
	"cmp"
	"fmt"
	"math"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/summary"
)

const (
	// logFrom is the run length from which iterations get a log axis. On a linear one the
	// early steps, which the paper's first claim is about, would be squeezed against the edge.
	logFrom = 200
	// everyIterationUpTo is where a curve starts to skip iterations, more than a page resolves.
	everyIterationUpTo = 1000
)

// Convergence draws the error against iteration, with a panel for each k.
func Convergence(run *summary.Run) []Figure {
	axis := chart.Axis{Label: "Iteration", Column: "iteration", Integer: true, Log: run.Settings.TraceLength() >= logFrom}
	return traceFigures(run, "convergence", "iteration", axis, func(c curve, series summary.Subset) curve {
		all := c.withIterates(series, func(iteration int) float64 { return float64(iteration) })
		if !series.FinalOnly() {
			return all
		}
		c = c.withFinalValue(series, float64(series.TraceLength()))
		c.Listed = &all.Line // scripts find a row for each iteration
		return c
	})
}

// convergenceInTime draws the error after each iteration against the time that it took to get there.
func convergenceInTime(run *summary.Run) []Figure {
	if !run.Has(summary.IsTimed) {
		return nil
	}
	axis := chart.Axis{Label: "Median time (s)", Column: "seconds", Log: true}
	figures := traceFigures(run, "convergence-time", "the median time up to that iteration", axis, func(c curve, series summary.Subset) curve {
		seconds := func(iteration int) float64 { return series.Measure(summary.SecondsAfter(iteration)).Value }
		switch end := seconds(series.TraceLength()); {
		case math.IsNaN(end): // its iterates were not timed
			return c.withFinalValue(series, series.Measure(record.Time).Value)
		case series.FinalOnly():
			return c.withFinalValue(series, end)
		}
		return c.withIterates(series, seconds)
	})
	return noted(figures, run.TimingNote())
}

// traceFigures has a panel for each point and k, and in it the curve that trace makes of each series.
func traceFigures(run *summary.Run, name, subject string, axis chart.Axis, trace func(curve, summary.Subset) curve) []Figure {
	if run.Style.XScale != "" {
		axis.Log = run.Style.XScale == settings.Log
	}
	var panels []chart.Panel
	looks := newLooks(run, run.Axes...)
	for _, at := range run.All().By(run.RowDimensions()...) {
		title := at.Describe(run.Axes...)
		if at.K > 0 {
			title = summary.Joined(", ", fmt.Sprintf("%s = %d", chart.Italic("k"), at.K), title)
		}
		panel := chart.Panel{Title: title, X: axis, Y: plotOf(record.Error).axis}
		for _, series := range at.Series() {
			if c := trace(looks.curve(series.Entry), series); c.X != nil {
				panel.Layers = append(panel.Layers, c.Line)
			}
		}
		panels = append(panels, panel)
	}
	chart.ShareY(panels)
	subject = "Median relative error against " + subject
	return sheets(run, Figure{Name: name, Subject: subject, Caption: subject + with(run, middleHalf)}, 0, lettered(panels))
}

// withIterates adds the error after each iteration, at the x that place gives it.
func (c curve) withIterates(series summary.Subset, place func(iteration int) float64) curve {
	for iteration, last := 0, series.TraceLength(); iteration < last; {
		iteration = min(iteration+1+iteration/everyIterationUpTo, last)
		x, y := place(iteration), series.Measure(summary.ErrorAfter(iteration))
		if n := len(c.X); n == 0 || x != c.X[n-1] || y.Value != c.Y[n-1] { // the clock stops with the solver
			c.add(x, y)
		}
	}
	return c
}

// withFinalValue adds one marker for the final error, unless x is unknown.
func (c curve) withFinalValue(series summary.Subset, x float64) curve {
	if !math.IsNaN(x) {
		c.add(x, series.Measure(record.Error))
		c.Label, c.Style.Marker = c.Label+", final value", cmp.Or(c.Style.Marker, chart.Cross)
	}
	return c
}
