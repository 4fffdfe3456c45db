package report

import (
	"errors"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/figure"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 25) }

// some draws one or two values, in their order.
func some[T comparable](t *rapid.T, values ...T) []T {
	drawn := rapid.SliceOfN(rapid.SampledFrom(values), 1, 2).Draw(t, "values")
	return slices.DeleteFunc(values, func(v T) bool { return !slices.Contains(drawn, v) })
}

func anyRun(t *rapid.T, mode settings.Mode) *runfolder.Run {
	s := settings.Default(mode, settings.Paper)
	withMine(&s)
	s.K, s.M, s.Lambda = some(t, 4, 12, 20), some(t, 128, 256), some(t, 0.05, 1)
	s.Methods = append(some[settings.Method](t, "2:1", "bp", "oracle"), "mine")
	s.Trials, s.Timing = rapid.IntRange(1, 3).Draw(t, "trials"), rapid.Bool().Draw(t, "timing")
	s.Style.PhaseAxes = some(t, "", settings.DeltaRho)[0]
	s = s.WithParam("iterations", some(t, "2", "3")...).WithParam("mine.p", some(t, "0", "1", "word")...).WithParam("mine.q", some(t, "1", "2")...)
	if rapid.Bool().Draw(t, "own λ") && s.Methods[0] == "2:1" {
		s = s.WithParam("2:1.lambda", some(t, "0.01", "0.05")...)
	}
	odd := rapid.SampledFrom([]float64{0, 1, math.Inf(1)}).Draw(t, "odd error")
	run := reporttest.Run(s, func(key settings.Key) float64 {
		if key.K == 12 {
			return odd
		}
		return plausible(key)
	})
	lost := rapid.IntRange(0, 30).Draw(t, "lost k")
	run.Records = slices.DeleteFunc(run.Records, func(r record.Record) bool { return r.K == lost && r.Method == "mine" })
	return run
}

func TestAnyRunsMakeAReportThatShowsEverySolve(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		mode := some(t, settings.Sweep, settings.Converge)[0]
		var runs []*runfolder.Run
		for range rapid.IntRange(1, 3).Draw(t, "runs") {
			runs = append(runs, anyRun(t, mode))
		}
		run, err := summary.Join(runs...)
		if err != nil {
			t.Fatal(err)
		}
		shown := map[settings.Key]bool{}
		for _, cell := range run.Rows() {
			for _, r := range cell.Records() {
				shown[r.Key] = true
			}
		}
		for _, source := range runs {
			for _, r := range source.Records {
				if !shown[r.Key] {
					t.Fatalf("the report lacks %+v", r.Key)
				}
			}
		}
		if dimensions := figure.Dimensions(run); mode == settings.Sweep && rapid.Bool().Draw(t, "projected") {
			view := run.View
			view.X, view.Series = rapid.SampledFrom(dimensions).Draw(t, "x").Name, rapid.SampledFrom(dimensions).Draw(t, "series").Name
			run = run.Through(view)
		}
		document := runDocument(run)
		var text strings.Builder
		errs := []error{document.WriteMarkdown(&text), runPrintout(run, table.Aligned).Table.Write(&text, table.CSV)}
		for _, f := range page.All[page.Figure](document) {
			errs = append(errs, f.Write(&text, chart.CSV, draft))
			if !f.Blank && sharedtest.Long() {
				errs = append(errs, f.Write(io.Discard, chart.SVG, draft))
			}
		}
		if err := errors.Join(errs...); err != nil || strings.Contains(text.String(), "NaN") {
			t.Fatalf("%v, or a NaN in:\n%s", err, text.String())
		}
	})
}
