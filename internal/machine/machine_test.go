package machine

import (
	"runtime"
	"testing"
)

func TestCoresStayWithinTheAllocation(t *testing.T) {
	t.Setenv("SLURM_CPUS_ON_NODE", "")
	for allotted, want := range map[string]int{"1": 1, "100000": runtime.GOMAXPROCS(0), "": runtime.GOMAXPROCS(0)} {
		t.Setenv("SLURM_CPUS_PER_TASK", allotted)
		if got := Cores(); got != want {
			t.Errorf("with %q CPUs allotted: %d cores, want %d", allotted, got, want)
		}
	}
}

func TestFormatBytes(t *testing.T) {
	for bytes, want := range map[float64]string{12: "12 B", 999_600: "1 MB", 1.254e9: "1.25 GB", 8e21: "8e+06 PB"} {
		if got := FormatBytes(bytes); got != want {
			t.Errorf("%g is %q, want %q", bytes, got, want)
		}
	}
}
