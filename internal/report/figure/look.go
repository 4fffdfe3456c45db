package figure

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"image/color"
	"maps"
	"slices"
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/output/chart"
	"grouprecover/internal/report/summary"
)

var (
	longDash  = []float64{8, 2.5}
	shortDash = []float64{2, 1.2}
)

// knownLook is the look that a well-known method prefers.
type knownLook struct {
	method settings.Method
	chart.Style
}

// knownLooks has ℓ1,q warm and solid, ℓ2,q cool, dashed and hollow, and the greedy methods with
// short dashes. Where two in one figure prefer one colour or marker, the earlier keeps it.
var knownLooks = []knownLook{
	{"2:1", chart.Style{Color: chart.Green, Dash: chart.Dotted, Marker: chart.Diamond, Hollow: true}},
	{"2:2/3", chart.Style{Color: chart.Sky, Dash: chart.DashDot, Marker: chart.Nabla, Hollow: true}},
	{"2:1/2", chart.Style{Color: chart.Blue, Dash: chart.Dashed, Marker: chart.Triangle, Hollow: true}},
	{"1:2/3", chart.Style{Color: chart.Orange, Marker: chart.Square}},
	{"1:1/2", chart.Style{Color: chart.Vermillion, Marker: chart.Circle}},
	{"oracle", chart.Style{Color: chart.Black, Dash: longDash, Width: 0.65}},
	{"omp", chart.Style{Color: chart.Olive, Dash: shortDash, Marker: chart.Plus}},
	{"sp", chart.Style{Color: chart.Maroon, Dash: shortDash, Marker: chart.Cross}},
	{"bp", chart.Style{Color: chart.Navy, Dash: longDash, Marker: chart.Diamond}},
	{"sbl", chart.Style{Color: chart.Pink, Dash: chart.DashDot, Marker: chart.Triangle}},
	{"auto", chart.Style{Color: chart.Black, Marker: chart.Star, Hollow: true}},
	{"amp", chart.Style{Color: chart.Pink, Marker: chart.Star}},
	{"htp", chart.Style{Color: chart.Orange, Dash: shortDash, Marker: chart.Left}},
	{"bsbl", chart.Style{Color: chart.Sky, Dash: chart.DashDot, Marker: chart.Right}},
	{"mcp:3", chart.Style{Color: chart.Maroon, Dash: longDash, Marker: chart.Left, Hollow: true}},
	{"scad:3.7", chart.Style{Color: chart.Black, Dash: longDash, Marker: chart.Right, Hollow: true}},
	{"sgl:0.5", chart.Style{Color: chart.Olive, Dash: chart.Dashed, Marker: chart.Nabla}},
	{"hu:2/3", chart.Style{Color: chart.Navy, Dash: chart.Dashed, Marker: chart.Square, Hollow: true}},
	{"hu:1/2", chart.Style{Color: chart.Maroon, Dash: chart.Dotted, Marker: chart.Circle, Hollow: true}},
}

// marker is what tells a line in grey.
type marker struct {
	shape  chart.Marker
	hollow bool
}

var (
	spareShapes = []chart.Marker{chart.Circle, chart.Square, chart.Diamond, chart.Triangle, chart.Nabla, chart.Left, chart.Right, chart.Star}
	spareDashes = [][]float64{nil, {6, 1.2, 2.5, 1.2}, {7, 1.5}, {3, 1.2}, {4, 1.2, 1, 1.2, 1, 1.2}, {1, 1}, {10, 1.5, 1, 1.5}}
)

// preferredLook follows from a method's name alone. Of two methods, that of the lower rank keeps
// what both prefer. The user's own is bold, and has a colour that no other prefers.
func preferredLook(m settings.Method, isOwn bool) (look chart.Style, rank int) {
	const commonColors = 7 // the Palette goes on with those of ℓ1,q, the oracle and the user
	hash := sha256.Sum256([]byte(m))
	if isOwn {
		return chart.Style{Color: chart.Violet, Marker: chart.Nabla, Width: 1.4}, -1
	}
	if i := slices.IndexFunc(knownLooks, func(known knownLook) bool { return known.method == m }); i >= 0 {
		return knownLooks[i].Style, i
	}
	look = chart.Style{Color: chart.Palette[int(hash[0])%commonColors], Marker: spareShapes[int(hash[1])%len(spareShapes)], Dash: spareDashes[hash[2]%4], Hollow: true}
	return look, len(knownLooks)
}

