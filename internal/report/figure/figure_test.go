package figure

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/prox"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/synth"
)

func layers[L chart.Layer](p chart.Panel) (found []L) {
	for _, layer := range p.Layers {
		if l, ok := layer.(L); ok {
			found = append(found, l)
		}
	}
	return found
}

func near(got, want []float64) bool {
	return slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 || math.IsNaN(a) && math.IsNaN(b) })
}

func TestZeroRegionsOfTheExtremeExponents(t *testing.T) {
	panels := Cases().Panels
	disc, square := layers[chart.Line](panels[1])[0], layers[chart.Line](panels[2])[0]
	for i := range disc.X {
		if got := []float64{math.Hypot(disc.X[i], disc.Y[i]), max(square.X[i], square.Y[i])}; !near(got, []float64{math.Sqrt2, 1}) {
			t.Fatalf("point %d: ‖y‖₂ for q = 0 and ‖y‖∞ for q = 1 are %v", i, got)
		}
	}
}

func TestMarkedTiesAreThePapers(t *testing.T) {
	rho := math.Pow(2.0/3, 0.75)
	for q, want := range map[float64]struct{ c, corner, diagonal float64 }{
		1.0 / 2: {1.5, 0.5, 3 / math.Pow(2, 4.0/3)},
		2.0 / 3: {2 * rho, rho, math.Pow(2, 1.5) / math.Pow(3, 0.75)},
	} {
		ties := layers[chart.Points](Envelope(prox.Power{P: 1, Q: q}, []float64{1, 1}).Panels[2])[0]
		if !near(ties.X, []float64{want.c, want.c, want.diagonal}) || !near(ties.Y, []float64{0, want.corner, want.diagonal}) {
			t.Errorf("q = %g: ties at %v, %v; want %+v", q, ties.X, ties.Y, want)
		}
	}
}

func TestEnvelopeContoursAgreeWithASearch(t *testing.T) {
	p := prox.Power{P: 1, Q: 0.5}
	for _, level := range layers[chart.Level](Envelope(p, []float64{1, 1}).Panels[1]) {
		y, least := []float64{level.X[17], level.Y[17]}, math.Inf(1)
		for i := range 201 {
			for j := range 201 {
				least = min(least, p.Objective([]float64{y[0] * float64(i) / 200, y[1] * float64(j) / 200}, y, 1))
			}
		}
		if math.Abs(least-level.Value) > 1e-3 {
			t.Errorf("the envelope at %v is %g, but the contour there is %g", y, least, level.Value)
		}
	}
}

// grid succeeds up to k = m/16.
func grid(change func(*settings.Request)) *summary.Run {
	s := settings.Default(settings.Sweep, settings.Paper)
	s.K, s.Trials, s.Methods = []int{4, 8, 12}, 10, []settings.Method{"2:1", "1:1/2"}
	change(&s)
	return summary.New(reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(key.K <= key.M/16) }))
}

func named(t *testing.T, run *summary.Run, name string) Figure {
	t.Helper()
	for _, f := range OfRun(run, nil) {
		if f.Name == name {
			return f
		}
	}
	t.Fatalf("no figure %s", name)
	return Figure{}
}

func TestFiguresOfAGrid(t *testing.T) {
	for want, change := range map[string]func(*settings.Request){
		"[success:1 error:1 nmse:1 support:1]":                                                            func(*settings.Request) {},
		"[success:1 error:1 nmse:1 time:1]":                                                               func(s *settings.Request) { s.Criterion, s.Timing = settings.Support, true },
		"[success:3 error:3 nmse:3 support:3 error-by-lambda:1 trend:1]":                                  func(s *settings.Request) { s.Lambda = []float64{0.01, 0.1, 1} },
		"[success:1 error:1 nmse:1 support:1 trend:1]":                                                    func(s *settings.Request) { s.K, s.M = []int{4}, []int{64, 128} },
		"[phase-contours:1 success:2 error:2 nmse:2 support:2 phase-2-1-map:1 phase-1-1_2-map:1 trend:1]": func(s *settings.Request) { s.M = []int{64, 128} },
		"[success:12 success-2:4 error:12 error-2:4 nmse:12 support:12 support-2:4 error-by-lambda:4 trend:4]": func(s *settings.Request) {
			s.Sigma, s.Lambda = []float64{0, 1, 2, 3}, []float64{1, 2, 3, 4}
		},
	} {
		var got []string
		for _, f := range OfRun(grid(change), nil) {
			got = append(got, fmt.Sprintf("%s:%d", f.Name, len(f.Panels)))
		}
		if fmt.Sprint(got) != want {
			t.Errorf("figures and their panels: %v, want %s", got, want)
		}
	}
}

