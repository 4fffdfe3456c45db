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

func TestAnEdgeIsNamedWithWhereItHolds(t *testing.T) {
	run := constructed(func(s *settings.Request) {
		s.M, s.Lambda, s.Methods = []int{64, 128}, []float64{0.01, 0.1, 1}, []settings.Method{"2:1", "1:1/2"}
	}, func(key settings.Key) float64 {
		if key.Method == "2:1" && key.M == 128 {
			return reporttest.PassIf(key.Lambda == []float64{0.1, 1}[key.Trial%2])
		}
		return reporttest.PassIf(key.Lambda == 0.01)
	})
	wantText(t, choiceWarnings(run.AtBest())[0], "(λ = 0.01 for 2:1 at m = 64; λ = 0.01 for 1:1/2; λ = 1 for 2:1 at m = 128 in the odd trials)")
}
