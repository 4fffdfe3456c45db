package report

import (
	"fmt"

	"grouprecover/internal/experiment/locate"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/summary"
)

// searchColumns say what each search cost, and how it ended.
func searchColumns(run *summary.Run) []column {
	return table.If(run.IsSearch(),
		intColumn("solves", func(r row) int { return r.Search().Solves }),
		textColumn("status", func(r row) string { return r.Search().Status.String() }))
}

// searchPart is what a search prints: its 50% points.
func searchPart(run *summary.Run, format table.Format) Part {
	if format != table.Aligned {
		return Part{Table: crossingData(run)}
	}
	part := standingsPart(run, standingsTitle)
	return Part{append(protocolNotes(run), part.Notes...), part.Table}
}

// searchWarnings name the searches that ended without their point, and what would help.
func searchWarnings(run *summary.Run) (warnings []string) {
	if !run.IsSearch() {
		return nil
	}
	axes, points := crossingPoints(run)
	endings := map[locate.Status][2]string{ // the fault, and what helps
		locate.Outside:     {"success does not cross 50% within the range", "widen " + run.CrossingAxis().Option.String()},
		locate.OutOfTrials: {fmt.Sprintf("the interval is wider than ±%g", run.Settings.Locate), "raise " + settings.OptionTrials.String()},
		locate.Unfinished:  {"the search is unfinished", "the same command goes on with it"},
	}
	if stored := summary.TestOf(run.Sources[0].Settings); stored != run.Test {
		endings[locate.Unfinished] = [2]string{"the search is unfinished", "it went by " + stored.String() + ", so for this test search in a new folder"}
	}
	for _, status := range []locate.Status{locate.Outside, locate.OutOfTrials, locate.Unfinished} {
		var names []string
		for _, point := range points {
			for _, series := range point.Series() {
				if series.Search().Status == status {
					names = append(names, summary.Joined(" at ", run.Spelling(series.Entry), point.Describe(axes...)))
				}
			}
		}
		if names != nil {
			warnings = append(warnings, endings[status][0]+" for "+shortList(names)+"; "+endings[status][1])
		}
	}
	return warnings
}
