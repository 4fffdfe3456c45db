package report

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/sharedtest"
)

// exported returns a file of a report, or "" if it has none. It draws no other.
func exported(t *testing.T, run *summary.Run, name string) string {
	t.Helper()
	var out strings.Builder
	for _, file := range (folder{document: runDocument(run)}).files(Options{Size: draft}) {
		if file.name == name && file.fill != nil {
			must(t, file.fill(&out))
		}
	}
	return out.String()
}

func wantNoText(t *testing.T, text string, unwanted ...string) {
	t.Helper()
	for _, words := range unwanted {
		if i := strings.Index(text, words); i >= 0 {
			t.Errorf("%q in: %.200s", words, text[max(0, i-80):])
		}
	}
}

func constructed(change func(*settings.Request), relError func(settings.Key) float64) *summary.Run {
	return summary.New(reporttest.Run(sweepSettings(change), relError))
}

func withMine(s *settings.Request) {
	s.Methods = []settings.Method{"mine", "omp"}
	s.Solvers = []settings.Solver{{File: settings.File{Name: "mine", Path: "mine.py", SHA256: "abcdef"}}}
}

func figureOf(t *testing.T, run *summary.Run, name string) chart.Figure {
	t.Helper()
	for _, f := range page.All[page.Figure](runDocument(run)) {
		if f.Name == name && !f.Blank {
			return f.Figure
		}
	}
	t.Fatalf("no figure %s", name)
	return chart.Figure{}
}

// lines spells the label and the points of each line of a figure's first panel.
func lines(f chart.Figure) (text string) {
	for _, layer := range f.Panels[0].Layers {
		if line, ok := layer.(chart.Line); ok {
			text += fmt.Sprintf("%s: %.4g %.4g\n", markup.Plain(line.Label), line.X, line.Y)
		}
	}
	return text
}

func TestEveryTableCompiles(t *testing.T) {
	run := constructed(func(s *settings.Request) {
		withMine(s)
		s.Name, s.Timing, s.K, s.Trials, s.Lambda = awkwardName+"中文 é", true, s.K[:2], 2, []float64{1e-7, 1}
		s.Methods = append(s.Methods, settings.CommonMethods()...)[2:]
		s.Methods, s.Style.Labels = append(s.Methods, "mine"), map[settings.Method]string{"mine": `\ell_{p,\alpha}^{2} 100% #1 $x$ \input{a} ж`}
		*s = s.WithParam("mine.the_p", "1e-09", "a_b")
	}, plausible)
	var body strings.Builder
	for _, document := range []page.Document{runDocument(run), suiteDocument(t, constructedSuite(settings.Tuned))} {
		for _, table := range page.All[page.Table](document) {
			must(t, table.WriteLaTeX(&body))
			body.WriteString("\n\\clearpage\n")
		}
	}
	wantText(t, body.String(), `MCP $\gamma$ = 3`, `SGL $\alpha$`, `\bfseries`)
	sharedtest.CompileLaTeX(t, body.String())
}

func TestTablesForAPaper(t *testing.T) {
	run := constructed(func(s *settings.Request) {
		s.K, s.Trials, s.Timing, s.Methods = []int{3}, 2, true, []settings.Method{"2:1", "omp", "amp", settings.Oracle}
	}, func(key settings.Key) float64 {
		return map[settings.Method][]float64{"2:1": {0.1, 0.01}, "omp": {1e-3, 3e-3}, "amp": {1, math.Inf(1)}, "oracle": {1e-6, 0}}[key.Method][key.Trial]
	})
	wantText(t, markdown(t, runDocument(run)),
		"| ℓ<sub>2,1</sub> | (5.5±6.4)×10<sup>−2</sup> |\n| omp (told k) | <b>(2.0±1.4)×10<sup>−3</sup></b> |\n| amp | 1 diverged |\n| oracle (told the support) | (5.0±7.1)×10<sup>−7</sup> |",
		"| ℓ<sub>2,1</sub> | −30.0 ± 14.1 |", "| oracle (told the support) | 1 exact |", "time of one solve, in ms.", "| amp | 3.00 |", "| oracle (told the support) | 6.00 ± 0.00 |")
	// The mean of 0.1² and 0.01² is −22.97 dB.
	wantText(t, exported(t, run, "tables/nmse.csv"), "k,method,trials,mean_nmse_db,sd_nmse_db,median_nmse_db,best,", ",params,pooled_db\n3,2:1,2,-30,14.14213", ",-22.967")
	wantText(t, exported(t, run, "nmse.csv"), "panel,series,k,pooled_db\n,2:1,3,-22.967", ",amp,3,inf")
	wantText(t, exported(t, run, "tables/nmse.tex"), "& \\multicolumn{1}{@{}c@{}}{NMSE (dB)}")
	wantText(t, exported(t, run, "tables/iterations.tex"), "omp (told k) & 1000 $\\pm$ 0 \\\\\n", "oracle (told the support) & -- ")
}

