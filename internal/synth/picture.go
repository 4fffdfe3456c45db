package synth

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// maxPaddedPixels is the most pixels in a picture once it is padded to whole tiles. It leaves the
// largest picture that can be read, 4096 × 4096, a sixteenth more for its padding.
const maxPaddedPixels = 17 << 20

// Picture is a grey picture as a signal. x̄ is its coefficients in a basis, cut into square tiles.
// The tiles, and the coefficients of each, are in reading order. Workers may share it.
type Picture struct {
	Pixels *linalg.Columns // from 0 for black to 1 for white; row 0 is the top

	basis      Basis
	side       int // of a tile
	rows, cols int // padded to whole tiles
}

// NewPicture returns a picture as a set of one signal. A group is a square tile, and the picture is
// padded to whole tiles by repeating its last row and column.
func NewPicture(pixels *linalg.Columns, basis Basis, groupSize int) (*Signals, error) {
	side := int(math.Round(math.Sqrt(float64(groupSize))))
	roundUp := func(n int) int { return (n + side - 1) / side * side }
	p := &Picture{pixels, basis, side, roundUp(pixels.Rows), roundUp(pixels.Cols)}
	switch {
	case side*side != groupSize:
		return nil, fmt.Errorf("a group of a picture is a square tile, so group-size must be 1, 4, 9, 16 or another square, and not %d", groupSize)
	case float64(p.rows)*float64(p.cols) > maxPaddedPixels:
		return nil, fmt.Errorf("padded to whole tiles it has %d × %d pixels, and the limit is %d; lower group-size, or cut out a part", p.cols, p.rows, maxPaddedPixels)
	case linalg.IsZero(pixels.Values):
		return nil, errors.New("the picture is all black, so no relative error can be measured against it")
	}
	array, signal := newArray(p.rows, p.cols), linalg.NewColumns(p.rows*p.cols, 1, false)
	for k := range array.Values {
		i, j := min(k%p.rows, pixels.Rows-1), min(k/p.rows, pixels.Cols-1)
		array.Values[k] = pixels.Values[j*pixels.Rows+i]
	}
	basis.analyse(array)
	for k := range signal.Values {
		signal.Values[k] = array.Values[p.arrayIndex(k)]
	}
	return &Signals{signal, p}, nil
}

// newArray does without linalg.NewColumns, whose padding would take eight times the memory for one row.
func newArray(rows, cols int) *linalg.Columns {
	return &linalg.Columns{Rows: rows, Cols: cols, Values: make([]float64, rows*cols)}
}

// arrayIndex returns the index of entry k of the signal in the column-major array of coefficients.
func (p *Picture) arrayIndex(k int) int {
	tile, within, tilesAcross := k/(p.side*p.side), k%(p.side*p.side), p.cols/p.side
	i, j := tile/tilesAcross*p.side+within/p.side, tile%tilesAcross*p.side+within%p.side
	return j*p.rows + i
}

// render returns the pixels whose coefficients are the real part of a signal, less the padding.
func (p *Picture) render(signal *linalg.Columns) *linalg.Columns {
	array := newArray(p.rows, p.cols)
	for k := range signal.Rows {
		array.Values[p.arrayIndex(k)] = signal.Values[k*signal.Parts()]
	}
	p.basis.synthesise(array)
	pixels := newArray(p.Pixels.Rows, p.Pixels.Cols)
	for j := range pixels.Cols {
		_, column := pixels.Entries(j)
		copy(column, array.Values[j*p.rows:])
	}
	return pixels
}

// Picture returns the picture whose coefficients X is, or nil.
func (p *Problem) Picture() *Picture { return p.spec.picture() }

// Render returns the pixels, unclipped, of a solution to the problem of a picture. They are NaN
// if x is nil.
func (p *Problem) Render(x []float64) *linalg.Columns {
	return p.Picture().render(p.Positions.Signal(p, x))
}

// PSNR returns the peak signal-to-noise ratio of a solution in dB: −10·log₁₀ of the mean squared
// error of its pixels. It is −Inf if x is nil, and NaN if the signal is no picture.
func (p *Problem) PSNR(x []float64) float64 {
	switch {
	case p.Picture() == nil:
		return math.NaN()
	case x == nil:
		return math.Inf(-1)
	}
	original := p.Picture().Pixels.Values
	return 10*math.Log10(float64(len(original))) - 20*math.Log10(floats.Distance(p.Render(x).Values, original, 2))
}
