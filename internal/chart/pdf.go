package chart

import (
	"bytes"
	"image/color"
	"io"
	"time"

	"codeberg.org/go-pdf/fpdf"
)

// pdfSurface embeds the glyphs that it uses, so that the text can be searched and copied.
type pdfSurface struct {
	doc      *fpdf.Fpdf
	embedded map[*face]bool
}

func newPDF(width, height float64) *pdfSurface {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	doc.SetCatalogSort(true) // with fixed dates, the same figure gives the same bytes
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	return &pdfSurface{doc: doc, embedded: map[*face]bool{}}
}

func (s *pdfSurface) fill(polygon []point, c color.NRGBA) {
	s.use(c)
	s.trace(polygon, true)
	s.doc.DrawPath("F")
}

func (s *pdfSurface) stroke(line []point, closed bool, p pen) {
	s.use(p.color)
	s.doc.SetLineWidth(p.width)
	s.doc.SetDashPattern(p.dash, 0)
	s.trace(line, closed)
	s.doc.DrawPath("D")
}

func (s *pdfSurface) trace(points []point, closed bool) {
	s.doc.MoveTo(points[0].x, points[0].y)
	for _, p := range points[1:] {
		s.doc.LineTo(p.x, p.y)
	}
	if closed {
		s.doc.ClosePath()
	}
}

func (s *pdfSurface) use(c color.NRGBA) {
	r, g, b := int(c.R), int(c.G), int(c.B)
	s.doc.SetFillColor(r, g, b)
	s.doc.SetDrawColor(r, g, b)
	s.doc.SetTextColor(r, g, b)
	s.doc.SetAlpha(float64(c.A)/0xFF, "Normal")
}

func (s *pdfSurface) text(line textLine, origin point, upwards bool) {
	s.use(line.color)
	s.doc.TransformBegin()
	defer s.doc.TransformEnd()
	if upwards {
		s.doc.TransformRotate(90, origin.x, origin.y)
	}
	for rest := line.glyphs; len(rest) > 0; {
		first := rest[0]
		var run []rune
		for len(rest) > 0 && rest[0].face == first.face && rest[0].at.y == first.at.y {
			run, rest = append(run, rest[0].char), rest[1:]
		}
		if !s.embedded[first.face] {
			s.embedded[first.face] = true
			s.doc.AddUTF8FontFromBytes(first.face.name, "", bytes.Clone(first.face.ttf)) // fpdf writes into it
		}
		s.doc.SetFont(first.face.name, "", first.size)
		s.doc.Text(origin.x+first.at.x, origin.y+first.at.y, string(run))
	}
}

func (s *pdfSurface) finish(w io.Writer) error { return s.doc.Output(w) }
