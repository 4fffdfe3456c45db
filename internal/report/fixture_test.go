package report

import (
	"hash/fnv"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/reporttest"
	"grouprecover/internal/report/summary"
)

// awkwardName must stay text in every format, and is too long for a phone's line.
const awkwardName = `<b>R&D_50%</b>"{$x}"|_______________________________________________`

// plausible gives errors that rise through a transition, which moves with the method,
// m and λ, above a floor of σ.
func plausible(key settings.Key) float64 {
	hash := fnv.New32()
	_, _ = hash.Write([]byte(key.Method))
	edge := float64(key.M) / 256 * (16 + float64(hash.Sum32()%10) + 4*math.Sin(float64(key.Trial*key.K))) / (1 + key.Lambda)
	if key.Method == settings.Oracle {
		edge = math.Inf(1)
	}
	return key.Sigma*(1.2+0.1*math.Cos(float64(key.Trial))) + 1/(1+math.Exp(edge-float64(key.K)))
}

func sweepSettings(change func(*settings.Request)) settings.Request {
	s := settings.Default(settings.Sweep, settings.Paper)
	s.K, s.Trials = []int{4, 12, 20, 28}, 8
	change(&s)
	return s
}

func constructedSuite(protocol settings.Protocol) *runfolder.Suite {
	suite := &runfolder.Suite{Reproduction: settings.Reproduction{Protocol: protocol, Trials: 8, Seed: 7}, Runs: map[string]*runfolder.Run{}}
	add := func(name string, mode settings.Mode, protocol settings.Protocol, sigma float64, methods ...settings.Method) {
		s := settings.Default(mode, protocol)
		s.Name, s.K, s.Trials, s.Seed, s.Sigma, s.Methods = name, []int{1, 13, 19, 26}, 8, 7, []float64{sigma}, methods
		if mode == settings.Converge {
			s = s.WithParam("iterations", "25")
		}
		suite.Runs[name] = reporttest.Run(s, func(key settings.Key) float64 { return plausible(key) + key.Lambda/2 })
	}
	methods := settings.PaperMethods()
	if protocol == settings.Tuned {
		methods = append(methods, settings.AMP, settings.Oracle)
	}
	for i, e := range experiments {
		sigma := []float64{0.001, 0.001, 0.01}[i]
		add(e.sweep, settings.Sweep, protocol, sigma, methods...)
		add(e.convergence, settings.Converge, protocol, sigma, methods...)
		if protocol == settings.Tuned {
			add(e.paper, settings.Sweep, settings.Paper, sigma, settings.PaperMethods()...)
		}
	}
	add(settings.RunAsPrinted, settings.Sweep, settings.AsPrinted, 0.001, settings.PaperMethods()...)
	for _, name := range []string{settings.RunHuInter, settings.RunHuIntra} {
		add(name, settings.Sweep, settings.Paper, 0.001, "1:2/3", "hu:2/3", "1:1/2", "hu:1/2")
	}
	return suite
}

func saveSuite(t *testing.T, suite *runfolder.Suite, dir string) {
	t.Helper()
	for name, run := range suite.Runs {
		must(t, run.Save(filepath.Join(dir, name)))
	}
	suite.Dir = dir
	must(t, suite.SaveManifest())
}

func suiteDocument(t *testing.T, stored *runfolder.Suite) page.Document {
	t.Helper()
	s, err := newSuite(stored, summary.Test{})
	must(t, err)
	return s.document()
}

func markdown(t *testing.T, d page.Document) string {
	t.Helper()
	var out strings.Builder
	must(t, d.WriteMarkdown(&out))
	return out.String()
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	return string(data)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantText(t *testing.T, text string, wants ...string) {
	t.Helper()
	for _, want := range wants {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%.3000s", want, text)
		}
	}
}
