package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/correction"
	"grouprecover/internal/report/figure"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
	"grouprecover/internal/report/verdict"
)

const citation = "Lin, Chen, Feng and Liu, “Computing the proximal operator of the q-th power of the ℓ1,q-norm for group sparsity”, arXiv:2409.14156"

// document is the page of a reproduction.
func (s *suite) document() page.Document {
	title := "Which of the paper's claims hold?"
	if s.Protocol == settings.Tuned {
		title = "Group-sparse recovery under the tuned protocol"
	}
	sections := []page.Section{
		s.verdictSection(), s.recoverySection(), s.tunedSection(), s.experimentSection(), operatorSection(),
		s.protocolSection(), s.correctionSection(), s.huSection(), s.provenanceSection(),
	}
	return page.Document{
		Title:    title,
		Subtitle: "The experiments of " + citation + ", run by grouprecover, an independent implementation.",
		Sections: slices.DeleteFunc(sections, func(section page.Section) bool { return section.Blocks == nil }),
	}
}

func (s *suite) verdictSection() page.Section {
	shown := table.New("Claim", "Verdict", "The paper says", "Weakest comparison", "Effect (95% interval)")
	for _, claim := range s.claims {
		weakest := claim.Weakest()
		words := table.Texts(claim.ID, claim.Outcome().String(), claim.Statement, s.typeset(weakest))
		shown.Add(append(words, table.Spelt(effect(claim.Measure, weakest)))...)
	}
	section := page.Section{Title: "Verdicts"}
	section.Add(page.Table{Name: "verdicts", Caption: s.standing() + " " + effectKey + " " + s.main().Terms(), Shown: shown, Data: s.verdictData()})
	warnings := s.unjudged()
	for _, warning := range s.warnings() {
		warnings = append(warnings, "in the run "+warning)
	}
	if s.Quick {
		warnings = append(warnings, fmt.Sprintf("this is a quick run, with %s at each k of a coarse grid; a full run may decide otherwise", count(s.Trials, "trial")))
	}
	section.Add(cautions(s.main(), append(warnings, outdated(slices.Collect(maps.Values(s.runs))...)...))...)
	section.Add(s.successFigure(experiments[0]))
	for _, claim := range s.claims {
		section.Add(page.Fold{Title: fmt.Sprintf("The comparisons of %s: %s", claim.ID, tally(claim)), Blocks: []page.Block{s.comparisonTable(claim)}})
	}
	section.Add(page.Fold{Title: "How a verdict is reached", Blocks: []page.Block{page.Paragraph(fmt.Sprintf(
		"A comparison holds if its whole 95%% interval lies above zero, and fails if it lies below. "+
			"A claim holds if all its comparisons do, fails if any fails, and is otherwise inconclusive, as it always is with fewer than %d trials. "+
			"Differences are paired by trial, and the intervals are not widened for the number of comparisons.", stats.MinTrials))}})
	return section
}

func (s *suite) comparisonTable(claim verdict.Claim) page.Table {
	shown := table.New("Comparison", "Effect (95% interval)", "Outcome")
	data := table.New("claim", "favourite", "rival", "scope", "outcome", "effect", "effect_low", "effect_high", "measure", "trials")
	for _, c := range claim.Comparisons {
		addText(shown, s.typeset(c), effect(claim.Measure, c), c.Outcome().String())
		data.Add(slices.Concat(table.Texts(claim.ID, string(c.Favourite), string(c.Rival), c.Scope(asTyped), c.Outcome().String()),
			estimateCells(c.Estimate), table.Texts(string(claim.Measure)), table.Ints(c.Trials))...)
	}
	unit := " Effects are in percentage points."
	if claim.Measure == verdict.ErrorSaved {
		unit = " The effect is the error saved."
	}
	return page.Table{Name: "claim-" + claim.ID, Caption: claim.Statement + " " + claim.Test + unit, Shown: shown, Data: withProtocol(data, s.main())}
}

// numbered gives a figure the paper's number.
func numbered(n int, subject string, f figure.Figure) page.Figure {
	return page.Figure{Name: "figure" + strconv.Itoa(n), Caption: fmt.Sprintf("Figure %d. %s%s", n, subject, f.Caption), Figure: f.Figure}
}

func operatorSection() page.Section {
	section := page.Section{Title: "The operator"}
	section.Add(numbered(1, "", figure.Cases()))
	for i, example := range correction.Hu() {
		section.Add(numbered(2+i, "", figure.Envelope(example.Penalty, example.Y)))
	}
	return section
}

// subject starts the caption of one of the experiment's figures.
func (s *suite) subject(e experiment) string {
	return fmt.Sprintf("%s, σ = %g. ", e.title(), s.runs[e.sweep].Settings.Sigma[0])
}

func (s *suite) successFigure(e experiment) page.Figure {
	return numbered(e.figure+1, s.subject(e), figure.Success(s.runs[e.sweep])[0])
}

// recoverySection follows Figure 5, which stands with the verdicts so that a curve is on the first screen.
func (s *suite) recoverySection() page.Section {
	return page.Section{Title: "Recovery against sparsity", Blocks: []page.Block{
		s.successFigure(experiments[1]), s.crossingTable(),
		page.Paragraph(methodKey + " A problem has k active groups. " + settingKey),
	}}
}

func (s *suite) experimentSection() page.Section {
	section := page.Section{Title: "More noise, and convergence"}
	section.Add(s.successFigure(experiments[2]))
	for _, e := range experiments {
		section.Add(numbered(e.figure, s.subject(e), figure.Convergence(s.runs[e.convergence])[0]))
	}
	return section
}

