package chart

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"flag"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"pgregory.net/rapid"

	"grouprecover/internal/usage"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1") // the command line may still choose another
	os.Exit(m.Run())
}

const awkward = `a<b & "c"_{d}^$`

func sample() Figure {
	x := []float64{0.01, 0.1, 1, 10}
	return Figure{Title: awkward, Note: "λ = 0.05, σ ∈ ℝ, ‖x‖", Panels: []Panel{
		{
			Title: "band", X: Axis{Label: Italic("λ"), Log: true}, Y: Axis{Label: "error", Log: true},
			Layers: []Layer{
				Line{Label: Italic("ℓ") + Sub("1,1/2"), Style: Series(0), X: x, Y: []float64{1e-5, 0, 0.25, 1}, Low: []float64{1e-6, 0, 0.125, 0.5}, High: []float64{1e-4, 1e-3, 0.5, 2}},
				Rule{Label: "chosen", Style: Style{Dash: Dotted}, At: 0.1, Vertical: true},
			},
		},
		{Title: "stems", X: Axis{Integer: true}, Layers: []Layer{Stems{Label: "x", Style: Series(1), X: []float64{1, 2, 3}, Y: []float64{-1, 0, 2}}}},
		{Title: "cells", Colors: &ColorScale{Max: 1, Percent: true}, Layers: []Layer{Cells{X: []float64{1, 2}, Y: []float64{5}, Values: [][]float64{{0, 1}}}}},
	}}
}

func render(t *testing.T, f Figure, format Format, size Size) []byte {
	t.Helper()
	var out bytes.Buffer
	if err := f.Write(&out, format, size); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestPNGHasItsSizeAndDPI(t *testing.T) {
	data := render(t, sample(), PNG, Size{Width: 4, Height: 5, DPI: 100})
	img, err := png.Decode(bytes.NewReader(data))
	if err != nil {
		t.Fatal(err)
	}
	if got := img.Bounds().Size(); got.X != 400 || got.Y != 500 {
		t.Errorf("size %v, want 400 × 500", got)
	}
	seen := map[color.NRGBA]bool{}
	for i := range 400 * 500 {
		seen[color.NRGBAModel.Convert(img.At(i%400, i/400)).(color.NRGBA)] = true
	}
	if !seen[White] || !seen[Blue] || !seen[Maroon] {
		t.Error("the background or a series' colour is missing")
	}
	_, chunk, _ := bytes.Cut(data, []byte("pHYs"))
	if got := binary.BigEndian.Uint32(chunk); got != 3937 {
		t.Errorf("%d pixels a metre, want 3937", got)
	}
}

func TestSVGKeepsTextAsText(t *testing.T) {
	var labels []string
	decoder := xml.NewDecoder(bytes.NewReader(render(t, sample(), SVG, Size{})))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			t.Fatal(err)
		}
		if element, ok := token.(xml.StartElement); ok && element.Name.Local == "g" {
			labels = append(labels, element.Attr[0].Value)
		}
	}
	for _, want := range []string{awkward, "ℓ1,1/2", "10^−4", "λ = 0.05, σ ∈ ℝ, ‖x‖ " + flooredNote} {
		if !slices.Contains(labels, want) {
			t.Errorf("no text %q in %q", want, labels)
		}
	}
}

func TestPDFHoldsTheRightCharacters(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("skipped: pdftotext (Poppler) is not installed")
	}
	path := filepath.Join(t.TempDir(), "figure.pdf")
	if err := os.WriteFile(path, render(t, sample(), PDF, Size{}), 0o666); err != nil {
		t.Fatal(err)
	}
	text, err := exec.Command("pdftotext", path, "-").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"ℓ", "λ = 0.05", "∈", awkward} {
		if !bytes.Contains(text, []byte(want)) {
			t.Errorf("no %q in %q", want, text)
		}
	}
}

func TestOutputIsRepeatable(t *testing.T) {
	for _, format := range []Format{PNG, SVG, PDF} {
		if !bytes.Equal(render(t, sample(), format, Size{DPI: 50}), render(t, sample(), format, Size{DPI: 50})) {
			t.Errorf("two %s files of one figure differ", format)
		}
	}
}

