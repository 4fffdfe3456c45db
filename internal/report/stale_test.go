package report

import (
	"os"
	"path/filepath"
	"testing"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/reporttest"
)

func TestAReportLeavesNoFileOfTheOneBefore(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "best-mine.png"), nil, 0o600))
	for _, timing := range []bool{true, false} {
		run := reporttest.Run(sweepSettings(func(s *settings.Request) { s.Timing, s.Methods = timing, s.Methods[:1] }), plausible)
		run.Dir = dir
		must(t, WriteRun(t.Context(), run))
		for name, want := range map[string]bool{"time.png": timing, "tables/time.tex": timing, "success.png": true, "best-mine.png": true} {
			if _, err := os.Stat(filepath.Join(dir, name)); (err == nil) != want {
				t.Errorf("with timing %v, %s is there: %v", timing, name, err == nil)
			}
		}
	}
}
