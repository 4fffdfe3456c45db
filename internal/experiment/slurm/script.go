package slurm

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/output/shell"
)

// ArrayScript returns the path of the script that runs the unfinished shards.
func (j Job) ArrayScript() string { return filepath.Join(j.scriptDir(), "array.sbatch") }

// MergeScript returns the path of the script that merges the shards and draws the report.
func (j Job) MergeScript() string { return filepath.Join(j.scriptDir(), "merge.sbatch") }

// Commands returns the shell commands that submit the batch by hand.
func (b *Batch) Commands() []string {
	sbatch, merge := shell.Join(sbatchByHand()...), shell.Join(b.mergeArgs()...)
	if len(b.Pending) == 0 {
		return []string{sbatch + " " + merge}
	}
	if siteClusters() != "" { // sbatch then prints ID;CLUSTER, and the merge must follow the array there
		merge = `--clusters="${array##*;}" ` + merge
	}
	return []string{
		"array=$(" + sbatch + " --parsable " + shell.Join(b.arrayArgs()...) + ")",
		sbatch + ` --dependency="afterany:${array%%;*}" ` + merge,
	}
}

func (b *Batch) writeScripts() error {
	if len(b.Pending) > 0 { // an array cannot be empty
		if err := atomicfile.WriteBytes(b.ArrayScript(), []byte(b.arrayScript())); err != nil {
			return err
		}
	}
	return atomicfile.WriteBytes(b.MergeScript(), []byte(b.mergeScript()))
}

func (b *Batch) arrayScript() string {
	command := "exec " + shell.Quote(b.Program)
	for _, arg := range b.Request.Args() {
		if strings.HasPrefix(arg, "--") {
			command += " \\\n "
		}
		command += " " + shell.Quote(arg)
	}
	lines := []string{
		command,
		fmt.Sprintf(`%s "$SLURM_ARRAY_TASK_ID/%d"`, OptionShard, b.Shards),
		fmt.Sprintf(`%s "${SLURM_CPUS_PER_TASK:-1}"`, OptionWorkers),
		fmt.Sprintf(`%s %s/"$SLURM_ARRAY_TASK_ID"`, runfolder.OptionOut, shell.Quote(b.shardDir())),
	}
	return b.header("One task for each unfinished shard. A task that is run again goes on where it stopped.",
		"grouprecover", "shard-%a", b.CPUs) +
		"#SBATCH --array=" + b.tasks() + "\n\n" + b.exports() +
		"# The number of shards is spelt out, since SLURM_ARRAY_TASK_COUNT changes when only some are submitted.\n" +
		strings.Join(lines, " \\\n  ") + "\n"
}

// tasks returns the value of sbatch's --array.
func (b *Batch) tasks() string {
	if b.AtOnce == 0 {
		return settings.FormatCounts(b.Pending)
	}
	return fmt.Sprintf("%s%%%d", settings.FormatCounts(b.Pending), b.AtOnce)
}

func (b *Batch) mergeScript() string {
	return b.header("Runs after the array, with --dependency=afterany:ARRAY_JOB. It leaves the run and its report\n"+
		"# in the output folder, or fails and names the shards that are not finished.",
		"grouprecover-merge", "merge", 1) +
		fmt.Sprintf("\nexec %s merge \\\n  %s/* \\\n  %s %s\n", shell.Quote(b.Program), shell.Quote(b.shardDir()), runfolder.OptionOut, shell.Quote(b.Dir))
}

// exports sets the tasks' variables in the script, since SBATCH_EXPORT=NONE passes none on.
func (b *Batch) exports() string {
	var out strings.Builder
	for _, name := range slices.Sorted(maps.Keys(b.Environment)) {
		if value := b.Environment[name]; value != "" {
			fmt.Fprintf(&out, "export %s=%s\n", name, shell.Quote(value))
		}
	}
	return out.String()
}

// quoteDirective serves sbatch, which reads its directives with a parser of its own that
// expands nothing.
func quoteDirective(value string) string {
	return `"` + strings.NewReplacer(`"`, `\"`, `\`, `\\`).Replace(value) + `"`
}

func (b *Batch) header(comment, name, log string, cpus int) string {
	var out strings.Builder
	fmt.Fprintf(&out, "#!/bin/sh\n# %s\n", comment)
	directives := []string{
		"--job-name=" + name,
		"--chdir=" + quoteDirective(b.scriptDir()),
		// Not relative: Slurm would join it to the folder above and expand any % in that.
		"--output=" + quoteDirective(strings.ReplaceAll(b.logDir(), "%", "%%")+"/"+log+".log"),
		"--open-mode=append",
		"--ntasks=1",
	}
	directives = append(directives, b.resources(cpus)...)
	for _, option := range b.Sbatch {
		directives = append(directives, quoteDirective(option))
	}
	for _, directive := range directives {
		fmt.Fprintf(&out, "#SBATCH %s\n", directive)
	}
	return out.String()
}