func TestTableHoldsThePlottedNumbers(t *testing.T) {
	got := string(render(t, sample(), CSV, Size{}))
	for _, want := range []string{"panel,series,x,y,low,high,value\n", `band,"ℓ1,1/2",1,0.25,0.125,0.5,` + "\n", "stems,x,1,-1,,,\n", "cells,,2,5,,,1\n"} {
		if !strings.Contains(got, want) {
			t.Errorf("no row %q in\n%s", want, got)
		}
	}
}

func TestManyIntervalsAreNotShaded(t *testing.T) {
	for lines, want := range map[int]int{1: 1, 2: 2, 3: 0, 12: 0} {
		var panel Panel
		for i := range lines {
			panel.Layers = append(panel.Layers, Line{Style: Series(i), X: []float64{1, 2}, Y: []float64{2, 2}, Low: []float64{1, 1}, High: []float64{3, 3}})
		}
		l, err := Figure{Panels: []Panel{panel}}.plan(SVG, Size{})
		if err != nil {
			t.Fatal(err)
		}
		shades, bars := 0, 0
		for _, m := range l.marks() {
			if m.color.A < 0xFF {
				shades++
			}
			if m.color == Tint(Blue, barStrength) {
				bars++
			}
		}
		if shades != want || (bars > 0) != (want == 0) {
			t.Errorf("%d lines have %d shades, and the first %d strokes of error bars", lines, shades, bars)
		}
	}
}

func TestWordsNameTheTicksAndTheRows(t *testing.T) {
	words := []string{"sign", "conditioned:10", "conditioned:1000", "a", "b"}
	f := Figure{Panels: []Panel{{X: Axis{Words: words}, Layers: []Layer{Line{Label: "one", X: []float64{0, 2}, Y: []float64{5, 6}}}}}}
	if got := string(render(t, f, CSV, Size{})); !strings.HasSuffix(got, ",one,sign,5\n,one,conditioned:1000,6\n") {
		t.Errorf("the table is\n%s", got)
	}
	for width, want := range map[Length]string{6.5: `"conditioned:1000"`, 3: `1000"`} {
		if !strings.Contains(string(render(t, f, SVG, Size{Width: width})), want) {
			t.Errorf("no tick %s at %gin", want, width)
		}
	}
}

func TestBadSizesAreRefused(t *testing.T) {
	for _, size := range []Size{{Width: 1}, {Height: 41}, {Width: Length(math.NaN())}, {DPI: -3}, {DPI: 2401}, {Width: 40, DPI: 2400}, {Width: 2, Height: 2}} {
		if err := sample().Write(io.Discard, PNG, size); !usage.Is(err) {
			t.Errorf("%+v: got %v, want a usage error", size, err)
		}
	}
}