func TestTheHalfwayPointLiesAlongWhatWasVaried(t *testing.T) {
	need := map[settings.Method]int{"2:1": 128, "omp": 96, "bp": 32, "sp": 999}
	run := constructed(func(s *settings.Request) {
		s.K, s.M, s.Trials, s.Methods = []int{8}, []int{64, 96, 128}, 20, []settings.Method{"2:1", "omp", "bp", "sp"}
	}, func(key settings.Key) float64 { return reporttest.PassIf(key.M >= need[key.Method]) })
	wantText(t, markdown(t, runDocument(run)), "| Rank | Method | m at 50% success |\n|---|---|---|\n| 1 | bp (told σ) | below 64 |\n"+
		"| 2 | omp (told k) | 80.0 (64.4 to 95.6) |\n| 3 | ℓ<sub>2,1</sub> | 112.0 (96.4 to 127.6) |\n| 4 | sp (told k) | beyond 128 |")
	wantText(t, exported(t, run, "tables/crossings.csv"), "setting,method,k50,", ",m50,m50_low,m50_high\n", ",112,96.4")

	noisy := constructed(func(s *settings.Request) { s.K, s.Trials, s.Sigma, s.SNR = []int{8}, 20, nil, []float64{10, 20, 30} },
		func(key settings.Key) float64 { return reporttest.PassIf(key.SNR > 25) })
	wantText(t, exported(t, noisy, "tables/crossings.csv"), ",snr50,snr50_low,snr50_high\n", ",25,20,30\n")
}

func TestFiguresFollowFromParameters(t *testing.T) {
	peak := func(key settings.Key) float64 {
		p, _ := key.Params.Get("p")
		rule, _ := key.Params.Get("rule")
		return reporttest.PassIf(key.K <= map[string]int{"": 4, "0.25": 12, "0.5": 28, "1": 4}[p] && rule != "soft")
	}
	one := func(s *settings.Request) { withMine(s); *s = s.WithParam("mine.p", "0.25", "0.5", "1") }
	run := constructed(one, peak)
	wantText(t, lines(figureOf(t, run, "success-by-p")), "mine: [0.25 0.5 1] [0.5 1 0.25]\nomp (told k), takes no p: [0.25 0.5 1] [0.25 0.25 0.25]\n")
	wantText(t, lines(figureOf(t, run, "success")), "mine, p = 0.25: ", "mine, p = 1: ")
	wantText(t, lines(figureOf(t, run, "best-success")), "[1 1 1 1]\nomp")
	wantText(t, exported(t, run, "tables/best-crossings.csv"), "params_of_even_trials,params_of_odd_trials", ",p=0.5,p=0.5,")
	wantNoText(t, fmt.Sprint(warnings(run, run.AtBest())), "edge")

	run = constructed(func(s *settings.Request) { one(s); *s = s.WithParam("mine.rule", "hard", "soft") }, peak)
	wantText(t, exported(t, run, "success-by-p-rule.csv"), "panel,series,p,rule,value\n", "mine,0.25,hard,0.5\n", "mine,0.5,hard,1\n", "mine,0.5,soft,0\n")
	wantText(t, exported(t, run, "error-by-p-rule.svg"), `"0.001"`, `"0.9"`)
}

func TestABestValueAtTheEdgeGetsAWarning(t *testing.T) {
	for best, want := range map[float64]string{0.01: "(λ = 0.01 for 2:1)", 0.1: "[]", 1: "(λ = 1 for 2:1)"} {
		run := constructed(func(s *settings.Request) {
			s.Lambda, s.Methods = []float64{0.01, 0.1, 1}, []settings.Method{"2:1", "omp", "amp"}
			*s = s.WithParam("amp.damping", "0.5", "1") // which can go no higher
		}, func(key settings.Key) float64 {
			return reporttest.PassIf(key.Method == "2:1" && key.Lambda == best || key.Params == "damping=1")
		})
		wantText(t, fmt.Sprint(warnings(run, run.AtBest())), want)
	}
}

