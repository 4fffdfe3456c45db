package chart

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"image"
	"image/png"
	"math"
	"strconv"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/draw"
	"gonum.org/v1/plot/vg"
)

// aspect returns the height of the panel's frame over its width, or 0 if any will do.
func (p Panel) aspect() vg.Length {
	switch {
	case p.Picture != nil:
		return vg.Length(p.Picture.Rect.Dy()) / vg.Length(p.Picture.Rect.Dx())
	case p.Square:
		return 1
	}
	return 0
}

// DrawImage keeps the pixels of an enlarged picture square, where vgimg would blur them, and
// averages those of a reduced one.
func (c pngCanvas) DrawImage(area vg.Rectangle, picture image.Image) {
	dots := func(l vg.Length) int { return int(math.Round(l.Dots(c.DPI()))) }
	bottom := c.Image().Bounds().Max.Y
	to := image.Rect(dots(area.Min.X), bottom-dots(area.Max.Y), dots(area.Max.X), bottom-dots(area.Min.Y))
	scaler := draw.NearestNeighbor
	if to.Dx() < picture.Bounds().Dx() {
		scaler = draw.BiLinear
	}
	scaler.Scale(c.Image(), to, picture, picture.Bounds(), draw.Src, nil)
}

func (p svgPage) picture(m mark) {
	size := m.area.Size()
	_, _ = fmt.Fprintf(p.Writer, `<image transform="matrix(1 0 0 -1 %.5g %.5g)" width="%.5g" height="%.5g" preserveAspectRatio="none" `+
		`image-rendering="optimizeSpeed" style="image-rendering:pixelated" xlink:href="data:image/png;base64,`, m.area.Min.X, m.area.Max.Y, size.X, size.Y)
	encoder := base64.NewEncoder(base64.StdEncoding, p.Writer)
	_ = png.Encode(encoder, m.picture) // only a write can fail, and the page's writer keeps that error
	_ = encoder.Close()
	_, _ = fmt.Fprintln(p.Writer, `"/>`)
}

// picture embeds an image. fpdf orders its images by their width, and equal ones at random. So
// that a figure always gives the same bytes, each gets a width of its own, by columns that are clipped.
func (p pdfPage) picture(m mark) {
	bounds := m.picture.Rect
	wider := bounds
	for p.imageWidths[wider.Dx()] {
		wider.Max.X++
	}
	padded := image.NewGray(wider)
	p.imageWidths[wider.Dx()] = true
	for y := bounds.Min.Y; y < bounds.Max.Y; y++ {
		for x := bounds.Min.X; x < wider.Max.X; x++ {
			padded.SetGray(x, y, m.picture.GrayAt(min(x, bounds.Max.X-1), y))
		}
	}
	var file bytes.Buffer
	p.SetError(png.Encode(&file, padded))
	name, options := strconv.Itoa(wider.Dx()), fpdf.ImageOptions{ImageType: "PNG"}
	p.RegisterImageOptionsReader(name, options, &file)
	x, y := p.at(vg.Point{X: m.area.Min.X, Y: m.area.Max.Y})
	width, height := m.area.Size().X.Points(), m.area.Size().Y.Points()
	p.ClipRect(x, y, width, height, false)
	p.ImageOptions(name, x, y, width*float64(wider.Dx())/float64(bounds.Dx()), height, false, options, 0, "")
	p.ClipEnd()
}
