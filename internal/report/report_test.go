package report

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

var draft = chart.Size{DPI: chart.MinDPI}

func printed(t *testing.T, p Printout, format table.Format) string {
	t.Helper()
	var out strings.Builder
	must(t, p.Table.Write(&out, format))
	return strings.Join(append(p.Notes, out.String()), "\n") + strings.Join(p.Warnings, "\n")
}

func TestSweepSummary(t *testing.T) {
	s := sweepSettings(func(s *settings.Request) {
		s.K, s.Trials, s.Methods, s.Lambda = []int{3}, 4, []settings.Method{"2:1", "1:1/2"}, []float64{0.05, 1}
	})
	run := reporttest.Run(s, func(key settings.Key) float64 {
		if key.Lambda == 1 && key.Method == "2:1" {
			return math.Inf(1)
		}
		return []float64{0.0625, 0.03125, 0.125, 1}[key.Trial]
	})
	wantText(t, printed(t, Summary(run, table.CSV), table.CSV),
		"k,method,trials,successes,rate,rate_low,rate_high,median_rel_error,lambda,diverged,protocol,criterion,threshold,protocol_status,"+
			"told,failed,support_rate,support_low,support_high,params\n3,2:1,4,2,0.5,0.15003",
		",0.09375,0.05,0,paper,squared-error,0.005,reconstruction (modified),,0,0.75,0.30064",
		",inf,1,4,paper,", "solves diverged (4 of 2:1)", "--step auto")
	wantText(t, printed(t, Summary(run, table.Aligned), table.Aligned),
		"Protocol paper with lambda 0.05,1: a reconstruction", "Success: squared relative error < 0.005.", "λ = 1:      1:1/2 (50%) ≥ 2:1 (0%)")
}

func TestConvergenceSummary(t *testing.T) {
	s := settings.Default(settings.Converge, settings.Paper)
	s = s.WithParam("iterations", "12")
	s.K, s.Trials, s.Methods = []int{2}, 3, []settings.Method{"2:1"}
	run := reporttest.Run(s, func(key settings.Key) float64 { return []float64{0.25, 0.5, 1.5}[key.Trial] })
	full, brief := Summary(run, table.CSV), Summary(run, table.Aligned)
	wantText(t, printed(t, full, table.CSV), "k,method,iteration,mean_rel_error,median_rel_error,", "\n2,2:1,1,", "\n2,2:1,12,0.75,0.5,3,0,paper,")
	if len(full.Table.Rows) != 12 || len(brief.Table.Rows) != 5 {
		t.Errorf("%d rows of CSV and %d of a table, want 12 and 5", len(full.Table.Rows), len(brief.Table.Rows))
	}
}

func TestWarnings(t *testing.T) {
	strict := func(sigma float64, methods ...settings.Method) []string {
		return Summary(reporttest.Run(sweepSettings(func(s *settings.Request) {
			s.Criterion, s.Sigma, s.Methods = settings.Error, []float64{sigma}, methods
		}), plausible), table.JSON).Warnings
	}
	wantText(t, fmt.Sprint(strict(0.01, settings.Oracle)), "itself fails relative error < 0.005 in 32 of 32 trials, and in most at k = 4-28:8")
	wantText(t, fmt.Sprint(strict(0.01, "2:1")), "add the method oracle")
	if got := slices.Concat(strict(0.001, settings.Oracle), strict(0.001, "2:1")); len(got) > 0 {
		t.Errorf("needless warnings: %q", got)
	}
	bySNR := sweepSettings(func(s *settings.Request) { s.Sigma, s.SNR = nil, []float64{60} })
	if got := Summary(reporttest.Run(bySNR, func(settings.Key) float64 { return reporttest.Pass }), table.CSV).Warnings; len(got) > 0 {
		t.Errorf("a run that has no σ gets the warnings %q", got)
	}
	run := reporttest.Run(sweepSettings(func(*settings.Request) {}), plausible)
	run.Records = run.Records[7:]
	wantText(t, fmt.Sprint(Summary(run, table.CSV).Warnings), "unfinished, with 7 of 160 solves missing")
}

