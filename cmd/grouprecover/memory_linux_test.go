package main

import (
	"os/exec"
	"runtime/debug"
	"slices"
	"syscall"
	"testing"
)

func TestALargeMatrixSolvesInThreeTimesItsSize(t *testing.T) {
	info, _ := debug.ReadBuildInfo()
	if testing.Short() || slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"}) {
		t.Skip("skipped: -short, or the race detector's own memory would count")
	}
	const matrixBytes = 8 * 1000 * 10_000
	dir := t.TempDir()
	peakBytes := func(args ...string) int64 {
		cmd := exec.CommandContext(t.Context(), "grouprecover", args...)
		cmd.Dir = dir
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
		return 1024 * int64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // int32 on some processors
	}
	peakBytes("generate", "--m", "1000", "--group-count", "1250", "--k", "40", "--out", "p.npz")
	if peak := peakBytes("solve", "p.npz", "--lambda", "0.5"); peak > 3*matrixBytes {
		t.Errorf("the peak was %d bytes, for a matrix of %d", peak, matrixBytes)
	}
}
