//go:build unix

package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"grouprecover/internal/linalg/kernel"
	"grouprecover/internal/output/shell"
	"grouprecover/internal/sharedtest"
)

// programForCluster skips the test unless it is asked for, since it submits real jobs:
//
//	GROUPRECOVER_TEST_CLUSTER=1 .ci/with-slurm go test -count=1 -run TestCluster ./cmd/grouprecover
func programForCluster(t *testing.T) string {
	t.Helper()
	if os.Getenv("GROUPRECOVER_TEST_CLUSTER") == "" {
		t.Skip("skipped: it needs a Slurm cluster; see docs/clusters.md")
	}
	program, err := exec.LookPath("grouprecover")
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("OPENBLAS_CORETYPE", "") // a task may not inherit it, and NumPy would then round otherwise
	if err := os.Unsetenv("OPENBLAS_CORETYPE"); err != nil {
		t.Fatal(err)
	}
	return program
}

func TestCluster(t *testing.T) {
	program := programForCluster(t)
	// The folder's name has what a shell, or sbatch, would otherwise read as syntax.
	local, dir := t.TempDir(), filepath.Join(t.TempDir(), `it's a "run" #1 $HOME 100%a`)
	onCluster := func(trials string) *child {
		return startChild(t, program, smallRun("slurm", "--trials", trials, "--iterations", "4000", "--name", `a "b" 'c'`,
			"--shards", "3", "--out", dir, "--partition", "test", "--time", "5", "--submit", "--wait")...)
	}
	expectLocalResult := func(cluster *child, trials, message string) {
		t.Helper()
		cluster.expect(t, 0, message)
		here := startChild(t, program, smallRun("sweep", "--trials", trials, "--iterations", "4000", "--name", `a "b" 'c'`, "--out", local)...)
		here.expect(t, 0, "")
		expectSameFiles(t, dir, local, "trials.csv", "run.json")
		if _, err := os.Stat(filepath.Join(dir, "report.html")); err != nil || cluster.stdout.String() != here.stdout.String() {
			t.Fatalf("no report (%v), or another summary:\n%s", err, &cluster.stdout)
		}
	}
	expectLocalResult(onCluster("3"), "3", "Submitted 3 of 3 shards")

	// More trials make every shard unfinished again. One is cancelled while it runs.
	victim := filepath.Join(dir, "shards", "1")
	stored := storedRows(victim)
	doomed := onCluster("300")
	doomed.awaitRows(victim, stored+5)
	array := startChild(t, "squeue", "--me", "--noheader", "--name=grouprecover", "--format=%F")
	array.expect(t, 0, "")
	id, _, _ := strings.Cut(array.stdout.String(), "\n")
	startChild(t, "scancel", id+"_1").expect(t, 0, "")
	doomed.expect(t, exitFailed, "unfinished shards: 1 of 3")

	expectLocalResult(onCluster("300"), "300", "Submitted 1 of 3 shards")
}

func TestClusterAtASiteThatSetsVariables(t *testing.T) {
	program := programForCluster(t)
	t.Chdir(t.TempDir())
	if err := os.Symlink(filepath.Dir(program), "bin"); err != nil {
		t.Fatal(err)
	}
	site := []string{
		"SBATCH_TIMELIMIT=1", "SBATCH_PARTITION=absent", "SBATCH_EXPORT=NONE", "SBATCH_ARRAY_INX=5-6", "SBATCH_WAIT=1",
		"SBATCH_OUTPUT=/dev/null", "SBATCH_ERROR=/dev/null", "SQUEUE_PARTITION=absent", "SQUEUE_ACCOUNT=absent", "GROUPRECOVER_KERNEL=go",
	}
	atSite := func(memory string, command ...string) *child {
		c := startChild(t, "env", slices.Concat(site, []string{memory}, command)...)
		c.expect(t, 0, "")
		return c
	}
	slurm := func(dir string, more ...string) []string {
		flags := []string{"--trials", "2", "--shards", "2", "--out", dir, "--partition", "test", "--time", "7", "--mem", "300M", "--program", "bin/grouprecover",
			"--at-once", "1", "--sbatch=--nice=9", `--sbatch=--comment=a "b" \#`}
		return append([]string{program}, smallRun("slurm", append(flags, more...)...)...)
	}
	_, printed, _ := strings.Cut(atSite("SBATCH_MEM_PER_NODE=9", slurm("by-hand")...).stderr.String(), "\n")
	atSite("SBATCH_MEM_PER_NODE=9", "sh", "-ec", printed)
	if err := os.Symlink("by-hand", "link"); err != nil {
		t.Fatal(err)
	}
	atSite("SBATCH_MEM_PER_CPU=9", slurm("link", "--submit", "--wait")...).expect(t, 0, "start after the earlier ones")
	atSite("SBATCH_MEM_PER_NODE=9", slurm("submitted", "--submit", "--wait")...)

	queue := startChild(t, "squeue", "--me", "--noheader", "--states=all", "--array", "--format=%l %m %P %y %k %T %Z")
	queue.expect(t, 0, "")
	for dir, least := range map[string]int{"by-hand": 3, "submitted": 3} {
		dir, _ = filepath.Abs(dir)
		jobs := strings.Count(queue.stdout.String(), dir)
		if jobs < least || strings.Count(queue.stdout.String(), `7:00 300M test 9 a "b" \# COMPLETED `+dir) != jobs {
			t.Errorf("the jobs of %s did not get what the flags ask:\n%s", dir, &queue.stdout)
		}
		manifest, _ := os.ReadFile(filepath.Join(dir, "run.json"))
		if log, _ := os.ReadFile(filepath.Join(dir, "slurm", "logs", "shard-1.log")); len(log) == 0 || !strings.Contains(string(manifest), `"kernel": "go`) {
			t.Errorf("%s has no log, or ran on another kernel:\n%s", dir, manifest)
		}
	}
}

