package report

import (
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
)

func TestAMethodRunAtOneValueHasNoEdge(t *testing.T) {
	run := reporttest.Run(sweepSettings(func(s *settings.Request) {
		s.Lambda, s.Methods = []float64{0.01, 0.05}, []settings.Method{"2:1", "1:1/2"}
	}), plausible)
	run.Records = slices.DeleteFunc(run.Records, func(r record.Record) bool { return r.Method == "2:1" && r.Lambda == 0.01 })
	if got := strings.Join(choiceWarnings(summary.New(run).AtBest()), ""); strings.Contains(got, "2:1") || !strings.Contains(got, "1:1/2") {
		t.Errorf("got %q", got)
	}
}