func TestSuiteFiles(t *testing.T) {
	dir := t.TempDir()
	saveSuite(t, constructedSuite(settings.Paper), dir)
	out, err := Redraw(t.Context(), []string{dir}, Options{Size: draft}, table.CSV)
	must(t, err)
	for n := 1; n <= 9; n++ {
		for extension, start := range map[string]string{"png": "\x89PNG", "svg": "<?xml", "pdf": "%PDF", "csv": "panel,series,"} {
			if name := fmt.Sprintf("figure%d.%s", n, extension); !strings.HasPrefix(readFile(t, dir, name), start) {
				t.Errorf("%s does not start with %q", name, start)
			}
		}
	}
	wantText(t, printed(t, out, table.CSV), readFile(t, dir, "tables", "verdicts.csv"))
	wantText(t, readFile(t, dir, "tables", "crossings.tex"), `$\ell_{1,1/2}$ &`, "reconstruction")
	wantText(t, readFile(t, dir, "intra", "report.md"), "![success](success.png)")
	wantText(t, readFile(t, dir, "report.md"), "not independent confirmation", "J = 1.316051", "J = 2.684223", "x = −2 as printed",
		"0 of 160 solves met the printed test", "| full groups, ℓ<sub>1,1/2</sub> |", "reproduce --protocol paper --trials 8 --seed 7")
}

func TestTunedIsNoReproduction(t *testing.T) {
	text := markdown(t, suiteDocument(t, constructedSuite(settings.Tuned)))
	// By its own test the paper protocol succeeds in these records; by tuned's it never does.
	wantText(t, text, "These verdicts are not a reproduction of the paper", "| full groups | ℓ<sub>2,1</sub> | never | 1", "| amp |",
		"| oracle (told the support) | 1: beyond 26 | 1: beyond 26 | 1\\*: never |", "| ℓ<sub>2,1</sub> search + refit |",
		"In the run intra-noisy: the oracle (least squares on the true support) itself fails")
}

func TestSuiteOpensWithVerdictsAndSuccessCurves(t *testing.T) {
	document := suiteDocument(t, constructedSuite(settings.Paper))
	var shown []string
	for _, section := range document.Sections {
		for _, block := range section.Blocks {
			switch b := block.(type) {
			case page.Table:
				shown = append(shown, b.Name)
			case page.Figure:
				shown = append(shown, b.Name)
			}
		}
	}
	wantText(t, fmt.Sprint(shown), "[verdicts figure5 figure7 crossings figure9 figure4 figure6 figure8 figure1 ")
	wantText(t, markdown(t, document), "<details>\n<summary>The comparisons of C3b: ", "Figure 4. Full groups (inter), σ = 0.001.", "Half-empty groups (intra)")
	var html strings.Builder
	must(t, document.WriteHTML(&html))
	if text := html.String(); strings.Count(text, "<details>") != 6 || strings.Contains(text, "<script") {
		t.Error("the page needs six folds and no script")
	}
}

func TestSuiteWithoutARunIsRefused(t *testing.T) {
	suite := constructedSuite(settings.Paper)
	delete(suite.Runs, settings.RunIntra)
	if _, err := Verdicts(suite, table.CSV); !usage.Is(err) {
		t.Errorf("got %v, want a usage error", err)
	}
}

func TestSuiteWithoutRecordsDecidesNothing(t *testing.T) {
	suite := constructedSuite(settings.Tuned)
	for _, run := range suite.Runs {
		run.Records = nil
	}
	document := suiteDocument(t, suite)
	must(t, document.WriteHTML(io.Discard))
	if text := markdown(t, document); strings.Contains(text, "NaN") || strings.Contains(text, "| holds |") || strings.Contains(text, "| fails |") {
		t.Errorf("a verdict or a NaN from no data:\n%s", text)
	}
}

