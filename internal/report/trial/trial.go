// Package trial shows one problem beside what each method recovered of it.
package trial

import (
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/synth"
	"grouprecover/internal/synth/problemfile"
)

// Trial is one problem of a run, with its solves.
type Trial struct {
	Settings settings.Request
	Problem  *synth.Problem
	Solves   []Solve
}

// Solve is a record with its solution, which is laid out as the problem's X. It has none if
// its error is infinite.
type Solve struct {
	record.Record
	X []float64
}

// Table has a row for each solve. It has the columns lambda and params only where those take several
// values, and seconds where the solves were timed.
func (t Trial) Table() *table.Table {
	run := t.run()
	text := func(name string, of func(Solve) string) table.Column[Solve] {
		return table.NewColumn(name, table.Text, of)
	}
	number := func(name string, of func(Solve) float64) table.Column[Solve] {
		return table.NewColumn(name, table.Float, of)
	}
	return table.Of(t.Solves,
		[]table.Column[Solve]{text("method", func(s Solve) string { return string(s.Method) }), number("rel_error", func(s Solve) float64 { return s.RelError })},
		table.If(t.Problem.Picture() != nil, number("psnr", func(s Solve) float64 { return t.Problem.PSNR(s.X) })),
		table.If(len(t.Settings.Lambda) > 1 || run.HasOwnLambda, number("lambda", func(s Solve) float64 { return settings.DimLambda.Number(s.Key) })),
		table.If(slices.ContainsFunc(run.Entries, run.VariesBesidesLambda), text("params", func(s Solve) string { return string(s.Params) })),
		table.If(t.Settings.Timing, number("seconds", func(s Solve) float64 { return s.Seconds })))
}

// run describes the trial's methods and settings. It has no records.
func (t Trial) run() *summary.Run { return summary.New(runfolder.New(t.Settings, "", nil)) }

func (s Solve) entry() summary.Entry { return summary.Entry{Variant: s.Variant} }

// outcome says how a solve ended: by its score, if it has a solution.
func outcome(s Solve, score string) string {
	switch {
	case s.Failed:
		return "gave no answer"
	case s.Diverged():
		return "diverged"
	}
	return score
}

// Notes say which problem it is, how it was solved and what the methods were told.
func (t Trial) Notes() []string {
	notes := t.design()
	notes[0] = markup.Plain(notes[0])
	for _, m := range t.Settings.Methods {
		if told := t.Settings.Lookup(m).Told; told != 0 {
			notes = append(notes, fmt.Sprintf("%s is told %s.", m, told))
		}
	}
	return notes
}

func (t Trial) design() []string {
	run := t.run()
	notes := []string{fmt.Sprintf("Trial %d of seed %d: %s.", t.Solves[0].Trial, t.Settings.Seed, run.DesignOfTrial())}
	if protocols := run.ProtocolCaption(); protocols != "" {
		notes = append(notes, protocols+".")
	}
	return notes
}

// Warnings give the likely reason where the paper's iteration diverged.
func (t Trial) Warnings() []string {
	for _, s := range t.Solves {
		if step, _ := t.Settings.Lookup(s.Method).Param(settings.OptionStep.Key()); s.Diverged() && step.Shared && step.Number(s.Params) > 0 {
			return []string{fmt.Sprintf("%s diverged; the step %s may be too long for this matrix, and %s auto takes 1/‖A‖²",
				s.Method, step.In(s.Params), settings.OptionStep)}
		}
	}
	return nil
}

// Solutions returns the solves as they are saved.
func (t Trial) Solutions() (solutions []problemfile.Solution) {
	run := t.run()
	for _, s := range t.Solves {
		solutions = append(solutions, problemfile.Solution{Method: string(s.Method) + run.Detail(s.entry()), RelError: s.RelError, X: s.X})
	}
	return solutions
}

// Figure has a panel for each solve.
func (t Trial) Figure() chart.Figure {
	draw := t.signals
	if t.Problem.Picture() != nil {
		draw = t.pictures
	}
	f := draw()
	f.Note = chart.Plain(strings.Join(t.design(), " ")) + " " + strings.TrimSpace(t.run().ToldNote()+" "+f.Note)
	return f
}
