// Package slurm runs an experiment as a Slurm job array, with one task for each shard and
// a job after it that merges them. It writes the scripts, submits them and waits; what is
// finished it learns from the run folders, and it keeps no state of its own.
package slurm

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/usage"
)

// The options that messages and scripts name.
const (
	OptionShards    usage.Option = "shards"
	OptionCPUs      usage.Option = "cpus"
	OptionPartition usage.Option = "partition"
	OptionAccount   usage.Option = "account"
	OptionTime      usage.Option = "time"
	OptionMemory    usage.Option = "mem"
	OptionSbatch    usage.Option = "sbatch"
	OptionAtOnce    usage.Option = "at-once"
	OptionProgram   usage.Option = "program"
	OptionSubmit    usage.Option = "submit"

	// A task is given these.
	OptionShard   usage.Option = "shard"
	OptionWorkers usage.Option = "workers"
)

// Job is an experiment to run on a cluster.
type Job struct {
	Dir     string // where the finished run is left
	Request settings.Request
	Shards  int
	Redo    []settings.Method // whose stored rows are set aside before the tasks start
	Program string            // the grouprecover that the nodes run; "" for this one
	// Environment holds the variables that the tasks need, whatever the site lets jobs inherit.
	Environment map[string]string

	// Empty strings leave the choice to the cluster. All but CPUs apply to the merge too.
	Partition, Account, Time, Memory string
	CPUs                             int
	Sbatch                           []string // further options of sbatch, for both jobs
	AtOnce                           int      // the most tasks that run together; 0 for no limit
}

// Batch is a job whose scripts are written.
type Batch struct {
	Job
	Pending  []int    // the shards that are not finished
	Warnings []string // on stored rows that are computed again
}

// Prepare checks the job against what its folder holds, and writes the scripts.
func Prepare(job Job) (*Batch, error) {
	var err error
	if job.Dir, err = filepath.Abs(job.Dir); err != nil {
		return nil, err
	}
	if err := job.check(); err != nil {
		return nil, usage.Wrap(err)
	}
	if job.Program, err = locate(job.Program); err != nil {
		return nil, err
	}
	batch := &Batch{Job: job}
	whole := job.wholePlan()
	whole.Redo = job.Redo
	if batch.Pending, batch.Warnings, err = runfolder.Distribute(whole, job.Shards, job.shardFolder); err != nil {
		return nil, err
	}
	if err := atomicfile.PrepareDir(job.logDir()); err != nil {
		return nil, usage.Wrap(err)
	}
	// The tasks read copies, which stay as they are while the jobs wait.
	if batch.Request, err = runfolder.KeepFiles(job.Dir, job.Request); err != nil {
		return nil, err
	}
	if batch.Program == "" {
		if batch.Program, err = job.ownProgram(); err != nil {
			return nil, err
		}
	}
	return batch, batch.writeScripts()
}

var (
	word      = regexp.MustCompile(`^[\w.,:@/+-]+$`)
	timeLimit = regexp.MustCompile(`^((\d+-)?\d+(:\d+){0,2}|(?i:infinite|unlimited))$`)
	memory    = regexp.MustCompile(`^\d+([KMGTkmgt][Bb]?)?$`)
)

func (j Job) check() error {
	if err := j.Request.CheckRunnable(); err != nil {
		return err
	}
	size := j.wholePlan().Work().Size()
	if most := min(size.Shares, settings.MaxShards); j.Shards < 1 || j.Shards > most {
		return fmt.Errorf("%s: give 1 to %d, so that each shard has %s", OptionShards, most, size.Share)
	}
	if j.CPUs < 1 {
		return fmt.Errorf("%s: give at least 1", OptionCPUs)
	}
	if j.AtOnce < 0 {
		return fmt.Errorf("%s: give at least 1, or 0 for no limit", OptionAtOnce)
	}
	for _, option := range j.Sbatch {
		if err := checkSbatchOption(option); err != nil {
			return err
		}
	}
	if strings.ContainsFunc(j.Dir, unicode.IsControl) || strings.Contains(filepath.ToSlash(j.Dir), `\`) {
		return fmt.Errorf("%s: Slurm cannot keep its logs in a folder whose path has a backslash or a control character", runfolder.OptionOut)
	}
	for _, option := range []struct {
		name           usage.Option
		value, example string
		form           *regexp.Regexp
	}{
		{OptionPartition, j.Partition, "a name such as short", word},
		{OptionAccount, j.Account, "a name such as lab-12", word},
		{OptionTime, j.Time, "minutes, H:MM:SS or D-H", timeLimit},
		{OptionMemory, j.Memory, "a size such as 500M or 4G", memory},
	} {
		if option.value != "" && !option.form.MatchString(option.value) {
			return fmt.Errorf("%s: %q is not %s", option.name, option.value, option.example)
		}
	}
	return nil
}

func (j Job) scriptDir() string { return filepath.Join(j.Dir, "slurm") }
func (j Job) logDir() string    { return filepath.Join(j.scriptDir(), "logs") }
func (j Job) shardDir() string  { return filepath.Join(j.Dir, "shards") }

func (j Job) wholePlan() runfolder.Plan { return runfolder.Plan{Dir: j.Dir, Request: j.Request} }

func (j Job) shardFolder(index int) string { return filepath.Join(j.shardDir(), strconv.Itoa(index)) }

// unfinished lists the shards that lack a folder or a solve.
func (j Job) unfinished() ([]int, error) {
	var pending []int
	for index := range j.Shards {
		shard, err := (runfolder.Plan{Dir: j.shardFolder(index), Request: j.Request, Shard: settings.Shard{Index: index, Count: j.Shards}}).Peek()
		if err != nil {
			return nil, err
		}
		if shard.Missing() > 0 {
			pending = append(pending, index)
		}
	}
	return pending, nil
}
