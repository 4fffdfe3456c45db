package tuned

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
)

const (
	// minRidge, as a part of the mean eigenvalue of AAᵀ, keeps directions that A hardly spans
	// from having their noise blown up, and lets A be rank-deficient.
	minRidge = 1e-3
	// A row or column depends on those before it if they leave less than this part of its square.
	dependenceRatio = 1e-9
)

// whitened is a problem with the same solutions, in which ‖A‖ ≤ 1.
type whitened struct {
	a      linalg.Operator
	b      []float64
	energy float64 // ‖A‖_F² of the base, which is the rank when the rows are orthonormal

	base         linalg.Dense
	gram, factor linalg.Lower
}

// prepare multiplies a wide problem by L⁻¹, where LLᵀ = AAᵀ + ridge. The rows become nearly
// orthonormal, so a gradient step of length 1 projects onto the solutions of Ax = b. The rows of
// a tall A cannot, and it is only scaled.
func (w *whitened) prepare(p *posterior.Problem) {
	rows, cols := p.Base.Rows(), p.Base.Cols()
	w.base.ReshapeLike(rows, p.Base)
	w.a, w.b, w.energy = linalg.Repeat(&w.base, p.Vectors), append(w.b[:0], p.B...), 0
	store := func(column []float64, j int) {
		w.base.SetColumn(j, column)
		w.energy += linalg.Dot(column, column)
	}
	if rows < cols {
		w.gram.RowGram(rows, cols, p.Dense.Column)
	} else {
		w.gram.ColumnGram(p.Dense, nil)
	}
	// Where the columns depend on each other, b may obey the same constraints as the rows.
	if rank := w.rank(); rank < len(posterior.SupportColumns(p.Units)) {
		p.NoiseRank = min(p.Rows, rank)
	}

	if rows < cols {
		// As A nears a square, its least singular values near zero and need the ridge more.
		aspect := float64(rows) / float64(cols)
		ridge := max(minRidge, math.Pow(aspect, 4)/4) / aspect
		w.gram.AddDiagonal(ridge)
		w.gram.Factor(ridge)
		w.gram.ForwardColumns(cols, p.Dense.Column, store)
		for b := range slices.Chunk(w.b, rows) {
			w.gram.Forward(b)
		}
		return
	}
	factor, column := 1/max(1, 1.05*linalg.SpectralNorm(p.Base, 20)), make([]float64, rows)
	for j := range cols {
		p.Dense.Column(column, j)
		linalg.Scale(factor, column)
		store(column, j)
	}
	linalg.Scale(factor, w.b)
}

// rank counts the pivots of the Gram matrix that are more than rounding error.
func (w *whitened) rank() (rank int) {
	w.factor.CopyFrom(&w.gram)
	for i := range w.gram.Order() {
		w.factor.Add(i, i, 1e-4*dependenceRatio*w.gram.At(i, i))
	}
	w.factor.Factor(1e-30)
	for i := range w.gram.Order() {
		if pivot := w.factor.At(i, i); pivot*pivot > max(dependenceRatio*w.gram.At(i, i), 1e-20) {
			rank++
		}
	}
	return rank
}