func TestAMethodThatTakesNoLambdaIsSaidToTakeNone(t *testing.T) {
	lambdas := func(methods ...settings.Method) *summary.Run {
		return constructed(func(s *settings.Request) { s.Lambda, s.Methods = []float64{0.01, 1}, methods }, plausible)
	}
	mixed := lambdas("2:1", "omp")
	wantText(t, markdown(t, runDocument(mixed)), "omp takes no λ.", "| takes none |")
	wantText(t, exported(t, mixed, "trend.svg"), "omp (told k), takes no λ")

	none := lambdas("bp", "omp")
	text, _, _ := strings.Cut(markdown(t, runDocument(none)), "This command repeats")
	wantNoText(t, text+exported(t, none, "success.svg"), "λ", "lambda", "inter:", "“inter”", "reconstruction", "trend")
	wantText(t, exported(t, none, "tables/summary.csv"), "median_rel_error,lambda,")
	wantText(t, exported(t, none, "trend.csv")+exported(t, none, "tables/best-lambda-crossings.csv"), ",omp,0.01,", "lambda_of_even_trials")
}

func TestABlankFigureLeavesOnlyItsNumbers(t *testing.T) {
	run := constructed(func(s *settings.Request) { s.Sigma = []float64{0.001, 0.002} }, func(settings.Key) float64 { return reporttest.Fail })
	if exported(t, run, "trend.svg") != "" || exported(t, run, "success.svg") == "" {
		t.Error("a trend at 0% is drawn, or the success rate is not")
	}
	wantText(t, exported(t, run, "trend.csv"), "panel,series,sigma,rate\n,2:1,0.001,0\n")
	wantNoText(t, exported(t, run, "report.md")+exported(t, run, "report.html"), "trend")
}

func TestTheNoiseFloorAssumesNoScale(t *testing.T) {
	warned := func(change func(*settings.Request)) string {
		return fmt.Sprint(Summary(reporttest.Run(sweepSettings(func(s *settings.Request) { s.Criterion = settings.Error; change(s) }),
			func(settings.Key) float64 { return reporttest.Fail }), table.CSV).Warnings)
	}
	// At 40 dB the floor is 0.01·√(8k/256), which passes 0.005 between k = 4 and 12.
	wantText(t, warned(func(s *settings.Request) { s.Sigma, s.SNR = nil, []float64{40, 60} }), "at an SNR of 40 dB and k = 12 even the oracle", "about 0.0061")
	wantText(t, warned(func(s *settings.Request) { s.Sigma, s.SNR = nil, []float64{60} }), "[]")
	wantText(t, warned(func(s *settings.Request) { s.Sigma, s.Matrix = []float64{0.1}, settings.File{Path: "A.npy"} }), "[]")
	wantText(t, warned(func(s *settings.Request) {
		s.Lambda, s.Methods = []float64{1, 2, 3}, []settings.Method{settings.Oracle}
	}), "in 32 of 32 trials")
}

func TestErrorAgainstTimeAndFinalValues(t *testing.T) {
	run := constructed(func(s *settings.Request) {
		withMine(s)
		s.Mode, s.K, s.Timing, s.Style.XScale = settings.Converge, []int{4}, true, settings.Log
		*s = s.WithParam("iterations", "2")
	}, func(settings.Key) float64 { return 0.01 })
	wantText(t, lines(figureOf(t, run, "convergence")), "mine, final value: [2] [0.01]\nomp (told k): [1 2] [0.1 0.01]\n")
	wantText(t, lines(figureOf(t, run, "convergence-time")), "mine, final value: [0.004] [0.01]\nomp (told k): [0.0015 0.003] [0.1 0.01]\n")
	wantText(t, markdown(t, runDocument(run)), "> An interpreter, running mine, is timed against compiled code", "0.01 (final value)")
	if !figureOf(t, run, "convergence").Panels[0].X.Log {
		t.Error("the style does not choose the scale")
	}
}

