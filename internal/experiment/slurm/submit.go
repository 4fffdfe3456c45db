package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
)

const (
	// The pause between two looks at the queue grows, to spare the controller.
	firstPause = time.Second
	lastPause  = 30 * time.Second
	// maxOutages is how many looks in a row may fail before Wait gives up.
	maxOutages = 10
)

// Submission names the jobs that Submit queued.
type Submission struct {
	Array, Merge string   // Array is "" if every shard was finished
	After        []string // earlier jobs on the same folder, which these wait for
	Cluster      string   // where they all are; "" for the local cluster
}

// Cancel returns the command that ends these jobs on the submission's cluster.
func (s Submission) Cancel(ids ...string) string {
	words := slices.Concat([]string{"scancel"}, onCluster(s.Cluster), ids)
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), " ")
}

// Submit queues the unfinished shards and the merge. The merge runs however the array
// ends, so that it never sits in the queue for good, and fails if a shard is unfinished.
func (b *Batch) Submit(ctx context.Context) (Submission, error) {
	sub, err := b.earlier(ctx)
	if err != nil {
		return sub, err
	}
	after := sub.After
	if len(b.Pending) > 0 {
		if sub.Array, err = sub.sbatch(ctx, b.arrayArgs(), after); err != nil {
			if refusal, ok := errors.AsType[commandError](err); ok && strings.Contains(refusal.stderr, "Invalid job array") {
				err = fmt.Errorf("%w\n%s may be above the cluster's MaxArraySize, which is 1001 by default", err, OptionShards)
			}
			return sub, err
		}
		after = []string{sub.Array}
	}
	if sub.Merge, err = sub.sbatch(ctx, b.mergeArgs(), after); err != nil && sub.Array != "" {
		err = fmt.Errorf("%w\nThe shards are queued as job %s; submit again for the merge", err, sub.Array)
	}
	return sub, err
}

// earlier finds the jobs that are still queued on the folder. A job can wait only for others on
// its own cluster, so they decide where the new ones go.
func (b *Batch) earlier(ctx context.Context) (Submission, error) {
	var sub Submission
	for cluster := range strings.SplitSeq(siteClusters(), ",") {
		queue, err := b.queue(ctx, cluster)
		if err != nil {
			return sub, err
		}
		for _, job := range queue {
			if job.active() && !slices.Contains(sub.After, job.id) {
				sub.After, sub.Cluster = append(sub.After, job.id), cluster
			}
		}
		if len(sub.After) > 0 {
			break
		}
	}
	return sub, nil
}

// Wait returns the finished run once the merge has ended, or else says what failed.
func (b *Batch) Wait(ctx context.Context, sub Submission) (*runfolder.Run, error) {
	state, err := b.await(ctx, sub.Merge, sub.Cluster)
	if ctx.Err() != nil {
		return nil, fmt.Errorf("interrupted; the jobs go on, and '%s' stops them", sub.Cancel(sub.Array, sub.Merge))
	} else if err != nil {
		return nil, err
	}
	pending, err := b.unfinished()
	if err != nil {
		return nil, err
	}
	if len(pending) > 0 {
		return nil, fmt.Errorf("unfinished shards: %s of %d; see %s\nThe same command runs only those again",
			settings.FormatCounts(pending), b.Shards, filepath.Join(b.logDir(), fmt.Sprintf("shard-%d.log", pending[0])))
	}
	run, err := b.wholePlan().Peek()
	if err == nil && (run.Missing() > 0 || state != "COMPLETED" && state != "") {
		err = fmt.Errorf("the shards are finished, but the merge failed; see %s", filepath.Join(b.logDir(), "merge.log"))
	}
	return run, err
}

// await returns the last state of a job, or "" if Slurm has already forgotten it.
func (b *Batch) await(ctx context.Context, id, cluster string) (string, error) {
	outages := 0
	for pause := firstPause; ; pause = min(pause+pause/8, lastPause) {
		queue, err := b.queue(ctx, cluster)
		i := slices.IndexFunc(queue, func(job queued) bool { return job.id == id })
		switch {
		case err != nil:
			if outages++; outages == maxOutages {
				return "", fmt.Errorf("%w\nThe jobs may still be running; the merge is job %s", err, id)
			}
		case i < 0:
			return "", nil
		case !queue[i].active():
			return queue[i].state, nil
		default:
			outages = 0
		}
		select {
		case <-ctx.Done():
			return "", ctx.Err()
		case <-time.After(pause):
		}
	}
}

// queued is a job, or some tasks of an array, as squeue lists it.
type queued struct{ id, state string }

var finalStates = []string{
	"BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT",
}

func (q queued) active() bool { return !slices.Contains(finalStates, q.state) }

// queue lists the user's jobs on this folder, which it knows by their working directory.
// That also finds the scripts that were submitted by hand.
func (b *Batch) queue(ctx context.Context, cluster string) ([]queued, error) {
	out, err := call(ctx, "squeue", append(onCluster(cluster), "--me", "--all", "--noheader", "--states=all", "--format=%F %T %Z")...)
	var jobs []queued
	for line := range strings.SplitSeq(out, "\n") {
		if fields := strings.SplitN(line, " ", 3); len(fields) == 3 && b.isScriptDir(fields[2]) {
			jobs = append(jobs, queued{fields[0], fields[1]})
		}
	}
	return jobs, err
}

// isScriptDir also knows the folder by another path, through a link or a second mount. Paths are
// not resolved for the scripts, since the nodes may have only the one that the user gave.
func (j Job) isScriptDir(path string) bool {
	if filepath.Base(path) != filepath.Base(j.scriptDir()) { // spares the file systems of unrelated jobs
		return false
	}
	own, ownErr := os.Stat(j.scriptDir())
	other, otherErr := os.Stat(path)
	return path == j.scriptDir() || ownErr == nil && otherErr == nil && os.SameFile(own, other)
}

// sbatch submits a script to start when the jobs in after have ended, and returns its id.
// It notes the cluster that took the job.
func (s *Submission) sbatch(ctx context.Context, script, after []string) (string, error) {
	args := append([]string{"--parsable"}, onCluster(s.Cluster)...)
	if len(after) > 0 {
		args = append(args, "--dependency=afterany:"+strings.Join(after, ":"))
	}
	out, err := call(ctx, "sbatch", append(args, script...)...)
	if err != nil {
		return "", err
	}
	id, cluster, _ := strings.Cut(lastLine(out), ";") // a cluster's name may follow, and a site's banner precede
	if id == "" || strings.Trim(id, "0123456789") != "" {
		return "", fmt.Errorf("sbatch printed %.60q in place of a job id; look for the job with squeue", out)
	}
	s.Cluster = cluster
	return id, nil
}

// commandError is what one of Slurm's commands printed as it failed.
type commandError struct{ stderr string }

func (e commandError) Error() string {
	return strings.ReplaceAll(strings.TrimSpace(e.stderr), "\n", "; ")
}

func call(ctx context.Context, program string, args ...string) (string, error) {
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Env, cmd.Stderr = clientEnvironment(), &stderr
	out, err := cmd.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("%s is not on PATH; run this on a cluster's login node, or leave out %s", program, OptionSubmit)
	case err != nil && stderr.Len() > 0:
		return "", commandError{stderr.String()}
	case err != nil:
		return "", fmt.Errorf("%s: %w", program, err)
	}
	return string(out), nil
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndex(text, "\n")+1:]
}