// methodLooks gives each of a figure's methods the colour and the marker that it prefers, so that
// it has them in every run. Where another has taken one, it gets one that is free, and where none
// is, another dash. isOwn has the methods, and says which are the user's.
func methodLooks(isOwn map[settings.Method]bool) map[settings.Method]chart.Style {
	looks, ranks := map[settings.Method]chart.Style{}, map[settings.Method]int{}
	for m, own := range isOwn {
		looks[m], ranks[m] = preferredLook(m, own)
	}
	methods := slices.SortedFunc(maps.Keys(looks), func(a, b settings.Method) int { return cmp.Or(ranks[a]-ranks[b], cmp.Compare(a, b)) })
	var colors []color.NRGBA
	var markers, spareMarkers []marker
	for _, m := range methods {
		colors, markers = append(colors, looks[m].Color), append(markers, marker{looks[m].Marker, looks[m].Hollow})
	}
	for _, shape := range spareShapes {
		spareMarkers = append(spareMarkers, marker{shape, false}, marker{shape, true})
	}
	replaceRepeats(colors, chart.Palette)
	replaceRepeats(markers, spareMarkers)
	var earlier []chart.Style
	for i, m := range methods {
		look := looks[m]
		look.Color, look.Marker, look.Hollow = colors[i], markers[i].shape, markers[i].hollow
		looks[m] = apart(look, earlier)
		earlier = append(earlier, looks[m])
	}
	return looks
}

// replaceRepeats replaces each value that an earlier one equals with the least used of the spares.
func replaceRepeats[T comparable](values, spares []T) {
	uses := map[T]int{}
	var repeats []int
	for i, value := range values {
		if uses[value] > 0 {
			repeats = append(repeats, i)
		}
		uses[value] = 1
	}
	for _, i := range repeats {
		values[i] = slices.MinFunc(spares, func(a, b T) int { return uses[a] - uses[b] })
		uses[values[i]]++
	}
}

// looks makes the curves of a figure's entries, whose labels leave out the shown dimensions.
type looks struct {
	run    *summary.Run
	shown  []settings.Dimension
	styles map[string]chart.Style // by the entry's name in the figure's table
}

// newLooks gives each entry its method's look. Further entries of one method are paler, with
// another dash, and by turns hollow and filled.
func newLooks(run *summary.Run, shown ...settings.Dimension) looks {
	const palest = 0.5
	l := looks{run, shown, map[string]chart.Style{}}
	entries, isOwn := map[settings.Method][]summary.Entry{}, map[settings.Method]bool{}
	for _, e := range run.Entries {
		if _, known := l.styles[l.name(e)]; !known {
			m := settings.Method(run.Identity(e, shown...).Name + run.Formula(e)) // two formulas of one name are two methods
			l.styles[l.name(e)], entries[m], isOwn[m] = chart.Style{}, append(entries[m], e), run.Source(e).Settings.IsOwn(e.Method)
		}
	}
	for m, look := range methodLooks(isOwn) {
		first := entries[m][0]
		typed := cmp.Or(run.Style.Colors[settings.Method(run.Identity(first, shown...).Name)], run.Style.Colors[first.Method])
		if rgb, err := hex.DecodeString(strings.TrimPrefix(typed, "#")); err == nil && len(rgb) == 3 {
			look.Color = color.NRGBA{R: rgb[0], G: rgb[1], B: rgb[2], A: 0xFF}
		}
		var earlier []chart.Style
		for n, e := range entries[m] {
			style := apart(look, earlier[max(0, n-len(spareDashes)+1):])
			earlier = append(earlier, style)
			style.Color = chart.Tint(look.Color, 1-palest*float64(n)/float64(max(len(entries[m])-1, 2)))
			style.Hollow = look.Hollow != (n%2 == 1)
			l.styles[l.name(e)] = style
		}
	}
	return l
}

func (l looks) name(e summary.Entry) string { return string(e.Method) + l.run.Detail(e, l.shown...) }

// curve returns an entry's line, with no points.
func (l looks) curve(e summary.Entry) curve {
	return curve{chart.Line{Label: l.run.Legend(e, l.shown...), Name: l.name(e), Style: l.styles[l.name(e)], Bare: l.run.Style.NoIntervals}}
}

// Looks returns the look that each entry of a run has in its figures.
func Looks(run *summary.Run) func(summary.Entry) chart.Style {
	l := newLooks(run, run.Axes...)
	return func(e summary.Entry) chart.Style { return l.styles[l.name(e)] }
}

// apart keeps a style's dash, unless another of its colour or its marker has that. It then takes
// the first that is free.
func apart(style chart.Style, others []chart.Style) chart.Style {
	for _, style.Dash = range append([][]float64{style.Dash}, spareDashes...) {
		if !slices.ContainsFunc(others, func(other chart.Style) bool {
			return slices.Equal(other.Dash, style.Dash) && (other.Color == style.Color || other.Marker == style.Marker && other.Hollow == style.Hollow)
		}) {
			break
		}
	}
	return style
}

// The styles of lines that are no data.
var (
	guide      = chart.Style{Color: chart.Grey, Dash: chart.Dotted, Width: 0.7}
	prediction = chart.Style{Color: chart.Black, Dash: []float64{9, 2, 1, 2, 1, 2}, Width: 0.6}
)