func TestLengthUnits(t *testing.T) {
	for _, text := range []string{"2.5", "2.5in", "63.5mm", "6.35 cm", "180pt"} {
		if l := new(Length); l.Set(text) != nil || math.Abs(float64(*l)-2.5) > 1e-12 {
			t.Errorf("%s is %v, want 2.5in", text, l)
		}
	}
	for _, text := range []string{"", "0", "-1in", "NaN", "inf", "3px"} {
		if new(Length).Set(text) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis Axis
		data []float64
		want string
	}{
		{Axis{Min: 0, Max: 1, Percent: true}, nil, "0% 20% 40% 60% 80% 100%"},
		{Axis{Min: -0.3, Max: 0.3}, nil, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"},
		{Axis{Integer: true}, []float64{13}, "12 13 14"},
		{Axis{Log: true}, []float64{1e-5, 0.1}, "10^−5 10^−4 10^−3 10^−2 10^−1"},
		{Axis{Log: true}, []float64{0.1, 1}, "0.1 0.2 0.5 1"},
		{Axis{Log: true}, []float64{1, 1}, "0.1 0.2 0.5 1 2 5 10"},
	} {
		var labels []string
		for _, tick := range newScale(c.axis, c.data).ticks(6) {
			labels = append(labels, Plain(tick.Label))
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != c.want {
			t.Errorf("%+v over %v: ticks %q, want %q", c.axis, c.data, got, c.want)
		}
	}
}

func TestThinningKeepsEveryCorner(t *testing.T) {
	positions := func(line ...[2]vg.Length) (path vg.Path) {
		for _, p := range line {
			path.Line(vg.Point{X: p[0], Y: p[1]})
		}
		return path
	}
	got := thin(positions([][2]vg.Length{{0, 0}, {1, 0.001}, {2, 0}, {5, 0}, {4, 0}, {4, 1}, {4, 2}, {0, 0}}...))
	if want := positions([][2]vg.Length{{0, 0}, {5, 0}, {4, 0}, {4, 2}, {0, 0}}...); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func (t tile) frame() vg.Rectangle {
	return t.plot.DataCanvas(draw.Canvas{Rectangle: t.area}).Rectangle
}

func TestFramesAreAlignedAndFillTheirRoom(t *testing.T) {
	f := sample()
	f.Panels[0].Y.Label = "a long label on a log axis"
	f.Panels = append(f.Panels, Panel{Square: true})
	l, err := f.plan(SVG, Size{})
	if err != nil {
		t.Fatal(err)
	}
	band, stems, cells, square := l.tiles[0].frame(), l.tiles[1].frame(), l.tiles[2].frame(), l.tiles[3].frame()
	for name, gap := range map[string]vg.Length{
		"tops": band.Max.Y - stems.Max.Y, "bottoms": band.Min.Y - stems.Min.Y, "left edges": band.Min.X - cells.Min.X,
		"widths": band.Size().X - stems.Size().X, "heights": band.Size().Y - cells.Size().Y, "sides of the square": square.Size().X - square.Size().Y,
		"rooms for a title": (l.tiles[0].area.Max.Y - band.Max.Y) - (l.tiles[1].area.Max.Y - stems.Max.Y),
	} {
		if math.Abs(gap.Points()) > 0.01 {
			t.Errorf("the %s differ by %g pt", name, gap)
		}
	}
}

func TestPDFLooksLikeThePNG(t *testing.T) {
	const dpi, block = 96, 12
	dir, size := t.TempDir(), Size{Width: 5, Height: 5, DPI: dpi}
	want, err := png.Decode(bytes.NewReader(render(t, sample(), PNG, size)))
	if err != nil {
		t.Fatal(err)
	}
	if _, err := exec.LookPath("pdftoppm"); err != nil {
		t.Skip("skipped: pdftoppm (Poppler) is not installed")
	}
	path := filepath.Join(dir, "figure.pdf")
	if err := os.WriteFile(path, render(t, sample(), PDF, size), 0o666); err != nil {
		t.Fatal(err)
	}
	drawn, err := exec.Command("pdftoppm", "-png", "-r", strconv.Itoa(4*dpi), path).Output()
	if err != nil {
		t.Fatal(err)
	}
	got, err := png.Decode(bytes.NewReader(drawn))
	if err != nil {
		t.Fatal(err)
	}
	meanRed := func(img image.Image, left, top, side int) (mean float64) {
		for i := range side * side {
			red, _, _, _ := img.At(left+i%side, top+i/side).RGBA()
			mean += float64(red>>8) / float64(side*side)
		}
		return mean
	}
	for top := 0; top < 5*dpi; top += block {
		for left := 0; left < 5*dpi; left += block {
			if a, b := meanRed(want, left, top, block), meanRed(got, 4*left, 4*top, 4*block); math.Abs(a-b) > 16 {
				t.Errorf("at (%d, %d) the PNG has a mean red of %.0f, and the PDF %.0f", left, top, a, b)
			}
		}
	}
}

// inked returns the corners of every path that a layout draws, and the ends of every text.
func inked(l *layout) (points []vg.Point) {
	for _, m := range l.marks() {
		for _, step := range m.path {
			points = append(points, step.Pos)
		}
		if m.text == "" {
			continue
		}
		_, width := typeset(m.text, m.font)
		for _, p := range []vg.Point{m.origin, m.origin.Add(vg.Point{X: width})} {
			if arm := p.Sub(m.pivot); m.degrees != 0 { // it reads upwards
				p = m.pivot.Add(vg.Point{X: -arm.Y, Y: arm.X})
			}
			points = append(points, p)
		}
	}
	return points
}

func TestAnyNumbersDrawOnThePage(t *testing.T) {
	special := rapid.SampledFrom([]float64{0, 1, -1, math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64, 5e-324, 1 + 1e-15})
	numbers := rapid.SliceOfN(rapid.OneOf(special, rapid.Float64()), 0, 5)
	rapid.Check(t, func(t *rapid.T) {
		f := Figure{Title: rapid.String().Draw(t, "title")}
		for range rapid.IntRange(0, 4).Draw(t, "panels") {
			x, y, label := numbers.Draw(t, "x"), numbers.Draw(t, "y"), rapid.String().Draw(t, "label")
			f.Panels = append(f.Panels, Panel{
				Title: label, X: Axis{Label: label, Log: rapid.Bool().Draw(t, "logX")}, Y: Axis{Log: rapid.Bool().Draw(t, "logY")},
				Layers: []Layer{
					Line{Label: label, Style: Series(len(x)), X: x, Y: y, Low: numbers.Draw(t, "low"), High: y},
					Stems{X: x, Y: y}, Region{X: x, Y: y}, Cells{X: x, Y: y, Values: [][]float64{y}},
				},
			})
		}
		if rapid.Bool().Draw(t, "shared") {
			ShareY(f.Panels)
		}
		l, err := f.plan(SVG, Size{Width: Length(rapid.Float64Range(3, 12).Draw(t, "width"))})
		if err != nil {
			t.Fatal(err)
		}
		for _, tile := range l.tiles {
			if tile.area.Min.Y < l.legendTop {
				t.Fatalf("the legend at %g covers the panel %v", l.legendTop, tile.area)
			}
		}
		page := draw.NewCanvas(nil, l.size.X, l.size.Y)
		for _, p := range inked(l) {
			if !page.Contains(p) {
				t.Fatalf("%v is off the page %v", p, l.size)
			}
		}
	})
}

func marksOf(t *testing.T, f Figure, size Size) []mark {
	t.Helper()
	l, err := f.plan(SVG, size)
	if err != nil {
		t.Fatal(err)
	}
	return l.marks()
}

func TestEveryErrorBarIsCappedAndOnItsPoint(t *testing.T) {
	var panel Panel
	for i := range 7 {
		panel.Layers = append(panel.Layers, Line{Style: Series(i), X: []float64{1, 2, 3}, Y: []float64{2, 2, 2}, Low: []float64{1, 1, 1}, High: []float64{3, 3, 3}})
	}
	marks := marksOf(t, Figure{Panels: []Panel{panel}}, Size{Width: 3.5})
	for i := range 7 {
		var stems, caps, points []float64
		for _, m := range marks {
			switch {
			case m.color == Tint(Series(i).Color, barStrength) && m.path[0].Pos.X == m.path[1].Pos.X:
				stems = append(stems, m.path[0].Pos.X.Points())
			case m.color == Tint(Series(i).Color, barStrength):
				caps = append(caps, m.path[0].Pos.X.Points())
			case m.color == Series(i).Color && m.width > 0 && points == nil:
				points = []float64{m.path[0].Pos.X.Points(), m.path[len(m.path)-1].Pos.X.Points()}
			}
		}
		if len(stems) != 3 || len(caps) != 6 || math.Abs(stems[0]-points[0])+math.Abs(stems[2]-points[1]) > 1e-6 {
			t.Errorf("line %d runs over %v, with bars at %v and %d caps", i, points, stems, len(caps))
		}
	}
}

func xsOf(path vg.Path) (xs []vg.Length) {
	for _, step := range path {
		xs = append(xs, step.Pos.X)
	}
	return xs
}

func TestGridlinesPassThroughThePoints(t *testing.T) {
	for _, ks := range [][]float64{{8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30, 32}, {1, 13, 19, 26}, {1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}} {
		for _, top := range []*SecondAxis{nil, {Factor: 96}} {
			line := Line{Style: Style{Color: Blue}, X: slices.Clone(ks)}
			for i := range ks {
				if line.Y = append(line.Y, float64(i%2)); top != nil {
					line.X[i] /= top.Factor
				}
			}
			var grid, points []vg.Length
			for _, m := range marksOf(t, Figure{Panels: []Panel{{X: Axis{OnData: true}, Top: top, Layers: []Layer{line}}}}, Size{Width: 3.5}) {
				if m.color == gridColor && m.path[0].Pos.X == m.path[1].Pos.X {
					grid = append(grid, m.path[0].Pos.X)
				} else if m.color == Blue {
					points = xsOf(m.path)
				}
			}
			misses := func(x vg.Length) bool {
				return !slices.ContainsFunc(points, func(p vg.Length) bool { return math.Abs((p - x).Points()) < 1e-6 })
			}
			if len(grid) < 4 || slices.ContainsFunc(grid, misses) {
				t.Errorf("k = %v: gridlines at %v, points at %v", ks, grid, points)
			}
		}
	}
}

func TestLetteringIsLargeEnoughInOneColumn(t *testing.T) {
	f := sample()
	f.Panels[1].Title = strings.Repeat("long ", 7)
	for _, m := range marksOf(t, f, Size{Width: 89 / 25.4}) {
		glyphs, _ := typeset(m.text, m.font)
		for _, g := range glyphs {
			if g.size < 6 || g.at.Y == 0 && g.size < 7 {
				t.Errorf("%q has %c at %g pt", m.text, g.char, g.size)
			}
		}
	}
}

// TestThePaletteSuitsAColourBlindReader measures distances in Oklab, as they are and under the
// simulations of Machado, Oliveira and Fernandes. About 0.02 is just noticeable.
func TestThePaletteSuitsAColourBlindReader(t *testing.T) {
	type matrix [3][3]float64
	apply := func(m matrix, v [3]float64, then func(float64) float64) (product [3]float64) {
		for i, row := range m {
			product[i] = then(row[0]*v[0] + row[1]*v[1] + row[2]*v[2])
		}
		return product
	}
	identity := matrix{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	seen := func(vision matrix, c color.NRGBA) []float64 {
		v := apply(identity, [3]float64{float64(c.R), float64(c.G), float64(c.B)}, func(x float64) float64 { return math.Pow((x/255+0.055)/1.055, 2.4) })
		v = apply(vision, v, func(x float64) float64 { return max(x, 0) })
		v = apply(matrix{{0.4122, 0.5363, 0.0514}, {0.2119, 0.6807, 0.1074}, {0.0883, 0.2817, 0.63}}, v, math.Cbrt)
		v = apply(matrix{{0.2105, 0.7936, -0.0041}, {1.978, -2.4286, 0.4506}, {0.0259, 0.7828, -0.8087}}, v, func(x float64) float64 { return x })
		return v[:]
	}
	for name, vision := range map[string]matrix{
		"normal vision": identity,
		"deuteranopia":  {{0.3673, 0.8606, -0.228}, {0.2801, 0.6725, 0.0474}, {-0.0118, 0.0429, 0.9689}},
		"protanopia":    {{0.1523, 1.0526, -0.2049}, {0.1145, 0.7863, 0.0992}, {-0.0039, -0.0481, 1.052}},
	} {
		for i, a := range Palette {
			for _, b := range Palette[:i] {
				if distance := floats.Distance(seen(vision, a), seen(vision, b), 2); distance < 0.085 {
					t.Errorf("under %s, %v and %v are %.3f apart", name, a, b, distance)
				}
			}
		}
	}
}

func TestNamesThatTheFontLacksStayApart(t *testing.T) {
	named := func(name string) Figure {
		return Figure{Panels: []Panel{{Layers: []Layer{Line{Label: name, X: []float64{1}, Y: []float64{1}}}}}}
	}
	if bytes.Equal(render(t, named("身高"), PNG, Size{DPI: 100}), render(t, named("体重"), PNG, Size{DPI: 100})) {
		t.Error("two names are drawn alike")
	}
	if got := named("a 身高").Warnings(); len(got) != 1 || !strings.Contains(got[0], `"身高"`) {
		t.Errorf("the warnings are %q", got)
	}
	if got := append(named("Größе λ").Warnings(), sample().Warnings()...); len(got) > 0 {
		t.Errorf("needless warnings: %q", got)
	}
}
