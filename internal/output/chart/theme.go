package chart

import (
	"cmp"
	"image/color"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// theme holds the sizes that follow from a figure's width.
type theme struct {
	em                       vg.Length // the font size, and the unit of all spacing
	line                     vg.Length // the width of a series' line
	title, label, tick, note text.Style
	hairline                 draw.LineStyle
}

// The least sizes of lettering that publishers accept.
const (
	leastLettering vg.Length = 7
	leastScript    vg.Length = 6
)

func newTheme(width vg.Length) theme {
	em := min(max(5.5+width/130, 7.8), 9) * max(1, width/(8*vg.Inch))
	lettering := func(f font.Font, size vg.Length, c color.Color) text.Style {
		return text.Style{Font: font.From(f, max(size, leastLettering)), Color: c, Handler: typesetter{}}
	}
	return theme{
		em:       em,
		line:     0.14 * em,
		title:    lettering(bold, 1.1*em, inkColor),
		label:    lettering(regular, em, inkColor),
		tick:     lettering(regular, 0.9*em, inkColor),
		note:     lettering(regular, 0.8*em, noteColor),
		hairline: draw.LineStyle{Color: inkColor, Width: 0.06 * em},
	}
}

func (t theme) pen(s Style) draw.LineStyle {
	pen := draw.LineStyle{Color: s.color(), Width: t.line * vg.Length(cmp.Or(s.Width, 1))}
	for _, length := range s.Dash {
		pen.Dashes = append(pen.Dashes, vg.Length(length)*max(pen.Width, 0.7*t.line))
	}
	return pen
}

// finePen is for stems, error bars and the edges of markers.
func (t theme) finePen(s Style) draw.LineStyle { return t.pen(Style{Color: s.Color, Width: 0.6}) }

func aligned(s text.Style, x text.XAlignment, y text.YAlignment) text.Style {
	s.XAlign, s.YAlign = x, y
	return s
}
