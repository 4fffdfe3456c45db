package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/correction"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// The sections in this file examine the paper itself: its settings, its errors, and what
// its operator buys.

// printedRun is judged by the paper's own test, whatever test the rest of the page takes.
func (s *suite) printedRun() *summary.Run {
	if run := s.runs[settings.RunAsPrinted]; run != nil && len(run.Sources[0].Records) > 0 {
		return run.Under(testOf(settings.AsPrinted))
	}
	return nil
}

func (s *suite) protocolSection() page.Section {
	printed, paper := settings.Default(settings.Sweep, settings.AsPrinted), settings.Default(settings.Sweep, settings.Paper)
	section := page.Section{Title: "Printed settings and reconstruction"}
	section.Add(
		page.Paragraph("The paper's text does not lead to its figures, so the default protocol, named paper, is a reconstruction. It assumes the following."),
		page.List{
			fmt.Sprintf("λ is %g, where the paper prints %g. The value was chosen because it gives the picture that the paper describes, "+
				"so agreement under it is not independent confirmation, and the ranking of the methods depends on it.", paper.Lambda[0], printed.Lambda[0]),
			fmt.Sprintf("Success is %s, where the paper prints %s. Public code from the authors' group (gealachlee/ProxOperatorKit) "+
				"tests the squared error; whether it made the figures is unknown.", testOf(settings.Paper), testOf(settings.AsPrinted)),
			fmt.Sprintf("Each solve starts from zero and takes %s steps of the printed length, %s. The paper gives neither the number of steps nor its values of k.", paper.Text(settings.OptionIterations), paper.Text(settings.OptionStep)),
			"The authors have confirmed none of this.",
		},
	)
	if run := s.printedRun(); run != nil {
		section.Add(s.printedTable(run))
	}
	return section
}

// printedTable sets the printed settings beside the reconstruction, where the suite has that.
func (s *suite) printedTable(printed *summary.Run) page.Table {
	runs := []*summary.Run{printed}
	for _, name := range []string{settings.RunInter, settings.RunPaperInter} {
		if run := s.runs[name]; run != nil && run.Settings.Protocol == settings.Paper {
			runs = append(runs, run.Under(testOf(settings.Paper)))
		}
	}
	shown := table.New(append([]string{"k", "Protocol"}, entryNames(printed)...)...)
	data := table.New("k", "protocol", "method", "trials", "successes", "median_rel_error", "criterion", "threshold")
	for _, k := range printed.Settings.K {
		for _, run := range slices.DeleteFunc(slices.Clone(runs), func(run *summary.Run) bool { return !slices.Contains(run.Settings.K, k) }) {
			line := []string{strconv.Itoa(k), summary.Protocol(run.Settings)}
			for _, method := range printed.Settings.Methods {
				cell := run.Of(method).AtK(k)
				if cell.Trials() == 0 {
					line = append(line, "not run")
					continue
				}
				line = append(line, successesAndError(cell))
				data.Add(slices.Concat(table.Ints(k), table.Texts(summary.Protocol(run.Settings), string(method)), table.Ints(cell.Trials(), cell.Successes()),
					[]table.Cell{table.Float(cell.Measure(record.Error).Value), table.Text(string(run.Test.Criterion)), table.Float(run.Test.Threshold)})...)
			}
			addText(shown, line...)
		}
	}
	caption := fmt.Sprintf("Successes, and the median relative error, with full groups (inter). Each protocol is judged by its own test: %s for as-printed and %s for paper, the reconstruction.",
		testOf(settings.AsPrinted), testOf(settings.Paper))
	return page.Table{Name: "as-printed", Caption: caption, Shown: shown, Data: data}
}

func (s *suite) correctionSection() page.Section {
	printed, mended := correction.Sign()
	shift, support := correction.Shift(), correction.LargestSupport()
	return page.Section{Title: "Four corrections", Blocks: []page.Block{
		page.Paragraph("The prox of y minimises J(u), the penalty times ν plus ½‖u − y‖². Every number here was computed for this page."),
		page.Heading("1. The sign of the gradient step"),
		page.Paragraph(fmt.Sprintf("The iteration in Section 4 prints −νAᵀb where the gradient step has +νAᵀb. On min ½(x − %g)² + λ|x| with λ = %g "+
			"it ends at x = %s as printed, and at x = %s with the sign mended. Every protocol mends it.", correction.SignB, correction.SignLambda, number(printed), number(mended))),
		page.Heading("2. The shift"),
		page.Paragraph("The paper defines the shift through the scalar prox, which is zero below its threshold although the root exists there and is the one needed. " +
			worked(shift, "the printed definition")),
		page.Heading("3. The largest support is not always best"),
		page.Paragraph("The remark after Theorem 3.1 says that the largest feasible support is optimal, but every candidate must be compared. " +
			worked(support, "the largest support")),
		page.Heading("4. The printed settings"),
		page.Paragraph(s.printedFindings()),
	}}
}

