package figure

import (
	"fmt"
	"slices"
	"sort"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// OfRun returns the figures of a run, the broadest view first, and those that repeat another.
func OfRun(run *summary.Run) (main, repeats []Figure) {
	switch s := run.Settings; {
	case s.Mode == settings.Converge:
		return append(Convergence(run), convergenceInTime(run)...), nil
	case run.IsLocated():
		return locatedFigures(run), nil
	case s.HasPicture(): // whose measure is the PSNR
		return slices.Concat(measureFigures(run), parameterFigures(run), errorFigures(run), Success(run)), nil
	case len(s.K) == 1: // the trend then repeats the success rates
		return slices.Concat(parameterFigures(run), errorFigures(run), Success(run), measureFigures(run)), trend(run)
	}
	return slices.Concat(phaseContours(run), phaseMaps(run), trend(run), parameterFigures(run), Success(run), errorFigures(run), measureFigures(run)), nil
}

// AtBest draws a run that [summary.Run.AtBest] made, unless it is a single dot.
func AtBest(best *summary.Run) []Figure {
	switch s := best.Settings; {
	case s.HasPicture() && len(s.Axes()) > 0:
		return append(measureFigures(best), errorFigures(best)...)
	case len(s.K) > 1:
		return append(Success(best), errorFigures(best)...)
	case len(s.Axes()) > 0:
		return append(errorFigures(best), Success(best)...)
	}
	return nil
}

// trend draws each method's success over all k against the last setting that varies.
func trend(run *summary.Run) []Figure {
	if len(run.Settings.Axes()) == 0 {
		return nil
	}
	mean := measure{
		name: "trend", subject: "Success rate, averaged over k = " + settings.FormatCounts(run.CommonK()) + ",",
		axis: rateAxis("Success over all " + chart.Italic("k")),
		of:   func(c summary.Cell) stats.Estimate { return stats.Estimate{Value: c.MeanRate()} },
	}
	return noted(mean.against(run, along(run, lastNumber(run.Settings.Axes()))), pooledNote(run))
}

func successLimit(run *summary.Run, _ abscissa, _ track) (chart.Rule, bool) {
	return chart.Rule{Label: "limit of success", Style: guide, At: run.Test().ErrorLimit()}, run.Settings.Criterion != settings.Support
}

func transitionLabel(run *summary.Run) string {
	return run.Titles([]settings.Method{summary.BasisPursuit}) + " in theory"
}

// transition marks the k, or with one k the m, at which theory says that bp succeeds half of the time.
func transition(run *summary.Run, a abscissa, t track) (chart.Rule, bool) {
	first, last := t.stops[0], t.stops[len(t.stops)-1]
	at, ok := run.Transition(first.Point)
	if ok && a.setting == settings.AxisM {
		at = float64(sort.Search(last.M+1, func(m int) bool {
			first.M = m
			k, _ := run.Transition(first.Point)
			return k >= float64(run.Settings.K[0])
		}))
	}
	rule := chart.Rule{Label: transitionLabel(run), Style: prediction, At: at, Vertical: true}
	return rule, ok && (a.setting == "" || a.setting == settings.AxisM) && first.x <= at && at <= last.x
}

// Success draws the success rate. A single panel over k has the paper's axis.
func Success(run *summary.Run) []Figure {
	m := successRate
	m.subject += " (" + run.Test().String() + ")"
	figures := m.figures(run, transition)
	if points := run.Settings.Points(); len(points) == 1 && !run.IsMarked(settings.OptionGroupCount) {
		figures[0].Panels[0] = bySparsityLevel(figures[0].Panels[0], points[0].GroupCount)
	}
	return figures
}

// bySparsityLevel puts a panel over k on the axis k/r, with k along the top.
func bySparsityLevel(p chart.Panel, groups int) chart.Panel {
	for i, layer := range p.Layers {
		switch l := layer.(type) {
		case chart.Line:
			for j := range l.X {
				l.X[j] /= float64(groups)
			}
		case chart.Rule:
			l.At /= float64(groups)
			p.Layers[i] = l
		}
	}
	p.Top = &chart.SecondAxis{Label: p.X.Label, Factor: float64(groups)}
	p.X = chart.Axis{Label: fmt.Sprintf("Sparsity level %s/%d", chart.Italic("k"), groups), Column: "sparsity_level", Percent: true, OnData: true}
	return p
}

// errorFigures shows how far a failure is from success.
func errorFigures(run *summary.Run) []Figure {
	figures := finalError.figures(run, successLimit)
	switch {
	case !isNoise(abscissaOf(run).setting):
	case slices.Contains(run.Settings.Methods, settings.Oracle):
		figures[0].Caption += " The oracle, least squares on the true support, is the floor that the noise sets."
	default:
		figures[0].Caption += " Add the method oracle to draw the floor that the noise sets."
	}
	return figures
}

// Titled is a run of one point, with what its panel is called in the figure and in its table.
type Titled struct {
	Title, Name string
	*summary.Run
}

// SideBySide draws the success rates, and the errors, of runs in pairs on shared axes.
func SideBySide(name, subject string, runs []Titled) (success, errors Figure) {
	var rates, medians []chart.Panel
	var protocols []string
	mostK := 1
	for _, run := range runs {
		a := alongK(run.Run)
		t := track{run.Title + ", " + string(run.Settings.Protocol), a.tracks[0].stops}
		rates, medians = append(rates, successRate.panel(run.Run, a, t)), append(medians, finalError.panel(run.Run, a, t, successLimit))
		mostK = max(mostK, slices.Max(run.Settings.K))
		if text := run.Provenance(); !slices.Contains(protocols, text) {
			protocols = append(protocols, text)
		}
	}
	for i, run := range runs {
		rates[i].Name = fmt.Sprintf("(%c) %s, %s", 'a'+i, run.Name, run.Settings.Protocol)
		medians[i].Name = rates[i].Name
		rates[i].X.Max, medians[i].X.Max = float64(mostK+1), float64(mostK+1)
	}
	chart.ShareY(medians)
	shareLabels(rates)
	shareLabels(medians)
	note := strings.Join(protocols, ". ") + ". Success is " + runs[0].Test().String() + ". " + ToldNote(runs[1].Settings)
	figure := func(name string, m measure, panels []chart.Panel) Figure {
		caption := subject + ". " + m.subject + with(runs[0].Run, m.ranges)
		return Figure{Name: name, Caption: caption, Figure: chart.Figure{Note: note, Columns: 2, Panels: lettered(panels)}}
	}
	return figure(name, successRate, rates), figure(name+"-error", finalError, medians)
}

// shareLabels gives a penalty one entry in the legend of panels in pairs, the second of which
// is tuned, as in "ℓ2,1 (tuned: search + refit)".
func shareLabels(panels []chart.Panel) {
	for pair := range slices.Chunk(panels, 2) {
		for i, layer := range pair[0].Layers {
			plain, _ := layer.(chart.Line)
			for j, layer := range pair[1].Layers {
				if tuned, ok := layer.(chart.Line); ok && tuned.Name == plain.Name && tuned.Label != plain.Label {
					plain.Label += " (tuned:" + strings.TrimPrefix(tuned.Label, plain.Label) + ")"
					tuned.Label = plain.Label
					pair[0].Layers[i], pair[1].Layers[j] = plain, tuned
				}
			}
		}
	}
}
