package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
	"grouprecover/internal/report/figure"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/summary"
)

// runDocument is the page of a sweep or a convergence run, or of several.
func runDocument(run *summary.Run) page.Document {
	shown := run.WithoutUnusedLambda()
	document := describe(shown)
	if shown != run {
		listed := describe(run)
		document.Listed = &listed
	}
	return document
}

// describe opens with the ranking and the leading figures, and folds the rest away.
func describe(run *summary.Run) page.Document {
	best := run.AtBest()
	results, figures, tables := page.Section{Title: "Results"}, page.Section{Title: "More figures"}, page.Section{Title: "More tables"}
	opening, rest := numberBlocks(run, best)
	results.Add(opening...)
	results.Add(cautions(run, append(warnings(run, best), outdated(run)...))...)
	if note := run.TimingNote(); note != "" && run.Has(summary.IsTimed) {
		results.Add(page.Caution(note))
	}
	for _, f := range figure.OfRun(run, best) {
		if f.Leads || f.Blank {
			results.Add(f)
		} else {
			figures.Add(folded(f.Subject, f))
		}
	}
	tables.Add(rest...)
	return page.Document{
		Title:    runTitle(run),
		Subtitle: strings.TrimSpace(fmt.Sprintf("Made by grouprecover %s: %s. %s", run.Settings.Mode, run.Design(), run.LambdaNote())),
		Sections: slices.DeleteFunc([]page.Section{results, figures, tables, whatWasRun(run)}, func(section page.Section) bool { return section.Blocks == nil }),
	}
}

func folded(title string, blocks ...page.Block) page.Fold {
	return page.Fold{Title: title, Blocks: blocks}
}

// numberBlocks returns the tables that the page opens with, and the others in folds.
func numberBlocks(run, best *summary.Run) (opening, rest []page.Block) {
	if run.IsSearch() {
		return standingsBlocks(run), []page.Block{folded("The trials that the searches took", sweepNumbers(run))}
	}
	spreads := func(run *summary.Run) (blocks []page.Block) {
		for _, m := range append([]record.Measure{run.Success()}, run.Measures()...) {
			if t := spreadTable(run, m); m.Name == record.PSNR.Name && opening == nil && run.Settings.Mode == settings.Sweep {
				opening = []page.Block{t}
			} else {
				blocks = append(blocks, folded(markup.Capitalised(m.Label), t))
			}
		}
		return blocks
	}
	main := cmp.Or(best, run)
	rest = spreads(main)
	if run.Settings.Mode == settings.Converge {
		return []page.Block{convergenceNumbers(run)}, rest
	}
	ranking, byCrossing := rankingTable(main), standingsBlocks(main)
	switch {
	case opening != nil:
		rest = append(rest, folded("The rankings", append(byCrossing, ranking)...))
	case hasCrossings(main):
		opening, rest = byCrossing, append(rest, folded("The ranking by success rate", ranking))
	default:
		opening, rest = []page.Block{ranking}, append(rest, byCrossing...)
	}
	rest = append(rest, folded("Successes and median errors", sweepNumbers(run)))
	if best != nil {
		rest = append(rest, folded("The same tables for each value of the "+best.ChosenAmong(), slices.Concat(standingsBlocks(run), []page.Block{rankingTable(run)}, spreads(run))...))
	}
	return opening, rest
}

// runTitle explains the name of one of the paper's settings, which is also the default name.
func runTitle(run *summary.Run) string {
	const mostNamed = 4
	s := run.Settings
	switch name := run.Title(); {
	case len(run.Sources) > 1:
		var dirs []string
		for _, source := range run.Sources {
			dirs = append(dirs, "“"+markup.Plain(source.Dir)+"”")
		}
		return "Runs " + summary.List(dirs)
	case name == "" && len(run.Methods) > mostNamed:
		return "A run of " + count(len(run.Methods), "method")
	case name == "":
		return "A run of " + run.Titles(run.Methods...)
	case settingInWords(name) != name && len(s.Intra) == 1 && run.HasGeneratedGroups():
		return "Run “" + name + "”: " + summary.Filling(s.Intra[0])
	default:
		return "Run “" + name + "”"
	}
}

var methodKey = "The method " + markup.Norm("p,q") + " minimises ½‖Ax − b‖² plus λ times the sum, over the groups, of the q-th power of each group's p-norm; commands spell it P:Q."

const toldKey = "A method marked “told” is given that fact about the true signal, and the others are not."

