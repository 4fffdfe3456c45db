package report

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
)

func onTerminal(t *testing.T, p Printout) string {
	t.Helper()
	var out strings.Builder
	for _, part := range p.Terminal {
		out.WriteString(printed(t, Printout{Part: part}, table.Aligned))
	}
	return out.String()
}

func TestRunOpensWithTheRanking(t *testing.T) {
	s := sweepSettings(func(s *settings.Request) {
		s.K, s.Trials, s.Methods = []int{10, 20, 34}, 20, []settings.Method{"2:1", "2:1/2", "1:1/2", settings.Oracle}
	})
	reach := map[settings.Method]int{"2:1": 5, "2:1/2": 10, "1:1/2": 10, settings.Oracle: 30}
	run := reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(key.K <= reach[key.Method]) })
	first := runDocument(summary.New(run)).Sections[0].Blocks[0]
	wantText(t, markdown(t, page.Document{Sections: []page.Section{{Blocks: []page.Block{first}}}}),
		"---:|\n| 1 | oracle (told the support) | 27.0 (20.4 to 33.6) | 66.7 |\n| 2 | ℓ<sub>2,1/2</sub> | 15.0 (10.4 to 19.6) | 33.3 |\n"+
			"| 2\\* | ℓ<sub>1,1/2</sub> | 15.0 (10.4 to 19.6) | 33.3 |\n| 4 | ℓ<sub>2,1</sub> | below 10 | 0.0 |")
	text := onTerminal(t, Summary(run, table.Aligned))
	wantText(t, text, "100% (83.9 to 100.0)", "1     oracle (told the support)  27.0 (20.4 to 33.6)")
	if !strings.HasSuffix(text, "below 10             0%\n") {
		t.Errorf("the last line is not the last method's 50%% point:\n%s", text)
	}
	if Summary(run, table.CSV).Terminal != nil {
		t.Error("CSV changes on a terminal")
	}
}

func lambdaSweep(trials int, lambdas []float64, succeeds func(settings.Key) bool) *summary.Run {
	s := sweepSettings(func(s *settings.Request) {
		s.Trials, s.Methods, s.Lambda = trials, []settings.Method{"2:1", "1:1/2"}, lambdas
	})
	return summary.New(reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(succeeds(key)) }))
}

func TestEachMethodGetsItsOwnLambda(t *testing.T) {
	reach := map[float64]map[settings.Method]int{0.01: {"2:1": 12, "1:1/2": 4}, 0.1: {"2:1": 4, "1:1/2": 4}, 1: {"2:1": 0, "1:1/2": 20}}
	run := lambdaSweep(8, []float64{0.01, 0.1, 1}, func(key settings.Key) bool { return key.K <= reach[key.Lambda][key.Method] })
	wantText(t, markdown(t, runDocument(run)), "| 1 | ℓ<sub>1,1/2</sub> | 24.0 (20.3 to 27.7) | 75.0 | 1 |", "| 2 | ℓ<sub>2,1</sub> | 16.0 (12.3 to 19.7) | 50.0 | 0.01 |",
		"| 2 (50% at λ = 0.01) | 1 (75% at λ = 1) |", "![best-lambda-success]")
	wantText(t, printed(t, runPrintout(run, table.Aligned), table.Aligned), "own best λ: 1:1/2 (75%) > 2:1 (50%)")
}

func TestNoTrialChoosesItsOwnLambda(t *testing.T) {
	contrary := lambdaSweep(8, []float64{1, 2}, func(key settings.Key) bool { return key.Trial%2 == int(key.Lambda)-1 }).AtBest().Of("2:1")
	if rate := contrary.MeanRate(); rate != 0 || contrary.Choice().By[0].Lambda != 1 || contrary.Choice().By[1].Lambda != 2 || contrary.AtK(4).Trials() != 8 {
		t.Errorf("halves that disagree scored %g at %v", rate, contrary.Choice().By)
	}
	// Where λ does nothing, the best of ten would score about 0.64 on the trials that chose it.
	const repeats = 100
	random, mean := rand.New(rand.NewPCG(5, 6)), 0.0
	for range repeats {
		luck := lambdaSweep(8, []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}, func(settings.Key) bool { return random.IntN(2) == 0 })
		mean += luck.AtBest().Of("2:1").MeanRate() / repeats
	}
	if math.Abs(mean-0.5) > 0.04 {
		t.Errorf("coin tosses scored %g", mean)
	}
	if lambdaSweep(1, []float64{1, 2}, func(settings.Key) bool { return true }).AtBest() != nil {
		t.Error("one trial was split")
	}
}

func TestFailuresSupportAndTimes(t *testing.T) {
	s := sweepSettings(func(s *settings.Request) {
		s.K, s.Trials, s.Timing, s.Methods = []int{3}, 4, true, []settings.Method{"mine"}
		s.Solvers = []settings.Solver{{File: settings.File{Name: "mine"}, ToldK: true, ToldSigma: true}}
	})
	run := reporttest.Run(s, func(key settings.Key) float64 { return []float64{0.001, 0.25, math.Inf(1), math.Inf(1)}[key.Trial] })
	for i := range run.Records {
		r := &run.Records[i]
		r.Failed, r.Seconds = r.Trial >= 2, []float64{0.25, 0.75, 60, 60}[r.Trial]
	}
	csv := printed(t, Summary(run, table.CSV), table.CSV)
	wantText(t, csv, "support_high,median_seconds,params\n3,mine,4,1,0.25,", ",inf,0,paper,squared-error,0.005,reconstruction,k+sigma,2,0.5,", ",0.5,\n", "no usable answer (2 of mine)")
	if strings.Contains(csv, "solves diverged") {
		t.Error("a failure counts as divergence")
	}
	wantText(t, printed(t, Summary(run, table.Aligned), table.Aligned), "diverged  told     failed  support_rate  median_seconds")
	wantText(t, onTerminal(t, Summary(run, table.Aligned)), "mine (told k and σ)", "failed            50%  500 ms")

	bySupport := summary.New(run).Under(summary.Test{Criterion: settings.Support})
	wantText(t, printed(t, runPrintout(bySupport, table.CSV), table.CSV), "\n3,mine,4,2,0.5,", ",paper,support,,")
	run.Records[0].Support = record.SupportUnknown
	wantText(t, printed(t, Summary(run, table.CSV), table.CSV), "k+sigma,2,,,,0.5,\n")
}
