// Package lsq solves least squares on a chosen set of columns.
package lsq

import (
	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/kernel"
)

// What is left of a column after taking out the earlier ones, as a part of its length:
const (
	// below cancelled, it has lost enough digits to be orthogonalised again;
	cancelled = 0.1
	// below dependent, it is taken for rounding error.
	dependent = 1e-10
)

// Fit is a QR factorisation of some columns of A by Gram-Schmidt, which lets columns be added
// one by one, with the solution at hand after each. A column that depends on earlier ones is
// left out and gets the coefficient zero. The zero Fit is ready for Start.
type Fit struct {
	a          *kernel.Matrix
	q, inverse kernel.Matrix // Q and R⁻¹, with zero columns to come
	columns    []int
	x          []float64 // the coefficient of each of columns
	residual   []float64 // b − Ax
	pivot      float64

	v, w, overlap []float64
}

// Start begins with no columns, and room for most of them. It reuses f's memory.
func (f *Fit) Start(a *kernel.Matrix, b []float64, most int) {
	most = kernel.Padded(max(1, min(most, a.Rows())))
	f.q.Reshape(a.Rows(), kernel.Panels(most))
	f.inverse.Reshape(most, kernel.Panels(most))
	f.a, f.columns = a, f.columns[:0]
	f.x, f.w, f.overlap = kernel.Vector(f.x, most), kernel.Vector(f.w, most), kernel.Vector(f.overlap, f.q.Size(0))
	f.residual, f.v = kernel.Vector(f.residual, a.Rows()), kernel.Vector(f.v, a.Rows())
	copy(f.residual, b)
}

// Add takes in column j, and reports whether it was independent of those before.
func (f *Fit) Add(j int) bool {
	n := f.Rank()
	if n == f.a.Rows() {
		return false
	}
	f.a.Column(f.v, j)
	clear(f.w)
	f.w[n] = 1
	before := kernel.Norm(f.v)
	length := f.orthogonalize()
	if length < cancelled*before {
		length = f.orthogonalize()
	}
	if !(length > dependent*before && length > 1e-300) {
		return false
	}
	kernel.Combine(f.v, 1/length, f.v, 0, f.v)
	kernel.Combine(f.w, 1/length, f.w, 0, f.w)
	f.q.SetColumn(n, f.v)
	f.inverse.SetColumn(n, f.w)
	z := kernel.Dot(f.v, f.residual)
	kernel.Combine(f.residual, 1, f.residual, -z, f.v)
	kernel.Combine(f.x, 1, f.x, z, f.w)
	f.columns, f.pivot = append(f.columns, j), length/before
	return true
}

// orthogonalize takes the columns of Q out of v, and returns the length left. It does the
// same to w with the columns of R⁻¹, so that v stays the combination w of A's columns.
func (f *Fit) orthogonalize() float64 {
	for g := 0; g*len(f.overlap) < f.Rank(); g++ {
		clear(f.overlap)
		f.q.Correlate(f.overlap, f.overlap, g, f.v)
		kernel.Combine(f.overlap, -1, f.overlap, 0, f.overlap)
		f.q.Accumulate(f.v, g, f.overlap)
		f.inverse.Accumulate(f.w, g, f.overlap)
	}
	return kernel.Norm(f.v)
}

// Rank returns the number of columns taken in.
func (f *Fit) Rank() int { return len(f.columns) }

// Pivot returns the sine of the angle between the last column taken in and those before it.
func (f *Fit) Pivot() float64 { return f.pivot }

// Residual returns b − Ax at the solution. It is f's own memory.
func (f *Fit) Residual() []float64 { return f.residual }

// ResidualNorm returns ‖Ax − b‖ at the solution.
func (f *Fit) ResidualNorm() float64 { return kernel.Norm(f.residual) }

// Solution sets x, which has an entry for every column of A, to the least-squares solution.
func (f *Fit) Solution(x []float64) {
	clear(x)
	for i, j := range f.columns {
		x[j] = f.x[i]
	}
}

// Refit replaces x with the least-squares solution on the columns where it is non-zero.
func (f *Fit) Refit(a *kernel.Matrix, b, x []float64) {
	f.Start(a, b, floats.Count(func(v float64) bool { return v != 0 }, x))
	for j, v := range x {
		if v != 0 {
			f.Add(j)
		}
	}
	f.Solution(x)
}
