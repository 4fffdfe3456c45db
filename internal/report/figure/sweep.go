package figure

import (
	"fmt"
	"slices"
	"sort"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// OfRun returns the figures of a run. best is its [summary.Run.AtBest], which leads if it is not nil.
func OfRun(run, best *summary.Run) (figures []Figure) {
	switch {
	case run.Settings.Mode == settings.Converge:
		return append(leading(Convergence(run)), leading(convergenceInTime(run))...)
	case run.IsSearch():
		return searchFigures(run)
	}
	figures = slices.Concat(headline(run), otherMeasures(run), parameterFigures(run))
	if !run.Settings.HasPicture() { // whose measure is the PSNR
		figures = slices.Concat(leading(phaseContours(run)), figures, phaseMaps(run), trend(run))
	}
	if best == nil || best.HasOneK() && len(best.Axes) == 0 { // each method would be a single dot
		return figures
	}
	for i := range figures {
		figures[i].Leads = false
	}
	return append(headline(best), figures...)
}

// headline draws success and error, the NMSE, and for a picture the PSNR.
func headline(run *summary.Run) []Figure {
	success, errors, nmse := Success(run), leading(errorFigures(run)), nmseFigures(run)
	switch {
	case run.Settings.HasPicture():
		return slices.Concat(leading(plotOf(record.PSNR).usual(run)), errors, success, nmse)
	case slices.ContainsFunc(run.Axes, isNoise):
		nmse = leading(nmse)
	}
	return slices.Concat(leading(success), errors, nmse)
}

// otherMeasures draws those that the headline lacks. The iterations have only a table.
func otherMeasures(run *summary.Run) (figures []Figure) {
	for _, m := range run.Measures() {
		switch m.Name {
		case record.Error.Name, record.NMSE.Name, record.PSNR.Name, record.Iterations.Name:
		case record.Time.Name:
			figures = append(figures, noted(plotOf(m).usual(run), run.TimingNote())...)
		case record.SupportRate.Name:
			if run.HasSupport() && run.Test.Criterion != settings.Support { // it would repeat the success rate
				figures = append(figures, plotOf(m).usual(run)...)
			}
		default:
			figures = append(figures, plotOf(m).usual(run)...)
		}
	}
	return figures
}

// nmseFigures draws the NMSE against the noise, as papers do, wherever the run varies that.
func nmseFigures(run *summary.Run) []Figure {
	if i := slices.IndexFunc(run.Axes, isNoise); i >= 0 && run.X == "" && run.Series == "" {
		return plotOf(record.NMSE).figures(along(run.All(), run.Axes[i]).eachK())
	}
	return plotOf(record.NMSE).figures(usual(run))
}

// trend draws each method's success over all k against the last setting that varies.
func trend(run *summary.Run) []Figure {
	if len(run.Axes) == 0 {
		return nil
	}
	p := plotOf(run.Success())
	p.name, p.subject, p.intervals, p.axis.Label = "trend", "Success rate, averaged "+run.OverK()+",", "", "Success over all "+chart.Italic("k")
	p.y = func(s summary.Subset) stats.Estimate { return stats.Estimate{Value: s.MeanRate()} }
	return noted(p.figures(along(run.All(), lastNumber(run, run.Axes))), pooledNote(run))
}

func errorPlot() plot {
	p := plotOf(record.Error)
	p.guide = func(_ projection, panel summary.Subset) (chart.Rule, bool) {
		return chart.Rule{Label: "limit of success", Style: guide, At: panel.Run.Test.ErrorLimit()}, panel.Run.Test.Criterion != settings.Support
	}
	return p
}

// errorFigures shows how far a failure is from success.
func errorFigures(run *summary.Run) []Figure {
	figures := errorPlot().usual(run)
	switch {
	case !isNoise(usual(run).x):
	case run.HasBuiltIn(settings.Oracle):
		figures[0].Caption += " The oracle, least squares on the true support, is the floor that the noise sets."
	default:
		figures[0].Caption += " Add the method oracle to draw the floor that the noise sets."
	}
	return figures
}

func transitionLabel(run *summary.Run) string { return run.Titles(summary.BasisPursuit) + " in theory" }

// transition marks the k, or with one k the m, at which theory says that bp succeeds half of the time.
func transition(p projection, panel summary.Subset) (chart.Rule, bool) {
	run, point := panel.Run, panel.Point
	at, applies := run.Transition(point)
	if !applies || p.series != nil || !p.x.Is(settings.DimK) && !p.x.Is(settings.DimM) {
		return chart.Rule{}, false
	}
	least, greatest := panel.Range(p.x)
	if p.x.Is(settings.DimM) {
		at = float64(sort.Search(int(greatest)+1, func(m int) bool {
			point.M = m
			k, _ := run.Transition(point)
			return k >= float64(point.K)
		}))
	}
	return chart.Rule{Label: transitionLabel(run), Style: prediction, At: at, Vertical: true}, least <= at && at <= greatest
}

// Success draws the success rate. A single panel over k has the paper's axis.
func Success(run *summary.Run) []Figure {
	p := plotOf(run.Success())
	p.subject, p.guide = p.subject+" ("+run.Test.String()+")", transition
	figures, groups := p.usual(run), run.All().GroupCount
	if len(run.Axes) == 0 && usual(run).series == nil && usual(run).x.Is(settings.DimK) && !run.IsMarked(settings.OptionGroupCount, settings.OptionN) && groups > 0 && run.K != nil {
		figures[0].Panels[0] = bySparsityLevel(figures[0].Panels[0], groups)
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

// Pair is one of the paper's settings under the paper protocol and under tuned.
type Pair struct {
	Title, Name  string // of its panels in the figure, and in its table
	Paper, Tuned *summary.Run
}

// SideBySide draws the success rates, and the errors, of pairs of runs on shared axes.
func SideBySide(name, subject string, pairs []Pair) (success, errors Figure) {
	first, mostK := pairs[0], 0
	for _, pair := range pairs {
		mostK = max(mostK, slices.Max(pair.Paper.K), slices.Max(pair.Tuned.K))
	}
	note := fmt.Sprintf("%s. %s. Success is %s, trials = %d. %s",
		first.Paper.ProtocolCaption(), first.Tuned.ProtocolCaption(), first.Tuned.Test, first.Tuned.Settings.Trials, first.Tuned.ToldNote())
	draw := func(name string, p plot) Figure {
		var panels []chart.Panel
		for _, pair := range pairs {
			for _, run := range []*summary.Run{pair.Paper, pair.Tuned} {
				protocol := ", " + string(run.Settings.Protocol)
				panel := p.panel(along(run.All(), settings.DimK), run.All(), pair.Title+protocol, newLooks(run))
				panel.Name, panel.X.Max = pair.Name+protocol, float64(mostK+1)
				for i, series := range run.All().Series() { // a penalty has one entry in the legend
					if line, ok := panel.Layers[i].(chart.Line); ok && run.Row(series.Entry).Penalty != nil {
						line.Label = pair.Paper.Titles(series.Method) + " (if tuned: search + refit)"
						panel.Layers[i] = line
					}
				}
				panels = append(panels, panel)
			}
		}
		chart.ShareY(panels)
		caption := subject + ". " + p.subject + with(first.Tuned, p.intervals)
		return Figure{Name: name, Caption: caption, Figure: chart.Figure{Note: note, Columns: 2, Panels: lettered(panels)}}
	}
	return draw(name, plotOf(first.Tuned.Success())), draw(name+"-error", errorPlot())
}
