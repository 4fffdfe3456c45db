package main

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/term"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report"
	"grouprecover/internal/usage"
)

func init() { register(newReport) }

func newReport(a *app) *cobra.Command {
	var opts report.Options
	var criterion string
	given := &settingFlags{settings.Source{Flags: map[string]string{}}}
	cmd := &cobra.Command{
		Use:     "report DIR...",
		GroupID: groupExperiments,
		Short:   "Redraw the figures, tables and page from stored results",
		Long: `Redraw the figures (PNG, SVG, PDF and their numbers as CSV), the tables (CSV and
LaTeX), report.html and report.md of a folder made by reproduce, sweep, converge
or merge. Several runs go on the same figures. Nothing is solved, and the stored
results are never changed.`,
		Example: `  grouprecover report results
  grouprecover report results --width 89mm --dpi 600 --out column
  grouprecover report results/inter --criterion error --threshold 0.05
  grouprecover report quiet noisy --method mine,omp --label omp=BOMP --out both
  grouprecover report results/inter --table crossings --format csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || slices.Contains(args, "") {
				return usage.Errorf("report takes one folder of results or several, as in 'grouprecover report results'")
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if cmd.Flags().Changed("criterion") {
				if opts.Test.Criterion, err = settings.ParseCriterion(criterion); err != nil {
					return usage.Errorf("--criterion: %w", err)
				}
			}
			if t := opts.Test.Threshold; cmd.Flags().Changed("threshold") && (!(t > 0) || math.IsInf(t, 1)) {
				return usage.Errorf("--threshold: %g is not a finite number above 0", t)
			}
			opts.Style = given.Source
			printout, err := report.Redraw(cmd.Context(), args, opts, a.format)
			if err != nil {
				return err
			}
			if opts.Table == "" || opts.Out != "" {
				a.note("wrote %s, with its figures and tables", filepath.Join(cmp.Or(opts.Out, args[0]), report.HTMLFile))
			}
			return a.printReport(printout)
		},
	}
	section(cmd, "Judging anew", func(f *pflag.FlagSet) {
		f.StringVar(&criterion, "criterion", "", "`NAME`: error, squared-error or support (default: the run's)")
		f.Float64Var(&opts.Test.Threshold, "threshold", 0, "success is a criterion below `X` (default: the run's)")
	})
	section(cmd, "Choosing", func(f *pflag.FlagSet) {
		only := func(option usage.Option, help string) {
			f.Var(settingValue{settings.Field{Option: option, Placeholder: "LIST"}, given.Flags}, option.Key(), help)
		}
		only(settings.OptionMethod, "only these methods, in this order")
		only(settings.OptionK, "only these k, or shares of the groups such as 25%")
		f.StringVar(&given.Config, settings.OptionConfig.Key(), "", "take the methods and the style from this `FILE`")
	})
	section(cmd, "Figures", func(f *pflag.FlagSet) {
		f.StringVar(&opts.X, report.OptionX.Key(), "", "put the `COLUMN` of the summary along x, such as snr (default: k)")
		f.StringVar(&opts.Series, report.OptionSeries.Key(), "", "draw a curve for each value of this `COLUMN` (default: method)")
	})
	given.add(cmd, "Figures", func(field settings.Field) bool { return field.Role&settings.OfStyle != 0 })
	addSizeFlags(cmd, &opts)
	section(cmd, "Output", func(f *pflag.FlagSet) {
		f.StringVar(&opts.Out, report.OptionOut.Key(), "", "write to this `DIR` (default: the one that is read)")
		f.StringVar(&opts.Table, report.OptionTable.Key(), "", "print the table of this `NAME`, and write nothing without --out")
	})
	complete(cmd, report.OptionTable.Key(), "crossings", "ranking", "summary", "success", "error", "nmse", "time", "iterations")
	complete(cmd, "criterion", settings.Names(settings.Criteria())...)
	return cmd
}

// addSizeFlags declares the size of a figure, and whether it has its small print.
func addSizeFlags(cmd *cobra.Command, opts *report.Options) {
	opts.Size.DPI = chart.DefaultDPI
	section(cmd, "Figures", func(f *pflag.FlagSet) {
		f.Var(&opts.Size.Width, "width", fmt.Sprintf("of each figure, such as 89mm; %gin to %gin (default %gin)", chart.MinLength, chart.MaxLength, chart.DefaultWidth))
		f.Var(&opts.Size.Height, "height", "of each figure (default: what its panels need)")
		f.Var(boundedInt{&opts.Size.DPI, chart.MinDPI, chart.MaxDPI}, "dpi", fmt.Sprintf("pixels an inch in a PNG, %d to %d", chart.MinDPI, chart.MaxDPI))
		f.BoolVar(&opts.NoNotes, "no-notes", false, "leave out the small print under each figure")
	})
}

// printReport prints a run's summary or a reproduction's verdicts, and then its warnings.
// On a terminal a sweep's ranking comes last, where the eye rests.
func (a *app) printReport(p report.Printout) error {
	parts := []report.Part{p.Part}
	if file, ok := a.stdout.(*os.File); ok && p.Terminal != nil && term.IsTerminal(int(file.Fd())) {
		parts = p.Terminal
	}
	err := a.print(parts[0].Table, parts[0].Notes...)
	a.warnAll(p.Warnings)
	for _, part := range parts[1:] {
		err = cmp.Or(err, a.print(part.Table, part.Notes...))
	}
	return err
}
