package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/experiment"
	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/experiment/slurm"
	"grouprecover/internal/linalg/kernel"
	"grouprecover/internal/machine"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/progress"
	"grouprecover/internal/report"
)

var errInterrupted = errors.New("interrupted; the finished trials are kept, and the same command goes on from there")

// experimentCommand gives cmd the flags and the action that sweep and converge share.
func experimentCommand(a *app, mode settings.Mode, cmd *cobra.Command) *cobra.Command {
	var (
		given   = newSettingFlags()
		out     outFolder
		shard   settings.Shard
		workers workerCount
		redo    redoList
		dryRun  bool
	)
	given.addAll(cmd)
	section(cmd, "Running", func(flags *pflag.FlagSet) {
		out.add(flags, "keep the trials and figures here; the same command resumes")
		flags.Var(&shard, slurm.OptionShard.Key(), "run only share I of N, from 0; see merge")
		workers.add(flags)
		redo.add(flags)
		flags.BoolVar(&dryRun, "dry-run", false, "print the trials, the memory and an estimated time")
	})
	cmd.GroupID, cmd.Args, cmd.ValidArgsFunction = groupExperiments, noArguments, cobra.NoFileCompletions
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		log := experiment.NewSolverLog(string(out))
		defer a.closeLog(log)
		request, err := given.resolveRun(cmd.Context(), a, mode, log)
		if err != nil {
			return err
		}
		if err := request.CheckRunnable(); err != nil {
			return err
		}
		if request.Timing && workers == 0 {
			workers = 1 // others would share its caches and its memory bus
		}
		plan := runfolder.Plan{Dir: string(out), Request: request, Shard: shard, Kernel: kernel.Name()}
		if plan.Redo, err = redo.methods(request); err != nil {
			return err
		}
		if dryRun {
			return a.printEstimate(cmd.Context(), plan, workers.count())
		}
		budget, err := experiment.NewBudget(workers.count(), machine.Memory(), plan)
		if err != nil {
			return err
		}
		store, err := runfolder.Open(plan)
		if err != nil {
			return err
		}
		defer store.Close()
		log.Start()
		if err := a.compute(cmd.Context(), string(mode), budget, store); err != nil {
			return err
		}
		return a.present(cmd.Context(), store.Run, store.Asked())
	}
	return cmd
}

// noArguments is cobra.NoArgs, which would call a stray word an unknown command.
func noArguments(_ *cobra.Command, args []string) error {
	if len(args) > 0 {
		return fmt.Errorf("unexpected argument %q (a list has commas and no spaces; a config goes after --config)", args[0])
	}
	return nil
}

// compute finishes the stores under one progress meter.
func (a *app) compute(ctx context.Context, label string, budget experiment.Budget, stores ...*runfolder.Store) error {
	var stored, missing int
	mixed := stores[0]
	for _, store := range stores {
		stored, missing = stored+len(store.Asked().Records), missing+store.Left()
		if store.MixesKernels() {
			mixed = store
		}
		a.warnOfRows(store.Run)
	}
	if missing > 0 && !stores[0].Work().Size().IsExact {
		missing = progress.Unknown
	}
	if stored > 0 && missing == progress.Unknown {
		a.note("%d solves are already stored, and the search goes on from them", stored)
	} else if stored > 0 {
		a.note("%d solves are already stored; %d to compute", stored, missing)
	}
	a.warnOfKernels(mixed.Run)
	if stores[0].Unlocked() {
		a.warn("the file system of %s has no locks; start no second process on that folder", stores[0].Dir)
	}
	if budget.ShortOfMemory {
		a.note("only %d workers fit in memory", budget.Workers)
	}
	meter := a.meter(label, missing)
	defer func() { meter.Close() }()
	hasFailed, isCut := map[settings.Method]bool{}, map[settings.Method]bool{}
	err := experiment.Complete(ctx, budget.Workers, func(solve decode.Solve) {
		if missing > 0 {
			missing--
		}
		meter.Add(1)
		if n := len(solve.Trace); n > 0 && solve.Iterations > n && solve.Trace[n-1] != solve.RelError {
			isCut[solve.Method] = true
		}
		if solve.Result.Status == solver.Failed && !hasFailed[solve.Method] {
			hasFailed[solve.Method] = true
			meter.Close() // which erases the bar
			at := fmt.Sprint("trial ", solve.Trial)
			if solve.K > 0 { // the user's problem may take none
				at = fmt.Sprintf("k = %d, %s", solve.K, at)
			}
			a.warn("%s failed at %s, and the run goes on; only its first failure is shown:\n%v", solve.Method, at, solve.Result.Err)
			meter = a.meter(label, missing)
		}
	}, stores...)
	if len(isCut) > 0 {
		meter.Close()
		a.warn("some solves of %s go on after their trace ends, and reach another error; a larger %s in a new folder traces more",
			strings.Join(settings.Names(slices.Sorted(maps.Keys(isCut))), ", "), settings.OptionIterations)
	}
	if err != nil && ctx.Err() != nil && stores[0].Dir != "" {
		return errInterrupted
	}
	return err
}

// warnOfRows says which stored rows are computed again, and which are older than this program.
func (a *app) warnOfRows(run *runfolder.Run) {
	a.warnAll(run.Warnings)
	if old := run.Outdated(); len(old) > 0 {
		a.note("%s has the results of another revision of %s; adding to the run would compute them again",
			run.Dir, strings.Join(settings.Names(old), ", "))
	}
}

func (a *app) closeLog(log *experiment.SolverLog) {
	if path, err := log.Close(); err != nil {
		a.warn("%v", err)
	} else if path != "" {
		a.note("what your solvers printed is in %s", path)
	}
}

func (a *app) warnOfKernels(run *runfolder.Run) {
	if run.MixesKernels() {
		a.warn("the rows of %s come from different kernels or precisions (%s), so they may differ from one run's by rounding; "+
			"%s and --precision force one", run.Dir, strings.TrimSuffix(run.Kernel+"; "+run.Precision, "; "), kernel.Variable)
	}
}

// present prints the summary of the part of a run that was asked for. For a whole run in a folder
// it first draws the report of all of it, which a reader such as head would otherwise cut short.
func (a *app) present(ctx context.Context, run, asked *runfolder.Run) error {
	var errDraw error
	if run.Dir != "" && run.Shard.IsWhole() {
		errDraw = a.drawn(ctx, run.Dir, report.WriteRun(ctx, run))
	}
	if ctx.Err() != nil {
		return cmp.Or(errDraw, ctx.Err())
	}
	return cmp.Or(a.printReport(report.Summary(asked, a.format)), errDraw)
}

// drawn says how drawing the report of dir ended.
func (a *app) drawn(ctx context.Context, dir string, err error) error {
	switch {
	case err == nil:
		a.note("wrote %s, with its figures and trials", filepath.Join(dir, report.HTMLFile))
		return nil
	case ctx.Err() != nil:
		return errInterrupted
	default:
		return fmt.Errorf("%w\nEvery trial is stored; 'grouprecover report' draws them again", err)
	}
}