func TestWithOneKTheSettingIsTheAbscissa(t *testing.T) {
	for want, change := range map[string]func(*settings.Request){
		"SNR (dB) [] [1 10 40] in 2":            func(s *settings.Request) { s.Sigma, s.SNR, s.Lambda = nil, []float64{1, 10, 40}, []float64{0.1, 1} },
		"log Noise level σ [] [0.001 0.1] in 1": func(s *settings.Request) { s.Sigma = []float64{0.001, 0.1} },
		"signal [gaussian sign] [0 1] in 1":     func(s *settings.Request) { s.Signal = []synth.Signal{"gaussian", "sign"} },
		"Measurements " + chart.Italic("m") + " [] [64 128] in 2": func(s *settings.Request) {
			s.M, s.MatrixKind = []int{64, 128}, []synth.Kind{"dct", "gaussian"}
		},
	} {
		run := grid(func(s *settings.Request) { s.K, s.Timing = []int{4}, true; change(s) })
		for _, name := range []string{"success", "error", "support", "time"} {
			panels := named(t, run, name).Panels
			x := panels[0].X
			got := fmt.Sprint(x.Label, " ", x.Words, layers[chart.Line](panels[0])[0].X, " in ", len(panels))
			if x.Log {
				got = "log " + got
			}
			if got != want {
				t.Errorf("%s is against %s, want %s", name, got, want)
			}
		}
	}
}

func TestPhaseDiagram(t *testing.T) {
	run := grid(func(s *settings.Request) { s.M = []int{32, 64, 128, 256} })
	if contour := layers[chart.Line](named(t, run, "phase-contours").Panels[0])[0]; !near(contour.Y, []float64{math.NaN(), 6, 10, math.NaN()}) {
		t.Errorf("the contour is %v at m = %v", contour.Y, contour.X)
	}
	if got := fmt.Sprint(layers[chart.Cells](named(t, run, "phase-2-1-map").Panels[0])[0].Values); got != "[[0 1 1 1] [0 0 1 1] [0 0 0 1]]" {
		t.Errorf("the rates are %s", got)
	}
}

func TestTheoryIsMarkedOnlyWhereItApplies(t *testing.T) {
	withBP := func(change func(*settings.Request)) *summary.Run {
		return grid(func(s *settings.Request) { s.K, s.Methods = []int{4, 20}, []settings.Method{"2:1", "bp"}; change(s) })
	}
	marked := func(change func(*settings.Request)) []chart.Rule {
		return layers[chart.Rule](Success(withBP(change))[0].Panels[0])
	}
	if rules := marked(func(*settings.Request) {}); len(rules) != 1 || math.Abs(128*rules[0].At-14.67) > 0.005 {
		t.Errorf("at the paper's shape the marks are %+v", rules)
	}
	// At m = 128, with 128 groups of 4, the transition is at k = 13.14.
	if rules := marked(func(s *settings.Request) { s.K, s.M, s.GroupSize = []int{13}, []int{64, 256}, []int{4} }); len(rules) != 1 || rules[0].At != 127 {
		t.Errorf("against m the marks are %+v", rules)
	}
	for name, change := range map[string]func(*settings.Request){
		"no bp":         func(s *settings.Request) { s.Methods = s.Methods[:1] },
		"half-empty":    func(s *settings.Request) { s.Intra = []float64{0.5} },
		"dct":           func(s *settings.Request) { s.MatrixKind = []synth.Kind{"dct"} },
		"complex":       func(s *settings.Request) { s.Complex = true },
		"vectors":       func(s *settings.Request) { s.Vectors = []int{2} },
		"by support":    func(s *settings.Request) { s.Criterion = settings.Support },
		"not sparse":    func(s *settings.Request) { s.Signal = []synth.Signal{"decay:2"} },
		"out of range":  func(s *settings.Request) { s.K = []int{2, 4} },
		"against noise": func(s *settings.Request) { s.K, s.Sigma = []int{4}, []float64{1, 100} },
	} {
		if rules := marked(change); rules != nil {
			t.Errorf("%s: marked %+v", name, rules)
		}
	}
	phase := withBP(func(s *settings.Request) { s.M = []int{64, 256} })
	for name, lines := range map[string]int{"phase-contours": 3, "phase-bp-map": 2} {
		all := layers[chart.Line](named(t, phase, name).Panels[0])
		if last := all[len(all)-1]; len(all) != lines || last.Label != "bp in theory" || math.Abs(last.Y[len(last.Y)-1]-14.67) > 0.005 {
			t.Errorf("%s ends with %+v", name, last)
		}
	}
}

