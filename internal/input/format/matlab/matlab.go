// Package matlab reads matrices, real or complex and full or sparse, from MAT-files of level 4 and
// level 5: what MATLAB and Octave save with -v4, -v6 and -v7.
package matlab

import (
	"errors"
	"fmt"
	"io"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
)

// maxVariables bounds the list of a file's variables.
const maxVariables = 100_000

var errTooMany = fmt.Errorf("it has more than the limit of %d variables; save only those needed", maxVariables)

// Variable is an entry of a MAT-file, whose values are yet to be read.
type Variable struct {
	Name       string
	NonNumeric string // "" for a numeric or logical array, and otherwise such as "a struct"
	read       func() (*linalg.Columns, error)
}

// Matrix reads the values.
func (v Variable) Matrix() (*linalg.Columns, error) {
	if v.NonNumeric != "" {
		return nil, fmt.Errorf("it is %s, not a numeric matrix; save the numbers as a variable of their own", v.NonNumeric)
	}
	return v.read()
}

// Is reports whether a file that starts with head, 128 bytes if it has them, is a MAT-file.
func Is(head []byte) bool {
	_, level4 := parseLevel4(head)
	return level4 || level5Order(head) != nil
}

// Open lists the variables of a file.
func Open(file *io.SectionReader) ([]Variable, error) {
	head := make([]byte, level5HeaderSize)
	n, _ := file.ReadAt(head, 0) // a level 4 file can be shorter
	if _, ok := parseLevel4(head[:n]); ok {
		return listLevel4(file)
	}
	order := level5Order(head[:n])
	switch {
	case order == nil:
		return nil, errors.New("it is not a MAT-file")
	case order.Uint16(head[versionAt:]) == hdf5Version:
		return nil, errors.New("it is a MATLAB v7.3 file (HDF5), which cannot be read; save it again with -v7")
	}
	return listLevel5(file, order)
}

// readDense reads the real parts of a matrix, by column, and then any imaginary parts. next opens each.
func readDense(rows, cols int, isComplex bool, next func() (array.Stream, error)) (*linalg.Columns, error) {
	var matrix *linalg.Columns
	for part := range array.Parts(isComplex) {
		stream, err := next()
		if err == nil && part == 0 {
			matrix, err = stream.NewMatrix(rows, cols, 1, isComplex)
		}
		if err == nil {
			err = stream.ReadPart(matrix, part)
		}
		if err != nil {
			return nil, err
		}
	}
	return matrix, nil
}

// complexAt returns re[k] + i·im[k]. im is empty for a real matrix.
func complexAt(re, im []float64, k int) complex128 {
	if len(im) == 0 {
		return complex(re[k], 0)
	}
	return complex(re[k], im[k])
}