func TestSeveralRuns(t *testing.T) {
	combined := func(changes ...func(*settings.Request)) (*summary.Run, error) {
		var runs []*runfolder.Run
		for i, change := range changes {
			s := sweepSettings(func(s *settings.Request) { s.Methods = []settings.Method{"2:1", "omp"}; change(s) })
			runs = append(runs, reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(key.K*20 <= key.M) }))
			runs[i].Dir = string(rune('A' + i))
		}
		return summary.Join(runs...)
	}
	loading := func(hash string) func(*settings.Request) {
		return func(s *settings.Request) {
			s.Problem, s.ProblemLoaded = settings.File{Path: "q.py", SHA256: "012345"}, map[string]string{"helper.py": hash, "w.npy": "cccccc"}
		}
	}
	same, oneK := func(*settings.Request) {}, func(s *settings.Request) { s.K = []int{4} }
	for name, c := range map[string]struct {
		a, b   func(*settings.Request)
		want   string
		paired bool
	}{
		"seed":      {same, func(s *settings.Request) { s.Seed = 2 }, "ℓ2,1, seed 1|ℓ2,1, seed 2|omp, seed 1 (told k)|omp, seed 2 (told k)", false},
		"noise":     {same, func(s *settings.Request) { s.Sigma, s.SNR = nil, []float64{60} }, "ℓ2,1, σ = 0.001|ℓ2,1, SNR = 60 dB|omp, σ = 0.001 (told k)|omp, SNR = 60 dB (told k)", false},
		"λ":         {same, func(s *settings.Request) { s.Lambda = []float64{1} }, "ℓ2,1, λ = 0.05|ℓ2,1, λ = 1|omp (told k)", true},
		"step":      {same, func(s *settings.Request) { *s = s.WithParam("step", "auto") }, "ℓ2,1, step = 0.05|ℓ2,1, step = auto|omp (told k)", true},
		"protocol":  {func(s *settings.Request) { s.Protocol, s.Lambda = settings.Tuned, nil }, same, "ℓ2,1 search + refit, tuned|ℓ2,1, paper|omp (told k)", true},
		"lists":     {oneK, func(s *settings.Request) { s.Methods, s.Trials = []settings.Method{"bp", "omp"}, 9 }, "ℓ2,1|omp (told k)|bp (told σ)", true},
		"axis":      {oneK, func(s *settings.Request) { oneK(s); s.M = []int{64} }, "ℓ2,1|omp (told k)", true},
		"timeout":   {withMine, func(s *settings.Request) { withMine(s); s.SolverTimeout = 2 }, "mine, solver-timeout none|mine, solver-timeout 2|omp (told k)", true},
		"precision": {same, func(s *settings.Request) { s.Precision = settings.Double }, "ℓ2,1, precision mixed|ℓ2,1, precision double|omp (told k)", true},
		"helper": {loading("aaaaaa"), loading("bbbbbb"), "ℓ2,1, problem q.py#0123 + helper.py#aaaa|ℓ2,1, problem q.py#0123 + helper.py#bbbb|" +
			"omp, problem q.py#0123 + helper.py#aaaa (told k)|omp, problem q.py#0123 + helper.py#bbbb (told k)", false},
		"versions": {withMine, func(s *settings.Request) { withMine(s); s.Solvers[0].SHA256 = "012345" }, "mine, in A|mine, in B|omp (told k)", true},
	} {
		run, err := combined(c.a, c.b)
		must(t, err)
		if got := markup.Plain(strings.Join(entryNames(run), "|")); got != c.want || strings.Contains(markdown(t, runDocument(run)), "paired") != c.paired {
			t.Errorf("%s: the entries are %s, and the page should call them paired: %t", name, got, c.paired)
		}
		for _, series := range run.Rows() {
			if n := series.Trials(); n != 8 && (name != "lists" || n != 9) {
				t.Errorf("%s: %s has %d trials", name, run.Name(series.Entry), n)
			}
		}
		if name == "axis" {
			wantText(t, lines(figureOf(t, run, "success")), "ℓ2,1: [64 256] [0 1]\n")
		}
	}
	run, err := combined(same, func(s *settings.Request) { s.M = []int{128} })
	must(t, err)
	wantText(t, printed(t, runPrintout(run, table.CSV), table.CSV), ",m,run\n", "\n12,2:1,8,8,1,", ",256,A\n12,2:1,8,0,0,", ",128,B\n")
	if _, err := combined(same, func(s *settings.Request) { s.Sigma, s.SNR = nil, []float64{10, 20} }); err == nil {
		t.Error("a run at one σ is set beside a curve over the SNR")
	}
}

