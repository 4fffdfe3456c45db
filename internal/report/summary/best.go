package summary

import (
	"cmp"
	"math"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
)

// Choice is how a method's parameters were chosen at one point of the grid.
type Choice struct {
	Rivals  []Subset  // the series that competed
	LeftOut []Subset  // those that lack some of the others' problems
	By      [2]Subset // the series that the even trials chose, and the odd; its Run is nil if they could not
}

// AtBest returns the run with each method at its own best λ and other parameters, or nil if
// there is nothing to choose from. The even trials choose the values at which the odd ones are
// scored, and the odd for the even, so that no trial is scored at values that it helped to choose.
func (r *Run) AtBest() *Run {
	hasChoice := r.HasAxis(settings.DimLambda) || slices.ContainsFunc(r.Entries, func(e Entry) bool { return r.Varied(e) != nil })
	if r.Settings.Mode != settings.Sweep || r.IsSearch() || !hasChoice || r.Settings.Trials < 2 {
		return nil
	}
	best := r.empty(r.View)
	best.Axes, best.Grid = r.ProblemAxes(), r
	for _, e := range r.Entries {
		best.list(e.withoutParameters())
	}
	for _, point := range r.All().By(best.Axes...) {
		for _, method := range point.byEntry(Entry.withoutParameters) {
			choice := newChoice(method.Series())
			for half := range choice.By {
				choice.By[half] = mostSuccessful(choice.Rivals, func(trial int) bool { return trial%2 == half })
			}
			best.Choices, best.cells = append(best.Choices, choice), append(best.cells, choice.scored()...)
		}
	}
	slices.SortStableFunc(best.cells, func(a, b *cell) int { return best.columns[a.Entry] - best.columns[b.Entry] })
	best.markCommon()
	return best
}

// scored returns cells in which each half of the trials has the series that the other half chose.
func (choice *Choice) scored() (cells []*cell) {
	if choice.Rivals == nil {
		return nil
	}
	for i, c := range choice.Rivals[0].cells { // all rivals have the same problems, in the same order
		scored := &cell{Point: c.Point, Entry: c.withoutParameters(), folders: choice.Rivals[0].Folders(), choice: choice}
		for j, r := range c.records {
			if chosen := choice.By[1-r.Trial%2]; chosen.Run != nil {
				scored.records = append(scored.records, chosen.cells[i].records[j])
			}
		}
		if scored.records != nil {
			cells = append(cells, scored)
		}
	}
	return cells
}

// Choice returns how a series of AtBest was chosen.
func (s Subset) Choice() *Choice { return s.cells[0].choice }

// Best returns each method's best values over all trials and points of a folder: those with the most
// successes, or in a search the best mean crossing. It leaves out a method for which none is best.
func Best(folder *runfolder.Run) map[settings.Method]settings.Variant {
	r, best := New(folder), map[settings.Method]settings.Variant{}
	for _, method := range r.Curves().byEntry(Entry.withoutParameters) {
		switch rivals := newChoice(method.Series()).Rivals; {
		case rivals == nil:
		case r.IsSearch():
			if farthest := slices.MaxFunc(rivals, func(a, b Subset) int { return cmp.Compare(a.totalDifficulty(), b.totalDifficulty()) }); !math.IsNaN(farthest.totalDifficulty()) {
				best[method.Method] = farthest.Variant
			}
		default:
			best[method.Method] = mostSuccessful(rivals, func(int) bool { return true }).Variant
		}
	}
	return best
}

// totalDifficulty sums the difficulty at the crossings of some searches. A crossing beyond its range
// counts as just outside it.
func (s Subset) totalDifficulty() (sum float64) {
	for _, c := range s.cells {
		sum += difficulty(s.Run.CrossingAxis(), min(max(c.search.Value, float64(c.search.Least-1)), float64(c.search.Greatest+1)))
	}
	return sum
}

// newChoice lets a candidate compete only if it has solved every problem that any has. A value that
// was tried on a few easy problems would otherwise win.
func newChoice(candidates []Subset) *Choice {
	problems, counts := map[settings.Problem]bool{}, make([]int, len(candidates))
	for i, s := range candidates {
		for _, c := range s.cells {
			if c.search != nil {
				problems[c.search.Problem] = true
				counts[i]++
			}
			for _, r := range c.records {
				problems[r.Problem] = true
				counts[i]++
			}
		}
	}
	choice := new(Choice)
	for i, s := range candidates {
		if counts[i] == len(problems) {
			choice.Rivals = append(choice.Rivals, s)
		} else {
			choice.LeftOut = append(choice.LeftOut, s)
		}
	}
	// Ties go to the least λ.
	slices.SortStableFunc(choice.Rivals, func(a, b Subset) int { return cmp.Compare(a.Lambda, b.Lambda) })
	return choice
}

// mostSuccessful returns the series with the most successes in some of the trials. The sum of the
// errors, each counted up to 1, settles ties.
func mostSuccessful(rivals []Subset, counts func(trial int) bool) (best Subset) {
	bestSuccesses, bestError := -1.0, 0.0
	for _, s := range rivals {
		records := slices.DeleteFunc(slices.Clone(s.Records()), func(r *record.Record) bool { return !counts(r.Trial) })
		success, successes, errorSum := s.Run.Success(), 0.0, 0.0
		for _, r := range records {
			successes, errorSum = successes+success.Of(r), errorSum+min(r.RelError, 1)
		}
		if len(records) > 0 && cmp.Or(cmp.Compare(successes, bestSuccesses), cmp.Compare(bestError, errorSum)) > 0 {
			best, bestSuccesses, bestError = s, successes, errorSum
		}
	}
	return best
}

// IsAtEdge reports whether a chosen series has the least or the greatest of several numbers that
// its rivals gave a parameter, and the parameter could go further.
func (choice *Choice) IsAtEdge(chosen Subset, d settings.Dimension) bool {
	x, least, greatest := chosen.Number(d), math.Inf(1), math.Inf(-1)
	for _, rival := range choice.Rivals {
		if y := rival.Number(d); !math.IsNaN(y) {
			least, greatest = min(least, y), max(greatest, y)
		}
	}
	if least == greatest || x != least && x != greatest {
		return false
	}
	outwards := math.Copysign(1, x-(least+greatest)/2)
	accepts := func(x float64) bool { _, err := d.Parse(solver.Spell(x)); return err == nil }
	return d.Parse == nil || accepts(x+outwards) || accepts(x+outwards*1e-9*cmp.Or(math.Abs(x), 1))
}

// ChoseOnlyLambda reports whether a run made by AtBest has chosen no other parameter.
func (r *Run) ChoseOnlyLambda() bool {
	return !slices.ContainsFunc(r.Entries, r.Grid.VariesBesidesLambda)
}

// ChosenAmong names in prose what a run made by AtBest has chosen.
func (r *Run) ChosenAmong() string {
	if r.ChoseOnlyLambda() {
		return "λ"
	}
	return "parameters"
}

// Prefix starts the names of the figures and tables of a run made by AtBest.
func (r *Run) Prefix() string {
	switch {
	case r.Grid == nil:
		return ""
	case r.Grid.HasAxis(settings.DimLambda) || slices.ContainsFunc(r.Entries, func(e Entry) bool { return slices.ContainsFunc(r.Grid.Varied(e), settings.DimLambda.Is) }):
		return "best-lambda-"
	}
	return "best-"
}
