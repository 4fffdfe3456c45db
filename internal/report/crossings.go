package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// hasCrossings reports whether the run varies something along which a 50% point can lie.
func hasCrossings(run *summary.Run) bool {
	return !run.HasOneK() || run.IsSearch() || len(run.CrossingAxes()) > 0
}

// crossingPoints returns the run's axes but the one along which its 50% points lie, and its
// curves at each set of their values.
func crossingPoints(run *summary.Run) (axes []settings.Dimension, points []row) {
	axes = summary.Without(run.Axes, run.CrossingAxis())
	return axes, run.Curves().By(axes...)
}

func crossingCaption(run *summary.Run) string {
	d := run.CrossingAxis()
	if run.IsSearch() {
		return fmt.Sprintf("The %s at which success is 50%%, with a 95%% interval, from a search that aimed at ±%g.", summary.Header(d), run.Settings.Locate)
	}
	direction := "falls through 50% for the last time"
	if d.Success > 0 {
		direction = "first rises through 50%"
	}
	return fmt.Sprintf("The %s at which success %s, with a 95%% interval that also covers the gaps between the values that were run.", summary.Header(d), direction)
}

// crossing spells a series' 50% point along a dimension, as in "27.0 (20.4 to 33.6)".
func crossing(series row, d settings.Dimension) string {
	e := series.Crossing(d)
	if !(e.Low < e.High) {
		return position(series, d, e.Value)
	}
	return fmt.Sprintf("%s (%s to %s)", position(series, d, e.Value), position(series, d, e.Low), position(series, d, e.High))
}

// position spells a value of a dimension, or the end of the series past which it lies.
func position(series row, d settings.Dimension, x float64) string {
	switch least, greatest := series.Range(d); {
	case math.IsNaN(x):
		return absent
	case math.IsInf(x, -1) && d.Is(settings.DimK) && least == 1:
		return "never"
	case math.IsInf(x, -1):
		return fmt.Sprintf("below %g", least)
	case math.IsInf(x, 1):
		return fmt.Sprintf("beyond %g", greatest)
	case d.Kind != settings.Count && !d.Is(settings.DimSNR) && greatest < 10:
		return strconv.FormatFloat(x, 'g', 3, 64)
	}
	return strconv.FormatFloat(x, 'f', 1, 64)
}

func crossingColumn(d settings.Dimension) column {
	return textColumn(summary.Header(d)+" at 50% success", func(r row) string { return crossing(r, d) })
}

// standings ranks the entries at each point by their 50% point.
func standings(run *summary.Run) (axes []settings.Dimension, places []summary.Place) {
	axes, points := crossingPoints(run)
	for _, point := range points {
		places = append(places, point.Standings(run.CrossingAxis())...)
	}
	return axes, places
}

func share50(r row) float64 { return r.Crossing(settings.DimK).Value / float64(r.GroupCount) }

func shareColumn(run *summary.Run) []column {
	return table.If(run.HasShares(), table.NewColumn("Share (%)", percentCell, share50))
}

// crossingTable is the standings for the page and for a paper.
func crossingTable(run *summary.Run) page.Table {
	d := run.CrossingAxis()
	axes, places := standings(run)
	leading, constantAxes := changing(places, ofPlaces(headedColumns(axes...)))
	closing, constants := changing(places, ofPlaces(choiceColumn(run), searchColumns(run)))
	shown := table.Of(places, leading, []placeColumn{table.NewColumn("Rank", table.Text, rank)}, ofPlaces([]column{
		textColumn("Method", func(r row) string { return run.Name(r.Entry) }),
		crossingColumn(d),
	}, shareColumn(run),
		table.If(d.Is(settings.DimK) && run.HasCommonK(), table.NewColumn("Success "+run.OverK()+" (%)", percentCell, row.MeanRate))), closing)
	shown.Width = table.OneColumn
	caption := crossingCaption(run)
	if k, ok := run.Transition(run.All().Point); ok && len(run.Axes) == 0 {
		caption += fmt.Sprintf(" Without noise, the theory of Amelunxen, Lotz, McCoy and Tropp (2014) puts that of bp at %.2f.", k)
	}
	return runTable(run, page.Table{Name: "crossings", Caption: caption + starKey + constantAxes + constants, Shown: shown, Data: crossingData(run)})
}

func percentCell(rate float64) table.Cell {
	if math.IsNaN(rate) || math.IsInf(rate, 0) {
		return table.Spelt("–")
	}
	return table.Spelt(strconv.FormatFloat(100*rate, 'f', 1, 64))
}

