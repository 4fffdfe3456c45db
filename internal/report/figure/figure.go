// Package figure says what each figure of a report shows. The package chart draws them.
//
// Nearly every figure is a plot, which says what y is, in a projection, which says what x is and
// what parts the curves and the panels.
package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/summary"
)

// Figure is a chart with its name and its caption.
type Figure = page.Figure

// isBlank reports whether panels have nothing to show: no point, or no rate above 0%.
func isBlank(panels []chart.Panel) bool {
	for _, p := range panels {
		isRate := p.Y.Percent || p.Colors != nil && p.Colors.Percent
		shows := func(y float64) bool { return !math.IsNaN(y) && !math.IsInf(y, 0) && (y != 0 || !isRate) }
		for _, layer := range p.Layers {
			line, _ := layer.(chart.Line)
			cells, _ := layer.(chart.Cells)
			if line.Name != "" && slices.ContainsFunc(line.Y, shows) || slices.ContainsFunc(slices.Concat(cells.Values...), shows) {
				return false
			}
		}
	}
	return true
}

// Limits on the small multiples of one kind.
const (
	panelsPerSheet = 12
	mostSheets     = 10
)

// sheets spreads panels over copies of a figure, of which the second is named NAME-2.
func sheets(run *summary.Run, first Figure, columns int, panels []chart.Panel) (figures []Figure) {
	if most := panelsPerSheet * mostSheets; len(panels) > most {
		first.Caption += fmt.Sprintf(" Only the first %d of %d panels are drawn; the tables hold them all.", most, len(panels))
		panels = panels[:most]
	}
	first.Name, first.Note, first.Columns = run.Prefix()+first.Name, footnote(run), columns
	if run.Grid != nil {
		lead := "Each method at its own best " + run.ChosenAmong() + ". "
		first.Subject, first.Caption = lead+first.Subject, lead+first.Caption
	}
	for start := 0; start == 0 || start < len(panels); start += panelsPerSheet {
		f := first
		if f.Panels = panels[start:min(start+panelsPerSheet, len(panels))]; start > 0 {
			f.Name, f.Subject, f.Caption = fmt.Sprintf("%s-%d", f.Name, len(figures)+1), f.Subject+", continued", "Continued. "+f.Caption
		}
		f.Blank = isBlank(f.Panels) && f.Name != "success" // which is a run's result even then
		figures = append(figures, f)
	}
	return figures
}

// footnote goes into the figure itself, which may travel without its page.
func footnote(run *summary.Run) string {
	sentences := []string{summary.Joined(": ", run.Title(), run.Design()) + "."}
	if run.Settings.Mode == settings.Sweep {
		sentences = append(sentences, run.Terms())
	} else if protocols := run.ProtocolCaption(); protocols != "" {
		sentences = append(sentences, protocols+".")
	}
	sentences = append(sentences, run.ToldNote(), run.LambdaNote())
	if run.Has(record.Record.Diverged) {
		sentences = append(sentences, "Some solves diverged, and count as failures of infinite error.")
	}
	if run.Has(summary.IsFailed) {
		sentences = append(sentences, "Some solves gave no answer, and count as failures of infinite error.")
	}
	if !run.IsWhole {
		sentences = append(sentences, "Only part of the run.")
	}
	return summary.Joined(" ", sentences...)
}

// leading makes the first of some figures one that the page opens with.
func leading(figures []Figure) []Figure {
	if len(figures) > 0 {
		figures[0].Leads = true
	}
	return figures
}

// noted adds a sentence, which may be empty, to the small print of figures.
func noted(figures []Figure, sentence string) []Figure {
	for i := range figures {
		figures[i].Note = summary.Joined(" ", figures[i].Note, sentence)
	}
	return figures
}

// with ends a caption by naming the intervals, if they are drawn.
func with(run *summary.Run, intervals string) string {
	if intervals == "" || run.Style.NoIntervals {
		return "."
	}
	return ", with " + intervals + "."
}

// lettered drops the panels that have no data, and puts (a), (b) and so on before the titles of several.
func lettered(panels []chart.Panel) []chart.Panel {
	if filled := slices.DeleteFunc(slices.Clone(panels), func(p chart.Panel) bool { return len(p.Layers) == 0 }); len(filled) > 0 {
		panels = filled
	}
	if len(panels) > 1 && len(panels) <= panelsPerSheet {
		for i, p := range panels {
			letter := fmt.Sprintf("(%c) ", 'a'+i)
			panels[i].Title, panels[i].Name = letter+p.Title, letter+cmp.Or(p.Name, p.Title)
		}
	}
	return panels
}
