package machine

import "syscall"

// On Linux an allocation past "ulimit -v" fails, however much memory is free.
func init() {
	memoryLimits = append(memoryLimits, func() (uint64, error) {
		var addressSpace syscall.Rlimit
		err := syscall.Getrlimit(syscall.RLIMIT_AS, &addressSpace)
		return addressSpace.Cur, err
	})
}
