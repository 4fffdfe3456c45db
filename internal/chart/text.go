package chart

import (
	"image/color"
	"strings"
	"unicode"
)

// Markup is carried by Unicode noncharacters, which no user's text holds, so that a
// name with _, ^ or $ needs no escaping.
const (
	markItalic rune = 0xFDD0 + iota
	markUpright
	markSub
	markSup
	markBaseline
)

// Italic marks s, a variable, for italics.
func Italic(s string) string { return string(markItalic) + s + string(markUpright) }

// Sub marks s as a subscript.
func Sub(s string) string { return string(markSub) + s + string(markBaseline) }

// Sup marks s as a superscript. Straight after a subscript it stands above it.
func Sup(s string) string { return string(markSup) + s + string(markBaseline) }

// Plain returns s without its markup; a superscript becomes ^ and its text.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == markSup:
			return '^'
		case r >= markItalic && r <= markBaseline:
			return -1
		case unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF:
			return ' '
		}
		return r
	}, s)
}

// lettering is how a piece of text is set.
type lettering struct {
	face  *face
	size  float64
	color color.NRGBA
}

// textLine is text ready to draw, with its origin at the left end of the baseline.
type textLine struct {
	plain  string
	glyphs []placedGlyph
	width  float64
	color  color.NRGBA
}

type placedGlyph struct {
	*glyph
	at   point
	size float64
}

// Proportions of the font size.
const (
	scriptSize  = 0.75
	subDrop     = 0.22
	supRise     = 0.4
	capHeight   = 0.72
	lineSpacing = 1.35
)

func (l lettering) set(s string) textLine {
	line := textLine{plain: Plain(s), color: l.color}
	face, size := l.face, l.size
	var at point
	var scriptStart float64
	var previous rune
	for _, char := range s {
		switch char {
		case markItalic:
			face = italic
		case markUpright:
			face = l.face
		case markSub:
			scriptStart, at.y, size = at.x, subDrop*l.size, scriptSize*l.size
		case markSup:
			if previous == markBaseline {
				at.x = scriptStart
			}
			scriptStart, at.y, size = at.x, -supRise*l.size, scriptSize*l.size
		case markBaseline:
			at, size = point{line.width, 0}, l.size
		default:
			if unicode.IsControl(char) {
				char = ' '
			}
			g := face.find(char)
			line.glyphs = append(line.glyphs, placedGlyph{g, at, size})
			at.x += g.advance * size / unitsPerEm
			line.width = max(line.width, at.x)
		}
		previous = char
	}
	return line
}

// fit sets s within width: a little smaller if that is enough, and else cut short.
func (l lettering) fit(s string, width float64) textLine {
	const smallest = 0.8
	line := l.set(s)
	if line.width <= width {
		return line
	}
	shrink := width / line.width
	l.size *= max(shrink, smallest)
	if line = l.set(s); shrink >= smallest {
		return line
	}
	dots := l.set("…")
	for len(line.glyphs) > 0 && line.width+dots.width > width {
		last := len(line.glyphs) - 1
		line.width, line.glyphs = line.glyphs[last].at.x, line.glyphs[:last]
	}
	dots.glyphs[0].at.x = line.width
	line.glyphs, line.width = append(line.glyphs, dots.glyphs[0]), line.width+dots.width
	return line
}

// wrap breaks s at spaces into lines no wider than width. Markup must not span a space.
func (l lettering) wrap(s string, width float64) []textLine {
	const mostLines = 12
	var lines []textLine
	current := ""
	for word := range strings.FieldsSeq(s) {
		switch {
		case current == "":
			current = word
		case len(lines) == mostLines-1 || l.set(current+" "+word).width <= width:
			current += " " + word
		default:
			lines, current = append(lines, l.fit(current, width)), word
		}
	}
	if current != "" {
		lines = append(lines, l.fit(current, width))
	}
	return lines
}
