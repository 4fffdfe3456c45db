package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/palette/brewer"
)

// Style tells one series from another by colour and, for grey print, by dash and marker.
type Style struct {
	Color  color.NRGBA // black if left zero
	Dash   []float64   // lengths on and off in line widths; nil is solid
	Marker Marker
	Hollow bool    // white inside the marker
	Width  float64 // relative to the usual line; 0 means 1
	Size   float64 // of the marker, relative to the usual; 0 means 1
}

// Marker is the shape drawn at a data point.
type Marker int

// The markers.
const (
	NoMarker Marker = iota
	Circle
	Square
	Triangle
	Diamond
	Nabla
	Star
	Plus
	Cross
	Left
	Right
	lastMarker = Right
)

// The colours of Okabe and Ito but their yellow, which is too pale for a line, and others that were
// chosen to lie as far as possible from those, also for a reader who confuses red and green.
var (
	Black      = rgb(0x000000)
	Blue       = rgb(0x0072B2)
	Sky        = rgb(0x56B4E9)
	Green      = rgb(0x009E73)
	Orange     = rgb(0xE69F00)
	Vermillion = rgb(0xD55E00)
	Pink       = rgb(0xE878B0)
	Maroon     = rgb(0x660022)
	Navy       = rgb(0x101090)
	Violet     = rgb(0x7700FF)
	Olive      = rgb(0x5A5A00)
	Grey       = rgb(0x707070)
	Red        = rgb(0xE3143C)
	White      = rgb(0xFFFFFF)
)

// Palette lists the colours that a reader can tell apart in one figure.
var Palette = []color.NRGBA{Blue, Maroon, Green, Pink, Olive, Sky, Navy, Orange, Vermillion, Black, Violet}

// Dash patterns.
var (
	Dashed  = []float64{4, 2}
	Dotted  = []float64{1, 1.4}
	DashDot = []float64{5, 1.5, 1, 1.5}
)

// Series returns the style of the i-th of several series. The first 220 all differ.
func Series(i int) Style {
	dashes := [][]float64{nil, Dashed, DashDot, Dotted}
	markers := []Marker{Circle, Square, Triangle, Diamond, Nabla}
	return Style{Color: Palette[i%len(Palette)], Dash: dashes[i%len(dashes)], Marker: markers[i%len(markers)]}
}

// Tint mixes c with white: a strength of 1 leaves it as it is.
func Tint(c color.NRGBA, strength float64) color.NRGBA { return mix(White, c, strength) }

// ColorScale maps Min to Max onto a ramp from pale yellow to dark blue, whose lightness
// falls steadily, so that it also reads in grey.
type ColorScale struct {
	Label    string
	Min, Max float64
	Steps    int // bands of one colour; 0 for a smooth ramp
	Percent  bool
	Log      bool
	Reversed bool // Min is dark, so that dark is good for an error too
}

func (s *ColorScale) color(value float64) color.NRGBA {
	if s == nil || math.IsNaN(value) || s.Min >= s.Max {
		return gridColor
	}
	t := min(max(scale{Axis: Axis{Min: s.Min, Max: s.Max, Log: s.Log}}.fraction(value), 0), 1)
	if s.Reversed {
		t = 1 - t
	}
	if n := float64(s.Steps); n > 0 {
		t = (min(math.Floor(t*n), n-1) + 0.5) / n
	}
	position := t * float64(len(ramp)-1)
	i := min(int(position), len(ramp)-2)
	return mix(ramp[i], ramp[i+1], position-float64(i))
}

var ramp = func() (colors []color.NRGBA) {
	palette, err := brewer.GetPalette(brewer.TypeSequential, "YlGnBu", 9)
	if err != nil {
		panic(err) // the palette does not exist
	}
	for _, c := range palette.Colors()[:8] { // the ninth would hide black lines
		colors = append(colors, color.NRGBAModel.Convert(c).(color.NRGBA))
	}
	return colors
}()

var (
	inkColor  = rgb(0x1A1A1A)
	noteColor = rgb(0x555555)
	gridColor = rgb(0xE4E4E4)
)

func (s Style) color() color.NRGBA {
	if s.Color.A == 0 {
		return Black
	}
	return s.Color
}

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xFF}
}

func mix(a, b color.NRGBA, t float64) color.NRGBA {
	channel := func(a, b uint8) uint8 { return uint8(math.Round(float64(a)*(1-t) + float64(b)*t)) }
	return color.NRGBA{R: channel(a.R, b.R), G: channel(a.G, b.G), B: channel(a.B, b.B), A: 0xFF}
}
