package main

import (
	"context"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/experiment/slurm"
	"grouprecover/internal/linalg/kernel"
	"grouprecover/internal/method/external"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report"
	"grouprecover/internal/usage"
)

func init() { register(newSlurm) }

func newSlurm(a *app) *cobra.Command {
	var (
		given                  = newSettingFlags()
		job                    slurm.Job
		redo                   redoList
		converge, submit, wait bool
	)
	cmd := &cobra.Command{
		Use:   "slurm --shards N --out DIR",
		Short: "Run a sweep as a Slurm job array",
		Long: `Write sbatch scripts that run a sweep in shards and merge them into DIR.
The same command, given again, runs only the shards that are not finished.`,
		Example:           `  grouprecover slurm --config phase --shards 20 --out phase --cpus 4 --time 30 --submit`,
		GroupID:           groupExperiments,
		Args:              noArguments,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			if wait && !submit {
				return usage.Errorf("--wait needs --submit")
			}
			mode := settings.Sweep
			if converge {
				mode = settings.Converge
			}
			if job.Request, err = given.resolveRun(cmd.Context(), a, mode, io.Discard); err != nil {
				return err
			}
			if job.Redo, err = redo.methods(job.Request); err != nil {
				return err
			}
			job.Environment = taskEnvironment(job.Request)
			batch, err := slurm.Prepare(job)
			if err != nil {
				return err
			}
			a.warnAll(batch.Warnings)
			if submit {
				return a.submit(cmd.Context(), batch, wait)
			}
			a.note("Nothing was submitted. Add --submit, or run:\n  %s", strings.Join(batch.Commands(), "\n  "))
			return a.print(jobTable(batch, slurm.Submission{}))
		},
	}
	section(cmd, "Cluster", func(flags *pflag.FlagSet) {
		flags.IntVar(&job.Shards, slurm.OptionShards.Key(), 0, "cut the run into `N` array tasks")
		(*outFolder)(&job.Dir).add(flags, "folder for the scripts and the run; every node must see it")
		flags.BoolVar(&submit, slurm.OptionSubmit.Key(), false, "submit the scripts")
		flags.BoolVar(&wait, "wait", false, "wait for the result, and fail if a shard fails")
		flags.BoolVar(&converge, "converge", false, "run converge in place of sweep")
		redo.add(flags)
		flags.IntVar(&job.CPUs, slurm.OptionCPUs.Key(), 1, "`N` CPUs, and as many workers, for each task")
		flags.StringVar(&job.Partition, slurm.OptionPartition.Key(), "", "`NAME`: Slurm's partition")
		flags.StringVar(&job.Account, slurm.OptionAccount.Key(), "", "`NAME`: the account to charge")
		flags.StringVar(&job.Time, slurm.OptionTime.Key(), "", "`LIMIT`: for each task: minutes, H:MM:SS or D-H")
		flags.StringVar(&job.Memory, slurm.OptionMemory.Key(), "", "`SIZE`: each task's memory, such as 2G")
		flags.IntVar(&job.AtOnce, slurm.OptionAtOnce.Key(), 0, "run at most `N` tasks at a time")
		flags.StringArrayVar(&job.Sbatch, slurm.OptionSbatch.Key(), nil, "pass `OPTION` to sbatch, as in --sbatch=--nice; may be repeated")
		flags.StringVar(&job.Program, slurm.OptionProgram.Key(), "", "`PATH`: grouprecover on the nodes (default: this one)")
	})
	given.addAll(cmd)
	seeAlso(cmd, "sweep", "Problems", "Solvers")
	cmd.Flags().SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		if name == "workers" || name == "cpus-per-task" { // as sweep and sbatch call it
			name = "cpus"
		}
		return pflag.NormalizedName(name)
	})
	cobra.CheckErr(cmd.MarkFlagRequired("shards"))
	cobra.CheckErr(cmd.MarkFlagRequired("out"))
	return cmd
}

// taskEnvironment returns the variables under which a task computes what this process would.
func taskEnvironment(request settings.Request) map[string]string {
	files := map[string]string{}
	for _, own := range request.Solvers {
		files[own.Name] = own.Path
	}
	if !request.Problem.IsZero() {
		files[external.GeneratorName] = request.Problem.Path
	}
	variables := external.Environment(files)
	variables[kernel.Variable] = os.Getenv(kernel.Variable)
	return variables
}

func (a *app) submit(ctx context.Context, batch *slurm.Batch, wait bool) error {
	submission, err := batch.Submit(ctx)
	if err != nil {
		return err
	}
	if len(submission.After) > 0 {
		a.warn("the new jobs start after the earlier ones on this folder; '%s' ends those", submission.Cancel(submission.After...))
	}
	if !wait {
		return a.print(jobTable(batch, submission))
	}
	a.note("Submitted %d of %d shards; waiting for the merge, job %s", len(batch.Pending), batch.Shards, submission.Merge)
	run, err := batch.Wait(ctx, submission)
	if err != nil {
		return err
	}
	a.warnOfKernels(run)
	return a.printReport(report.Summary(run.Asked(), a.format))
}

func jobTable(batch *slurm.Batch, submission slurm.Submission) *table.Table {
	id := func(text string) table.Cell {
		if text == "" {
			return table.Cell{}
		}
		return table.Text(text)
	}
	t := table.New("job", "id", "shards", "script")
	if len(batch.Pending) > 0 {
		t.Add(table.Text("array"), id(submission.Array), table.Text(settings.FormatCounts(batch.Pending)), table.Text(batch.ArrayScript()))
	}
	t.Add(table.Text("merge"), id(submission.Merge), table.Cell{}, table.Text(batch.MergeScript()))
	return t
}
