package tuned

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/kernel"
)

const (
	block = 8 // the group size at which the kernels are fastest
	// ridge, as a part of the mean eigenvalue of AAᵀ, keeps directions that A hardly spans
	// from having their noise blown up, and lets A be rank-deficient.
	ridge = 1e-3
)

// whiten sets white = L⁻¹A and returns L⁻¹b, where LLᵀ = AAᵀ + ridge. The rows of white are
// nearly orthonormal and its norm is at most 1, so a gradient step of length 1 is a
// projection onto the solutions of Ax = b.
func whiten(white, a *kernel.Matrix, b []float64) []float64 {
	inverse := inverseFactor(rowGram(a))
	white.Reshape(a.Rows(), a.Sizes())
	// Several columns go together, so that each part of the factor is read once for all.
	in, out := vectors(block, a.Rows()), vectors(block, a.Rows())
	for first := 0; first < a.Cols(); first += block {
		n := min(block, a.Cols()-first)
		for j := range n {
			a.Column(in[j], first+j)
			clear(out[j])
		}
		for g := range inverse.Groups() {
			for j := range n {
				inverse.Accumulate(out[j], g, inverse.Part(in[j], g))
			}
		}
		for j := range n {
			white.SetColumn(first+j, out[j])
		}
	}
	whiteB := kernel.Vector(nil, a.Rows())
	inverse.AddProduct(whiteB, b)
	return whiteB
}

// rowGram returns the rows of AAᵀ.
func rowGram(a *kernel.Matrix) [][]float64 {
	gram := vectors(a.Rows(), a.Rows())
	panel, columns := kernel.NewMatrix(a.Rows(), []int{block}), vectors(block, a.Rows())
	factors := make([]float64, block)
	for first := 0; first < a.Cols(); first += block {
		for j, column := range columns {
			if clear(column); first+j < a.Cols() {
				a.Column(column, first+j)
			}
			panel.SetColumn(j, column)
		}
		for i, row := range gram {
			for j, column := range columns {
				factors[j] = column[i]
			}
			panel.Accumulate(row, 0, factors)
		}
	}
	return gram
}

// inverseFactor returns L⁻¹ for the Cholesky factor L of gram + ridge, and overwrites gram.
func inverseFactor(gram [][]float64) *kernel.Matrix {
	m, trace := len(gram), 0.0
	for i, row := range gram {
		trace += row[i]
	}
	shift := max(ridge*trace/float64(m), math.SmallestNonzeroFloat64)
	lower := gram
	for i, row := range lower {
		entries := slices.Clone(row[:i+1])
		clear(row)
		for j := range i {
			row[j] = (entries[j] - kernel.Dot(row[:kernel.Padded(j)], lower[j])) / lower[j][j]
		}
		row[i] = math.Sqrt(max(entries[i]+shift-kernel.Dot(row, row), shift))
	}
	inverse := kernel.NewMatrix(m, blocks(m))
	column := kernel.Vector(nil, m)
	for j := range m {
		clear(column)
		column[j] = 1 / lower[j][j]
		for i := j + 1; i < m; i++ {
			from := j &^ (block - 1)
			column[i] = -kernel.Dot(column[from:kernel.Padded(i)], lower[i][from:]) / lower[i][i]
		}
		inverse.SetColumn(j, column)
	}
	return inverse
}

// spectralNorm estimates ‖A‖ by the power method, from above.
func spectralNorm(a *kernel.Matrix) float64 {
	x, r := make([]float64, a.Cols()), kernel.Vector(nil, a.Rows())
	for j := range x {
		x[j] = math.Sin(float64(1 + j*j))
	}
	for range 30 {
		floats.Scale(1/max(floats.Norm(x, 2), math.SmallestNonzeroFloat64*1e16), x)
		clear(r)
		a.AddProduct(r, x)
		a.TransposeProduct(x, r)
	}
	return 1.05 * floats.Norm(r, 2)
}

func blocks(n int) []int {
	sizes := slices.Repeat([]int{block}, n/block)
	if n%block > 0 {
		sizes = append(sizes, n%block)
	}
	return sizes
}

func vectors(count, length int) [][]float64 {
	length = kernel.Padded(length)
	return slices.Collect(slices.Chunk(kernel.Vector(nil, count*length), length))
}
