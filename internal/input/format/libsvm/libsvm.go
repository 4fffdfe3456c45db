// Package libsvm reads the sparse text of LIBSVM and SVMlight: on each line a label, and
// then INDEX:VALUE for each entry of the row that is not zero.
package libsvm

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/linalg"
)

// firstEntry matches a label, or several with commas between, and an entry or the number of a query.
var firstEntry = regexp.MustCompile(`^\s*[-+.\d][-+.,\deE]*\s+(qid:\d+|\d+:[-+.\d]+([eE][-+]?\d+)?)(\s|$)`)

// Is reports whether the first line of a text that has more than a label looks like a LIBSVM row.
func Is(r io.Reader) bool {
	const enough = 1 << 16
	for lines := textenc.NewScanner(io.LimitReader(r, enough), nil); lines.Scan(); {
		if line := content(lines); len(strings.Fields(line)) > 1 {
			return firstEntry.MatchString(line)
		} else if _, err := strconv.ParseFloat(line, 64); line != "" && err != nil {
			break
		}
	}
	return false
}

func content(lines *textenc.Scanner) string {
	line, _, _ := strings.Cut(lines.Line, "#")
	return strings.TrimSpace(line)
}

// File is the contents of a file, which states neither its width nor whether its indices start at 1, as
// LIBSVM's do, or at 0, as scikit-learn's do. The caller may change FirstIndex and Cols from what it shows.
type File struct {
	FirstIndex, Cols int

	matrix *linalg.Columns // column j has the index j
	labels []float64
	lines  []int // each row's line in the file
}

// Read reads a file.
func Read(r io.Reader) (*File, error) {
	f, entries := &File{FirstIndex: 1}, array.NewSparseBuilder(array.MaxSide, array.MaxSide, 0, false)
	lines, maxIndex := textenc.NewScanner(r, nil), 0
	for lines.Scan() {
		if line := content(lines); line != "" {
			last, err := f.readRow(strings.Fields(line), entries)
			if err != nil {
				return nil, fmt.Errorf("line %d: %w", lines.Number, err)
			}
			f.lines, maxIndex = append(f.lines, lines.Number), max(maxIndex, last)
		}
	}
	entries.Rows, entries.Cols = len(f.lines), maxIndex+1
	data, err := entries.Matrix()
	f.matrix, f.Cols = data.Matrix, maxIndex+1-f.FirstIndex
	return f, cmp.Or(lines.Err, err)
}

// readRow returns the row's last index.
func (f *File) readRow(fields []string, entries *array.SparseBuilder) (int, error) {
	row := len(f.labels)
	if row == array.MaxSide {
		return 0, fmt.Errorf("it is past the limit of %d million rows", array.MaxSide/1_000_000)
	}
	label, err := strconv.ParseFloat(fields[0], 64)
	if err != nil {
		return 0, fmt.Errorf("the label %.40q is not one number", fields[0])
	}
	f.labels = append(f.labels, label)
	previous := -1
	for _, field := range fields[1:] {
		if strings.HasPrefix(field, "qid:") {
			continue
		}
		index, value, _ := strings.Cut(field, ":")
		j, indexErr := strconv.Atoi(index)
		x, valueErr := strconv.ParseFloat(value, 64)
		switch {
		case errors.Join(indexErr, valueErr) != nil || j < 0:
			return 0, fmt.Errorf("%.40q is not INDEX:VALUE, as in 3:0.5", field)
		case j >= array.MaxSide:
			return 0, fmt.Errorf("the index %d is past the limit of %d million columns", j, array.MaxSide/1_000_000)
		case j <= previous:
			return 0, fmt.Errorf("the index %d follows %d; list each once, in rising order", j, previous)
		}
		previous, f.FirstIndex = j, min(f.FirstIndex, j)
		entries.Add(float64(row), float64(j), complex(x, 0))
	}
	return previous, entries.Err
}

// Arrays presents the file as an archive of X and y. Each column of X is named by its index, so that a
// saved fit records FirstIndex and Cols.
func (f *File) Arrays() []array.Stored {
	return []array.Stored{{Name: "X", Numeric: true, Read: f.readMatrix}, {Name: "y", Read: f.readLabels}}
}

// LeftOut returns the number of entries whose index FirstIndex and Cols exclude.
func (f *File) LeftOut() int { return len(f.matrix.Index) - (f.start(f.Cols) - f.start(0)) }

// start returns the offset of column j among the sparse entries. j may be past the file's last column.
func (f *File) start(j int) int { return f.matrix.Starts[min(f.FirstIndex+j, f.matrix.Cols)] }

func (f *File) readMatrix() (array.Data, error) {
	lo, hi := f.start(0), f.start(f.Cols)
	m := &linalg.Columns{Rows: f.matrix.Rows, Cols: f.Cols, Starts: make([]int, f.Cols+1), Index: f.matrix.Index[lo:hi], Values: f.matrix.Values[lo:hi]}
	names := make([]string, f.Cols)
	for j := range names {
		names[j], m.Starts[j+1] = strconv.Itoa(f.FirstIndex+j), f.start(j+1)-lo
	}
	return array.Data{Matrix: m, Names: names, Position: func(i, j int) string { return fmt.Sprintf("line %d, index %d", f.lines[i], f.FirstIndex+j) }}, nil
}

func (f *File) readLabels() (array.Data, error) {
	m := &linalg.Columns{Rows: len(f.labels), Cols: 1, Values: f.labels}
	return array.Data{Matrix: m, Position: func(i, _ int) string { return fmt.Sprintf("line %d, column 1", f.lines[i]) }}, nil
}