// A wrapper stands in for unlike nodes: task 0 has another kernel, and task 2 fails at first.
func TestClusterOfUnlikeNodesMergesAfterAFailureAndMoreK(t *testing.T) {
	program, dir := programForCluster(t), t.TempDir()
	wrapper, run := filepath.Join(dir, "node"), filepath.Join(dir, "run")
	script := `#!/bin/sh
case $SLURM_ARRAY_TASK_ID in
  0) export GROUPRECOVER_KERNEL=go ;;
  2) mkdir "$0.failed" && exit 1 ;;
esac
exec ` + shell.Quote(program) + ` "$@"`
	if err := os.WriteFile(wrapper, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	submit := func(k string) *child {
		return startChild(t, program, smallRun("slurm", "--k", k, "--trials", "5", "--method", "2:1", "--shards", "3",
			"--out", run, "--program", wrapper, "--submit", "--wait")...)
	}
	submit("2,6").expect(t, exitFailed, "unfinished shards: 2 of 3")
	warning := "different kernels"
	if kernel.Name() == "go" {
		warning = ""
	}
	submit("1,2,4,6").expect(t, 0, warning)
	if rows := storedRows(run); rows != 4*5 {
		t.Errorf("the run has %d rows", rows)
	}
}

func TestClusterLocates(t *testing.T) {
	program := programForCluster(t)
	t.Chdir(t.TempDir())
	flags := []string{"--k", "1-10", "--locate", "1", "--method", "omp,htp,sp", "--out"}
	startChild(t, program, smallRun("slurm", append(flags, "cluster", "--shards", "2", "--submit", "--wait")...)...).expect(t, 0, "")
	startChild(t, program, smallRun("sweep", append(flags, "local")...)...).expect(t, 0, "")
	expectSameFiles(t, "cluster", "local", "trials.csv")
}

// The tasks inherit nothing, and yet find the interpreter, the files beside the solver and those
// of the current folder. An edit to one that only a solve loads has the solver run again.
func TestClusterRunsTheUsersSolverAndProx(t *testing.T) {
	program := programForCluster(t)
	t.Setenv("GROUPRECOVER_PYTHON", sharedtest.Python(t))
	t.Setenv("SBATCH_EXPORT", "NONE")
	examples := os.DirFS(filepath.Join(sharedtest.Root(t), "examples"))
	t.Chdir(t.TempDir())
	const code = `import iht, os, numpy as np
def solve(A, b, groups, k, steps=1):
    return iht.solve(A, b, groups, k, steps) * np.loadtxt(os.path.dirname(__file__) + "/weight") + np.loadtxt("shift")`
	if err := errors.Join(os.CopyFS("lib", examples), os.WriteFile("lib/mine.py", []byte(code), 0o600), os.WriteFile("shift", []byte("0"), 0o600)); err != nil {
		t.Fatal(err)
	}
	flags := []string{"--trials", "2", "--solver", "mine=lib/mine.py", "--param", "mine.steps=2,9", "--prox", "l12=lib/l1_minus_l2.py",
		"--iterations", "10", "--method", "mine,l12,omp", "--out"}
	for weight, message := range []string{"", "another version of their method (file weight#"} {
		if err := os.WriteFile("lib/weight", []byte(strconv.Itoa(weight+1)), 0o600); err != nil {
			t.Fatal(err)
		}
		startChild(t, program, smallRun("slurm", append(flags, "cluster", "--shards", "2", "--submit", "--wait")...)...).expect(t, 0, message)
		startChild(t, program, smallRun("sweep", append(flags, "local")...)...).expect(t, 0, message)
		expectSameFiles(t, "cluster", "local", "trials.csv")
	}
	if _, err := os.Stat("local/solver.log"); err == nil {
		t.Error("a solve failed")
	}
}

// A task finds the files beside the user's function, and draws the problems of a local run.
func TestClusterDrawsTheUsersProblems(t *testing.T) {
	program := programForCluster(t)
	t.Setenv("GROUPRECOVER_PYTHON", sharedtest.Python(t))
	t.Setenv("SBATCH_EXPORT", "NONE")
	examples := os.DirFS(filepath.Join(sharedtest.Root(t), "examples"))
	t.Chdir(t.TempDir())
	if err := errors.Join(os.CopyFS("lib", examples), os.WriteFile("lib/mine.py", []byte("from oversampled_dct import problem"), 0o600)); err != nil {
		t.Fatal(err)
	}
	flags := []string{"--problem", "lib/mine.py", "--param", "problem.F=1/2,5", "--m", "16", "--k", "2", "--trials", "3", "--method", "omp", "--out"}
	startChild(t, program, slices.Concat([]string{"slurm"}, flags, []string{"cluster", "--shards", "2", "--submit", "--wait"})...).expect(t, 0, "")
	startChild(t, program, slices.Concat([]string{"sweep"}, flags, []string{"local"})...).expect(t, 0, "")
	expectSameFiles(t, "cluster", "local", "trials.csv")
}