func TestLegendsNameWhatRan(t *testing.T) {
	legend := func(p chart.Panel) (labels []string) {
		for _, line := range layers[chart.Line](p) {
			labels = append(labels, chart.Plain(line.Label))
		}
		return labels
	}
	run := func(protocol settings.Protocol) *summary.Run {
		return grid(func(s *settings.Request) {
			s.Protocol, s.Methods = protocol, []settings.Method{"2:1", "mine", settings.Oracle}
			s.Solvers = []settings.Solver{{File: settings.File{Name: "mine"}, ToldK: true, ToldSigma: true}}
		})
	}
	paper, tuned := run(settings.Paper), run(settings.Tuned)
	both, _ := SideBySide("", "", []Pair{{"", "inter", paper, tuned}})
	for want, panel := range map[string]chart.Panel{
		"ℓ2,1": Success(paper)[0].Panels[0], "ℓ2,1 search + refit": Success(tuned)[0].Panels[0], "ℓ2,1 (if tuned: search + refit)": both.Panels[1],
	} {
		if got := legend(panel); !slices.Equal(got, []string{want, "mine (told k and σ)", "oracle (told the support)"}) {
			t.Errorf("the legend is %q, and should start with %q", got, want)
		}
	}
}

func TestSuccessIsAgainstSparsityLevel(t *testing.T) {
	line := layers[chart.Line](Success(grid(func(s *settings.Request) { s.M = []int{128} }))[0].Panels[0])[1]
	if !near(line.X, []float64{4.0 / 128, 8.0 / 128, 12.0 / 128}) || !near(line.Y, []float64{1, 1, 0}) || line.Low[0] >= 1 || line.High[2] <= 0 {
		t.Errorf("got %+v", line)
	}
}

func TestLongTracesKeepTheirStartAndEnd(t *testing.T) {
	run := grid(func(s *settings.Request) {
		*s = s.WithParam("iterations", "9999")
		s.Mode, s.Trials = settings.Converge, 1
	})
	line := layers[chart.Line](Convergence(run)[0].Panels[0])[0]
	if last := len(line.X) - 1; line.X[0] != 1 || line.X[999] != 1000 || line.X[last] != 9999 || line.Y[last] != reporttest.Pass || last > 3000 {
		t.Errorf("%d points, from iteration %g to %g", last+1, line.X[0], line.X[last])
	}
}

func looksAmong(methods ...settings.Method) map[settings.Method]chart.Style {
	isOwn := map[settings.Method]bool{}
	for _, m := range methods {
		isOwn[m] = m == "mine"
	}
	return methodLooks(isOwn)
}

func TestAMethodHasOneLookAndLabelHoweverItIsSpelt(t *testing.T) {
	drawn := func(method settings.Method, c ...string) chart.Line {
		return layers[chart.Line](Success(grid(func(s *settings.Request) {
			*s = s.WithParam(string(method)+".c", c...)
			s.Methods = []settings.Method{method}
		}))[0].Panels[0])[0]
	}
	for member, lines := range map[settings.Method][]chart.Line{
		"2:log:0.3": {drawn("2:log", "0.3"), drawn("2:log", "0.3", "1")}, "2:log:1": {drawn("2:log")}, "mcp:3": {drawn("2:mcp", "3")},
	} {
		for _, got := range lines {
			if want := drawn(member); got.Label != want.Label || !reflect.DeepEqual(got.Style, want.Style) {
				t.Errorf("%s is %s in %v, and %s is %s in %v", member, want.Label, want.Style, got.Name, got.Label, got.Style)
			}
		}
	}
}

