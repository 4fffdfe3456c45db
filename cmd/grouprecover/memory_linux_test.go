package main

import (
	"path/filepath"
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
	problem := filepath.Join(t.TempDir(), "p.npz")
	startChild(t, "grouprecover", "generate", "--m", "1000", "--group-count", "1250", "--k", "40", "--out", problem).expect(t, 0, "")
	solve := startChild(t, "grouprecover", "solve", problem, "--lambda", "0.5")
	solve.expect(t, 0, "")
	peak := 1024 * int64(solve.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // int32 on some processors
	if peak > 3*matrixBytes {
		t.Errorf("the peak was %d bytes, for a matrix of %d", peak, matrixBytes)
	}
}
