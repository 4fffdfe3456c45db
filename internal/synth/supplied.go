package synth

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// Matrix is the user's own A. Workers may share it.
type Matrix struct {
	columns   *linalg.Columns
	positions []int // the columns, group after group
	sizes     []int
}

// NewMatrix returns the matrix whose column j is in group[j]. Groups count from 0, with no gaps.
func NewMatrix(columns *linalg.Columns, group []int) (*Matrix, error) {
	if err := checkScale(columns.Values); err != nil {
		return nil, fmt.Errorf("the matrix %w", err)
	}
	return groupColumns(columns, group), nil
}

func groupColumns(columns *linalg.Columns, group []int) *Matrix {
	m := &Matrix{columns, linalg.Indices(columns.Cols), make([]int, slices.Max(group)+1)}
	slices.SortStableFunc(m.positions, func(i, j int) int { return cmp.Compare(group[i], group[j]) })
	for _, g := range group {
		m.sizes[g]++
	}
	return m
}

// Rows returns the number of rows.
func (m *Matrix) Rows() int { return m.columns.Rows }

// Cols returns the number of columns.
func (m *Matrix) Cols() int { return m.columns.Cols }

// Groups returns the number of groups.
func (m *Matrix) Groups() int { return len(m.sizes) }

// GroupSize returns the size of the largest group.
func (m *Matrix) GroupSize() int { return slices.Max(m.sizes) }

// Lengths returns the length of each column.
func (m *Matrix) Lengths() []float64 {
	lengths := make([]float64, m.columns.Cols)
	for j := range lengths {
		_, values := m.columns.Entries(j)
		lengths[j] = floats.Norm(values, 2)
	}
	return lengths
}

// Normalize scales the columns to length 1, in the memory that NewMatrix was given. A column of
// zeros stays so.
func (m *Matrix) Normalize() {
	for j, length := range m.Lengths() {
		_, values := m.columns.Entries(j)
		for i := range values {
			values[i] /= cmp.Or(length, 1)
		}
	}
}

// Signals are the user's own x̄, one in each column. Workers may share them.
type Signals struct {
	columns *linalg.Columns
	picture *Picture // nil for any other file
}

// NewSignals refuses a signal against which no relative error can be measured.
func NewSignals(columns *linalg.Columns) (*Signals, error) {
	for j := range columns.Cols {
		_, values := columns.Entries(j)
		if err := checkScale(values); err != nil {
			return nil, fmt.Errorf("the signal in column %d %w", j+1, err)
		}
	}
	return &Signals{columns: columns}, nil
}

// Entries returns the length of a signal.
func (s *Signals) Entries() int { return s.columns.Rows }

// Count returns the number of signals.
func (s *Signals) Count() int { return s.columns.Cols }

// Between these norms of A and of x̄, the squares of Ax̄ neither overflow nor vanish.
const leastNorm, mostNorm = 1e-50, 1e50

func checkScale(values []float64) error {
	if length := floats.Norm(values, 2); !(leastNorm <= length && length <= mostNorm) {
		return fmt.Errorf("has the norm %g; it must be from %g to %g", length, leastNorm, mostNorm)
	}
	return nil
}

// copySignals sets X to the next of the user's signals: trial t starts at column t·L, and
// the first column follows the last.
func (p *Problem) copySignals() {
	signals, parts, vectors := p.spec.Signals.columns, p.spec.parts(), p.spec.vectors()
	column, grouped := make([]float64, p.groups.Cols()), make([]float64, p.groups.Cols())
	for l := range vectors {
		readColumn(column, signals, (p.spec.Trial%signals.Cols*vectors+l)%signals.Cols)
		for j, position := range p.Positions {
			copy(grouped[j*parts:][:parts], column[position*parts:])
		}
		p.layout.Scatter(p.X, grouped, l)
	}
}

// readColumn copies column j into dst, and makes it complex if dst has room for that.
func readColumn(dst []float64, c *linalg.Columns, j int) {
	c.Column(dst, j)
	if len(dst) > c.Height() {
		for i := c.Rows - 1; i >= 0; i-- {
			dst[2*i], dst[2*i+1] = dst[i], 0
		}
	}
}
