package array

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// SparseBuilder gathers the entries of a sparse matrix, in any order. Repeated ones are summed.
type SparseBuilder struct {
	Failure
	Rows, Cols int // may be lowered before Matrix is called, if every entry still fits

	complex bool
	is, js  []int32
	values  []float64
}

// NewSparseBuilder reserves room for the entries, unless CheckSparse refuses them. More may be added.
func NewSparseBuilder(rows, cols, entries int, isComplex bool) *SparseBuilder {
	s := &SparseBuilder{Rows: rows, Cols: cols, complex: isComplex}
	if !s.Fail(CheckSparse(rows, cols, entries)) {
		s.is, s.js, s.values = make([]int32, 0, entries), make([]int32, 0, entries), make([]float64, 0, entries*Parts(isComplex))
	}
	return s
}

// CheckSparse refuses a sparse matrix that is empty, past the limits or too large for the machine.
func CheckSparse(rows, cols, entries int) error {
	const bytesPerEntry = 64 // the file's arrays, this list and the result, all at once
	if err := checkSize(rows, cols); err != nil {
		return err
	}
	if entries > MaxEntries {
		return fmt.Errorf("a sparse matrix of %d entries is past the limit of %d million", entries, MaxEntries/1_000_000)
	}
	return checkMemory(fmt.Sprintf("%d sparse entries", entries), bytesPerEntry*float64(entries))
}

// Add adds x at row i and column j, both counted from 0. The indices are floats because a
// Stream gives every number as one.
func (s *SparseBuilder) Add(i, j float64, x complex128) {
	switch isFull := len(s.is) == cap(s.is) || len(s.is) == MaxEntries; {
	case s.Err != nil:
	case !IsIndex(i, s.Rows) || !IsIndex(j, s.Cols):
		s.Fail(Damaged("an entry at row %g, column %g lies outside its %d × %d matrix", i+1, j+1, s.Rows, s.Cols))
	case x == 0, isFull && s.Fail(CheckSparse(s.Rows, s.Cols, len(s.is)+1)):
	default:
		s.is, s.js, s.values = append(s.is, int32(i)), append(s.js, int32(j)), appendEntry(s.values, x, s.complex)
	}
}

// Matrix returns the entries as compressed columns, or the first error.
func (s *SparseBuilder) Matrix() (Data, error) {
	if s.Err != nil {
		return Data{}, s.Err
	}
	order, ends := s.byColumn()
	m := &linalg.Columns{Rows: s.Rows, Cols: s.Cols, Complex: s.complex,
		Starts: make([]int, 1, s.Cols+1), Index: make([]int32, 0, len(order)), Values: make([]float64, 0, len(s.values))}
	start := 0
	for _, end := range ends {
		column := order[start:end]
		slices.SortStableFunc(column, func(a, b int32) int { return cmp.Compare(s.is[a], s.is[b]) })
		for len(column) > 0 {
			i, sum := s.is[column[0]], complex128(0)
			for ; len(column) > 0 && s.is[column[0]] == i; column = column[1:] {
				sum += Entry(s.values, int(column[0]), s.complex)
			}
			if sum != 0 {
				m.Index, m.Values = append(m.Index, i), appendEntry(m.Values, sum, s.complex)
			}
		}
		m.Starts, start = append(m.Starts, len(m.Index)), end
	}
	return Data{Matrix: m}, nil
}

// byColumn is a counting sort. It returns the entries' indices in column order, and where each column ends.
func (s *SparseBuilder) byColumn() (order []int32, ends []int) {
	next := make([]int, s.Cols+1)
	for _, j := range s.js {
		next[j+1]++
	}
	for j := range s.Cols {
		next[j+1] += next[j]
	}
	order = make([]int32, len(s.js))
	for k, j := range s.js {
		order[next[j]] = int32(k)
		next[j]++
	}
	return order, next[:s.Cols]
}

// IsIndex reports whether x is a whole number with 0 ≤ x < n.
func IsIndex(x float64, n int) bool { return x >= 0 && x < float64(n) && x == math.Trunc(x) }

// WalkCompressed visits the entries of CSR or CSC storage. A line is a row or a column, and the entries of
// line l are those from starts[l] up to starts[l+1].
func (f *Failure) WalkCompressed(starts []float64, lines, entries int, visit func(line, entry int)) {
	if len(starts) != lines+1 || starts[0] != 0 {
		f.Fail(Damaged("the sparse index does not match the shape"))
	}
	for line := 0; line < lines && f.Err == nil; line++ {
		from, to := starts[line], starts[line+1]
		if !IsIndex(to, entries+1) || to < from {
			f.Fail(Damaged("the sparse index is out of order"))
		}
		for entry := int(from); entry < int(to) && f.Err == nil; entry++ {
			visit(line, entry)
		}
	}
}
