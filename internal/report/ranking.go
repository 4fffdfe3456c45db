package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/rivo/uniseg"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

const starKey = " A star marks a method that the interval does not separate from the one just ahead."

func rank(place summary.Place) string {
	if place.Close {
		return strconv.Itoa(place.Rank) + "*"
	}
	return strconv.Itoa(place.Rank)
}

// chain writes places in a line such as "a > b ≥ c".
func chain(places []summary.Place, spell func(row) string) (line string) {
	for i, place := range places {
		if i > 0 {
			line += map[bool]string{false: " > ", true: " ≥ "}[place.Close]
		}
		line += spell(place.Subset)
	}
	return line
}

// rankingTable shows how the order of the methods by success rate moves over a grid.
func rankingTable(run *summary.Run) page.Table {
	var points []row
	var places []summary.Place
	for _, point := range run.All().By(run.Axes...) {
		if ranking := point.Ranking(); ranking != nil {
			points, places = append(points, point), append(places, ranking...)
		}
	}
	shown := byEntry(run, points, headedColumns(run.Axes...), func(point row, cells []table.Cell) {
		for _, place := range point.Ranking() {
			detail := percent(place.MeanRate())
			if run.Grid != nil {
				detail = summary.Joined(" at ", detail, choices(place.Subset))
			}
			cells[place.Column()] = table.Text(fmt.Sprintf("%s (%s)", rank(place), detail))
		}
	})
	data := table.Of(places, ofPlaces(valueColumns(withOwnLambda(run, run.Axes), asStored)),
		[]placeColumn{table.NewColumn("rank", table.Int, func(p summary.Place) int { return p.Rank })},
		ofPlaces([]column{methodColumn, floatColumn("mean_rate", row.MeanRate)}),
		estimateColumns("gap", "gap", func(p summary.Place) stats.Estimate { return p.Gap.Estimate }),
		ofPlaces(protocolColumns, []column{toldColumn, paramsColumn}, sourceColumns(run)))
	interval := "a paired 95% interval."
	if !run.SameProblems() {
		interval = "a 95% interval. The runs solved different problems."
	}
	caption := "Each method's rank by its success rate " + run.OverK() + ", compared by " + interval + starKey
	if !run.HasCommonK() {
		caption = "The methods have no k in common, so they are not ranked by a mean over k."
	}
	return runTable(run, page.Table{Name: "ranking", Caption: caption, Shown: shown, Data: data})
}

// rankingNotes show how the order of the methods moves with λ, and what it is with each at its best.
func rankingNotes(run, best *summary.Run) []string {
	byLambda := run.HasAxis(settings.DimLambda)
	if !byLambda && best == nil || len(run.Methods) < 2 || !run.HasCommonK() {
		return nil
	}
	var labels, lines []string
	add := func(run *summary.Run, suffix string) {
		for _, point := range run.All().By(run.Axes...) {
			labels = append(labels, summary.Joined(", ", point.Describe(run.Axes...), suffix)+":")
			lines = append(lines, chain(point.Ranking(), func(r row) string { return fmt.Sprintf("%s (%s)", run.Spelling(r.Entry), percent(r.MeanRate())) }))
		}
	}
	if byLambda {
		add(run, "")
	}
	if best != nil {
		add(best, "own best "+best.ChosenAmong())
	}
	width := uniseg.StringWidth(slices.MaxFunc(labels, func(a, b string) int { return uniseg.StringWidth(a) - uniseg.StringWidth(b) }))
	notes := []string{"", "Methods by success rate " + run.OverK() + " (> is a lead with a 95% interval above zero, ≥ is not):"}
	for i, label := range labels {
		notes = append(notes, fmt.Sprintf("  %-*s %s", width, label, lines[i]))
	}
	if note := run.LambdaNote(); note != "" && byLambda {
		notes = append(notes, markup.Plain(note))
	}
	return notes
}
