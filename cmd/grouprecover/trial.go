package main

import (
	"cmp"
	"context"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/experiment"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/experiment/slurm"
	"grouprecover/internal/machine"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report"
	"grouprecover/internal/report/trial"
	"grouprecover/internal/synth/problemfile"
	"grouprecover/internal/usage"
)

func init() { register(newTrial) }

func newTrial(a *app) *cobra.Command {
	var (
		given  = newSettingFlags()
		number int
		out    outFolder
		opts   report.Options
	)
	cmd := &cobra.Command{
		Use:     "trial --k K --trial T --out DIR",
		GroupID: groupExperiments,
		Short:   "Solve one problem of a sweep, and draw what each method recovered",
		Long: `Solve one problem with each method, just as sweep does with the same settings, k and
trial. Draw each solution over the true signal, or as a picture, and save them all.
Methods, λ and parameters may be lists; a setting of the problem takes one value.`,
		Example: `  grouprecover trial --k 22 --trial 3 --method 1:1/2,omp --out look
  grouprecover trial --signal photo.png --basis haar --method auto,bp --out photo`,
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := opts.Size.Check(); err != nil {
				return err
			}
			log := experiment.NewSolverLog(string(out))
			defer a.closeLog(log)
			request, err := given.resolveRun(cmd.Context(), a, settings.Sweep, log)
			if err != nil {
				return err
			}
			problem, err := onlyProblem(cmd, request, number)
			if err != nil {
				return err
			}
			keys, err := experiment.TrialKeys(request, problem, machine.Memory())
			if err != nil {
				return err
			}
			if out != "" {
				if err := atomicfile.PrepareDir(string(out)); err != nil {
					return usage.Wrap(err)
				}
			}
			log.Start()
			t, err := a.solveTrial(cmd.Context(), request, keys)
			if err != nil {
				return err
			}
			var errSave error
			if out != "" {
				errSave = a.saveTrial(string(out), t, opts)
			}
			return cmp.Or(a.print(t.Table(), t.Notes()...), errSave)
		},
	}
	given.addAll(cmd)
	addTrialNumber(cmd, &number)
	addSizeFlags(cmd, &opts)
	section(cmd, "Output", func(f *pflag.FlagSet) {
		out.add(f, "write trial.npz and the figure here")
		new(workerCount).add(f) // so that a sweep's flags can be pasted
		f.Lookup(slurm.OptionWorkers.Key()).Usage = "has no effect, since there is one problem"
	})
	return cmd
}

func (a *app) solveTrial(ctx context.Context, request settings.Request, keys []settings.Key) (trial.Trial, error) {
	meter := a.meter("trial", len(keys))
	problem, solves, err := experiment.Trial(ctx, request, keys, func() { meter.Add(1) })
	meter.Close()
	if err != nil {
		return trial.Trial{}, err
	}
	t := trial.Trial{Settings: request, Problem: problem}
	for _, solve := range solves {
		t.Solves = append(t.Solves, trial.Solve{Record: solve.Record, X: solve.Result.X})
		if solve.Failed {
			a.warn("%s failed:\n%v", solve.Variant, solve.Result.Err)
		}
	}
	a.warnAll(t.Warnings())
	return t, nil
}

func (a *app) saveTrial(dir string, t trial.Trial, opts report.Options) error {
	figure := t.Figure()
	if opts.NoNotes {
		figure.Note = ""
	}
	if err := figure.Check(chart.PNG, opts.Size); err != nil { // before any file is replaced
		return err
	}
	stem := filepath.Join(dir, "trial")
	if err := atomicfile.Write(stem+".npz", func(w io.Writer) error { return problemfile.WriteSolutions(w, t.Problem, t.Solutions()) }); err != nil {
		return err
	}
	a.warnAll(figure.Warnings())
	for _, format := range chart.Pictures {
		if err := atomicfile.Write(format.File(stem), func(w io.Writer) error { return figure.Write(w, format, opts.Size) }); err != nil {
			return err
		}
	}
	a.note("wrote %s.npz, and the figure as %[1]s.png, .svg and .pdf", stem)
	return nil
}
