package chart

import (
	"bytes"
	"io"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfPage sets text in embedded Unicode fonts, so that it can be searched and copied.
// vgpdf knows only Windows-1252, and garbles ℓ and Greek.
type pdfPage struct {
	*fpdf.Fpdf
	height      vg.Length
	embedded    map[font.Font]bool
	imageWidths map[int]bool
}

func (l *layout) writePDF(w io.Writer) error {
	size := fpdf.SizeType{Wd: l.size.X.Points(), Ht: l.size.Y.Points()}
	p := pdfPage{fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: size}), l.size.Y, map[font.Font]bool{}, map[int]bool{}}
	p.SetCatalogSort(true) // with fixed dates, the same figure gives the same bytes
	p.SetCreationDate(time.Unix(0, 0).UTC())
	p.SetModificationDate(time.Unix(0, 0).UTC())
	p.SetLineJoinStyle("round")
	p.AddPage()
	for _, m := range l.marks() {
		red, green, blue := int(m.color.R), int(m.color.G), int(m.color.B)
		p.SetFillColor(red, green, blue)
		p.SetDrawColor(red, green, blue)
		p.SetTextColor(red, green, blue)
		p.SetAlpha(float64(m.color.A)/0xFF, "Normal")
		switch {
		case m.text != "":
			p.text(m)
		case m.picture != nil:
			p.picture(m)
		default:
			p.path(m)
		}
	}
	return p.Output(w)
}

// at returns the document's coordinates, whose y runs downwards.
func (p pdfPage) at(point vg.Point) (x, y float64) {
	return point.X.Points(), (p.height - point.Y).Points()
}

func (p pdfPage) path(m mark) {
	style := "F"
	if m.width > 0 {
		style = "D"
		p.SetLineWidth(m.width.Points())
		p.SetDashPattern(m.dashes, 0)
	}
	for _, step := range m.path {
		switch step.Type {
		case vg.MoveComp:
			p.MoveTo(p.at(step.Pos))
		case vg.LineComp:
			p.LineTo(p.at(step.Pos))
		}
	}
	p.DrawPath(style)
}

func (p pdfPage) text(m mark) {
	p.TransformBegin()
	defer p.TransformEnd()
	x, y := p.at(m.pivot)
	p.TransformRotate(m.degrees, x, y)
	for rest, _ := typeset(m.text, m.font); len(rest) > 0; {
		first := rest[0]
		var run []rune
		for len(rest) > 0 && rest[0].font == first.font && rest[0].at.Y == first.at.Y {
			run, rest = append(run, rest[0].char), rest[1:]
		}
		p.embed(first.font)
		p.SetFont(first.font.Name(), "", first.size.Points())
		x, y = p.at(m.origin.Add(first.at))
		p.Text(x, y, string(run))
	}
}

func (p pdfPage) embed(f font.Font) {
	if p.embedded[f] {
		return
	}
	p.embedded[f] = true
	var ttf bytes.Buffer
	_, err := fonts().Lookup(f, 0).Face.WriteSourceTo(nil, &ttf)
	p.SetError(err)
	p.AddUTF8FontFromBytes(f.Name(), "", ttf.Bytes())
}
