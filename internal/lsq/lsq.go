// Package lsq solves least squares on a chosen set of columns.
package lsq

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/kernel"
)

// dependent is the part of a column's length below which what it adds to the earlier
// columns is taken for rounding error.
const dependent = 1e-10

// Fit is a QR factorisation of some columns of A, by Gram-Schmidt with a second pass, which
// is as accurate as Householder's and lets columns be added one by one. A column that depends
// on earlier ones is left out and gets the coefficient zero. The zero Fit is ready for Start.
type Fit struct {
	a        *kernel.Matrix
	q        kernel.Matrix // orthonormal columns, then zeros
	r        [][]float64   // the columns of R
	z        []float64     // Qᵀb
	columns  []int
	residual []float64 // b − QQᵀb

	v, overlap []float64
}

// block is the size of q's groups: the width at which the kernels are fastest.
const block = 8

// Start begins with no columns, and room for most of them. It reuses f's memory.
func (f *Fit) Start(a *kernel.Matrix, b []float64, most int) {
	most = kernel.Padded(min(most, a.Rows()))
	sizes := make([]int, most/block)
	for i := range sizes {
		sizes[i] = block
	}
	f.q.Reshape(a.Rows(), sizes)
	f.a, f.r, f.z, f.columns = a, f.r[:0], f.z[:0], f.columns[:0]
	f.residual, f.v, f.overlap = kernel.Vector(f.residual, a.Rows()), kernel.Vector(f.v, a.Rows()), kernel.Vector(f.overlap, block)
	copy(f.residual, b)
}

// Add takes in column j, and reports whether it was independent of those before.
func (f *Fit) Add(j int) bool {
	n := len(f.columns)
	if n == f.a.Rows() {
		return false
	}
	f.a.Column(f.v, j)
	before := floats.Norm(f.v, 2)
	r := make([]float64, kernel.Padded(n+1))
	for range 2 {
		for g := 0; g*block < n; g++ {
			clear(f.overlap)
			f.q.Correlate(f.overlap, f.overlap, g, f.v)
			kernel.Combine(r[g*block:][:block], 1, r[g*block:], 1, f.overlap)
			kernel.Combine(f.overlap, -1, f.overlap, 0, f.overlap)
			f.q.Accumulate(f.v, g, f.overlap)
		}
	}
	if r[n] = floats.Norm(f.v, 2); !(r[n] > dependent*before) {
		return false
	}
	floats.Scale(1/r[n], f.v)
	f.q.SetColumn(n, f.v)
	z := kernel.Dot(f.v, f.residual)
	kernel.Combine(f.residual, 1, f.residual, -z, f.v)
	f.r, f.z, f.columns = append(f.r, r[:n+1]), append(f.z, z), append(f.columns, j)
	return true
}

// Rank returns the number of columns taken in.
func (f *Fit) Rank() int { return len(f.columns) }

// ResidualNorm returns ‖Ax − b‖ at the solution.
func (f *Fit) ResidualNorm() float64 { return math.Sqrt(kernel.Dot(f.residual, f.residual)) }

// Solution sets x, which has an entry for every column of A, to the least-squares solution.
func (f *Fit) Solution(x []float64) {
	clear(x)
	z := append([]float64(nil), f.z...)
	for i := len(z) - 1; i >= 0; i-- {
		z[i] /= f.r[i][i]
		floats.AddScaled(z[:i], -z[i], f.r[i][:i])
		x[f.columns[i]] = z[i]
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
