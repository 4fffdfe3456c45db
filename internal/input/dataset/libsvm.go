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

// indexed is a LIBSVM file, which does not say how many columns it has or which comes first.
// Its columns are named by their indices, so that a fit remembers both.
type indexed struct {
	*libsvm.File
	first, cols int
}

// openLibsvm shows the file as an archive of X and y.
func (in *input) openLibsvm(r io.Reader) error {
	file, err := libsvm.Read(r)
	if err != nil {
		return err
	}
	x := &indexed{file, 1, file.Matrix.Cols - 1}
	if file.HasZero {
		x.first, x.cols = 0, file.Matrix.Cols
	}
	in.libsvm, in.arrays = x, []entry{{name: "X", numeric: true, read: x.matrix}, {name: "y", read: x.labels}}
	return nil
}

// widen sets the number of columns, of which the last may be empty. x is nil for another format.
func (x *indexed) widen(cols int) error {
	switch {
	case x == nil:
		return fmt.Errorf("%v gives the width of a LIBSVM file, and this is none; leave it out", ColumnsOption)
	case cols < x.cols || cols > array.MaxSide:
		return fmt.Errorf("%v is %d, and the indices run from %d to %d; give %d to %d", ColumnsOption, cols, x.first, x.first+x.cols-1, x.cols, array.MaxSide)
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

// fit takes the columns of a saved fit in place of the file's own.
func (x *indexed) fit(in *input, columns []string) {
	if grid.IsCount(columns) {
		x.first, _ = strconv.Atoi(columns[0]) // 0 or 1
	}
	x.cols = len(columns)
	if unknown := len(x.Matrix.Index) - (x.start(x.cols) - x.start(0)); unknown > 0 {
		in.note("the fit has the indices %d to %d; left out %s with others", x.first, x.first+x.cols-1, grid.Count(unknown, "value"))
	}
}

// start returns the first entry of column j, which may lie past the file's last.
func (x *indexed) start(j int) int { return x.Matrix.Starts[min(x.first+j, x.Matrix.Cols)] }

func (x *indexed) matrix() (values, error) {
	lo, hi := x.start(0), x.start(x.cols)
	m := &linalg.Columns{Rows: x.Matrix.Rows, Cols: x.cols, Starts: make([]int, x.cols+1), Index: x.Matrix.Index[lo:hi], Values: x.Matrix.Values[lo:hi]}
	names := make([]string, x.cols)
	for j := range names {
		names[j], m.Starts[j+1] = strconv.Itoa(x.first+j), x.start(j+1)-lo
	}
	return values{matrix: m, names: names, place: func(i, j int) string { return fmt.Sprintf("line %d, index %d", x.Lines[i], x.first+j) }}, nil
}

func (x *indexed) labels() (values, error) {
	m := &linalg.Columns{Rows: len(x.Labels), Cols: 1, Values: x.Labels}
	return values{matrix: m, place: func(i, _ int) string { return fmt.Sprintf("line %d, column 1", x.Lines[i]) }}, nil
}
