package figure

import (
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// plot is the y side of a figure of curves.
type plot struct {
	name      string
	subject   string // of the caption
	intervals string // in the caption; empty if there are none
	isApart   bool   // the points are not joined
	axis      chart.Axis
	y         func(summary.Subset) stats.Estimate
	// guide, unless nil, gives a line to draw across a panel, and whether it applies there.
	guide func(p projection, panel summary.Subset) (chart.Rule, bool)
}

const middleHalf = "the middle half of the trials"

// plotOf draws the statistic of a measure.
func plotOf(m record.Measure) plot {
	p := plot{name: m.Name, subject: m.Subject, axis: chart.Axis{Label: m.Label, Column: m.Column(), Log: m.Log}}
	p.y = func(s summary.Subset) stats.Estimate { return s.Measure(m) }
	switch m.Statistic {
	case record.Median:
		p.subject, p.intervals, p.axis.Label = "median "+m.Subject, middleHalf, "median "+m.Label
	case record.Mean:
		p.subject, p.intervals, p.axis.Min, p.axis.Max = "mean "+m.Subject, "95% intervals", -0.03, 1.03
	case record.Rate:
		p.intervals, p.axis = "Wilson 95% intervals", chart.Axis{Label: m.Label, Column: "rate", Min: -0.03, Max: 1.03, Percent: true}
	case record.Pooled:
		p.subject = m.Label + ", 10·log10 of the mean squared relative error,"
	}
	p.subject, p.axis.Label = markup.Capitalised(p.subject), markup.Capitalised(summary.WithUnit(p.axis.Label, m.Unit))
	return p
}

// usual draws the plot in the run's usual projection. Where the report chose another x than k, the
// figure's table stays arranged by k, so that scripts find the same columns however many k there are.
func (p plot) usual(run *summary.Run) []Figure {
	projected := usual(run)
	figures := p.figures(projected)
	if !projected.x.Is(settings.DimK) && run.X == "" && projected.series == nil {
		figures[0].Listed = p.panels(along(run.All(), settings.DimK))
	}
	return figures
}

func (p plot) figures(projected projection) []Figure {
	_, x, _ := projected.xAxis()
	subject := p.subject + " against " + x
	return sheets(projected.Run, Figure{Name: p.name, Subject: subject, Caption: subject + with(projected.Run, p.intervals)}, projected.columns(), p.panels(projected))
}

func (p plot) panels(projected projection) (panels []chart.Panel) {
	looks := newLooks(projected.Run, projected.shown()...)
	for _, panel := range projected.By(projected.panels...) {
		title := panel.Describe(projected.panels...)
		if projected.series == nil {
			panels = append(panels, p.panel(projected, panel, title, looks))
			continue
		}
		for _, entry := range panel.Series(projected.shown()...) {
			panels = append(panels, p.panel(projected, entry, summary.Joined(", ", projected.Run.Legend(entry.Entry, projected.shown()...), title), looks))
		}
	}
	chart.ShareY(panels)
	return lettered(panels)
}

func (p plot) panel(projected projection, panel summary.Subset, title string, looks looks) chart.Panel {
	x, _, place := projected.xAxis()
	drawn := chart.Panel{Title: title, X: x, Y: p.axis}
	all := panel.Series(projected.shown()...)
	if projected.series != nil {
		all = panel.By(*projected.series)
	}
	for _, series := range all {
		c := looks.curve(series.Entry)
		if d := projected.series; d != nil {
			c.Label, c.Style = series.Describe(*d), chart.Series(slices.Index(valuesOf(projected.Subset, *d), series.Value(*d)))
			c.Name += ", " + c.Label
		}
		for _, at := range series.By(projected.x) {
			c.add(place(at), p.y(at))
		}
		if c.Apart = p.isApart; p.intervals == "" {
			c.Low, c.High = nil, nil
		}
		if !series.Run.Takes(series.Entry, projected.x) { // a level to compare with, and not a finding that the parameter does nothing
			c.Label, c.Bare, c.Style.Width = c.Label+", takes no "+projected.x.Symbol, true, 0.6
			if x.Words == nil {
				c.Style.Marker = chart.NoMarker
			}
		}
		drawn.Layers = append(drawn.Layers, c.Line)
	}
	if p.guide != nil && drawn.Layers != nil && !projected.Run.Style.NoGuides {
		if rule, ok := p.guide(projected, panel); ok {
			drawn.Layers = append(drawn.Layers, rule)
		}
	}
	return drawn
}

// curve is a line to which points are added.
type curve struct{ chart.Line }

func (c *curve) add(x float64, y stats.Estimate) {
	c.X, c.Y, c.Low, c.High = append(c.X, x), append(c.Y, y.Value), append(c.Low, y.Low), append(c.High, y.High)
}