// worked spells out an example in which a wrong rule misses the minimum.
func worked(e correction.Example, rule string) string {
	return fmt.Sprintf("With ν = %d, q = %s and y = %s, %s gives u = %s and J = %.6f; the minimum is J = %.6f, at u = %s.",
		correction.Nu, e.Penalty.Exponent(), vector(e.Y), rule, vector(e.Wrong.X), e.Wrong.Objective, e.Exact.Objective, vector(e.Exact.X))
}

func number(x float64) string {
	return strings.Replace(strconv.FormatFloat(x, 'g', 4, 64), "-", "−", 1)
}

func vector(x []float64) string {
	entries := make([]string, len(x))
	for i, v := range x {
		entries[i] = number(v)
	}
	return "(" + strings.Join(entries, ", ") + ")"
}

func (s *suite) printedFindings() string {
	run := s.printedRun()
	if run == nil {
		return "This folder has no results under the printed settings."
	}
	var solves, passed int
	var oracle []float64
	lowest, highest := math.NaN(), math.NaN()
	for _, cell := range run.Rows() {
		switch median := cell.Measure(record.Error).Value; {
		case cell.Method == settings.Oracle:
			oracle = append(oracle, cell.Values(record.Error)...)
		case solves == 0:
			solves, passed, lowest, highest = cell.Trials(), cell.Successes(), median, median
		default:
			solves, passed, lowest, highest = solves+cell.Trials(), passed+cell.Successes(), min(lowest, median), max(highest, median)
		}
	}
	text := fmt.Sprintf("Under the printed λ and step, %d of %s met the printed test, %s. Over the methods and k = %s the median relative error runs from %s to %s.",
		passed, count(solves, "solve"), run.Test, settings.FormatCounts(run.Settings.K), relError(lowest), relError(highest))
	sigma, noisy := run.Settings.Sigma[0], s.runs[settings.RunIntraNoisy].Settings.Sigma[0]
	if len(oracle) == 0 || sigma == 0 {
		return text
	}
	slices.Sort(oracle)
	measured := stats.Quantile(oracle, 0.5)
	passed, _ = slices.BinarySearch(oracle, run.Test.ErrorLimit()*sigma/noisy)
	return text + fmt.Sprintf(" Least squares on the true support leaves a median error of %s on the same problems, at σ = %g. That error is proportional to σ: "+
		"at the paper's σ = %g it is %s, and %d of these %d trials would meet the printed test.", relError(measured), sigma, noisy, relError(measured*noisy/sigma), passed, len(oracle))
}

// huPairs sets each exact operator against the formula of Hu et al. for the same q.
var huPairs = []struct{ exact, hu settings.Method }{{"1:1/2", "hu:1/2"}, {"1:2/3", "hu:2/3"}}

func (s *suite) huSection() page.Section {
	section := page.Section{Title: "What the exact prox buys"}
	examples := page.List{}
	for _, e := range correction.Hu() {
		examples = append(examples, worked(e, "their formula"))
	}
	section.Add(page.Paragraph("The paper shows that the "+markup.Norm("1,q")+" formula of Hu et al. (2017) is not the prox, by two examples."), examples)

	overall := table.New("Setting and penalty", "Success gained, in points", "Better")
	overallData := table.New("setting", "exact", "hu", "gain", "gain_low", "gain_high", "trials")
	var details []page.Block
	var judged *summary.Run
	for _, h := range []struct{ setting, run string }{{settings.RunInter, settings.RunHuInter}, {settings.RunIntra, settings.RunHuIntra}} {
		run := s.runs[h.run]
		if run == nil {
			continue
		}
		judged = run
		for _, pair := range huPairs {
			gain := summary.Gain(run.Of(pair.exact), run.Of(pair.hu))
			better := map[int]string{1: "the exact prox", 0: "inconclusive", -1: "Hu's formula"}[gain.Sign()]
			addText(overall, settingInWords(h.setting)+", "+typesetName(run, pair.exact), points(gain), better)
			overallData.Add(slices.Concat(table.Texts(h.setting, string(pair.exact), string(pair.hu)), estimateCells(gain.Estimate), table.Ints(gain.Trials))...)
		}
		numbers := sweepNumbers(run)
		numbers.Name, numbers.Caption = h.run, "With "+settingInWords(h.setting)+": successes out of the trials, and the median relative error."
		details = append(details, numbers)
	}
	if judged != nil {
		section.Add(page.Paragraph("It does not measure what the difference does to recovery. Here both operators solve the same problems in the same iteration."),
			page.Table{
				Name: "exact-vs-hu", Shown: overall, Data: withProtocol(overallData, judged),
				Caption: "The success rate of the exact prox minus that of Hu's formula, over the k below, with a paired 95% interval. " + judged.Terms(),
			})
		section.Add(details...)
	}
	return section
}
