// Package array is what the readers of every format share: the size limits, binary
// numbers, and sparse storage. Each matrix is allocated once, after its size is checked.
package array

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"grouprecover/internal/linalg"
	"grouprecover/internal/machine"
)

const (
	// MaxValues is the most values in a dense matrix, of which a complex entry has two: 2 GB.
	MaxValues = 250_000_000
	// MaxEntries is the most entries in a sparse matrix.
	MaxEntries = 100_000_000
	// MaxSide is the most rows or columns.
	MaxSide = 10_000_000

	// deflateRatio is the most that DEFLATE can expand: 258 bytes from two bits.
	deflateRatio = 1032
)

// ErrTruncated refuses a file that is shorter than its header says.
var ErrTruncated = errors.New("the file ends early; it is damaged, so copy or save it again")

var memory = sync.OnceValue(machine.Memory)

// Stored is an array in a file, not yet read. Its name is empty if the format holds only one.
type Stored struct {
	Name    string
	Numeric bool // it can be the matrix when the user names no array
	Read    func() (Data, error)
}

// Data is a matrix or a list of strings.
type Data struct {
	Matrix  *linalg.Columns
	Strings []string

	Names    []string              // optional: of the columns
	Position func(i, j int) string // optional: where an entry is, for a message
}

// Dims converts the dimensions of an array, which a Stream gives as floats.
func (f *Failure) Dims(values []float64) []int {
	dims := make([]int, len(values))
	for k, dim := range values {
		if dims[k] = int(dim); !IsIndex(dim, math.MaxInt) {
			f.Fail(Damaged("the shape has a dimension of %g", dim))
		}
	}
	return dims
}

// MatrixSize returns the size of an array as a matrix. One dimension makes a column. Of more than
// two, those of length 1 are dropped from the left, which moves no value in C or Fortran order.
func MatrixSize(dims []int) (rows, cols int, err error) {
	for len(dims) > 2 && slices.Contains(dims, 1) {
		k := slices.Index(dims, 1)
		dims = slices.Concat(dims[:k], dims[k+1:])
	}
	switch len(dims) {
	case 0:
		return 1, 1, nil
	case 1:
		rows, cols = dims[0], 1
	case 2:
		rows, cols = dims[0], dims[1]
	default:
		return 0, 0, fmt.Errorf("it has more than two dimensions (%d) that are longer than 1; reshape it to a matrix", len(dims))
	}
	return rows, cols, checkSize(rows, cols)
}

func checkSize(rows, cols int) error {
	switch {
	case rows <= 0 || cols <= 0:
		return fmt.Errorf("the matrix is empty (%d × %d)", rows, cols)
	case rows > MaxSide || cols > MaxSide:
		return fmt.Errorf("a %d × %d matrix is past the limit of %d million rows or columns", rows, cols, MaxSide/1_000_000)
	}
	return nil
}

func checkMemory(what string, need float64) error {
	if need > memory() {
		return fmt.Errorf("%s and a working copy need %s, but the machine allows %s", what, machine.FormatBytes(need), machine.FormatBytes(memory()))
	}
	return nil
}

// CheckDense refuses a dense matrix that is empty, past the limits or too large for the machine.
func CheckDense(rows, cols int, isComplex bool) error {
	if err := checkSize(rows, cols); err != nil {
		return err
	}
	values := float64(rows) * float64(cols) * float64(Parts(isComplex))
	if values > MaxValues {
		return fmt.Errorf("a dense %d × %d matrix is past the limit of %d million values, or half as many complex ones", rows, cols, MaxValues/1_000_000)
	}
	return checkMemory(fmt.Sprintf("a %d × %d matrix", rows, cols), 2*8*values)
}

// New returns a dense matrix of zeros, unless CheckDense refuses it.
func New(rows, cols int, isComplex bool) (*linalg.Columns, error) {
	if err := CheckDense(rows, cols, isComplex); err != nil {
		return nil, err
	}
	return linalg.NewColumns(rows, cols, isComplex), nil
}

// Parts returns the number of values in an entry.
func Parts(isComplex bool) int {
	if isComplex {
		return 2
	}
	return 1
}

// Entry returns entry k of an array in which a complex entry is two adjacent values.
func Entry(values []float64, k int, isComplex bool) complex128 {
	if isComplex {
		return complex(values[2*k], values[2*k+1])
	}
	return complex(values[k], 0)
}

func appendEntry(values []float64, x complex128, isComplex bool) []float64 {
	if isComplex {
		return append(values, real(x), imag(x))
	}
	return append(values, real(x))
}

// MaxInflated returns the most bytes that a DEFLATE stream of this size can expand to.
func MaxInflated(compressed int64) int64 { return compressed * deflateRatio }

// Damaged reports a file that breaks the rules of its format.
func Damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged (%w); copy or save it again", fmt.Errorf(format, args...))
}
