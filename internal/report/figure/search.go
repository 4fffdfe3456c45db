package figure

import (
	"math"

	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// searchFigures draws the 50% points of a search against a setting, and the rates that it met on
// its way. Most of those rest on a few trials, so they are not joined.
func searchFigures(run *summary.Run) []Figure {
	met := plotOf(run.Success())
	met.subject, met.intervals, met.isApart = "Success rate at each place that the search tried, often on a few trials,", "", true
	return append(leading(crossingFigures(run)), leading(met.figures(along(run.All(), run.CrossingAxis())))...)
}

// crossingFigures draws the 50% points against the last other setting. That of k against m is a phase diagram.
func crossingFigures(run *summary.Run) []Figure {
	searched := run.CrossingAxis()
	others := summary.Without(run.Axes, searched)
	if phase := phaseContours(run); phase != nil || len(others) == 0 {
		return phase
	}
	p := plot{
		name: "boundary", subject: "The " + searched.Symbol + " of 50% success", intervals: "95% intervals",
		axis: chart.Axis{Label: chart.Italic(searched.Symbol) + " at 50% success", Column: searched.Name + "50"},
		y: func(s summary.Subset) stats.Estimate {
			switch crossing, groups := s.Crossing(searched), float64(s.GroupCount); {
			case math.IsInf(crossing.Value, 0):
				return stats.Unknown()
			case run.HasShares():
				return stats.Estimate{Value: crossing.Value / groups, Low: crossing.Low / groups, High: crossing.High / groups}
			default:
				return crossing
			}
		},
	}
	if run.HasShares() {
		p.subject, p.axis = "The share of active groups at 50% success", chart.Axis{Label: "Active share at 50% success", Column: "share50", Percent: true}
	}
	x := lastNumber(run, others)
	return p.figures(projection{Subset: run.Curves(), x: x, panels: summary.Without(others, x)})
}
