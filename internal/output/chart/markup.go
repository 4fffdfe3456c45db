package chart

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"grouprecover/internal/output/markup"
)

// The markup that a figure's strings may have, and the way to remove it.
var (
	Italic = markup.Italic
	Sub    = markup.Sub
	Sup    = markup.Sup
	Plain  = markup.Plain
)

// placedGlyph is a glyph relative to the left end of its line's baseline.
type placedGlyph struct {
	*glyph
	at   vg.Point
	size vg.Length
}

// typeset places the glyphs of marked-up text.
func typeset(s string, base font.Font) (line []placedGlyph, width vg.Length) {
	const subDrop, supRise = 0.22, 0.4 // of the font size
	face, size, scriptSize := base, base.Size, max(0.75*base.Size, leastScript)
	var at vg.Point
	var scriptStart vg.Length
	var previous rune
	place := func(g *glyph, size vg.Length) {
		line = append(line, placedGlyph{g, at, size})
		at.X += g.advance * size / unitsPerEm
		width = max(width, at.X)
	}
	for _, char := range s {
		switch char {
		case markup.ItalicOn:
			face = italic
		case markup.BoldOn:
			face = bold
		case markup.ItalicOff, markup.BoldOff:
			face = base
		case markup.SubOn:
			scriptStart, at.Y, size = at.X, -subDrop*base.Size, scriptSize
		case markup.SupOn:
			if previous == markup.ScriptOff {
				at.X = scriptStart
			}
			scriptStart, at.Y, size = at.X, supRise*base.Size, scriptSize
		case markup.ScriptOff:
			at, size = vg.Point{X: width}, base.Size
		default:
			if unicode.IsControl(char) {
				char = ' '
			}
			if g := findGlyph(face, char); g != nil {
				place(g, size)
				break
			}
			for _, digit := range fmt.Sprintf("[%04X]", char) { // one sign for all would make different names look alike
				place(findGlyph(face, digit), scriptSize)
			}
		}
		previous = char
	}
	return line, width
}

// Warnings says which characters of the figure's names the fonts lack.
func (f Figure) Warnings() []string {
	texts := []string{f.Title, f.Note}
	for _, p := range f.Panels {
		texts = append(append(texts, p.Title, p.X.Label, p.Y.Label), slices.Concat(p.X.Words, p.Y.Words)...)
		for _, tick := range slices.Concat(p.X.Ticks, p.Y.Ticks) {
			texts = append(texts, tick.Label)
		}
		for _, layer := range p.Layers {
			texts = append(texts, layer.key(theme{}).label)
		}
	}
	return Lacking(texts...)
}

// Lacking warns of the characters of some texts that the fonts lack, if there are any.
func Lacking(texts ...string) []string {
	const mostNamed = 12
	var lacking []rune
	for _, char := range Plain(strings.Join(texts, "")) {
		if len(lacking) < mostNamed && findGlyph(regular, char) == nil && !slices.Contains(lacking, char) {
			lacking = append(lacking, char)
		}
	}
	if lacking == nil {
		return nil
	}
	return []string{fmt.Sprintf("the figures' font lacks %q, so each such character is drawn as its code point, such as [%04X]; "+
		"Latin, Greek and Cyrillic names are drawn as they are", string(lacking), lacking[0])}
}
