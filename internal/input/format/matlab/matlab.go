// Package matlab reads matrices, real or complex and full or sparse, from MAT-files of level 4 and
// level 5: what MATLAB and Octave save with -v4, -v6 and -v7.
package matlab

import (
	"errors"
	"fmt"
	"io"

	"grouprecover/internal/input/format/array"
)

// maxVariables bounds the list of a file's variables.
const maxVariables = 100_000

// nonNumeric returns a variable that cannot be read. what is such as "a struct".
func nonNumeric(name, what string) array.Stored {
	return array.Stored{Name: name, Read: func() (array.Data, error) {
		return array.Data{}, fmt.Errorf("it is %s, not a numeric matrix; save the numbers as a variable of their own", what)
	}}
}

// Is reports whether a file that starts with head, 128 bytes if it has them, is a MAT-file.
func Is(head []byte) bool {
	_, level4 := parseLevel4(head)
	return level4 || level5Order(head) != nil
}

// Open lists the variables of a file, of which there is at least one.
func Open(file *io.SectionReader) ([]array.Stored, error) {
	head := make([]byte, level5HeaderSize)
	n, _ := file.ReadAt(head, 0) // a level 4 file can be shorter
	at, variableAt := int64(0), level4Variable
	if _, isLevel4 := parseLevel4(head[:n]); !isLevel4 {
		order := level5Order(head[:n])
		switch {
		case order == nil:
			return nil, errors.New("it is not a MAT-file")
		case order.Uint16(head[versionAt:]) == hdf5Version:
			return nil, errors.New("it is a MATLAB v7.3 file (HDF5), which cannot be read; save it again with -v7")
		}
		at, variableAt = level5HeaderSize, level5File{order}.variable
	}
	var variables []array.Stored
	for at < file.Size() {
		v, size, err := variableAt(io.NewSectionReader(file, at, file.Size()-at))
		if err != nil {
			return nil, err
		}
		if at += size; v.Read != nil {
			variables = append(variables, v)
		}
		if len(variables) > maxVariables {
			return nil, fmt.Errorf("it has more than the limit of %d variables; save only those needed", maxVariables)
		}
	}
	if variables == nil {
		return nil, errors.New("the MAT-file holds no variables")
	}
	return variables, nil
}

// complexAt returns re[k] + i·im[k]. im is empty for a real matrix.
func complexAt(re, im []float64, k int) complex128 {
	if len(im) == 0 {
		return complex(re[k], 0)
	}
	return complex(re[k], im[k])
}
