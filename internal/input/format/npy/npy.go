// Package npy reads and writes NumPy's .npy and .npz files, and reads SciPy's sparse
// .npz. It checks a header against the file's size before it allocates, and streams the
// values into their final place, so that a matrix costs its own size in memory.
package npy

import (
	"errors"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
)

// The kinds of text: fixed-width bytes and fixed-width UTF-32.
const (
	byteText    array.Kind = 'S'
	unicodeText array.Kind = 'U'
)

// maxText is the most bytes in an array of text.
const maxText = 256 << 20

// Array is an array whose header has been read. Its values can be read once.
type Array struct {
	stream   array.Stream
	dims     []int
	byColumn bool
	complex  bool
}

// IsText reports whether the array holds strings.
func (a *Array) IsText() bool { return a.stream.Kind == byteText || a.stream.Kind == unicodeText }

// Matrix reads the numbers. An array of one dimension gives a column.
func (a *Array) Matrix() (*linalg.Columns, error) {
	if a.IsText() {
		return nil, errors.New("it holds text, not numbers; save it with .astype(float)")
	}
	rows, cols, err := array.MatrixSize(a.dims)
	if err != nil {
		return nil, err
	}
	m, err := a.stream.Matrix(rows, cols, a.byColumn, a.complex)
	if err != nil {
		return nil, err
	}
	return m, array.VerifyChecksum(a.stream.Reader)
}

// Strings reads a list of strings.
func (a *Array) Strings() ([]string, error) {
	rows, cols, err := array.MatrixSize(a.dims)
	if err != nil {
		return nil, err
	}
	if !a.IsText() || min(rows, cols) > 1 {
		return nil, errors.New("it is not a list of strings")
	}
	width := int64(a.stream.Size)
	if a.stream.Kind == unicodeText {
		width *= 4
	}
	switch total := int64(rows*cols) * width; {
	case total == 0:
		return nil, errors.New("its strings are empty")
	case total > a.stream.Bytes:
		return nil, array.ErrTruncated
	case total > maxText:
		return nil, errors.New("its text is past the limit of 256 MiB")
	}
	texts, data := make([]string, rows*cols), make([]byte, width)
	for i := range texts {
		if err := array.ReadFull(a.stream.Reader, data); err != nil {
			return nil, err
		}
		texts[i] = strings.TrimRight(a.decodeText(data), "\x00")
	}
	return texts, array.VerifyChecksum(a.stream.Reader)
}

func (a *Array) decodeText(data []byte) string {
	if a.stream.Kind == byteText {
		return string(data)
	}
	var text strings.Builder
	for ; len(data) > 0; data = data[4:] {
		text.WriteRune(rune(a.stream.Order.Uint32(data)))
	}
	return text.String()
}

// size returns the number of entries, or one more than array.MaxValues if it is past that.
func (a *Array) size() int {
	n := int64(1)
	for _, dim := range a.dims {
		n = min(n*int64(min(dim, array.MaxValues+1)), array.MaxValues+1)
	}
	return int(n)
}

// readFlat reads the numbers of an array of any shape, with the last index running fastest.
func (a *Array) readFlat() ([]float64, error) {
	if a.IsText() {
		return nil, array.Damaged("a part of the sparse matrix is text")
	}
	values, err := a.stream.Vector(a.size() * array.Parts(a.complex))
	if err != nil {
		return nil, err
	}
	if a.byColumn {
		values = toCOrder(values, a.dims, array.Parts(a.complex))
	}
	return values, array.VerifyChecksum(a.stream.Reader)
}

// toCOrder turns Fortran order, where the first index runs fastest, into C order.
func toCOrder(values []float64, dims []int, parts int) []float64 {
	ordered := make([]float64, len(values))
	for k, x := range values {
		to, from := 0, k/parts
		for _, dim := range dims {
			to, from = to*dim+from%dim, from/dim
		}
		ordered[to*parts+k%parts] = x
	}
	return ordered
}