func whatWasRun(run *summary.Run) page.Section {
	section := page.Section{Title: "What was run"}
	if run.MethodsThat(func(m solver.Method) bool { _, isPower := m.Penalty.(prox.Power); return isPower }) != nil {
		section.Add(page.Paragraph(methodKey))
	}
	if run.MethodsThat(isTold) != nil {
		section.Add(page.Paragraph(toldKey))
	}
	var commands []page.Block
	for _, source := range run.Sources {
		for _, request := range source.Requests {
			commands = append(commands, page.Command(request.Command()))
		}
	}
	lead := page.Paragraph("This command repeats the run:")
	if len(commands) > 1 {
		lead = "These commands repeat it:"
	}
	section.Add(folded("The settings", settingsTable(run)), lead)
	section.Add(commands...)
	return section
}

func cautions(run *summary.Run, warnings []string) []page.Block {
	blocks := []page.Block{page.Caution(strings.Join(protocolNotes(run), " "))}
	for _, warning := range warnings {
		blocks = append(blocks, page.Caution(markup.Capitalised(warning)+"."))
	}
	return blocks
}

// runTable completes the name and the caption of one of a run's tables. The caption gives the
// protocol and the test, since an exported table travels without its page.
func runTable(run *summary.Run, t page.Table) page.Table {
	t.Name, t.Caption = run.Prefix()+t.Name, t.Caption+" "+run.Terms()
	if run.Grid != nil {
		t.Caption = "Each method at its own best " + run.ChosenAmong() + ", chosen on the even trials and scored on the odd, and the other way round. " + t.Caption
	}
	return t
}

func successesAndError(r row) string {
	return fmt.Sprintf("%d/%d (%s)", r.Successes(), r.Trials(), medianError(r, record.Error))
}

func sweepNumbers(run *summary.Run) page.Table {
	shown, constants := byCell(run, "Successes (median relative error)", func(r row) table.Cell { return table.Text(successesAndError(r)) })
	return runTable(run, page.Table{Name: "summary", Caption: "Successes out of the trials, and the median relative error." + constants, Shown: shown, Data: sweepTable(run, table.CSV)})
}

func convergenceNumbers(run *summary.Run) page.Table {
	last := run.Settings.TraceLength()
	subject := "Median relative error after " + count(last, "iteration")
	shown, constants := byCell(run, subject, func(r row) table.Cell {
		if r.FinalOnly() {
			return table.Text(medianError(r, record.Error) + " (final value)")
		}
		return table.Text(medianError(r, summary.ErrorAfter(last)))
	})
	return runTable(run, page.Table{Name: "summary", Caption: subject + "." + constants, Shown: shown, Data: convergenceTable(run, landmarks(last), table.CSV)})
}

// settingsTable lists the settings of each run as the flags that give them. The page leaves out
// those of the paper's iteration if no method runs it.
func settingsTable(run *summary.Run) page.Table {
	all, applying := table.New("Setting"), table.New()
	for _, source := range run.Sources {
		all.Columns = append(all.Columns, source.Dir)
	}
	if len(run.Sources) == 1 {
		all.Columns[1] = "Value"
	}
	applying.Columns = all.Columns
	add := func(name string, applies bool, of func(*runfolder.Run) string) {
		line := []string{name}
		for _, source := range run.Sources {
			line = append(line, of(source))
		}
		if strings.Join(line, "") == name {
			return
		}
		if addText(all, line...); applies {
			addText(applying, line...)
		}
	}
	iterates := run.MethodsThat(summary.TakesLambda) != nil
	for _, field := range settings.Fields() {
		if field.Role&settings.OfStyle != 0 || field.Option == settings.OptionPrecision {
			continue
		}
		isTraceLength := field.Option == settings.OptionIterations && run.Settings.Mode == settings.Converge
		add(field.Option.Key(), iterates || !field.IsParam() || isTraceLength, func(source *runfolder.Run) string {
			if value := field.Text(source.Settings); value == "" || field.Placeholder != "" {
				return value
			}
			return "yes"
		})
	}
	add("program version", true, func(source *runfolder.Run) string { return source.Version })
	add("kernel", true, func(source *runfolder.Run) string { return source.Kernel })
	add("precision", true, func(source *runfolder.Run) string { return source.Precision })
	return page.Table{Name: "settings", Caption: "The settings, under the names of their flags.", Shown: applying, Data: all}
}
