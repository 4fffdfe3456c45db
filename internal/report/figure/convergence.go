package figure

import (
	"fmt"
	"strings"

	"grouprecover/internal/chart"
	"grouprecover/internal/report/summary"
)

// mostIterations is the most points on one curve, beyond what a page can resolve.
const mostIterations = 2000

// Convergence draws the error against iteration, with a panel for each k.
func Convergence(run *summary.Run) []Figure {
	s := run.Settings
	var panels []chart.Panel
	for _, point := range s.Points() {
		for _, k := range s.K {
			title := fmt.Sprintf("%s = %d, %s", chart.Italic("k"), k, summary.Where(point, s.Axes()))
			panels = append(panels, chart.Panel{
				Title: strings.TrimSuffix(title, ", "),
				X:     chart.Axis{Label: "Iteration", Column: "iteration", Integer: true}, Y: errorAxis(),
				Layers: curves(run, point, func(series summary.Series, c *curve) { traceErrors(series.At(k), c) }),
			})
		}
	}
	chart.ShareY(panels)
	caption := "Median relative error against iteration. Bands hold the middle half of the trials."
	return sheets("convergence", caption, run, 0, lettered(panels))
}

func traceErrors(cell summary.Cell, c *curve) {
	last := cell.Run.Settings.TraceLength()
	if len(cell.Records) == 0 {
		return
	}
	stride := (last + mostIterations - 1) / mostIterations
	for iteration := 1 + (last-1)%stride; iteration <= last; iteration += stride {
		e := cell.ErrorsAfter(iteration)
		c.addWithBand(float64(iteration), e.Median, e.LowerQuartile, e.UpperQuartile)
	}
}
