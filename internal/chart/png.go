package chart

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image/color"
	"image/png"
	"io"
	"math"
	"slices"

	"git.sr.ht/~sbinet/gg"
	"golang.org/x/image/font/sfnt"
)

type pngSurface struct {
	ctx   *gg.Context
	dpi   int
	scale float64 // pixels in a point
}

func newPNG(width, height float64, dpi int) *pngSurface {
	scale := float64(dpi) / pointsPerInch
	ctx := gg.NewContext(int(math.Round(width*scale)), int(math.Round(height*scale)))
	ctx.SetColor(White)
	ctx.Clear()
	ctx.SetLineCapButt()
	ctx.Scale(scale, scale)
	return &pngSurface{ctx: ctx, dpi: dpi, scale: scale}
}

func (s *pngSurface) fill(polygon []point, c color.NRGBA) {
	s.trace(polygon)
	s.ctx.SetColor(c)
	s.ctx.Fill()
}

func (s *pngSurface) stroke(line []point, closed bool, p pen) {
	s.trace(line)
	if closed { // going round once more joins the first corner
		s.trace(line[:2])
	}
	dash := make([]float64, len(p.dash))
	for i, length := range p.dash {
		dash[i] = length * s.scale
	}
	s.ctx.SetDash(dash...)
	s.ctx.SetLineWidth(p.width * s.scale)
	s.ctx.SetColor(p.color)
	s.ctx.Stroke()
}

func (s *pngSurface) trace(points []point) {
	for _, p := range points {
		s.ctx.LineTo(p.x, p.y) // the first one moves
	}
}

func (s *pngSurface) text(line textLine, origin point, upwards bool) {
	s.ctx.Push()
	defer s.ctx.Pop()
	s.ctx.Translate(origin.x, origin.y)
	if upwards {
		s.ctx.Rotate(-math.Pi / 2)
	}
	for _, g := range line.glyphs {
		for _, segment := range g.outline {
			at := func(i int) (x, y float64) {
				return g.at.x + float64(segment.Args[i].X)*g.size/unitsPerEm, g.at.y + float64(segment.Args[i].Y)*g.size/unitsPerEm
			}
			switch x, y := at(0); segment.Op {
			case sfnt.SegmentOpMoveTo:
				s.ctx.MoveTo(x, y)
			case sfnt.SegmentOpLineTo:
				s.ctx.LineTo(x, y)
			default: // TrueType has no cubic curves
				endX, endY := at(1)
				s.ctx.QuadraticTo(x, y, endX, endY)
			}
		}
	}
	s.ctx.SetColor(line.color)
	s.ctx.Fill()
}

func (s *pngSurface) finish(w io.Writer) error {
	var encoded bytes.Buffer
	if err := (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&encoded, s.ctx.Image()); err != nil {
		return err
	}
	const headerLength = 33 // the signature and the IHDR chunk
	_, err := w.Write(slices.Insert(encoded.Bytes(), headerLength, resolutionChunk(s.dpi)...))
	return err
}

// resolutionChunk records the DPI, without which a typesetter takes the image for 72 DPI.
func resolutionChunk(dpi int) []byte {
	const inchesPerMetre, unitMetre = 1 / 0.0254, 1
	perMetre := uint32(math.Round(float64(dpi) * inchesPerMetre))
	chunk := append(binary.BigEndian.AppendUint32(nil, 9), "pHYs"...)
	chunk = binary.BigEndian.AppendUint32(chunk, perMetre)
	chunk = append(binary.BigEndian.AppendUint32(chunk, perMetre), unitMetre)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
