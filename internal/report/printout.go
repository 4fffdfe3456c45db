package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/report/verdict"
)

// Part is a table and the notes above it. CSV and JSON have the notes' facts as columns.
type Part struct {
	Notes []string
	Table *table.Table
}

// Printout is what a command prints.
type Printout struct {
	Part
	Terminal []Part   // unless nil, what a terminal shows in place of Part
	Warnings []string // for standard error, in every format
}

// Summary returns the result of a sweep or of a convergence run, to be printed in format.
func Summary(run *runfolder.Run, format table.Format) Printout {
	return runPrintout(summary.New(run), format)
}

// Verdicts returns the verdicts on the paper's claims, to be printed in format.
func Verdicts(folder *runfolder.Suite, format table.Format) (Printout, error) {
	s, err := newSuite(folder, summary.Test{})
	if err != nil {
		return Printout{}, err
	}
	return s.printout(format), nil
}

func runPrintout(run *summary.Run, format table.Format) Printout {
	shown := run.WithoutUnusedLambda()
	best := shown.AtBest()
	out := Printout{Part: Part{Notes: protocolNotes(shown)}, Warnings: append(warnings(shown, best), styleWarnings(shown)...)}
	if shown != run {
		out.Warnings = append(out.Warnings, "no method of this run takes λ, so its rows are the same at each")
	}
	switch aligned := format == table.Aligned; {
	case run.IsSearch():
		out.Part = searchPart(run, format)
	case run.Settings.Mode == settings.Converge && aligned:
		out.Table = convergenceTable(run, landmarks(run.Settings.TraceLength()), format)
		out.Notes = append(out.Notes, "Selected iterations; CSV and JSON give every one.")
	case run.Settings.Mode == settings.Converge:
		out.Table = convergenceTable(run, nil, format)
	case aligned:
		out.Table, out.Terminal = sweepTable(run, format), terminalParts(shown, best)
		out.Notes = append(out.Notes, rankingNotes(shown, best)...)
	default:
		out.Table = sweepTable(run, format)
	}
	return out
}

// closingColumns follow a summary's own. Scripts rely on their order, so a new one goes last. An
// aligned table has only those that matter in its run.
func closingColumns(run *summary.Run, format table.Format) []column {
	s, all := run.Settings, format != table.Aligned
	isSweep := s.Mode == settings.Sweep
	support := estimateColumns("support_rate", "support", func(r row) stats.Estimate { return r.Measure(record.SupportRate) })
	return slices.Concat(
		table.If(all, protocolColumns...),
		table.If(all || run.MethodsThat(isTold) != nil, toldColumn),
		table.If(all || len(s.Solvers) > 0, intColumn("failed", row.Failed)),
		table.If(isSweep && (all || run.HasSupport()), support[0]),
		table.If(isSweep && all, support[1:]...),
		table.If(s.Timing, measureColumn(record.Time)),
		table.If(all || slices.ContainsFunc(run.Entries, run.VariesBesidesLambda), paramsColumn),
		table.If(isSweep, storedColumns(run, format)...),
		table.If(!isSweep && (all || slices.ContainsFunc(run.Rows(), row.FinalOnly)), table.NewColumn("final_only", table.Bool, row.FinalOnly)),
		sourceColumns(run))
}

func isTold(m solver.Method) bool { return m.Told != 0 }

// storedColumns has one for each measure with a column of its own in trials.csv. A score, which
// every run has, would crowd an aligned table.
func storedColumns(run *summary.Run, format table.Format) (columns []column) {
	for _, m := range run.Measures() {
		if m.Take != nil && (format != table.Aligned || m.Statistic != record.Mean) {
			columns = append(columns, measureColumn(m))
		}
	}
	return columns
}

func sweepTable(run *summary.Run, format table.Format) *table.Table {
	return table.Of(run.Rows(),
		[]column{kColumn, methodColumn, trialsColumn, intColumn("successes", row.Successes)},
		estimateColumns("rate", "rate", row.Rate), []column{measureColumn(record.Error)},
		valueColumns(cellDimensions(run), asStored), []column{intColumn("diverged", row.Diverged)}, closingColumns(run, format))
}