func TestNamesStayText(t *testing.T) {
	run := reporttest.Run(sweepSettings(func(s *settings.Request) { s.Name = "=" + awkwardName }), plausible)
	must(t, run.Save(t.TempDir()))
	must(t, WriteRun(t.Context(), run))
	for name, want := range map[string]string{
		"report.html":          "&lt;b&gt;R&amp;D_50%&lt;/b&gt;",
		"success.svg":          "&lt;b&gt;R&amp;D_50%&lt;/b&gt;",
		"report.md":            `&lt;b&gt;R&amp;D\_50%&lt;/b&gt;"{\$x}"\|\_`,
		"tables/settings.tex":  `\textless{}b\textgreater{}R\&D\_50\%`,
		"tables/crossings.csv": `"'=<b>R&D_50%`,
	} {
		wantText(t, readFile(t, run.Dir, name), want)
	}
	if strings.Contains(readFile(t, run.Dir, "report.html"), "<b>R") {
		t.Error("the name became markup")
	}
}

func TestImpossibleSizeReplacesNothing(t *testing.T) {
	dir := t.TempDir()
	saveSuite(t, constructedSuite(settings.Paper), dir)
	if _, err := Redraw(t.Context(), []string{dir}, Options{Size: chart.Size{DPI: 2000}}, table.CSV); !usage.Is(err) {
		t.Fatalf("got %v, want a usage error", err)
	}
	if _, err := os.Stat(filepath.Join(dir, "figure1.png")); err == nil {
		t.Error("a figure small enough was written before the refusal")
	}
}

func dozenMethods() []settings.Method {
	return append(settings.PaperMethods(), "1:0", "1:1", "2:0", "1:0.123456789", "hu:1/2", settings.AMP, settings.Oracle)
}

func TestAwkwardRunsDraw(t *testing.T) {
	constant := func(e float64) func(settings.Key) float64 { return func(settings.Key) float64 { return e } }
	for name, c := range map[string]struct {
		change   func(*settings.Request)
		relError func(settings.Key) float64
	}{
		"flat":         {func(*settings.Request) {}, constant(1)},
		"exactly zero": {func(*settings.Request) {}, constant(0)},
		"diverged":     {func(*settings.Request) {}, constant(math.Inf(1))},
		"huge":         {func(*settings.Request) {}, constant(math.MaxFloat64)},
		"one solve": {func(s *settings.Request) {
			*s = s.WithParam("iterations", "1")
			s.K, s.Trials, s.Methods = s.K[:1], 1, s.Methods[:1]
		}, plausible},
		"a dozen": {func(s *settings.Request) { s.Methods = dozenMethods() }, plausible},
		"one k, and words": {func(s *settings.Request) {
			s.Methods, s.Lambda = s.Methods[:3], []float64{0.1, 1}
			s.K, s.Timing, s.Signal = s.K[:1], true, []synth.Signal{"gaussian", "range:10", "sign"}
		}, plausible},
		"three axes": {func(s *settings.Request) {
			s.Trials, s.Methods, s.M, s.Sigma, s.Lambda = 2, s.Methods[:2], []int{64, 256}, []float64{0, 0.1}, []float64{0.01, 1}
		}, plausible},
	} {
		for _, mode := range []settings.Mode{settings.Sweep, settings.Converge} {
			s := sweepSettings(func(s *settings.Request) { *s = s.WithParam("iterations", "5"); s.Mode = mode; c.change(s) })
			f := folder{document: runDocument(summary.New(reporttest.Run(s, c.relError)))}
			for _, file := range f.files(Options{Size: draft}) {
				var out strings.Builder
				if file.fill == nil {
					continue
				}
				if err := file.fill(&out); err != nil || out.Len() == 0 {
					t.Errorf("%s, %s: %s is empty: %v", name, mode, file.name, err)
				}
				if extension := filepath.Ext(file.name); slices.Contains([]string{".svg", ".csv", ".md", ".tex"}, extension) && strings.Contains(out.String(), "NaN") {
					t.Errorf("%s, %s: NaN in %s", name, mode, file.name)
				}
			}
		}
	}
}

