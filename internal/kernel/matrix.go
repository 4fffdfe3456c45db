package kernel

import (
	"slices"
	"sort"
)

// Matrix is a dense matrix whose columns fall into consecutive groups. Each group is stored
// in one piece, as panels. Vectors with an entry for each row must be padded; those with an
// entry for each column need not be. The zero Matrix is ready for Reshape.
type Matrix struct {
	rows   int
	height int   // rows, padded
	starts []int // the first column of each group, then the number of columns
	places []place
	data   []float64
	norms  []float64 // empty until Norms is called
}

// place locates a column: where its first chunk lies, and how far apart its chunks are.
type place struct{ offset, stride int }

// NewMatrix returns a zero matrix with at least one row, and groups of the given sizes.
func NewMatrix(rows int, sizes []int) *Matrix {
	m := new(Matrix)
	m.Reshape(rows, sizes)
	return m
}

// Panels returns the group sizes at which the kernels are fastest, for n columns that have
// no groups of their own.
func Panels(n int) []int {
	sizes := slices.Repeat([]int{lanes}, n/lanes)
	if n%lanes > 0 {
		sizes = append(sizes, n%lanes)
	}
	return sizes
}

// Reshape is NewMatrix in the memory that m already has, if that is enough.
func (m *Matrix) Reshape(rows int, sizes []int) {
	m.rows, m.height = rows, Padded(rows)
	m.starts, m.places, m.norms = append(m.starts[:0], 0), m.places[:0], m.norms[:0]
	for _, size := range sizes {
		for first := 0; first < size; first += lanes {
			panel, width := len(m.places)*m.height, min(lanes, size-first)
			for j := range width {
				m.places = append(m.places, place{panel + j*lanes, width * lanes})
			}
		}
		m.starts = append(m.starts, len(m.places))
	}
	m.data = Vector(m.data, m.height*m.Cols())
}

// Rows returns the number of rows, without padding.
func (m *Matrix) Rows() int { return m.rows }

// Cols returns the number of columns.
func (m *Matrix) Cols() int { return len(m.places) }

// Groups returns the number of groups.
func (m *Matrix) Groups() int { return len(m.starts) - 1 }

// Span returns the columns of group g as the range [lo, hi).
func (m *Matrix) Span(g int) (lo, hi int) { return m.starts[g], m.starts[g+1] }

// Size returns the number of columns in group g.
func (m *Matrix) Size(g int) int { return m.starts[g+1] - m.starts[g] }

// GroupOf returns the group of column j.
func (m *Matrix) GroupOf(j int) int { return sort.SearchInts(m.starts, j+1) - 1 }

// Sizes returns the number of columns in each group.
func (m *Matrix) Sizes() []int {
	sizes := make([]int, m.Groups())
	for g := range sizes {
		sizes[g] = m.Size(g)
	}
	return sizes
}

// Part returns the entries of x that belong to group g.
func (m *Matrix) Part(x []float64, g int) []float64 { return x[m.starts[g]:m.starts[g+1]] }

// Column copies column j into dst[:Rows].
func (m *Matrix) Column(dst []float64, j int) {
	at, stride := m.places[j].offset, m.places[j].stride
	for dst = dst[:m.rows]; len(dst) > lanes; dst, at = dst[lanes:], at+stride {
		rows := *(*chunk)(m.data[at:]) // a temporary lets the compiler inline the copy
		*(*chunk)(dst) = rows
	}
	copy(dst, m.data[at:])
}

// SetColumn copies src[:Rows] into column j.
func (m *Matrix) SetColumn(j int, src []float64) {
	m.norms = m.norms[:0]
	at, stride := m.places[j].offset, m.places[j].stride
	for src = src[:m.rows]; len(src) > lanes; src, at = src[lanes:], at+stride {
		rows := *(*chunk)(src)
		*(*chunk)(m.data[at:]) = rows
	}
	copy(m.data[at:], src)
}

func (m *Matrix) group(g int) []float64 {
	return m.data[m.starts[g]*m.height : m.starts[g+1]*m.height]
}
