// Package version names the build, for `grouprecover version` and for stored results.
package version

import "runtime/debug"

// stamp is set by the Makefile with -ldflags -X.
var stamp string

// String returns the stamped version, else the one that the go command recorded, else "devel".
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