// crossingTable ranks the methods in each setting, and lists them in the order of the first.
func (s *suite) crossingTable() page.Table {
	shown := &table.Table{Columns: []string{"Method"}, Span: table.Span{Text: "Rank: k at 50% success", Columns: len(experiments)}, Width: table.OneColumn}
	var runs []*summary.Run
	var methods []settings.Method
	texts := map[settings.Method][]string{}
	for i, e := range experiments {
		run := s.runs[e.sweep]
		runs, shown.Columns = append(runs, run), append(shown.Columns, e.title())
		for _, place := range run.All().Standings(settings.DimK) {
			if texts[place.Method] == nil {
				methods, texts[place.Method] = append(methods, place.Method), slices.Repeat([]string{absent}, len(experiments))
			}
			texts[place.Method][i] = rank(place) + ": " + crossing(place.Subset, settings.DimK)
		}
	}
	for _, method := range methods {
		addText(shown, append([]string{typesetName(s.main(), method)}, texts[method]...)...)
	}
	return page.Table{Name: "crossings", Caption: crossingCaption(s.main()) + " Its rank stands before it." + starKey + " " + s.main().Terms(), Shown: shown, Data: crossingData(runs...)}
}

// tunedSection sets tuned beside paper, on the same problems and under tuned's test.
func (s *suite) tunedSection() page.Section {
	section := page.Section{Title: "Tuned against the reconstruction"}
	shown := table.New("Setting", "Penalty", "k at 50%: paper", "k at 50%: tuned (search + refit)", "Success gained, in points")
	data := table.New("setting", "method", "paper_k50", "paper_k50_low", "paper_k50_high", "tuned_k50", "tuned_k50_low", "tuned_k50_high", "gain", "gain_low", "gain_high")
	var panels []figure.Pair
	for _, e := range experiments {
		if s.Protocol != settings.Tuned || s.runs[e.paper] == nil {
			continue
		}
		tuned := s.runs[e.sweep]
		paper := s.runs[e.paper].Under(tuned.Test)
		panels = append(panels, figure.Pair{Title: e.words, Name: e.sweep, Paper: paper, Tuned: tuned})
		for _, method := range settings.PaperMethods() {
			before, after := paper.Of(method), tuned.Of(method)
			gain := summary.Gain(after, before)
			addText(shown, e.words, typesetName(paper, method), crossing(before, settings.DimK), crossing(after, settings.DimK), points(gain))
			data.Add(slices.Concat(table.Texts(e.sweep, string(method)), estimateCells(before.Crossing(settings.DimK)), estimateCells(after.Crossing(settings.DimK)), estimateCells(gain.Estimate))...)
		}
	}
	if panels == nil {
		return section
	}
	success, finalError := figure.SideBySide("tuned-vs-paper", "The paper protocol beside tuned", panels)
	section.Add(
		page.Paragraph(fmt.Sprintf("Both protocols solved the same problems, and here both are judged by one test, %s. "+
			"The paper protocol is a reconstruction that was chosen for %s, and its fixed λ biases every answer, so read the errors beside the rates. "+
			"Two references stand beside the penalties: oracle is least squares on the true support, which shows the noise floor, "+
			"and amp is approximate message passing, which relies on a Gaussian-like matrix.", s.main().Test, testOf(settings.Paper))),
		page.Table{
			Name: "tuned-vs-paper", Shown: shown, Data: withProtocol(data, s.main()),
			Caption: fmt.Sprintf("Tuned against paper under %s, with 95%% intervals. The gain is paired, over the k that both ran.", s.main().Test),
		},
		success, finalError,
	)
	return section
}

func testOf(protocol settings.Protocol) summary.Test {
	return summary.TestOf(settings.Default(settings.Sweep, protocol))
}

func (s *suite) provenanceSection() page.Section {
	t := table.New("Run", "Protocol", "intra", "σ", "k", "Trials", "Methods")
	var versions, kernels []string
	for _, name := range s.names() {
		run := s.runs[name]
		point := run.Settings.Points()[0]
		addText(t, name, summary.Protocol(run.Settings), fmt.Sprint(point.Intra), fmt.Sprint(point.Sigma), settings.FormatCounts(run.Settings.K),
			strconv.Itoa(run.Settings.Trials), strings.Join(settings.Names(run.Settings.Methods), ", "))
		versions, kernels = summary.Add(versions, run.Sources[0].Version), summary.Add(kernels, run.Sources[0].Kernel)
	}
	main := s.main().Settings.Points()[0]
	return page.Section{Title: "What was run", Blocks: []page.Block{
		page.Paragraph(fmt.Sprintf("A is %d × %d, %s, with unit columns that fall at random into %d groups of %d. Of these k are active, with "+
			"standard normal entries, and b is A times that signal plus Gaussian noise of standard deviation σ. Within a run every method sees the same problems. "+
			"The seed is %d, the program version %s and the kernel %s.",
			main.M, main.GroupCount*main.GroupSize, main.MatrixKind, main.GroupCount, main.GroupSize, s.Seed, summary.List(versions), summary.List(kernels))),
		page.Table{Name: "runs", Caption: "The runs, each stored in a folder of its name. The column intra is the non-zero share of an active group.", Shown: t},
		page.Paragraph("This command repeats them all:"), page.Command(s.Command()),
	}}
}
