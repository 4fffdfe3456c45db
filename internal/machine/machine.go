// Package machine says how many cores and how much memory this process may use, within
// a container's limits or a Slurm allocation.
package machine

import (
	"fmt"
	"math"
	"os"
	"runtime"
	"strconv"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Cores returns the number of workers that keeps every permitted core busy.
func Cores() int {
	cores := runtime.GOMAXPROCS(0) // which follows the affinity mask and the cgroup
	// Not every cluster binds a job to the cores that it was given.
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if allotted, err := strconv.Atoi(os.Getenv(name)); err == nil && allotted > 0 {
			return min(cores, allotted)
		}
	}
	return cores
}

var memoryLimits = []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup}

// Memory returns the machine's memory in bytes, or the limit of the cgroup or of "ulimit -v" if that
// is lower. It is +Inf where the system does not say.
func Memory() float64 {
	bytes := math.Inf(1)
	for _, source := range memoryLimits {
		if limit, err := source(); err == nil && limit > 0 {
			bytes = min(bytes, float64(limit))
		}
	}
	return bytes
}

// FormatBytes formats a size to three digits, as in "1.25 GB".
func FormatBytes(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