// crossingData has a row for each series of the runs, which share their protocol and axes. In a
// grid it ranks by k, and a 50% point along a setting stands in the row of each of its values.
func crossingData(runs ...*summary.Run) *table.Table {
	run, rankedBy := runs[0], settings.DimK
	if run.IsSearch() {
		rankedBy = run.CrossingAxis()
	}
	axes := summary.Without(run.Axes, rankedBy)
	var places []summary.Place
	for _, run := range runs {
		for _, point := range run.Curves().By(axes...) {
			ranks := map[summary.Entry]int{}
			for _, place := range point.Standings(rankedBy) {
				ranks[place.Entry] = place.Rank
			}
			for _, series := range point.Series() {
				places = append(places, summary.Place{Subset: series, Rank: ranks[series.Entry]})
			}
		}
	}
	rank := table.Column[summary.Place]{Name: "rank", Cell: func(p summary.Place) table.Cell {
		if p.Rank == 0 {
			return table.Cell{}
		}
		return table.Int(p.Rank)
	}}
	alongK := func(r row) stats.Estimate { return r.Crossing(settings.DimK) }
	var alongOthers []column
	for _, d := range run.CrossingAxes() {
		alongOthers = append(alongOthers, estimateColumns(d.Name+"50", d.Name+"50", crossingThrough(run, d))...)
	}
	return table.Of(places,
		ofPlaces([]column{textColumn("setting", func(r row) string { return r.Run.Source(r.Entry).Settings.Name }), methodColumn},
			estimateColumns("k50", "k50", alongK), []column{floatColumn("mean_rate", row.MeanRate)},
			valueColumns(withOwnLambda(run, axes), asStored), protocolColumns, []column{toldColumn}),
		[]placeColumn{rank},
		ofPlaces(chosenColumns(run, valueColumns([]settings.Dimension{settings.DimLambda}, asStored)[0]), chosenColumns(run, paramsColumn),
			[]column{paramsColumn}, alongOthers, searchColumns(run), sourceColumns(run),
			table.If(run.HasShares(), floatColumn("share50", share50))))
}

// crossingThrough returns a function that gives the 50% point of the curve along d on which a row lies.
func crossingThrough(run *summary.Run, d settings.Dimension) func(row) stats.Estimate {
	type curve struct {
		point string
		summary.Entry
	}
	others, crossings := summary.Without(run.Axes, d), map[curve]stats.Estimate{}
	for _, point := range run.Curves().By(others...) {
		for _, series := range point.Series() {
			crossings[curve{series.Describe(others...), series.Entry}] = series.Crossing(d)
		}
	}
	return func(r row) stats.Estimate { return crossings[curve{r.Describe(others...), r.Entry}] }
}

// chosenColumns repeat a column for the series at which the even and the odd trials are scored, if
// those were chosen.
func chosenColumns(run *summary.Run, of column) (columns []column) {
	for half, trials := range []string{"even", "odd"} {
		columns = append(columns, column{Name: of.Name + "_of_" + trials + "_trials", Cell: func(r row) table.Cell {
			if chosen := r.Choice().By[1-half]; chosen.Run != nil {
				return of.Cell(chosen)
			}
			return table.Cell{}
		}})
	}
	return table.If(run.Grid != nil, columns...)
}

// choiceColumn says what the two halves of the trials chose, in a run that has each method at its best.
func choiceColumn(run *summary.Run) []column {
	if run.Grid == nil {
		return nil
	}
	onlyLambda := run.ChoseOnlyLambda()
	return []column{textColumn(run.ChosenAmong(), func(r row) string {
		switch varied := run.Grid.Varied(r.Entry); {
		case varied == nil && onlyLambda && !run.Takes(r.Entry, settings.DimLambda):
			return "takes none"
		case varied == nil:
			return "none varied"
		case onlyLambda:
			return chosenValues(r, varied[0])
		}
		return choices(r)
	})}
}

// choices spells what was chosen for a method, as in "λ = 0.1 and 0.3, p = 1". It is empty for a
// method that had no choice.
func choices(series row) string {
	var parts []string
	for _, d := range series.Run.Grid.Varied(series.Entry) {
		parts = append(parts, d.Symbol+" = "+chosenValues(series, d))
	}
	return strings.Join(parts, ", ")
}

func chosenValues(series row, d settings.Dimension) string {
	var values []string
	for _, chosen := range series.Choice().By {
		if chosen.Run != nil {
			values = append(values, summary.ValueText(chosen.Value(d)))
		}
	}
	return summary.List(slices.Compact(values))
}

// standingsBlocks ranks the methods by their 50% point. The ranking of a grid is long, so it is
// folded below a line for each point.
func standingsBlocks(run *summary.Run) []page.Block {
	d, full := run.CrossingAxis(), crossingTable(run)
	axes, points := crossingPoints(run)
	switch {
	case !hasCrossings(run):
		return []page.Block{page.Fold{Title: "The 50% points, which one k cannot place", Blocks: []page.Block{full}}}
	case len(axes) == 0 || run.IsSearch():
		return []page.Block{full}
	}
	order := func(name func(summary.Entry) string) *table.Table {
		return table.Of(points, headedColumns(axes...), []column{textColumn("Methods by the "+summary.Header(d)+" at 50% success", func(point row) string {
			return chain(point.Standings(d), func(r row) string { return name(r.Entry) + ": " + position(r, d, r.Crossing(d).Value) })
		})})
	}
	caption := "The " + summary.Header(d) + " at which success passes 50%. A lead is written > where the 95% intervals are apart, and otherwise ≥."
	brief := runTable(run, page.Table{Name: "order", Caption: caption, Shown: order(run.Name), Data: order(run.NameAsRun)})
	return []page.Block{brief, page.Fold{Title: "The same, with intervals", Blocks: []page.Block{full}}}
}
