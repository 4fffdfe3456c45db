package dataset

import (
	"fmt"
	"io"
	"strconv"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/input/format/libsvm"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// libsvmFile is a LIBSVM file, which states neither its width nor whether indices start at 0 or 1. Each
// column is named by its index, so that a saved fit records both.
type libsvmFile struct {
	*libsvm.File
	firstIndex, cols int
}

// openLibsvm presents the file as an archive of the arrays X and y.
func (in *input) openLibsvm(r io.Reader) error {
	file, err := libsvm.Read(r)
	if err != nil {
		return err
	}
	x := &libsvmFile{file, 1, file.Matrix.Cols - 1}
	if file.HasZero {
		x.firstIndex, x.cols = 0, file.Matrix.Cols
	}
	in.libsvm, in.arrays = x, []storedArray{{name: "X", numeric: true, read: x.matrix}, {name: "y", read: x.labels}}
	return nil
}

// setWidth sets the number of columns, since trailing empty ones do not show. x is nil for another format.
func (x *libsvmFile) setWidth(cols int) error {
	switch {
	case x == nil:
		return fmt.Errorf("%v gives the width of a LIBSVM file, and this is none; leave it out", ColumnsOption)
	case cols < x.cols || cols > array.MaxSide:
		return fmt.Errorf("%v is %d, and the indices run from %d to %d; give %d to %d", ColumnsOption, cols, x.firstIndex, x.firstIndex+x.cols-1, x.cols, array.MaxSide)
	}
	x.cols = cols
	return nil
}

// adviseWidth adds to an error about a matrix that has too few columns for its groups.
func (in *input) adviseWidth(err usage.Message) error {
	if in.libsvm == nil {
		return err
	}
	return err.Advise("if its last columns are all zero, give its width with %v N", ColumnsOption)
}

// useFittedColumns adopts a saved fit's first index and width.
func (x *libsvmFile) useFittedColumns(in *input, columns []string) {
	if grid.IsSequence(columns) {
		x.firstIndex, _ = strconv.Atoi(columns[0]) // 0 or 1
	}
	x.cols = len(columns)
	if unknown := len(x.Matrix.Index) - (x.start(x.cols) - x.start(0)); unknown > 0 {
		in.note("the fit has the indices %d to %d; left out %s with others", x.firstIndex, x.firstIndex+x.cols-1, grid.Count(unknown, "value"))
	}
}

// start returns the offset of column j among the sparse entries. j may be past the file's last column.
func (x *libsvmFile) start(j int) int { return x.Matrix.Starts[min(x.firstIndex+j, x.Matrix.Cols)] }

func (x *libsvmFile) matrix() (arrayData, error) {
	lo, hi := x.start(0), x.start(x.cols)
	m := &linalg.Columns{Rows: x.Matrix.Rows, Cols: x.cols, Starts: make([]int, x.cols+1), Index: x.Matrix.Index[lo:hi], Values: x.Matrix.Values[lo:hi]}
	names := make([]string, x.cols)
	for j := range names {
		names[j], m.Starts[j+1] = strconv.Itoa(x.firstIndex+j), x.start(j+1)-lo
	}
	return arrayData{matrix: m, names: names, position: func(i, j int) string { return fmt.Sprintf("line %d, index %d", x.Lines[i], x.firstIndex+j) }}, nil
}

func (x *libsvmFile) labels() (arrayData, error) {
	m := &linalg.Columns{Rows: len(x.Labels), Cols: 1, Values: x.Labels}
	return arrayData{matrix: m, position: func(i, _ int) string { return fmt.Sprintf("line %d, column 1", x.Lines[i]) }}, nil
}