// TestTablesFitAPaper has pdfLaTeX measure the tables of six methods with long names.
func TestTablesFitAPaper(t *testing.T) {
	six := func(s *settings.Request) {
		withMine(s)
		s.Methods = append(s.Methods, "2:1/2", "1:log", "scad:3.7", settings.Oracle)
		s.Timing = true
	}
	ofDecades := func(key settings.Key) float64 { // so that each method is the best somewhere
		return math.Pow(10, -float64((key.K/4+len(key.Method))%12)) * (1.1 + math.Sin(float64(key.Trial)))
	}
	var body strings.Builder
	for _, document := range []page.Document{
		runDocument(constructed(func(s *settings.Request) { six(s); s.K = []int{4, 8, 12, 16, 20, 24, 28} }, ofDecades)),
		runDocument(constructed(func(s *settings.Request) {
			six(s)
			s.Lambda, *s = []float64{0.001, 0.0025}, s.WithParam("1:log.c", "0.3", "1")
		}, plausible)),
		runDocument(constructed(func(s *settings.Request) { six(s); s.K, s.Sigma, s.SNR = []int{8}, nil, []float64{10, 20, 30} }, ofDecades)),
		suiteDocument(t, constructedSuite(settings.Paper)),
	} {
		for _, block := range page.All[page.Table](document) {
			limit := map[bool]int{false: 181, true: 89}[strings.HasSuffix(block.Name, "crossings")]
			body.WriteString("\\setbox0=\\hbox{\\footnotesize")
			must(t, block.WriteLaTeX(&body))
			fmt.Fprintf(&body, "\\unskip}\\ifdim\\wd0>%dmm \\errmessage{\\detokenize{%s} is \\the\\wd0}\\fi\n", limit, block.Name)
		}
	}
	sharedtest.CompileLaTeX(t, body.String())
}

func TestThePageOpensWithRankingSuccessAndError(t *testing.T) {
	for want, change := range map[string]func(*settings.Request){
		"[crossings success error]":                                     func(*settings.Request) {},
		"[best-lambda-crossings best-lambda-success best-lambda-error]": func(s *settings.Request) { s.Lambda = []float64{0.1, 1} },
		"[crossings success error nmse]":                                func(s *settings.Request) { s.K, s.Sigma, s.SNR = s.K[:1], nil, []float64{10, 20} },
	} {
		var unfolded []string
		for _, section := range runDocument(constructed(change, func(settings.Key) float64 { return reporttest.Pass })).Sections {
			for _, block := range section.Blocks {
				if b, ok := block.(page.Table); ok {
					unfolded = append(unfolded, b.Name)
				} else if b, ok := block.(page.Figure); ok && !b.Blank {
					unfolded = append(unfolded, b.Name)
				}
			}
		}
		if got := fmt.Sprint(unfolded); got != want {
			t.Errorf("the page shows %s, want %s", got, want)
		}
	}
}

func TestEachMethodAtItsOwnValues(t *testing.T) {
	own := func(lambdas ...string) *summary.Run {
		return constructed(func(s *settings.Request) {
			s.Protocol, s.Methods = settings.Neutral, []settings.Method{"2:1", "1:1/2", "omp"}
			*s = s.WithParam("2:1.lambda", lambdas...).WithParam("2:1.momentum", "none")
		}, func(key settings.Key) float64 { return reporttest.PassIf(key.Lambda != 0.2) })
	}
	frozen := own("0.3")
	success := figureOf(t, frozen, "success")
	wantText(t, lines(success), "ℓ2,1: [", "\nℓ1,1/2: [")
	wantText(t, markup.Plain(success.Note), "λ = 0.3 in ℓ2,1, momentum = none in ℓ2,1, λ = 0.05 in ℓ1,1/2")
	wantText(t, exported(t, frozen, "tables/settings.csv"), "2:1.lambda=0.3")
	wantText(t, exported(t, frozen, "tables/summary.csv"), ",median_rel_error,lambda,", ",0.001,0.3,0,", ",0.001,0.05,0,", ",0.001,,0,")
	wantNoText(t, exported(t, frozen, "report.md")+success.Note, "reconstruction", "best λ", "inter”")

	grids := own("0.2", "0.3")
	if cells := len(grids.Rows()); cells != 4*len(grids.K) {
		t.Errorf("%d cells for four series", cells)
	}
	wantText(t, lines(figureOf(t, grids, "success-by-lambda")), "ℓ2,1: [0.2 0.3] [0 1]\nomp")
	wantText(t, exported(t, grids, "tables/best-lambda-crossings.csv"), ",0.3,0.3,", ",0.05,0.05,")
}

