package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/markup"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report/page"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// spreadTable is what papers print: the mean and the standard deviation by k and method.
func spreadTable(run *summary.Run, m record.Measure) page.Table {
	mean := func(r row) float64 { mean, _ := r.Spread(m); return mean }
	var means []float64
	for _, r := range run.Rows() {
		means = append(means, mean(r))
	}
	n := notationFor(m, means)
	isBest := bestMeans(run, m)
	shown, constants := byCell(run, markup.Capitalised(summary.WithUnit(m.Label, n.unit)), func(r row) table.Cell {
		if isBest(r) {
			return table.Spelt(markup.Bold(n.spell(r, m)))
		}
		return table.Spelt(n.spell(r, m))
	})
	if len(run.Axes) == 0 && run.Derived == nil && run.K != nil && len(shown.Rows) < len(run.Entries) {
		shown = transposed(shown)
	}
	data := table.Of(run.Rows(), []column{
		kColumn, methodColumn, trialsColumn, floatColumn("mean_"+m.Stem, mean),
		floatColumn("sd_"+m.Stem, func(r row) float64 { _, deviation := r.Spread(m); return deviation }),
		floatColumn("median_"+m.Stem, func(r row) float64 { return stats.Quartiles(r.Values(m)).Value }),
		table.NewColumn("best", table.Bool, isBest),
	}, valueColumns(cellDimensions(run), asStored), protocolColumns, []column{toldColumn, paramsColumn}, sourceColumns(run),
		table.If(m.Statistic == record.Pooled, measureColumn(m)))

	subject := summary.Joined(", in ", m.Subject, n.unit)
	caption := "Mean ± standard deviation of the " + subject + ". The best mean is bold, however small its lead."
	if m.Statistic == record.Rate {
		caption = markup.Capitalised(subject) + ". The best is bold, however small its lead."
	}
	if run.HasBuiltIn(settings.Oracle) {
		caption += " The oracle does not compete."
	}
	if m.Name == record.Time.Name {
		caption = summary.Joined(" ", caption, run.TimingNote())
	}
	return runTable(run, page.Table{Name: m.Name, Caption: caption + constants, Shown: shown, Data: data})
}

// bestMeans returns the test of whether no other entry has a better mean at a cell's point and k,
// to three digits. The oracle is a reference and does not compete, and where all are equal
// none is best.
func bestMeans(run *summary.Run, m record.Measure) func(row) bool {
	score := func(r row) (mean float64, competes bool) {
		if mean, _ = r.Spread(m); !m.Rises {
			mean = -mean
		}
		return threeDigits(mean), !math.IsNaN(mean) && run.Row(r.Entry).Told&solver.Support == 0
	}
	dimensions, rivals := run.RowDimensions(), map[string][]float64{}
	for _, r := range run.Rows() {
		if x, competes := score(r); competes {
			at := r.Describe(dimensions...)
			rivals[at] = append(rivals[at], x)
		}
	}
	return func(r row) bool {
		x, competes := score(r)
		all := rivals[r.Describe(dimensions...)]
		return competes && x == slices.Max(all) && x != slices.Min(all)
	}
}

// threeDigits rounds to three digits, or from 100 on to a whole number.
func threeDigits(x float64) float64 {
	if size := math.Abs(x); size >= 100 && size < 1e6 {
		return math.Round(x)
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return rounded
}

// notation is how a table writes all its numbers, so that they have one unit and as many decimals.
type notation struct {
	scale        float64
	unit         string
	decimals     int
	isScientific bool // each mean has its own power of ten
}

// notationFor gives the largest of some means three digits, and the smallest at least two.
func notationFor(m record.Measure, means []float64) notation {
	n := notation{scale: 1, unit: m.Unit, decimals: 1}
	means = slices.DeleteFunc(means, func(x float64) bool { return !(x > 0) || math.IsInf(x, 0) })
	switch {
	case m.Statistic == record.Rate:
		return notation{scale: 100, unit: "%", decimals: 1}
	case m.Unit == "dB" || len(means) == 0:
		return n
	case m.Unit == "s" && slices.Max(means) < 10:
		n.scale, n.unit = 1000, "ms"
	}
	largest, smallest := exponent(n.scale*slices.Max(means)), exponent(n.scale*slices.Min(means))
	if decimals := max(2-largest, 1-smallest, 0); decimals <= 4 && largest+decimals <= 5 {
		n.decimals = decimals
	} else {
		n.isScientific = true
	}
	return n
}

func exponent(x float64) int { return int(math.Floor(math.Log10(math.Abs(x)))) }

// spell writes a cell's mean and deviation, as in 12.3 ± 0.4 and (1.2±0.4)×10⁻³.
func (n notation) spell(r row, m record.Measure) string {
	mean, deviation := r.Spread(m)
	switch {
	case math.IsInf(mean, 0) && r.Failed() > 0:
		return strconv.Itoa(r.Failed()) + " failed"
	case math.IsInf(mean, 0) && r.Diverged() > 0:
		return strconv.Itoa(r.Diverged()) + " diverged"
	case math.IsInf(mean, 0): // the logarithm of an error of 0
		return strconv.Itoa(r.Count(func(r record.Record) bool { return r.RelError == 0 })) + " exact"
	case math.IsNaN(mean) && r.Failed()+r.Diverged() > 0:
		return "no answer"
	case math.IsNaN(mean):
		return "–"
	}
	scale, format, power := n.scale, "%.*f ± %.*f", ""
	if n.isScientific && mean != 0 {
		e := exponent(scale * mean * 1.005) // 9.96 rounds to 10
		scale, format, power = scale/math.Pow10(e), "(%.*f±%.*f)", "×10"+markup.Sup(strconv.Itoa(e))
	}
	text := fmt.Sprintf(format, n.decimals, scale*mean, n.decimals, scale*deviation)
	if math.IsNaN(deviation) || m.Statistic == record.Rate { // one trial has no deviation
		text = fmt.Sprintf("%.*f", n.decimals, scale*mean)
	}
	return strings.ReplaceAll(text+power, "-", "−")
}

// byCell is a table with a row for each point and k, and under one header a column for each entry.
// It also returns the sentence on the columns that it leaves out, since they never change.
func byCell(run *summary.Run, header string, spell func(row) table.Cell) (t *table.Table, constants string) {
	dimensions := run.RowDimensions()
	points := run.All().By(dimensions...)
	leading, constants := changing(points, headedColumns(dimensions...))
	t = byEntry(run, points, leading, func(point row, cells []table.Cell) {
		for _, series := range point.Series() {
			cells[series.Column()] = spell(series)
		}
	})
	t.Span = table.Span{Text: header, Columns: len(run.Entries)}
	return t, constants
}

// transposed turns a table of byCell whose only leading column is k, so that it is narrower.
func transposed(byK *table.Table) *table.Table {
	t := table.New("Method")
	t.Span = table.Span{Text: byK.Span.Text, Columns: len(byK.Rows)}
	for _, cells := range byK.Rows {
		t.Columns = append(t.Columns, "k = "+cells[0].String())
	}
	for j, name := range byK.Columns[1:] {
		line := table.Texts(name)
		for _, cells := range byK.Rows {
			line = append(line, cells[1+j])
		}
		t.Add(line...)
	}
	return t
}
