package chart

import (
	"bytes"
	"image"
	"image/color"
	"image/png"
	"os/exec"
	"testing"
)

// darkQuarter returns the bounds of the pixels that have the grey of a picture's top left quarter,
// and of those that have the grey of the rest. Lettering has too few in a row to count.
func darkQuarter(t *testing.T, file []byte) (dark, rest image.Rectangle) {
	page, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	grey := func(x, y int) uint8 { return color.GrayModel.Convert(page.At(x, y)).(color.Gray).Y }
	for y := range page.Bounds().Dy() - 5 {
		for x := range page.Bounds().Dx() - 5 {
			if g := grey(x, y); g == grey(x+5, y) && g == grey(x, y+5) && g == grey(x+5, y+5) && g == 60 {
				dark = dark.Union(image.Rect(x, y, x+6, y+6))
			} else if g == 180 && g == grey(x+5, y) && g == grey(x, y+5) && g == grey(x+5, y+5) {
				rest = rest.Union(image.Rect(x, y, x+6, y+6))
			}
		}
	}
	return dark, rest
}

func TestAPictureIsUprightAndKeepsItsShape(t *testing.T) {
	picture := &image.Gray{Pix: []byte{60, 60, 180, 180, 180, 180, 180, 180}, Stride: 4, Rect: image.Rect(0, 0, 4, 2)}
	figure := Figure{Panels: []Panel{{Picture: image.NewGray(picture.Rect)}, {Picture: picture}}} // a PDF pads the second
	for _, format := range []Format{PNG, PDF} {
		var file bytes.Buffer
		if err := figure.Write(&file, format, Size{DPI: 72}); err != nil {
			t.Fatal(err)
		}
		page := file.Bytes()
		if format == PDF {
			cmd := exec.Command("pdftoppm", "-png", "-r", "72")
			if cmd.Stdin = &file; cmd.Err != nil {
				t.Skip("skipped: needs pdftoppm")
			}
			page, _ = cmd.Output() // a failure leaves no PNG
		}
		dark, rest := darkQuarter(t, page)
		near := func(a, b int) bool { return max(a-b, b-a) <= 4 }
		if rest.Dx() < 100 || dark.Min != rest.Min || !near(rest.Dx(), 2*rest.Dy()) || !near(2*dark.Dx(), rest.Dx()) || !near(2*dark.Dy(), rest.Dy()) {
			t.Errorf("%s: the picture covers %v, and its top left quarter %v", format, rest, dark)
		}
	}
}

func TestPicturesAreImageObjectsInAFixedOrder(t *testing.T) {
	var figure Figure
	for i := range 6 {
		figure.Panels = append(figure.Panels, Panel{Picture: &image.Gray{Pix: []byte{byte(i), 9, 9, 9}, Stride: 2, Rect: image.Rect(0, 0, 2, 2)}})
	}
	file := render(t, figure, PDF, Size{})
	if n := bytes.Count(file, []byte("/Subtype /Image")); n != 6 {
		t.Errorf("the PDF has %d image objects", n)
	}
	for range 3 {
		if !bytes.Equal(file, render(t, figure, PDF, Size{})) {
			t.Fatal("the bytes vary")
		}
	}
}
