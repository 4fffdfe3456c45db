package trial

import (
	"fmt"
	"image"
	"math"

	"grouprecover/internal/linalg"
	"grouprecover/internal/output/chart"
)

// pictures draws the original, and then each solve's picture above its PSNR.
func (t Trial) pictures() chart.Figure {
	run, original := t.run(), t.Problem.Picture().Pixels
	panels := []chart.Panel{{Title: "Original", Picture: grey(original), X: chart.Axis{Label: fmt.Sprintf("%d × %d pixels", original.Cols, original.Rows)}}}
	for _, s := range t.Solves {
		score := outcome(s, fmt.Sprintf("PSNR %.1f dB", t.Problem.PSNR(s.X)))
		panels = append(panels, chart.Panel{Title: run.Legend(s.entry()), Picture: grey(t.Problem.Render(s.X)), X: chart.Axis{Label: score}})
	}
	return chart.Figure{Panels: panels, Columns: columnsFor(len(panels))}
}

// columnsFor puts three pictures in a row, unless they fill two rows of two.
func columnsFor(pictures int) int {
	if pictures == 4 {
		return 2
	}
	return 3
}

// grey clips pixels to the range from black to white. NaN is white.
func grey(pixels *linalg.Columns) *image.Gray {
	picture := image.NewGray(image.Rect(0, 0, pixels.Cols, pixels.Rows))
	for k, v := range pixels.Values {
		if math.IsNaN(v) {
			v = 1
		}
		picture.Pix[picture.PixOffset(k/pixels.Rows, k%pixels.Rows)] = uint8(math.Round(0xFF * min(max(v, 0), 1)))
	}
	return picture
}
