package report

import (
	"maps"
	"slices"
	"strings"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/report/verdict"
	"grouprecover/internal/usage"
)

// suite is a folder of `reproduce`, judged.
type suite struct {
	*runfolder.Suite
	runs   map[string]*summary.Run
	claims []verdict.Claim
}

// experiment names the runs of one of the paper's three settings.
type experiment struct {
	words              string
	figure             int // the paper's number for its convergence; its success has the next
	sweep, convergence string
	paper              string // the same problems under the paper protocol, in a tuned suite
}

var experiments = []experiment{
	{"full groups", 4, settings.RunInter, settings.RunConvergeInter, settings.RunPaperInter},
	{"half-empty groups", 6, settings.RunIntra, settings.RunConvergeIntra, settings.RunPaperIntra},
	{"half-empty groups with more noise", 8, settings.RunIntraNoisy, settings.RunConvergeIntraNoisy, settings.RunPaperIntraNoisy},
}

func (e experiment) title() string { return markup.Capitalised(e.words) + " (" + e.sweep + ")" }

const settingKey = "In inter the active groups are full, in intra half of their entries are zero, and intra-noisy adds more noise."

// settingInWords explains the name of one of the paper's settings, and returns any other as it is.
func settingInWords(name string) string {
	if i := slices.IndexFunc(experiments, func(e experiment) bool { return e.sweep == name }); i >= 0 {
		return experiments[i].words
	}
	return name
}

func asTyped(name string) string { return name }

// spell describes a comparison with the names that commands use, and typeset does for the page.
func (s *suite) spell(c verdict.Comparison) string {
	return c.Describe(func(m settings.Method) string { return spelling(s.main(), m) }, asTyped)
}

func (s *suite) typeset(c verdict.Comparison) string {
	return c.Describe(func(m settings.Method) string { return typesetName(s.main(), m) }, settingInWords)
}

func newSuite(folder *runfolder.Suite, test summary.Test) (*suite, error) {
	for _, e := range experiments {
		for _, need := range []struct {
			name string
			mode settings.Mode
		}{{e.sweep, settings.Sweep}, {e.convergence, settings.Converge}} {
			if run := folder.Runs[need.name]; run == nil || run.Settings.Mode != need.mode || run.Settings.Protocol != folder.Protocol {
				return nil, usage.Errorf("%s is damaged: it has no %s run named %s under the protocol %s; run reproduce again",
					folder.Dir, need.mode, need.name, folder.Protocol)
			}
		}
	}
	s := &suite{Suite: folder, runs: map[string]*summary.Run{}}
	for name, run := range folder.Runs {
		s.runs[name] = summary.New(run).Under(test)
		if err := checkTest(s.runs[name], test); err != nil {
			return nil, err
		}
	}
	s.claims = verdict.Judge(verdict.Evidence{
		Inter: s.main(), Intra: s.runs[settings.RunIntra], IntraNoisy: s.runs[settings.RunIntraNoisy],
		Convergence: s.runs[settings.RunConvergeInter],
	})
	return s, nil
}

// main is the run whose protocol and test the verdicts are under.
func (s *suite) main() *summary.Run { return s.runs[settings.RunInter] }

func (s *suite) names() []string { return slices.Sorted(maps.Keys(s.runs)) }

// standing says what the verdicts are verdicts on.
func (s *suite) standing() string {
	switch s.Protocol {
	case settings.Tuned:
		return "The paper's claims, put to this project's own solver. These verdicts are not a reproduction of the paper."
	case settings.Neutral:
		return "The paper's claims, under its own printed test and a λ that was not fitted to its pictures."
	case settings.AsPrinted:
		return "The paper's claims, under its printed settings."
	}
	return "The paper's claims, under the reconstruction."
}

func (s *suite) warnings() (all []string) {
	for _, name := range s.names() {
		run := s.runs[name]
		found := append(eachSource(run, incomplete), divergence(run))
		if slices.ContainsFunc(experiments, func(e experiment) bool { return e.sweep == name }) {
			found = warnings(run, nil) // the noise floor matters where a verdict rests on it
		}
		for _, warning := range found {
			if warning != "" {
				all = append(all, name+": "+warning)
			}
		}
	}
	return all
}

// unjudged says which claims the runs cannot decide however many trials they have, and why.
func (s *suite) unjudged() (sentences []string) {
	for _, claim := range s.claims {
		if claim.Hindrances != nil {
			sentences = append(sentences, claim.ID+" cannot be judged "+strings.Join(claim.Hindrances, ", nor "))
		}
	}
	if s.Protocol == settings.Neutral {
		sentences = append(sentences, "C1 looks at the first iterations, where λ is still far above its final value, so here it compares how each penalty bears a large λ")
	}
	return sentences
}
