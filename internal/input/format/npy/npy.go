// Package npy reads and writes NumPy's .npy and .npz files, and reads SciPy's sparse
// .npz. It checks a header against the file's size before it allocates, and streams the
// values into their final place, so that a matrix costs its own size in memory.
package npy

import (
	"errors"
	"io"
	"strings"

	"grouprecover/internal/input/format/array"
)

// The kinds of text: fixed-width bytes and fixed-width UTF-32.
const (
	byteText    array.Kind = 'S'
	unicodeText array.Kind = 'U'
)

// maxText is the most bytes in an array of text.
const maxText = 256 << 20

var errNotStrings = errors.New("it is not a list of strings")

// storedArray is an array whose header has been read. Its values can be read once.
type storedArray struct {
	array.Stream
	dims     []int
	byColumn bool
	complex  bool
}

// Read reads a .npy file, of which r holds at most size bytes. An array of one dimension gives a column.
func Read(r io.Reader, size int64) (array.Data, error) { return open(r, size).read() }

func (a *storedArray) isText() bool { return a.Kind == byteText || a.Kind == unicodeText }

func (a *storedArray) read() (data array.Data, err error) {
	switch rows, cols, err := array.MatrixSize(a.dims); {
	case a.Fail(err):
	case !a.isText():
		data.Matrix = a.Matrix(rows, cols, a.byColumn, a.complex)
	case min(rows, cols) > 1:
		a.Fail(errNotStrings)
	default:
		data.Strings = a.readStrings(rows * cols)
	}
	return data, a.Finish()
}

func (a *storedArray) readStrings(count int) (texts []string) {
	width := a.Size
	if a.Kind == unicodeText {
		width *= 4
	}
	switch total := int64(count) * int64(width); {
	case total == 0:
		a.Fail(errors.New("its strings are empty"))
	case total > a.Bytes:
		a.Fail(array.ErrTruncated)
	case total > maxText:
		a.Fail(errors.New("its text is past the limit of 256 MiB"))
	}
	for len(texts) < count && a.Err == nil {
		texts = append(texts, strings.TrimRight(a.decodeText(a.Next(width)), "\x00"))
	}
	return texts
}

func (a *storedArray) decodeText(data []byte) string {
	if a.Kind == byteText {
		return string(data)
	}
	var text strings.Builder
	for ; len(data) > 0; data = data[4:] {
		text.WriteRune(rune(a.Order.Uint32(data)))
	}
	return text.String()
}

// size returns the number of entries, or one more than array.MaxValues if it is past that.
func (a *storedArray) size() int {
	n := int64(1)
	for _, dim := range a.dims {
		n = min(n*int64(min(dim, array.MaxValues+1)), array.MaxValues+1)
	}
	return int(n)
}

// readFlat reads the numbers of an array of any shape, with the last index running fastest.
func (a *storedArray) readFlat() ([]float64, error) {
	if a.isText() {
		a.Fail(array.Damaged("a part of the sparse matrix is text"))
	}
	values := a.Vector(a.size() * array.Parts(a.complex))
	if a.byColumn {
		values = toCOrder(values, a.dims, array.Parts(a.complex))
	}
	return values, a.Finish()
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