func TestAClaimThatCannotBeJudgedSaysWhy(t *testing.T) {
	suite := constructedSuite(settings.Neutral)
	noisy := suite.Runs[settings.RunIntraNoisy].Settings
	noisy.Methods = append(noisy.Methods, settings.Oracle)
	suite.Runs[settings.RunIntraNoisy] = reporttest.Run(noisy, func(settings.Key) float64 { return 0.012 })
	inter := suite.Runs[settings.RunInter].Settings // where only the harder k defeat the oracle
	inter.K, inter.Methods = []int{22, 30, 40}, noisy.Methods
	suite.Runs[settings.RunInter] = reporttest.Run(inter, func(key settings.Key) float64 { return reporttest.PassIf(key.K == 22) })
	out, err := Verdicts(suite, table.CSV)
	must(t, err)
	const why = "C3a cannot be judged in intra-noisy, where even the oracle fails relative error < 0.005 in 32 of 32 trials"
	wantText(t, strings.Join(out.Warnings, "\n"), why)
	wantNoText(t, strings.Join(out.Warnings, "\n"), "C1 cannot", "C2 cannot")
	wantText(t, markdown(t, suiteDocument(t, suite)), "C3b cannot be judged in intra-noisy")
}

// The user's c and that of 2:log have different defaults, which keys leave out.
func TestAHeatMapHasEveryCellThatWasSolved(t *testing.T) {
	run := constructed(func(s *settings.Request) {
		withMine(s)
		s.Solvers[0].Prox = true
		s.K, s.Lambda, s.Methods = []int{3}, []float64{0.01, 0.05}, []settings.Method{"mine", "2:log"}
		*s = s.WithParam("mine.c", "0.3", "1").WithParam("2:log.c", "0.3", "1")
	}, func(settings.Key) float64 { return reporttest.Pass })
	if text := exported(t, run, "success-by-lambda-c.csv"); strings.Count(text, ",1\n") != 8 {
		t.Errorf("got\n%s", text)
	}
}

func TestAnArgumentOfTheUsersProblemIsADimensionLikeM(t *testing.T) {
	for want, succeeds := range map[string]func(f float64) bool{"falls through": func(f float64) bool { return f < 15 }, "first rises": func(f float64) bool { return f > 15 }} {
		run := constructed(func(s *settings.Request) {
			s.K, s.Trials, s.Methods, s.Problem = []int{4}, 20, []settings.Method{"omp"}, settings.File{Path: "dct.py"}
			*s = s.WithParam("problem.F", "5", "10", "20")
		}, func(key settings.Key) float64 { return reporttest.PassIf(succeeds(settings.Argument("F").Number(key))) })
		wantText(t, lines(figureOf(t, run, "success")), "omp (told k): [5 10 20] [")
		wantText(t, markdown(t, runDocument(run)), "problems from dct.py", "The F at which success "+want, "| 15.0 (10.0 to 20.0) |")
		wantText(t, exported(t, run, "tables/summary.csv"), ",median_rel_error,problem.F,")
		wantText(t, exported(t, run, "tables/crossings.csv"), ",problem.F50,problem.F50_low,", ",15,10,20\n")
	}
}

func TestAProblemThatTakesNoKNamesNone(t *testing.T) {
	for _, rho := range [][]string{nil, {"0.1", "0.2"}} {
		run := constructed(func(s *settings.Request) {
			s.K, s.Methods, s.Problem = nil, []settings.Method{"bp"}, settings.File{Path: "bernoulli.py"}
			*s = s.WithParam("problem.rho", rho...)
		}, func(settings.Key) float64 { return reporttest.Pass })
		wantNoText(t, markdown(t, runDocument(run))+lines(figureOf(t, run, "success")), "NaN", "k = ", "default", "in theory")
		wantText(t, exported(t, run, "tables/summary.csv"), "\n,bp,8,8,")
	}
}
