package dataset

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
)

// frame is a data frame: the columns of one file that make up the matrix, the response or another row
// variable. Each column holds numbers or labels.
type frame struct {
	in        *input
	names     []string
	hasHeader bool // the names are the file's, and not defaults
	rows      int

	labelColumns map[int]labels        // keyed by the index in names
	numeric      *linalg.Columns       // the other columns, in order; nil if there are none
	position     func(i, j int) string // where an entry is in the file, for a message
	badValue     error                 // describes the first missing or infinite value

	table        *table // nil for an array or a plain list
	tableColumns []int  // for each name, its column in table
	lines        []int  // for each row, its line in the file
	rowNames     []string
	firstCell    string // of a text with no header; it may be a numeric heading
}

func nonNil(frames ...*frame) []*frame {
	return slices.DeleteFunc(frames, func(f *frame) bool { return f == nil })
}

// arrayFrame reads an array of numbers or a list of strings.
func arrayFrame(in *input) (*frame, error) {
	v, err := in.readArray()
	if err != nil {
		return nil, in.wrap(err)
	}
	if v.Matrix == nil {
		return labelFrame(in, newLabels(v.Strings, entryPosition)), nil
	}
	f := &frame{in: in, names: v.Names, rows: v.Matrix.Rows, numeric: v.Matrix, position: v.Position}
	if f.position == nil {
		f.position = func(i, j int) string { return fmt.Sprintf("row %d, column %d", i+1, j+1) }
	}
	for j := len(f.names); j < v.Matrix.Cols; j++ {
		f.names = append(f.names, grid.DefaultName(j))
	}
	for i, j := range notFinite(f.numeric) {
		var x any = f.numeric.At(i, j)
		if !f.numeric.Complex {
			x = real(f.numeric.At(i, j))
		}
		f.badValue = fmt.Errorf("%s: %s: %v is not a finite number", in.displayName, f.position(i, j), x)
		break
	}
	return f, nil
}

// numberFrame reads an array that must hold numbers.
func numberFrame(in *input) (*frame, error) {
	f, err := arrayFrame(in)
	if err == nil && f.numeric == nil {
		return nil, fmt.Errorf("%s holds text, not numbers; save it with .astype(float)", in.displayName)
	}
	return f, err
}

func labelFrame(in *input, list labels) *frame {
	f := &frame{in: in, names: []string{grid.DefaultName(0)}, rows: len(list.texts), labelColumns: map[int]labels{0: list}}
	f.badValue = in.wrap(list.findMissing())
	return f
}

// notFinite yields the row and the column of each NaN and infinity.
func notFinite(m *linalg.Columns) iter.Seq2[int, int] {
	return func(yield func(i, j int) bool) {
		if m == nil || !isNotFinite(linalg.Dot(m.Values, m.Values)) { // a finite norm means that every entry is finite
			return
		}
		for j := range m.Cols {
			rows, values := m.Entries(j)
			for k, x := range values {
				i := k / m.Parts()
				if m.Sparse() {
					i = int(rows[i])
				}
				if isNotFinite(x) && !yield(i, j) {
					return
				}
			}
		}
	}
}

func isNotFinite(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }

// selectRows keeps the given rows, in the given order. For a sparse matrix they must ascend.
func (f *frame) selectRows(rows []int) {
	for j, list := range f.labelColumns {
		f.labelColumns[j] = labels{gather(list.texts, rows), func(i int) string { return list.position(rows[i]) }, list.isLevel}
	}
	switch m := f.numeric; {
	case m == nil:
	case m.Sparse():
		selectSparseRows(m, rows)
	default:
		selectDenseRows(m, rows)
	}
	position := f.position
	f.rows, f.rowNames, f.position = len(rows), gather(f.rowNames, rows), func(i, j int) string { return position(rows[i], j) }
}

// gather returns values[i] for each of the indices, or nil if values is nil.
func gather[T any](values []T, indices []int) []T {
	if values == nil {
		return nil
	}
	gathered := make([]T, len(indices))
	for k, i := range indices {
		gathered[k] = values[i]
	}
	return gathered
}

// selectDenseRows works in place, so that dropping a row does not copy the matrix.
func selectDenseRows(m *linalg.Columns, rows []int) {
	column, kept, parts := make([]float64, m.Height()), m.Values[:0], m.Parts()
	for j := range m.Cols {
		m.Column(column, j)
		for _, i := range rows {
			kept = append(kept, column[i*parts:][:parts]...)
		}
	}
	m.Rows, m.Values = len(rows), kept
}

func selectSparseRows(m *linalg.Columns, rows []int) {
	newRow := slices.Repeat([]int32{-1}, m.Rows)
	for to, from := range rows {
		newRow[from] = int32(to)
	}
	starts, index, kept, parts := []int{0}, m.Index[:0], m.Values[:0], m.Parts()
	for j := range m.Cols {
		from, values := m.Entries(j)
		for k, i := range from {
			if newRow[i] >= 0 {
				index, kept = append(index, newRow[i]), append(kept, values[k*parts:][:parts]...)
			}
		}
		starts = append(starts, len(index))
	}
	m.Rows, m.Starts, m.Index, m.Values = len(rows), starts, index, kept
}

// asVectors makes a frame dense, and transposes a single row into a column unless wantRows is 1.
func (f *frame) asVectors(wantRows int) error {
	m := f.numeric
	if m == nil {
		return nil
	}
	if m.Sparse() {
		dense, err := array.New(m.Rows, m.Cols, m.Complex)
		if err != nil {
			return f.in.wrap(err)
		}
		for j := range m.Cols {
			m.Column(dense.Values[j*m.Height():], j)
		}
		*m = *dense
	}
	if m.Rows == 1 && m.Cols > 1 && wantRows != 1 {
		m.Rows, m.Cols = m.Cols, 1
		position := f.position
		*f = frame{in: f.in, names: f.names[:1], rows: m.Rows, numeric: m, badValue: f.badValue, position: func(i, j int) string { return position(j, i) }}
	}
	return nil
}

// makeComplex converts all the frames to complex if force is set or any of them is complex.
func makeComplex(force bool, frames []*frame) error {
	if !force && !slices.ContainsFunc(frames, func(f *frame) bool { return f.numeric.Complex }) {
		return nil
	}
	for _, f := range frames {
		m := f.numeric
		if m.Complex {
			continue
		}
		pairs := make([]float64, 2*len(m.Index))
		if !m.Sparse() {
			dense, err := array.New(m.Rows, m.Cols, true)
			if err != nil {
				return f.in.wrap(err)
			}
			pairs = dense.Values
		}
		for k, x := range m.Values {
			pairs[2*k] = x
		}
		m.Values, m.Complex = pairs, true
	}
	return nil
}
