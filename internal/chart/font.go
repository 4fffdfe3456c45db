package chart

import (
	"sync"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansitalic"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// face is one font file. Liberation Sans has the metrics of Arial, which journals ask for.
type face struct {
	name   string
	ttf    []byte
	parsed func() (*sfnt.Font, error)
	glyphs sync.Map // rune to *glyph, nil where the font lacks it
}

var (
	regular  = newFace("LiberationSans", liberationsansregular.TTF)
	italic   = newFace("LiberationSans-Italic", liberationsansitalic.TTF)
	bold     = newFace("LiberationSans-Bold", liberationsansbold.TTF)
	fallback = newFace("DejaVuSans", dejavusans.TTF) // for symbols and further scripts
)

func newFace(name string, ttf []byte) *face {
	return &face{name: name, ttf: ttf, parsed: sync.OnceValues(func() (*sfnt.Font, error) { return sfnt.Parse(ttf) })}
}

// glyph is a character's shape, in a font whose size is unitsPerEm, with y downwards.
type glyph struct {
	face    *face
	char    rune
	advance float64
	outline sfnt.Segments
}

const unitsPerEm = 2048

// find returns the glyph for char from this face, else from the fallback, else the
// replacement character.
func (f *face) find(char rune) *glyph {
	if char <= 0xFFFF { // the PDF writer embeds nothing beyond
		for _, candidate := range []*face{f, fallback} {
			if g := candidate.glyph(char); g != nil {
				return g
			}
		}
	}
	return fallback.glyph('\uFFFD')
}

func (f *face) glyph(char rune) *glyph {
	cached, ok := f.glyphs.Load(char)
	if !ok {
		cached, _ = f.glyphs.LoadOrStore(char, f.load(char))
	}
	return cached.(*glyph)
}

func (f *face) load(char rune) *glyph {
	parsed, err := f.parsed()
	if err != nil {
		panic(err) // the font is compiled in
	}
	index, err := parsed.GlyphIndex(nil, char)
	if err != nil || index == 0 {
		return nil
	}
	advance, err := parsed.GlyphAdvance(nil, index, fixed.Int26_6(unitsPerEm), font.HintingNone)
	if err != nil {
		return nil
	}
	outline, err := parsed.LoadGlyph(nil, index, fixed.Int26_6(unitsPerEm), nil)
	if err != nil {
		return nil
	}
	return &glyph{face: f, char: char, advance: float64(advance), outline: outline}
}
