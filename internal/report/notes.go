package report

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/summary"
)

// protocolNotes name the protocol and the test, which belong beside every result.
func protocolNotes(run *summary.Run) []string {
	notes := run.Protocols(func(s settings.Request) string {
		return fmt.Sprintf("Protocol %s: %s.", summary.Protocol(s), s.Status())
	})
	for _, source := range run.Sources {
		if stored := summary.TestOf(source.Settings); stored != run.Test {
			which := "the run"
			if len(run.Sources) > 1 {
				which = source.Dir
			}
			return append(notes, fmt.Sprintf("Success: %s, judged anew; %s was made under %s.", run.Test, which, stored))
		}
	}
	return append(notes, fmt.Sprintf("Success: %s.", run.Test))
}

// warnings returns what a reader must know before trusting the run's numbers. best is the run with
// each method at its best, or nil.
func warnings(run, best *summary.Run) []string {
	all := slices.Concat(
		eachSource(run, incomplete), eachSource(run, func(source *runfolder.Run) string { return source.Settings.Repetition() }),
		[]string{divergence(run), failures(run), oracleMisses(run)},
		eachSource(run, func(source *runfolder.Run) string { return noiseFloor(run, source) }), choiceWarnings(best), searchWarnings(run))
	return slices.DeleteFunc(all, func(w string) bool { return w == "" })
}

// eachSource has a warning for each run, with its folder if there are several.
func eachSource(run *summary.Run, warning func(*runfolder.Run) string) (all []string) {
	for _, source := range run.Sources {
		if text := warning(source); text != "" && len(run.Sources) > 1 {
			all = append(all, "in "+source.Dir+", "+text)
		} else if text != "" {
			all = append(all, text)
		}
	}
	return all
}

// styleWarnings are about the drawing, and not the numbers.
func styleWarnings(run *summary.Run) (all []string) {
	style := run.Style
	for _, m := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(style.Labels)), maps.Keys(style.Colors))))) {
		if run.Settings.Lookup(m).Name == "" { // a config may also label methods of other runs
			all = append(all, fmt.Sprintf("%s has a %s or %s, but is not among these methods", m, settings.OptionLabel, settings.OptionColor))
		}
	}
	if run.Sources[0].Dir == "" {
		return all
	}
	return append(all, chart.Lacking(append(entryNames(run), run.Title(), run.Design(), run.Settings.Text(settings.OptionSignal))...)...)
}

func incomplete(stored *runfolder.Run) string {
	var parts []string
	if !stored.Shard.IsWhole() {
		parts = append(parts, fmt.Sprintf("this is only shard %s of a run; merge the shards for the whole", stored.Shard))
	}
	if missing := stored.Missing(); missing > 0 && stored.Settings.Locate == 0 { // a search does not know how many
		parts = append(parts, fmt.Sprintf("the run is unfinished, with %d of %d solves missing; repeat its command to go on", missing, missing+len(stored.Records)))
	}
	return strings.Join(parts, "; ")
}

// outdated says on a page which rows today's methods would not repeat.
func outdated(runs ...*summary.Run) []string {
	var methods []string
	for _, run := range runs {
		for _, source := range run.Sources {
			methods = append(methods, settings.Names(source.Outdated())...)
		}
	}
	if methods == nil {
		return nil
	}
	slices.Sort(methods)
	return []string{"the results of " + summary.List(slices.Compact(methods)) + " come from another revision than this program has, so a new run may differ"}
}

// countsByMethod spells how many solves of each method are of some kind, as in "4 of 2:1, 1 of amp".
func countsByMethod(run *summary.Run, is func(record.Record) bool) string {
	var parts []string
	for _, m := range run.Methods {
		if n := run.Of(m).Count(is); n > 0 {
			parts = append(parts, fmt.Sprintf("%d of %s", n, m))
		}
	}
	return strings.Join(parts, ", ")
}

const countedAsFailure = "each is a failure with an error of inf, and leaves a gap in a figure where the median is inf"

func divergence(run *summary.Run) string {
	counts := countsByMethod(run, record.Record.Diverged)
	if counts == "" {
		return ""
	}
	text := fmt.Sprintf("solves diverged (%s); %s", counts, countedAsFailure)
	for _, cell := range slices.Backward(run.All().Series()) {
		if p, takes := run.Row(cell.Entry).Param(settings.OptionStep.Key()); takes && cell.Diverged() > 0 && p.Number(cell.Params) > 0 {
			return text + fmt.Sprintf("; the step %s may be too long for these matrices, and %s auto takes 1/‖A‖² for each", p.In(cell.Params), settings.OptionStep)
		}
	}
	return text
}

func failures(run *summary.Run) string {
	if counts := countsByMethod(run, summary.IsFailed); counts != "" {
		return fmt.Sprintf("solves gave no usable answer (%s); %s", counts, countedAsFailure)
	}
	return ""
}

// choiceWarnings name the values that could not compete, and the best values that are the least or
// the greatest that were tried.
func choiceWarnings(best *summary.Run) (all []string) {
	if best == nil {
		return nil
	}
	var leftOut, undecided []string
	for _, choice := range best.Choices {
		if choice.Rivals == nil {
			undecided = summary.Add(undecided, string(choice.LeftOut[0].Method))
			continue
		}
		varied := best.Grid.Varied(choice.Rivals[0].Entry)
		for _, series := range choice.LeftOut {
			leftOut = summary.Add(leftOut, series.Describe(varied...)+" for "+string(series.Method))
		}
	}
	if leftOut != nil {
		all = append(all, "the choice of the best values leaves out "+shortList(leftOut)+", which did not solve all the problems that other values did")
	}
	if undecided != nil {
		all = append(all, "no value is best for "+shortList(undecided)+", since none solved all the problems that the others did; run them on the same k and trials")
	}
	if edges := edgeValues(best); edges != nil {
		all = append(all, "a best value lies at the edge of its grid ("+strings.Join(edges, "; ")+"), so a wider grid may do better")
	}
	return all
}

// edgeValues names each best value at the edge of its grid, and where it is best unless that is everywhere.
func edgeValues(best *summary.Run) (values []string) {
	places, wins := map[string][]string{}, map[string]int{}
	for _, choice := range best.Choices {
		for half, chosen := range choice.By {
			if chosen.Run == nil {
				continue
			}
			for _, d := range best.Grid.Varied(chosen.Entry) {
				if !choice.IsAtEdge(chosen, d) {
					continue
				}
				value, place := summary.Joined(", ", chosen.Describe(d)+" for "+string(chosen.Method), chosen.Mark), ""
				if len(best.Axes) > 0 {
					place = "at " + chosen.Describe(best.Axes...)
				}
				if other := choice.By[1-half]; other.Run == nil || other.Value(d) != chosen.Value(d) {
					place = summary.Joined(" ", place, [2]string{"in the even trials", "in the odd trials"}[half])
				}
				values, places[value] = summary.Add(values, value), summary.Add(places[value], place)
				wins[value]++
			}
		}
	}
	everywhere := 2 * len(best.All().By(best.Axes...))
	for i, value := range values {
		if wins[value] < everywhere {
			values[i] += " " + shortList(places[value])
		}
	}
	return values
}
