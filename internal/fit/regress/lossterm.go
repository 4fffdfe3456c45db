package regress

import (
	"slices"

	"grouprecover/internal/linalg"
)

// lossTerm is the loss as a function of the penalised coefficients.
type lossTerm struct {
	response
	a linalg.Blocks // the penalised columns, with the free ones projected out
	// stored equals a, unless projecting would fill a sparse matrix. Then a = stored − Q·deferredOverlap,
	// where Q is the orthonormal basis of the free columns.
	stored, deferredOverlap linalg.Blocks
	groupNorms              []float64 // upper bounds on the spectral norm of each group's columns
	entries                 int       // the number of stored values, for one response
	residualScale           float64   // about the length of the longest residual
}

// groupEntries returns the mean number of stored entries in a group, for one response.
func (m *lossTerm) groupEntries() int { return m.entries / max(1, m.a.Groups()) }

const (
	// minRowsPerColumn is how tall A must be for compress to save time.
	minRowsPerColumn = 6
	// The Gram matrix of n columns costs about as much as n/gramSpeed iterations on all of them.
	gramSpeed = 32
)

// isWorthCompressing reports whether the iterations so far have cost more than compress would.
func (d *Design) isWorthCompressing(columnsRead int) bool {
	base, _ := linalg.Base(d.a)
	_, dense := base.(*linalg.Dense)
	n := base.Cols()
	return dense && d.quadratic() && base.Rows() >= minRowsPerColumn*n && columnsRead > n*n/gramSpeed
}

// compress returns an equal squared loss on n + 1 rows, for n columns. With AᵀA = RᵀR and the
// least-squares solution x̂, ‖b − Ax‖² = ‖Rx̂ − Rx‖² + ‖b − Ax̂‖². If the columns are so nearly dependent
// that AᵀA has lost too many digits, compress returns the uncompressed term.
func (d *Design) compress() *lossTerm {
	const minPivot = 1e-3 // relative to the column's length
	base, _ := linalg.Base(d.a)
	n := base.Cols()
	var gram linalg.Lower
	gram.ColumnGram(base.(*linalg.Dense), nil)
	if !gram.Factor(0) {
		return &d.lossTerm
	}
	r, column := linalg.NewDense(n+1, base.Sizes()), make([]float64, n+1)
	for j := range n {
		for i := range j + 1 {
			column[i] = gram.At(j, i)
		}
		if !(column[j] > minPivot*linalg.Norm(column)) {
			return &d.lossTerm
		}
		r.SetColumn(j, column)
	}
	m := d.lossTerm
	m.a, m.entries, m.b = linalg.Repeat(r, d.responses).(linalg.Blocks), n*(n+1), nil
	m.stored = m.a
	x, residual := make([]float64, n), make([]float64, base.Rows())
	for b := range slices.Chunk(d.b, base.Rows()) {
		base.TransposeProduct(x, b)
		gram.Forward(x)
		m.b = append(m.b, x...)
		gram.Backward(x)
		linalg.Residual(residual, base, x, b)
		m.b = append(m.b, linalg.Norm(residual))
	}
	return &m
}
