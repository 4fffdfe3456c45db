package trial

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/figure"
)

// How much a figure shows.
const (
	mostEntries    = 1024 // one by one; a longer signal gets an overview and a close-up
	overviewRuns   = 64   // of neighbouring entries, from each of which the overview shows two
	closeUpEntries = 64
	mostBorders    = 64 // between groups
	mostStrips     = 12 // panels in a single column
)

var (
	truthStyle  = chart.Style{Color: chart.Tint(chart.Grey, 0.6), Marker: chart.Circle}
	errorStyle  = chart.Style{Color: chart.Red, Width: 0.5}
	borderStyle = chart.Style{Color: chart.Tint(chart.Grey, 0.3), Width: 0.3}
	groupShade  = chart.Tint(chart.Orange, 0.16)
)

// comparison is a solution beside the true signal, with one number for each entry, group after group.
type comparison struct {
	place               []float64 // group g reaches from g to g + 1
	truth, found, error []float64
	signed              bool  // otherwise the numbers are sizes, which hide an error of sign or phase
	active              []int // the true groups
	style               chart.Style
}

// signals draws each solution over the true signal.
func (t Trial) signals() chart.Figure {
	p, run := t.Problem, t.run()
	lookOf := figure.Looks(run)
	truth := p.Adjacent().Signal(p, p.X)
	c := comparison{place: places(p.Adjacent().Groups(p)), truth: levels(truth), signed: isSigned(truth), active: p.Active}
	f, n := chart.Figure{Columns: 1, Note: "What a method recovered is drawn in its colour."}, truth.Rows
	if n > mostEntries {
		f.Note += fmt.Sprintf(" An overview has two of every %d entries: the largest, and the one with the largest error.", runLength(n))
	}
	if n > mostEntries || len(t.Solves) > mostStrips {
		f.Columns = 2
	}
	for _, s := range t.Solves {
		difference := p.Adjacent().Signal(p, s.X)
		c.found, c.style = levels(difference), lookOf(s.entry())
		floats.Sub(difference.Values, truth.Values)
		c.error = sizes(difference)
		title := run.Legend(s.entry()) + ": " + outcome(s, fmt.Sprintf("error %.3g", s.RelError))
		if n <= mostEntries {
			f.Panels = append(f.Panels, c.panel(title, linalg.Indices(n)))
			continue
		}
		first := min(max(floats.MaxIdx(c.error)-closeUpEntries/2, 0), n-closeUpEntries)
		f.Panels = append(f.Panels, c.panel(title, c.overview()), c.panel("Around its largest error", linalg.Indices(n)[first:][:closeUpEntries]))
	}
	for i := range f.Panels {
		f.Panels[i].Y.Label = levelName(truth)
	}
	return f
}

func (c comparison) panel(title string, entries []int) chart.Panel {
	pick := func(values []float64) (picked []float64) {
		for _, j := range entries {
			picked = append(picked, values[j])
		}
		return picked
	}
	x, truth, found := pick(c.place), pick(c.truth), pick(c.found)
	shown := slices.Concat([]float64{0}, truth, found)
	var nonZero chart.Points
	for i, v := range truth {
		if v != 0 {
			nonZero.X, nonZero.Y = append(nonZero.X, x[i]), append(nonZero.Y, v)
		}
	}
	marker := chart.Style{Color: c.style.Color, Marker: max(c.style.Marker, chart.Circle), Hollow: c.style.Hollow}
	dot := truthStyle
	if len(entries) > closeUpEntries { // crowded markers are smaller
		marker.Size, marker.Hollow, dot.Size = 0.55, false, 0.7
	}
	layers := []chart.Layer{
		chart.Stems{Style: chart.Style{Color: truthStyle.Color}, X: x, Y: truth},
		chart.Points{Label: "True signal", Style: dot, X: nonZero.X, Y: nonZero.Y},
		chart.Stems{Style: marker, X: x, Y: found},
	}
	if !c.signed {
		layers, shown = append(layers, chart.Line{Label: "Size of the error", Style: errorStyle, X: x, Y: pick(c.error)}), append(shown, pick(c.error)...)
	}
	low, high := floats.Min(shown), floats.Max(shown)
	margin := 0.08 * (high - low)
	left, right := x[0], x[len(x)-1]
	room := cmp.Or(0.02*(right-left), 1)
	p := chart.Panel{
		Title: title,
		Flat:  true,
		X:     chart.Axis{Label: "Group", Min: max(math.Floor(left), left-room), Max: min(math.Ceil(right), right+room), Integer: true},
		Y:     chart.Axis{Min: low - margin, Max: high + margin},
	}
	p.Layers = append(c.groups(p.X, p.Y), layers...)
	return p
}

// groups shades the true groups and draws the borders of all, where they are few enough to be seen.
func (c comparison) groups(x, y chart.Axis) (layers []chart.Layer) {
	for _, g := range c.active {
		if left := float64(g); x.Min < left+1 && left < x.Max && x.Max-x.Min <= mostEntries {
			layers = append(layers, chart.Region{Label: "True groups", Color: groupShade,
				X: []float64{left, left + 1, left + 1, left}, Y: []float64{y.Min, y.Min, y.Max, y.Max}})
		}
	}
	for border := math.Floor(x.Min) + 1; border < x.Max && x.Max-x.Min <= mostBorders; border++ {
		layers = append(layers, chart.Rule{Style: borderStyle, At: border, Vertical: true})
	}
	return layers
}

func runLength(entries int) int { return (entries + overviewRuns - 1) / overviewRuns }

// overview picks the two ends, and from each run the largest true entry and the largest error.
func (c comparison) overview() []int {
	n := len(c.truth)
	entries := []int{0, n - 1}
	for run := range slices.Chunk(linalg.Indices(n), runLength(n)) {
		entries = append(entries, largest(run, c.truth), largest(run, c.error))
	}
	slices.Sort(entries)
	return slices.Compact(entries)
}

func largest(entries []int, values []float64) int {
	return slices.MaxFunc(entries, func(i, j int) int { return cmp.Compare(math.Abs(values[i]), math.Abs(values[j])) })
}

// places spreads the entries of each group evenly over its unit of the axis. groups ascend.
func places(groups []int) (places []float64) {
	for len(groups) > 0 {
		size, _ := slices.BinarySearch(groups, groups[0]+1)
		for i := range size {
			places = append(places, float64(groups[0])+(float64(i)+0.5)/float64(size))
		}
		groups = groups[size:]
	}
	return places
}

func isSigned(x *linalg.Columns) bool { return x.Cols == 1 && !x.Complex }

// levels returns the values of one real vector, and otherwise the sizes of the rows.
func levels(x *linalg.Columns) []float64 {
	if isSigned(x) {
		return slices.Clone(x.Values)
	}
	return sizes(x)
}

func levelName(x *linalg.Columns) string {
	switch {
	case isSigned(x):
		return "Value"
	case x.Cols == 1:
		return "Modulus"
	}
	return fmt.Sprintf("Norm over %d vectors", x.Cols)
}

// sizes returns the Euclidean norm of each row.
func sizes(x *linalg.Columns) []float64 {
	norms := make([]float64, x.Rows)
	for k, v := range x.Values {
		row := k / x.Parts() % x.Rows
		norms[row] = math.Hypot(norms[row], v)
	}
	return norms
}
