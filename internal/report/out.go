package report

import (
	"os"
	"path/filepath"

	"grouprecover/internal/runfolder"
	"grouprecover/internal/usage"
)

// checkOut keeps a report out of the folder of other results, whose own it would replace.
func checkOut(dir, out string) error {
	source, errSource := os.Stat(dir)
	target, errTarget := os.Stat(out)
	_, errRun := os.Stat(filepath.Join(out, "run.json"))
	if errSource == nil && errTarget == nil && !os.SameFile(source, target) && (errRun == nil || runfolder.IsSuite(out)) {
		return usage.Errorf("--out %s holds the results of another run; choose another folder", out)
	}
	return nil
}
