package figure

import (
	"slices"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/summary"
)

// abscissa is what runs along the x axis of a figure: k, a setting of the grid, or a parameter.
type abscissa struct {
	setting settings.Axis        // empty for k or a parameter
	params  []settings.Parameter // the parameter, if it is one; λ is both
	entries []summary.Entry
	subject string // in a caption
	axis    chart.Axis
	tracks  []track
	columns int
}

// track is the places of one panel, from left to right.
type track struct {
	title string
	stops []stop
}

type stop struct {
	settings.Point
	k     int    // 0 for all k together
	value string // of the parameter
	x     float64
}

var kAxis = chart.Axis{Label: "Active groups " + chart.Italic("k"), Column: "k", Integer: true, OnData: true}

// abscissaOf is k, unless the run has one k and varies a setting. Of several it takes the
// noise, or else the last that is a number.
func abscissaOf(run *summary.Run) abscissa {
	s := run.Settings
	varied := s.Axes()
	if len(s.K) > 1 || len(varied) == 0 {
		return alongK(run)
	}
	if i := slices.IndexFunc(varied, isNoise); i >= 0 {
		return along(run, varied[i])
	}
	return along(run, lastNumber(varied))
}

func isNoise(axis settings.Axis) bool { return axis == settings.AxisSNR || axis == settings.AxisSigma }

// lastNumber returns the last axis of numbers, or the last of all if they all have words.
func lastNumber(axes []settings.Axis) settings.Axis {
	for _, axis := range slices.Backward(axes) {
		if !axis.IsWord() {
			return axis
		}
	}
	return axes[len(axes)-1]
}

// alongK has a panel for each point of the grid.
func alongK(run *summary.Run) abscissa {
	s := run.Settings
	a := abscissa{entries: run.Entries, subject: "the number of active groups", axis: kAxis, columns: gridColumns(s, s.Axes())}
	for _, point := range s.Points() {
		t := track{title: summary.Where(point, s.Axes())}
		for _, k := range s.K {
			t.stops = append(t.stops, stop{Point: point, k: k, x: float64(k)})
		}
		a.tracks = append(a.tracks, t)
	}
	return a
}

// along has a panel for each set of points that differ only in one setting, over all k.
func along(run *summary.Run, setting settings.Axis) abscissa {
	s := run.Settings
	rest := slices.DeleteFunc(s.Axes(), func(axis settings.Axis) bool { return axis == setting })
	a := abscissa{setting: setting, entries: run.Entries, subject: setting.Symbol(), axis: settingAxis(s, setting), columns: gridColumns(s, rest)}
	if setting == settings.AxisLambda {
		a.params = []settings.Parameter{summary.LambdaParam(s)}
	}
	index := map[string]int{}
	for _, point := range s.Points() {
		title := summary.Where(point, rest)
		if _, ok := index[title]; !ok {
			index[title], a.tracks = len(a.tracks), append(a.tracks, track{title: title})
		}
		t := &a.tracks[index[title]]
		t.stops = append(t.stops, stop{Point: point, value: point.Text(setting), x: s.Position(point, setting)})
	}
	return a
}

func settingAxis(s settings.Settings, setting settings.Axis) chart.Axis {
	axis := chart.Axis{Label: summary.Symbol(setting), Column: string(setting), Integer: setting.IsCount()}
	switch values := s.Values(setting); {
	case setting.IsWord():
		axis.Words = s.Labels(setting)
	case setting == settings.AxisIntra:
		axis.Label = "Non-zero share of an active group (intra)"
	case setting != settings.AxisSNR: // decibels are a logarithm already
		axis.Log = spansDecade(values)
	}
	return axis
}

// gridColumns lays two or more axes out as a table, where the last has few enough values.
func gridColumns(s settings.Settings, axes []settings.Axis) int {
	if len(axes) > 1 {
		if n := len(s.Values(axes[len(axes)-1])); n <= 3 {
			return n
		}
	}
	return 0
}

func spansDecade(values []float64) bool {
	return values[0] > 0 && values[len(values)-1] >= 10*values[0]
}

// moves reports whether an entry's solves change along the abscissa.
func (a abscissa) moves(run *summary.Run, e summary.Entry) bool {
	return a.params == nil || slices.ContainsFunc(run.Varied(e), func(p settings.Parameter) bool { return p.Name == a.params[0].Name })
}

// cell returns an entry's trials at a stop.
func (a abscissa) cell(run *summary.Run, e summary.Entry, at stop) summary.Cell {
	series := run.At(at.Point, e)
	if a.params != nil && a.moves(run, e) {
		series = series.With(a.params[0], at.value)
	}
	if at.k == 0 {
		return series.Pooled()
	}
	return series.At(at.k)
}
