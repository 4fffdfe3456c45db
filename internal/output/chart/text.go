package chart

import (
	"sort"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// typesetter is the text.Handler for Italic, Sub and Sup: gonum's LaTeX one panics on a
// subscript, and would read a user's $ as a formula. It hands each line whole to the
// canvas, whose FillString typesets it.
type typesetter struct{}

// A line's box, in proportion to the font size. Capitals stand in the middle of it.
const (
	lineHeight = 1.26
	baseline   = 0.27
)

func (typesetter) Cache() *font.Cache      { return fonts() }
func (typesetter) Lines(s string) []string { return []string{s} }

// Extents counts the descent as part of the ascent, since gonum's axes and legend shift
// text by it in different directions.
func (typesetter) Extents(f font.Font) font.Extents {
	return font.Extents{Ascent: lineHeight * f.Size, Height: lineHeight * f.Size}
}

func (typesetter) Box(s string, f font.Font) (width, height, depth vg.Length) {
	_, width = typeset(s, f)
	return width, lineHeight * f.Size, 0
}

func (m typesetter) Draw(c vg.Canvas, s string, style text.Style, at vg.Point) {
	width, height, _ := m.Box(s, style.Font)
	if width == 0 {
		return
	}
	c.SetColor(style.Color)
	if style.Rotation != 0 {
		c.Push()
		defer c.Pop()
		c.Translate(at)
		c.Rotate(style.Rotation)
		at = vg.Point{}
	}
	offset := vg.Point{X: vg.Length(style.XAlign) * width, Y: vg.Length(style.YAlign)*height + baseline*style.Font.Size}
	c.FillString(fonts().Lookup(style.Font, style.Font.Size), at.Add(offset), s)
}

// fit keeps s within width: a little smaller if that is enough, and else cut short.
func fit(style text.Style, s string, width vg.Length) (text.Style, string) {
	smallest := max(0.8, leastLettering/style.Font.Size)
	if full := style.Width(s); full > width {
		style.Font.Size *= max(width/full, smallest)
		if width/full < smallest {
			s = cut(style, s, width)
		}
	}
	return style, s
}

// cut ends s with an ellipsis if it is wider than width.
func cut(style text.Style, s string, width vg.Length) string {
	if style.Width(s) <= width {
		return s
	}
	runes := []rune(s)
	kept := sort.Search(len(runes), func(n int) bool { return style.Width(string(runes[:n+1])+"…") > width })
	return string(runes[:kept]) + "…"
}

// cutMiddle is cut for words such as range:10 and range:1000, which differ at their ends.
func cutMiddle(style text.Style, s string, width vg.Length) string {
	runes := []rune(s)
	for kept := len(runes) - 1; kept >= 0 && style.Width(s) > width; kept-- {
		s = string(runes[:kept/2]) + "…" + string(runes[len(runes)-(kept+1)/2:])
	}
	return s
}

// wrap breaks s at spaces into lines no wider than width. Markup must not span a space.
func wrap(style text.Style, s string, width vg.Length) (lines []string) {
	const mostLines = 12
	for word := range strings.FieldsSeq(s) {
		if last := len(lines) - 1; last >= 0 && (len(lines) == mostLines || style.Width(lines[last]+" "+word) <= width) {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
