//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestCluster submits real jobs, so it runs only when asked:
//
//	GROUPRECOVER_TEST_CLUSTER=1 .ci/with-slurm go test -count=1 -run TestCluster ./cmd/grouprecover
func TestCluster(t *testing.T) {
	if os.Getenv("GROUPRECOVER_TEST_CLUSTER") == "" {
		t.Skip("skipped: it needs a Slurm cluster; see docs/clusters.md")
	}
	program, err := exec.LookPath("grouprecover")
	if err != nil {
		t.Fatal(err)
	}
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
