package chart

import (
	"fmt"
	"html"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"golang.org/x/image/font/sfnt"
)

// svgSurface draws text as outlines, so that it looks the same whatever fonts the reader
// has. Each glyph is defined once, and each piece of text keeps its words as a label.
type svgSurface struct {
	width, height float64
	defs, body    []byte
	ids           map[*glyph]int
}

func newSVG(width, height float64) *svgSurface {
	return &svgSurface{width: width, height: height, ids: map[*glyph]int{}}
}

func (s *svgSurface) fill(polygon []point, c color.NRGBA) {
	s.body = fmt.Appendf(s.body, "<path d=\"%s\" %s/>\n", svgPath(polygon, true), svgPaint("fill", c))
}

func (s *svgSurface) stroke(line []point, closed bool, p pen) {
	s.body = fmt.Appendf(s.body, `<path d="%s" %s stroke-width="%s"`, svgPath(line, closed), svgPaint("stroke", p.color), svgNumbers(p.width))
	if len(p.dash) > 0 {
		s.body = fmt.Appendf(s.body, ` stroke-dasharray="%s"`, svgNumbers(p.dash...))
	}
	s.body = append(s.body, "/>\n"...)
}

func (s *svgSurface) text(line textLine, origin point, upwards bool) {
	transform := "translate(" + svgNumbers(origin.x, origin.y) + ")"
	if upwards {
		transform += " rotate(-90)"
	}
	s.body = fmt.Appendf(s.body, `<g aria-label="%s" transform="%s" %s>`, html.EscapeString(line.plain), transform, svgPaint("fill", line.color))
	for _, g := range line.glyphs {
		if scale := g.size / unitsPerEm; len(g.outline) > 0 {
			s.body = fmt.Appendf(s.body, `<use xlink:href="#g%d" transform="matrix(%.4g 0 0 %.4g %s)"/>`,
				s.define(g.glyph), scale, scale, svgNumbers(g.at.x, g.at.y))
		}
	}
	s.body = append(s.body, "</g>\n"...)
}

func (s *svgSurface) define(g *glyph) int {
	if id, ok := s.ids[g]; ok {
		return id
	}
	id := len(s.ids)
	s.ids[g] = id
	s.defs = fmt.Appendf(s.defs, `<path id="g%d" d="`, id)
	for _, segment := range g.outline {
		switch a, b := segment.Args[0], segment.Args[1]; segment.Op {
		case sfnt.SegmentOpMoveTo:
			s.defs = fmt.Appendf(s.defs, "M%d %d", a.X, a.Y)
		case sfnt.SegmentOpLineTo:
			s.defs = fmt.Appendf(s.defs, "L%d %d", a.X, a.Y)
		default: // TrueType has no cubic curves
			s.defs = fmt.Appendf(s.defs, "Q%d %d %d %d", a.X, a.Y, b.X, b.Y)
		}
	}
	s.defs = append(s.defs, "\"/>\n"...)
	return id
}

func (s *svgSurface) finish(w io.Writer) error {
	_, err := fmt.Fprintf(w, `<?xml version="1.0" encoding="UTF-8"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="%[1]spt" height="%[2]spt" viewBox="0 0 %[1]s %[2]s" fill="none" stroke-linejoin="round">
<defs>
%[3]s</defs>
<rect width="%[1]s" height="%[2]s" fill="#fff"/>
%[4]s</svg>
`, svgNumbers(s.width), svgNumbers(s.height), s.defs, s.body)
	return err
}

func svgPath(points []point, closed bool) string {
	coordinates := make([]float64, 0, 2*len(points))
	for _, p := range points {
		coordinates = append(coordinates, p.x, p.y)
	}
	if closed {
		return "M" + svgNumbers(coordinates...) + "Z"
	}
	return "M" + svgNumbers(coordinates...)
}

func svgPaint(property string, c color.NRGBA) string {
	paint := fmt.Sprintf(`%s="#%02x%02x%02x"`, property, c.R, c.G, c.B)
	if c.A < 0xFF {
		paint += fmt.Sprintf(` %s-opacity="%.2f"`, property, float64(c.A)/0xFF)
	}
	return paint
}

func svgNumbers(values ...float64) string {
	spelt := make([]string, len(values))
	for i, v := range values {
		spelt[i] = strconv.FormatFloat(math.Round(v*100)/100, 'f', -1, 64)
	}
	return strings.Join(spelt, " ")
}
