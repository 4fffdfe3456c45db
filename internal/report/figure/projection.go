package figure

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/summary"
)

// projection says which dimension runs along x, which one parts the curves and which the panels.
// Any dimension can take any of the three roles. Over the others a point is pooled.
type projection struct {
	summary.Subset // what is drawn
	x              settings.Dimension
	// series has a curve for each value, and then each entry has its own panels. If it is nil, each
	// entry has a curve.
	series *settings.Dimension
	panels []settings.Dimension
}

// along puts one dimension along x, and gives panels to the run's other axes.
func along(s summary.Subset, x settings.Dimension) projection {
	return projection{Subset: s, x: x, panels: summary.Without(s.Run.Axes, x)}
}

// eachK gives k panels too, unless it lies along x or has one value.
func (p projection) eachK() projection {
	if !p.x.Is(settings.DimK) && !p.Run.HasOneK() {
		p.panels = append(p.panels, settings.DimK)
	}
	return p
}

// Dimensions lists those that a view may put along x or give a curve for each value.
func Dimensions(run *summary.Run) []settings.Dimension {
	all := append([]settings.Dimension{settings.DimK}, run.Axes...)
	for _, e := range run.Entries {
		for _, d := range summary.Without(run.Varied(e), all...) {
			d.Values = valuesOf(run.All().Where(func(e summary.Entry) bool { return run.Takes(e, d) }), d)
			all = append(all, d)
		}
	}
	return all
}

func valuesOf(s summary.Subset, d settings.Dimension) (values []string) {
	for _, at := range s.By(d) {
		values = append(values, at.Value(d))
	}
	return values
}

// usual returns the projection that the view asks for. Its x is otherwise k, or with one k the noise
// or the last axis of numbers. Where n is fixed, each group size has a curve.
func usual(run *summary.Run) projection {
	all := Dimensions(run)
	named := func(name string) int {
		return slices.IndexFunc(all, func(d settings.Dimension) bool { return d.Name == name })
	}
	x, series := settings.DimK, named(run.Series)
	axes := slices.DeleteFunc(slices.Clone(run.Axes), func(d settings.Dimension) bool { return d.Name == run.Series })
	switch noise := slices.IndexFunc(axes, isNoise); {
	case named(run.X) >= 0:
		x = all[named(run.X)]
	case !run.HasOneK() && run.Series != x.Name || len(axes) == 0:
	case noise >= 0:
		x = axes[noise]
	default:
		x = lastNumber(run, axes)
	}
	if run.Series == "" && run.Settings.N != nil && x.Is(settings.DimK) {
		series = named(settings.DimGroupSize.Name)
	}
	p := along(run.All(), x).eachK()
	if series >= 0 && !all[series].Is(x) {
		p.series, p.panels = &all[series], summary.Without(p.panels, all[series])
	}
	return p
}

func isNoise(d settings.Dimension) bool { return d.Is(settings.DimSNR) || d.Is(settings.DimSigma) }

// lastNumber returns the last dimension of numbers, or the last of all if they all have words. It
// prefers an m that is given as shares, since a panel of one such m would join unlike shares.
func lastNumber(run *summary.Run, dimensions []settings.Dimension) settings.Dimension {
	if i := slices.IndexFunc(dimensions, settings.DimM.Is); i >= 0 && run.Settings.MPercent != nil {
		return dimensions[i]
	}
	for _, d := range slices.Backward(dimensions) {
		if d.Kind != settings.Word {
			return d
		}
	}
	return dimensions[len(dimensions)-1]
}

// shown lists the dimensions that a curve's label need not name.
func (p projection) shown() []settings.Dimension {
	shown := append(slices.Clone(p.panels), p.x)
	if p.series != nil {
		shown = append(shown, *p.series)
	}
	return shown
}

// isShare reports whether x is the share of active groups, as it must be if the curves differ in
// their number of groups.
func (p projection) isShare() bool {
	return p.x.Is(settings.DimK) && p.series != nil &&
		(p.series.Is(settings.DimGroupCount) || p.series.Is(settings.DimN) || p.series.Is(settings.DimGroupSize) && p.Run.Settings.N != nil)
}

var kAxis = chart.Axis{Label: "Active groups " + chart.Italic("k"), Column: "k", Integer: true, OnData: true}

// axisLabels name the settings whose symbol alone would not explain an axis.
var axisLabels = map[string]string{
	settings.DimM.Name: "Measurements " + chart.Italic("m"), settings.DimSigma.Name: "Noise level σ",
	settings.DimGroupSize.Name: "Group size", settings.DimIntra.Name: "Non-zero share of an active group (intra)",
}

// xAxis returns the axis, its name in a caption, and the place of a subset on it.
func (p projection) xAxis() (axis chart.Axis, subject string, place func(summary.Subset) float64) {
	d := p.x
	place = func(s summary.Subset) float64 { return s.Number(d) }
	switch {
	case p.isShare():
		return chart.Axis{Label: "Share of active groups", Column: "sparsity_level", Percent: true}, "the share of active groups",
			func(s summary.Subset) float64 { return float64(s.K) / float64(s.GroupCount) }
	case d.Is(settings.DimK) && p.Run.K == nil: // nothing varies, so the methods stand side by side
		return chart.Axis{Column: d.Name, Words: []string{""}}, "the method", func(summary.Subset) float64 { return 0 }
	case d.Is(settings.DimK):
		return kAxis, "the number of active groups", place
	}
	numbers := numbersOf(d)
	if slices.ContainsFunc(numbers, math.IsNaN) || len(numbers) == 0 {
		return wordAxis(d), d.Symbol, func(s summary.Subset) float64 { return float64(slices.Index(d.Values, s.Value(d))) }
	}
	axis = chart.Axis{Label: summary.Header(d), Column: d.Name, Integer: d.Kind == settings.Count}
	if !d.OfMethod { // a method's parameter may have any name
		axis.Label = cmp.Or(axisLabels[d.Name], axis.Label)
	}
	if !d.Is(settings.DimIntra) && !d.Is(settings.DimSNR) { // decibels are a logarithm already
		axis.Log = numbers[0] > 0 && numbers[len(numbers)-1] >= 10*numbers[0]
	}
	axis.OnData = !axis.Log
	return axis, d.Symbol, place
}

// numbersOf returns a dimension's values, with NaN for a word.
func numbersOf(d settings.Dimension) (numbers []float64) {
	for _, value := range d.Values {
		x, err := strconv.ParseFloat(value, 64)
		if err != nil || d.Kind == settings.Word {
			x = math.NaN()
		}
		numbers = append(numbers, x)
	}
	return numbers
}

// wordAxis sets a dimension's values at 0, 1 and so on.
func wordAxis(d settings.Dimension) chart.Axis {
	axis := chart.Axis{Label: summary.Header(d), Column: d.Name}
	for _, value := range d.Values {
		axis.Words = append(axis.Words, summary.ValueText(value))
	}
	return axis
}

// columns lays the panels of two or more dimensions out as a table, where the last has few enough values.
func (p projection) columns() int {
	if last := len(p.panels) - 1; last > 0 && len(p.panels[last].Values) <= 3 {
		return len(p.panels[last].Values)
	}
	return 0
}
