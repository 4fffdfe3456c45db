package machine

import (
	"errors"
	"syscall"
	"testing"
)

func TestMemoryStaysWithinTheAddressSpace(t *testing.T) {
	var old syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_AS, &old); err != nil {
		t.Fatal(err)
	}
	limits := memoryLimits
	defer func() { memoryLimits = limits }()
	memoryLimits = limits[len(limits)-1:]
	lowered := syscall.Rlimit{Cur: min(old.Cur, 1<<46), Max: old.Max} // too high to hinder the test
	err := syscall.Setrlimit(syscall.RLIMIT_AS, &lowered)
	var now syscall.Rlimit // an emulator may ignore the request
	err = errors.Join(err, syscall.Getrlimit(syscall.RLIMIT_AS, &now))
	got := Memory()
	if err := errors.Join(err, syscall.Setrlimit(syscall.RLIMIT_AS, &old)); err != nil || got != float64(now.Cur) {
		t.Errorf("got %g, %v; want %d", got, err, now.Cur)
	}
}