func TestRankingMovesWithLambda(t *testing.T) {
	s := sweepSettings(func(s *settings.Request) {
		s.Methods, s.Lambda = []settings.Method{"2:1", "1:1/2"}, []float64{0.01, 0.1, 1}
	})
	reach := map[float64]map[settings.Method]int{0.01: {"2:1": 28, "1:1/2": 4}, 0.1: {"2:1": 12, "1:1/2": 12}, 1: {"2:1": 0, "1:1/2": 20}}
	run := summary.New(reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(key.K <= reach[key.Lambda][key.Method]) }))
	wantText(t, markdown(t, page.Document{Sections: []page.Section{{Blocks: []page.Block{rankingTable(run)}}}}),
		"| 0.01 | 1 (100%) | 2 (25%) |", `| 0.1 | 1 (50%) | 1\* (50%) |`, "| 1 | 2 (0%) | 1 (75%) |")
}

func TestNoiseFloorScalesWithSigma(t *testing.T) {
	suite := constructedSuite(settings.Paper)
	s := suite.Runs[settings.RunAsPrinted].Settings
	s.Methods = append(s.Methods, settings.Oracle)
	suite.Runs[settings.RunAsPrinted] = reporttest.Run(s, func(key settings.Key) float64 {
		switch {
		case key.Method != settings.Oracle:
			return float64(key.K) / 100
		case key.K == 1:
			return 0.0004
		}
		return 0.0012
	})
	wantText(t, markdown(t, suiteDocument(t, suite)), "runs from 0.01 to 0.26", "σ = 0.01 it is 0.012, and 8 of these 32 trials")
}

func TestExactProxIsComparedWithHu(t *testing.T) {
	suite := constructedSuite(settings.Paper)
	reach := map[settings.Method]int{"1:1/2": 19, "hu:1/2": 1, "1:2/3": 19, "hu:2/3": 26}
	suite.Runs[settings.RunHuIntra] = reporttest.Run(suite.Runs[settings.RunHuIntra].Settings,
		func(key settings.Key) float64 { return reporttest.PassIf(key.K <= reach[key.Method]) })
	wantText(t, markdown(t, suiteDocument(t, suite)),
		"| half-empty groups, ℓ<sub>1,1/2</sub> | +50.0 (+39.5 to +60.5) | the exact prox |", "| half-empty groups, ℓ<sub>1,2/3</sub> | −25.0 (−35.5 to −14.5) | Hu's formula |")
}

func TestAReproductionKeepsTheNamesThatScriptsRead(t *testing.T) {
	document := suiteDocument(t, constructedSuite(settings.Tuned))
	var out strings.Builder
	for _, block := range page.All[page.Table](document) {
		must(t, block.WriteCSV(&out))
	}
	for _, block := range page.All[page.Figure](document) {
		must(t, block.Table().Write(&out, table.CSV))
	}
	wantText(t, out.String(), "Run,Protocol,intra,σ,k,Trials,Methods\nas-printed,as-printed,1,", `"(a) inter, paper",2:1,`, `"(f) intra-noisy, tuned",amp,`)
}

func TestOneKWithSeveralLambdasOpensWithTheRates(t *testing.T) {
	s := sweepSettings(func(s *settings.Request) { s.K, s.Lambda = []int{12}, []float64{0.05, 1} })
	first := runDocument(summary.New(reporttest.Run(s, plausible))).Sections[0].Blocks[0]
	if block, ok := first.(page.Table); !ok || block.Name != "best-lambda-ranking" {
		t.Errorf("the page opens with a %T", first)
	}
}

func TestStoredTimesAreDrawnAfterAnUntimedCommand(t *testing.T) {
	run := reporttest.Run(sweepSettings(func(*settings.Request) {}), plausible)
	run.Records[0].Seconds = 1
	wantText(t, markdown(t, runDocument(summary.New(run))), "![time](time.png)")
}
