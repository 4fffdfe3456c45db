package report

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/figure"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/usage"
)

// The options that messages name.
const (
	OptionOut    usage.Option = "out"
	OptionTable  usage.Option = "table"
	OptionX      usage.Option = "x"
	OptionSeries usage.Option = "series"
)

// Options say how Redraw departs from what the experiment's own command wrote.
type Options struct {
	Out       string // the folder to write to; the one that is read if empty
	Size      chart.Size
	Test      summary.Test
	NoNotes   bool            // leave out the small print under each figure
	Style     settings.Source // also chooses among the methods and k
	X, Series string          // as in summary.View
	Table     string          // the one to print, in place of the summary; then only Out is written
}

// Redraw reads a reproduction, or one or more runs, writes the report anew and returns what the
// experiment's own command would print in format. The stored results stay as they are.
func Redraw(ctx context.Context, dirs []string, opts Options, format table.Format) (Printout, error) {
	switch {
	case opts.Out != "" || opts.Table != "":
	case len(dirs) > 1:
		return Printout{}, usage.Errorf("a report of several runs needs a folder of its own; give %s DIR", OptionOut)
	default:
		opts.Out = dirs[0]
	}
	if err := cmp.Or(opts.Size.Check(), checkOut(dirs, opts.Out)); err != nil {
		return Printout{}, err
	}
	read := readRuns
	if len(dirs) == 1 && runfolder.IsSuite(dirs[0]) {
		read = readSuite
	}
	printout, folders, err := read(dirs, opts, format)
	if err == nil && opts.Table != "" {
		printout, err = printout.ofTable(folders[0].document, opts.Table, format)
	}
	if err != nil || opts.Out == "" {
		return printout, err
	}
	return printout, write(ctx, opts, folders)
}

func readSuite(dirs []string, opts Options, format table.Format) (Printout, []folder, error) {
	given := opts.Style.Flags
	if cmp.Or(given[settings.OptionMethod.Key()], given[settings.OptionK.Key()], opts.Style.Config, opts.X, opts.Series) != "" {
		return Printout{}, nil, usage.Errorf("the verdicts need every method and k, so %s, %s, %s, %s and %s apply only to a run in %s, such as %s",
			settings.OptionMethod, settings.OptionK, settings.OptionConfig, OptionX, OptionSeries, dirs[0], settings.RunInter)
	}
	stored, err := runfolder.LoadSuite(dirs[0])
	if err != nil {
		return Printout{}, nil, err
	}
	for _, run := range stored.Runs {
		if run.Settings, err = opts.Style.Restyle(run.Settings); err != nil {
			return Printout{}, nil, err
		}
	}
	s, err := newSuite(stored, opts.Test)
	if err != nil {
		return Printout{}, nil, err
	}
	return s.printout(format), s.folders(), nil
}

func readRuns(dirs []string, opts Options, format table.Format) (Printout, []folder, error) {
	var sources []*runfolder.Run
	for _, dir := range dirs {
		if runfolder.IsSuite(dir) {
			return Printout{}, nil, usage.Errorf("%s is a reproduction; name a run in it, such as %s", dir, settings.RunInter)
		}
		stored, err := runfolder.Load(dir)
		if err != nil {
			return Printout{}, nil, err
		}
		if len(stored.Records) == 0 {
			return Printout{}, nil, usage.Errorf("%s holds no finished trials; run its experiment first", dir)
		}
		sources = append(sources, stored)
	}
	run, err := summary.Join(sources...)
	if err == nil {
		run, err = opts.choose(run)
	}
	if err == nil && opts.Out != "" && isSameFolder(dirs[0], opts.Out) {
		err = supplyList(sources[0])
	}
	if err != nil {
		return Printout{}, nil, err
	}
	return runPrintout(run, format), []folder{{document: runDocument(run)}}, nil
}

// choose returns the run in the view that the options ask for.
func (o Options) choose(run *summary.Run) (*summary.Run, error) {
	whole := run.Settings
	whole.Methods = run.Methods
	chosen, err := o.Style.Restyle(whole)
	if err != nil {
		return nil, err
	}
	run = run.Through(summary.View{Methods: chosen.Methods, K: chosen.K, KPercent: chosen.KPercent, Style: chosen.Style, Test: run.Test.With(o.Test), X: o.X, Series: o.Series})
	if run.KPercent != nil && run.Curves().Series() == nil {
		return nil, usage.Errorf("%s: these methods have no solves at %s of the groups", settings.OptionK, chosen.Text(settings.OptionK))
	}
	return run, cmp.Or(checkTest(run, o.Test), checkRole(run, OptionX, o.X), checkRole(run, OptionSeries, o.Series))
}

// checkRole refuses a dimension that cannot take the role which an option gives it.
func checkRole(run *summary.Run, option usage.Option, name string) error {
	if name == "" || option == OptionSeries && name == "method" {
		return nil
	}
	var names []string
	for _, d := range figure.Dimensions(run) {
		names = append(names, d.Name)
	}
	switch {
	case run.IsSearch() || run.Settings.Mode != settings.Sweep:
		return usage.Errorf("%s applies only to a sweep of a whole grid", option)
	case !slices.Contains(names, name):
		return usage.Errorf("%s: the run does not vary %q; use one of %s", option, name, strings.Join(names, ", "))
	case run.X == run.Series:
		return usage.Errorf("%s and %s both name %s", OptionX, OptionSeries, name)
	}
	return nil
}

// checkTest refuses a test that the records cannot answer, unless it is their own.
func checkTest(run *summary.Run, asked summary.Test) error {
	switch {
	case run.Test.Criterion != settings.Support:
	case asked.Threshold != 0:
		return usage.Errorf("%s does not apply to the criterion %s; add %s %s", settings.OptionThreshold, settings.Support, settings.OptionCriterion, settings.Error)
	case asked.Criterion != "" || len(run.Sources) > 1:
		for _, source := range run.Sources {
			if !summary.New(source).HasSupport() {
				return usage.Errorf("%s %s: %s has solves from a release that stored no supports; run it again in a new folder",
					settings.OptionCriterion, settings.Support, source.Dir)
			}
		}
	}
	return nil
}

// ofTable prints a table of the document, or the numbers of a figure, with the same warnings. A
// terminal gets the table as the page shows it.
func (p Printout) ofTable(document page.Document, name string, format table.Format) (Printout, error) {
	document = *cmp.Or(document.Listed, &document)
	var names []string
	for _, t := range page.All[page.Table](document) {
		names = append(names, t.Name)
		if t.Name != name {
			continue
		}
		p.Part, p.Terminal = Part{Table: cmp.Or(t.Data, t.Shown)}, nil
		if format == table.Aligned {
			p.Terminal = []Part{{[]string{markup.Plain(t.Caption)}, t.Shown}}
		}
		return p, nil
	}
	for _, f := range page.All[page.Figure](document) {
		names = append(names, f.Name)
		if f.Name == name {
			return Printout{Part: Part{Table: f.Table()}, Warnings: p.Warnings}, nil
		}
	}
	slices.Sort(names)
	hint := ""
	if strings.HasSuffix(name, "time") && !slices.Contains(names, "time") {
		hint = "; times need a run with --timing"
	}
	return p, usage.Errorf("%s: this report has no %q%s. It has %s", OptionTable, name, hint, strings.Join(slices.Compact(names), ", "))
}