// convergenceTable has the given iterations, or every one for nil. Aligned, it has only the last
// for a method without iterates.
func convergenceTable(run *summary.Run, iterations []int, format table.Format) *table.Table {
	if iterations == nil {
		for i := range run.Settings.TraceLength() {
			iterations = append(iterations, i+1)
		}
	}
	cells := run.Rows()
	values, closing := table.Of(cells, valueColumns(cellDimensions(run), asStored), []column{trialsColumn}), table.Of(cells, closingColumns(run, format))
	t := table.New(slices.Concat([]string{"k", "method", "iteration", "mean_rel_error", "median_rel_error"}, values.Columns, []string{"diverged"}, closing.Columns)...)
	if run.Settings.Timing {
		t.Columns = append(t.Columns, "seconds_so_far")
	}
	for i, c := range cells {
		listed := iterations
		if format == table.Aligned && c.FinalOnly() {
			listed = iterations[len(iterations)-1:]
		}
		for _, iteration := range listed {
			errors := c.Values(summary.ErrorAfter(iteration))
			mean, median := stat.Mean(errors, nil), stats.Quartiles(errors).Value // which sorts them
			finite, _ := slices.BinarySearch(errors, math.Inf(1))
			line := slices.Concat([]table.Cell{kColumn.Cell(c), table.Text(string(c.Method)), table.Int(iteration), table.Float(mean), table.Float(median)},
				values.Rows[i], []table.Cell{table.Int(len(errors) - finite - c.Failed())}, closing.Rows[i])
			if run.Settings.Timing {
				line = append(line, table.Float(c.Measure(summary.SecondsAfter(iteration)).Value))
			}
			t.Add(line...)
		}
	}
	return t
}

// landmarks returns 1, 2, 5, 10, 20 and so on, and the last iteration.
func landmarks(last int) (iterations []int) {
	for decade := 1; decade < last; decade *= 10 {
		for _, m := range []int{1, 2, 5} {
			if m*decade < last {
				iterations = append(iterations, m*decade)
			}
		}
	}
	return append(iterations, last)
}

func (s *suite) printout(format table.Format) Printout {
	out := Printout{Part: Part{Table: s.verdictData()}, Warnings: append(s.warnings(), s.unjudged()...)}
	if format != table.Aligned {
		return out
	}
	out.Notes = append(protocolNotes(s.main()), "", s.standing())
	out.Table = table.New("claim", "verdict", "comparisons", "weakest comparison", "effect (95% interval)")
	for _, claim := range s.claims {
		out.Notes = append(out.Notes, fmt.Sprintf("  %-4s %s", claim.ID, markup.Plain(claim.Statement)))
		weakest := claim.Weakest()
		addText(out.Table, claim.ID, claim.Outcome().String(), tally(claim), s.spell(weakest), effect(claim.Measure, weakest))
	}
	out.Notes = append(out.Notes, "", settingKey, effectKey)
	return out
}

const effectKey = "A positive effect favours the claim: relative error saved for C1, and points of success rate for the others."

func (s *suite) verdictData() *table.Table {
	t := table.New("claim", "verdict", "effect", "effect_low", "effect_high", "measure", "weakest_comparison", "trials", "hold", "fail", "inconclusive", "statement")
	for _, claim := range s.claims {
		weakest := claim.Weakest()
		t.Add(slices.Concat(table.Texts(claim.ID, claim.Outcome().String()), estimateCells(weakest.Estimate),
			table.Texts(string(claim.Measure), s.spell(weakest)),
			table.Ints(weakest.Trials, claim.Count(verdict.Holds), claim.Count(verdict.Fails), claim.Count(verdict.Inconclusive)),
			table.Texts(claim.Statement))...)
	}
	return withProtocol(t, s.main())
}
