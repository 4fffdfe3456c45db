//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// smallRun has enough solves, each long enough, to be caught in the middle.
func smallRun(mode string, more ...string) []string {
	return slices.Concat([]string{mode}, strings.Fields("--m 48 --group-count 24 --group-size 4 --k 2,6 --trials 40 --iterations 400 --format csv"), more)
}

// child is a run of the program in a process of its own.
type child struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
	ended          chan struct{}
}

func startChild(t *testing.T, program string, args ...string) *child {
	t.Helper()
	c := &child{Cmd: exec.CommandContext(t.Context(), program, args...), ended: make(chan struct{})}
	c.Stdout, c.Stderr = &c.stdout, &c.stderr
	if err := c.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = c.Wait() // its status is in ProcessState
		close(c.ended)
	}()
	return c
}

// expect waits for the process, and checks its exit status and a part of its messages.
func (c *child) expect(t *testing.T, status int, message string) {
	t.Helper()
	<-c.ended
	if got := c.ProcessState.ExitCode(); got != status || !strings.Contains(c.stderr.String(), message) {
		t.Fatalf("%q: exit status %d, want %d and %q in:\n%s", c.Args, got, status, message, &c.stderr)
	}
}

// awaitRows returns once dir holds that many solves, or the process has ended.
func (c *child) awaitRows(dir string, rows int) {
	for storedRows(dir) < rows {
		select {
		case <-c.ended:
			return
		case <-time.After(time.Millisecond):
		}
	}
}

func storedRows(dir string) int {
	data, _ := os.ReadFile(filepath.Join(dir, "trials.csv")) // none yet is no rows
	return bytes.Count(data, []byte("\n")) - 1
}

func expectSameFiles(t *testing.T, dir, wantDir string, names ...string) {
	t.Helper()
	for _, name := range names {
		got, errGot := os.ReadFile(filepath.Join(dir, name))
		want, errWant := os.ReadFile(filepath.Join(wantDir, name))
		if errGot != nil || errWant != nil || !bytes.Equal(got, want) {
			t.Errorf("%s differs from the undisturbed run's (%v, %v)", name, errGot, errWant)
		}
	}
}

func TestKilledRunsResume(t *testing.T) {
	for mode, files := range map[string][]string{
		"sweep":    {"trials.csv", "run.json"},
		"converge": {"trials.csv", "run.json", "traces.bin"},
	} {
		t.Run(mode, func(t *testing.T) {
			t.Parallel()
			calm, rough := t.TempDir(), t.TempDir()
			undisturbed := startChild(t, "grouprecover", smallRun(mode, "--out", calm, "--workers", "1")...)
			undisturbed.expect(t, 0, "")

			random := rand.New(rand.NewPCG(1, uint64(len(mode))))
			caught := 0
			for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGKILL, syscall.SIGTERM, syscall.SIGKILL, syscall.SIGKILL} {
				before := storedRows(rough)
				c := startChild(t, "grouprecover", smallRun(mode, "--out", rough, "--workers", fmt.Sprint(1+random.IntN(3)))...)
				c.awaitRows(rough, before+2+random.IntN(60))
				_ = c.Process.Signal(signal) // on a busy machine it may have finished
				<-c.ended
				after := storedRows(rough)
				if after < before {
					t.Fatalf("%v lost rows: %d, then %d", signal, before, after)
				}
				if after < storedRows(calm) {
					caught++
					if signal != syscall.SIGKILL {
						c.expect(t, exitInterrupted, "the same command goes on from there")
					}
				}
			}
			if caught == 0 {
				t.Error("no signal arrived before the run was over")
			}

			stored := storedRows(rough)
			last := startChild(t, "grouprecover", smallRun(mode, "--out", rough)...)
			last.expect(t, 0, fmt.Sprintf("%d solves are already stored; %d to compute", stored, storedRows(calm)-stored))
			expectSameFiles(t, rough, calm, files...)
			if last.stdout.String() != undisturbed.stdout.String() {
				t.Error("the summary differs from the undisturbed run's")
			}
		})
	}
}

// A limit on the size of files stands in for a full disk, which needs root to make.
func TestFullDiskResumes(t *testing.T) {
	t.Parallel()
	calm, rough := t.TempDir(), t.TempDir()
	args := smallRun("sweep", "--iterations", "5", "--shard", "0/2", "--out")
	startChild(t, "grouprecover", append(args, calm)...).expect(t, 0, "")

	limited := slices.Concat([]string{"-c", `ulimit -f 4 && exec grouprecover "$@"`, "sh"}, args, []string{rough})
	for range 2 { // the second time, the disk is full from the start
		startChild(t, "sh", limited...).expect(t, exitFailed, "the same command goes on from there")
	}
	startChild(t, "grouprecover", append(args, rough)...).expect(t, 0, "solves are already stored")
	expectSameFiles(t, rough, calm, "trials.csv")
}

func TestASecondProcessIsRefused(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	args := smallRun("sweep", "--trials", "100000", "--workers", "1", "--out", dir)
	first := startChild(t, "grouprecover", args...)
	first.awaitRows(dir, 1)
	startChild(t, "grouprecover", args...).expect(t, exitUsage, "in use by another grouprecover process")
	if err := first.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	first.expect(t, exitInterrupted, "interrupted")
}
