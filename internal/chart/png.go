package chart

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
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

// finish encodes the image itself, because image/png cannot record the DPI, without which
// a typesetter assumes 72, and spends longer on choosing filters than the drawing takes.
func (s *pngSurface) finish(w io.Writer) error {
	const (
		bitDepth, colorRGB = 8, 2
		unitMetre          = 1
	)
	pixels, err := compressRows(s.ctx.Image().(*image.RGBA))
	if err != nil {
		return err
	}
	pair := func(a, b int) []byte {
		return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(a)), uint32(b))
	}
	perMetre := int(math.Round(float64(s.dpi) / 0.0254))
	_, err = w.Write(slices.Concat([]byte("\x89PNG\r\n\x1a\n"),
		pngChunk("IHDR", append(pair(s.ctx.Width(), s.ctx.Height()), bitDepth, colorRGB, 0, 0, 0)),
		pngChunk("pHYs", append(pair(perMetre, perMetre), unitMetre)),
		pngChunk("IDAT", pixels), pngChunk("IEND", nil)))
	return err
}

// compressRows stores each row as its difference from the one above, which in a chart is
// mostly zero.
func compressRows(img *image.RGBA) ([]byte, error) {
	const filterUp = 2
	var out bytes.Buffer
	compressor, err := zlib.NewWriterLevel(&out, zlib.BestSpeed)
	if err != nil {
		return nil, err
	}
	above, filtered := make([]byte, img.Stride), make([]byte, 0, img.Stride)
	for row := range slices.Chunk(img.Pix, img.Stride) {
		filtered = append(filtered[:0], filterUp)
		for i := 0; i < len(row); i += 4 {
			filtered = append(filtered, row[i]-above[i], row[i+1]-above[i+1], row[i+2]-above[i+2])
		}
		if _, err := compressor.Write(filtered); err != nil {
			return nil, err
		}
		above = row
	}
	err = compressor.Close()
	return out.Bytes(), err
}

func pngChunk(kind string, data []byte) []byte {
	chunk := slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(data))), []byte(kind), data)
	return binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))
}
