package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// parameterFigures draws success and error against the methods' varied parameters: as curves for
// one, and as a heat map for more. Methods that vary the same ones share a figure.
func parameterFigures(run *summary.Run) (figures []Figure) {
	var done []string
	for _, e := range run.Entries {
		varied := run.Varied(e)
		suffix := suffixOf(varied)
		if varied == nil || slices.Contains(done, suffix) || !run.HasCommonK() {
			continue
		}
		done = append(done, suffix)
		alike := run.All().Where(func(e summary.Entry) bool { return suffixOf(run.Varied(e)) == suffix })
		for i := range varied {
			varied[i].Values = valuesOf(alike, varied[i])
		}
		plots := []plot{plotOf(run.Success()), plotOf(record.Error)}
		if isAxis := len(varied) == 1 && run.HasAxis(varied[0]); isAxis && run.HasOneK() { // the usual figures are against it
			plots = nil
		} else if isAxis { // the trend is the success against it
			plots = plots[1:]
		}
		for _, p := range plots {
			statistic := p.y
			p.name, p.y = p.name+suffix, func(s summary.Subset) stats.Estimate { return statistic(s.Pooled()) }
			if !run.HasOneK() {
				p.subject += " " + run.OverK()
			}
			if len(varied) == 1 {
				figures = append(figures, noted(p.againstParameter(run, varied[0]), pooledNote(run))...)
			} else {
				figures = append(figures, noted(p.heatMap(alike, varied[0], varied[1]), pooledNote(run))...)
			}
		}
	}
	return figures
}

func suffixOf(varied []settings.Dimension) string {
	suffix := "-by"
	for _, d := range varied {
		suffix += "-" + d.Name
	}
	return suffix
}

func pooledNote(run *summary.Run) string {
	if run.HasOneK() {
		return ""
	}
	return markup.Capitalised(run.OverK()) + "."
}

// againstParameter has a curve for each method that varies just this parameter, and after those a
// level for each that lacks it and varies none.
func (p plot) againstParameter(run *summary.Run, d settings.Dimension) []Figure {
	curves := run.All().Where(func(e summary.Entry) bool { return len(run.Varied(e)) == 1 && run.Varied(e)[0].Is(d) })
	levels := run.All().Where(func(e summary.Entry) bool {
		_, declares := run.Row(e).Param(d.Name)
		return run.Varied(e) == nil && !declares && !run.Takes(e, d)
	})
	return p.figures(projection{Subset: curves.Plus(levels), x: d, panels: run.ProblemAxes()})
}

// heatMap colours the plot's values over two parameters, with a panel for each point, each method
// and each value of its other parameters.
func (p plot) heatMap(all summary.Subset, x, y settings.Dimension) []Figure {
	run := all.Run
	colors := &chart.ColorScale{Label: p.axis.Label, Max: 1, Percent: true}
	spell := func(rate float64) string { return fmt.Sprintf("%.0f%%", 100*rate) }
	if p.axis.Log {
		colors, spell = &chart.ColorScale{Label: p.axis.Label, Min: math.Inf(1), Log: true, Reversed: true}, twoDigits
	}
	var panels []chart.Panel
	for _, point := range all.By(run.ProblemAxes()...) {
		for _, series := range point.Series(x, y) {
			cells := chart.Cells{Name: string(series.Method) + run.Detail(series.Entry, x, y), X: indices(x), Y: indices(y), Spell: spell}
			cells.Values = matrix(series, x, y, func(s summary.Subset) float64 { return p.y(s).Value })
			for _, value := range slices.Concat(cells.Values...) {
				if p.axis.Log && value > 0 && !math.IsInf(value, 1) {
					colors.Min, colors.Max = min(colors.Min, value/1.1), max(colors.Max, value*1.1)
				}
			}
			panels = append(panels, chart.Panel{
				Title: summary.Joined(", ", run.Legend(series.Entry, x, y), point.Describe(run.ProblemAxes()...)),
				X:     wordAxis(x), Y: wordAxis(y), Colors: colors, Layers: []chart.Layer{cells},
			})
		}
	}
	subject := fmt.Sprintf("%s at each %s and %s", p.subject, x.Symbol, y.Symbol)
	return sheets(run, Figure{Name: p.name, Subject: subject, Caption: subject + "."}, 0, lettered(panels))
}

// matrix has a row for each value of y and a column for each value of x. It is NaN where the series has no solve.
func matrix(series summary.Subset, x, y settings.Dimension, value func(summary.Subset) float64) (rows [][]float64) {
	for range y.Values {
		rows = append(rows, slices.Repeat([]float64{math.NaN()}, len(x.Values)))
	}
	for _, at := range series.By(y, x) {
		rows[slices.Index(y.Values, at.Value(y))][slices.Index(x.Values, at.Value(x))] = value(at)
	}
	return rows
}

func indices(d settings.Dimension) (places []float64) {
	for i := range d.Values {
		places = append(places, float64(i))
	}
	return places
}

func twoDigits(x float64) string {
	return strings.NewReplacer("e-0", "e−", "e-", "e−", "+Inf", "∞").Replace(strconv.FormatFloat(x, 'g', 2, 64))
}
