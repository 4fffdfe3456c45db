package report

import (
	"fmt"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/summary"
)

const standingsTitle = "Methods by their 50% point, with its 95% interval (* overlaps the one above):"

// terminalParts is a sweep's summary for a person: the rates, and then each method's 50% point.
func terminalParts(run, best *summary.Run) []Part {
	parts := []Part{{protocolNotes(run), rateTable(run)}}
	if hasCrossings(run) {
		parts = append(parts, standingsPart(run, standingsTitle))
	}
	if best == nil {
		return parts
	}
	fair := "Each method at its own best " + best.ChosenAmong() + ", chosen on half of the trials and scored on the other half:"
	if !hasCrossings(best) {
		return append(parts, Part{[]string{"", fair}, rankingTable(best).Shown})
	}
	return append(parts, standingsPart(best, fair))
}

var spellingColumn = textColumn("method", func(r row) string { return r.Run.Spelling(r.Entry) })

func standingsPart(run *summary.Run, title string) Part {
	axes, places := standings(run)
	return Part{[]string{"", title}, table.Of(places, ofPlaces(headedColumns(axes...)), []placeColumn{table.NewColumn("rank", table.Text, rank)}, ofPlaces(
		[]column{spellingColumn, crossingColumn(run.CrossingAxis())}, shareColumn(run),
		table.If(run.CrossingAxes() == nil && run.HasCommonK(), textColumn("success "+run.OverK(), func(r row) string { return percent(r.MeanRate()) })),
		choiceColumn(run), searchColumns(run)))}
}

func rateTable(run *summary.Run) *table.Table {
	return table.Of(run.Rows(), valueColumns(run.RowDimensions(), summary.Header), []column{
		spellingColumn, trialsColumn,
		textColumn("success (95% interval)", func(r row) string {
			rate := r.Rate()
			return fmt.Sprintf("%6s (%.1f to %.1f)", percent(rate.Value), 100*rate.Low, 100*rate.High)
		}),
		textColumn("median error", func(r row) string { return medianError(r, record.Error) }),
	},
		table.If(run.HasSupport(), textColumn("support", func(r row) string { return fmt.Sprintf("%7s", percent(r.Measure(record.SupportRate).Value)) })),
		table.If(run.Settings.Timing, textColumn("median time", func(r row) string { return duration(r.Measure(record.Time).Value) })),
		table.If(run.Has(record.Record.Diverged), intColumn("diverged", row.Diverged)),
		table.If(run.Has(summary.IsFailed), intColumn("failed", row.Failed)),
		storedColumns(run, table.Aligned))
}