func TestAnyDimensionCanBeXSeriesOrPanel(t *testing.T) {
	run := grid(func(s *settings.Request) { s.M, s.Lambda, s.Methods = []int{64, 128}, []float64{1, 2}, s.Methods[:1] })
	for want, roles := range map[string][2]string{
		"(a) m = 64, λ = 1 of 4: ℓ2,1 [4 8 12] [1 0 0]":  {"", ""},
		"(a) λ = 1, k = 4 of 6: ℓ2,1 [64 128] [1 1]":     {"m", ""},
		"(a) ℓ2,1, λ = 1 of 2: m = 128 [4 8 12] [1 1 0]": {"k", "m"},
		"(a) ℓ2,1, λ = 1 of 2: k = 12 [64 128] [0 0]":    {"m", "k"},
		"(a) ℓ2,1, k = 4 of 3: m = 128 [1 2] [1 1]":      {"lambda", "m"},
		"(a) ℓ2,1, m = 64 of 2: λ = 2 [4 8 12] [1 0 0]":  {"", "lambda"},
	} {
		view := run.View
		view.X, view.Series = roles[0], roles[1]
		panels := Success(run.Through(view))[0].Panels
		lines := layers[chart.Line](panels[0])
		last := lines[len(lines)-1]
		if got := chart.Plain(fmt.Sprint(panels[0].Title, " of ", len(panels), ": ", last.Label, " ", last.X, last.Y)); got != want {
			t.Errorf("x and series %q give %s, want %s", roles, got, want)
		}
	}
}

func TestEachMethodLooksDifferent(t *testing.T) {
	dozen := append(settings.PaperMethods(), "sgl:0.5", "mcp:3", "omp", "sp", "htp", "bp", "sbl", "mine")
	var many []settings.Method
	for _, known := range knownLooks {
		many = append(many, known.method)
	}
	for i := range 12 {
		many = append(many, settings.Method(fmt.Sprintf("2:0.%d1", i)))
	}
	for name, c := range map[string]struct {
		methods []settings.Method
		seen    func(chart.Style) string
	}{
		"marker":       {dozen, func(s chart.Style) string { return fmt.Sprint(s.Marker, s.Hollow) }},
		"colour":       {dozen[2:], func(s chart.Style) string { return fmt.Sprint(s.Color) }},
		"look in grey": {many, func(s chart.Style) string { return fmt.Sprint(s.Marker, s.Hollow, s.Dash) }},
	} {
		owners := map[string]settings.Method{}
		for m, style := range looksAmong(c.methods...) {
			if other, ok := owners[c.seen(style)]; ok {
				t.Errorf("%s and %s have one %s", m, other, name)
			}
			owners[c.seen(style)] = m
		}
	}
}

func TestAMethodKeepsItsColourAndMarker(t *testing.T) {
	for m, among := range looksAmong("2:1", "1:1/2", "omp", "bp", "mine", "sbl", "oracle") {
		alone := looksAmong(m)[m]
		if alone.Color != among.Color || alone.Marker != among.Marker || alone.Hollow != among.Hollow {
			t.Errorf("%s is %+v alone, and %+v among others", m, alone, among)
		}
	}
}

func TestAnUntimedMethodIsNotNamedAgainstTime(t *testing.T) {
	s := settings.Default(settings.Converge, settings.Paper).WithParam("iterations", "5")
	s.K, s.Trials, s.Methods, s.Timing = []int{4}, 1, []settings.Method{"2:1", "1:1/2"}, true
	run := reporttest.Run(s, func(settings.Key) float64 { return reporttest.Pass })
	run.Records[0].Seconds, run.Records[0].Clock = 0, nil
	if lines := layers[chart.Line](named(t, summary.New(run), "convergence-time").Panels[0]); len(lines) != 1 {
		t.Errorf("got %d lines, want the one that was timed", len(lines))
	}
}

func TestTwoFormulasOfOneNameHaveTwoColors(t *testing.T) {
	typed := func(definition string) *runfolder.Run {
		s := settings.Default(settings.Sweep, settings.Paper)
		s.K, s.Trials, s.Shapes, s.Methods = []int{1}, 1, []string{definition}, []settings.Method{"1:e:1"}
		s.Name = definition
		return reporttest.Run(s, func(settings.Key) float64 { return reporttest.Pass })
	}
	run, err := summary.Join(typed("e=erf(t)"), typed("e=sqrt(t)"))
	if err != nil {
		t.Fatal(err)
	}
	a, b := Looks(run)(run.Entries[0]).Color, Looks(run)(run.Entries[1]).Color
	if a == b || !slices.Contains(chart.Palette, a) || !slices.Contains(chart.Palette, b) {
		t.Errorf("the colours are %v and %v", a, b)
	}
}
