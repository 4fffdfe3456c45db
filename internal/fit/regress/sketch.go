package regress

import (
	"slices"

	"grouprecover/internal/linalg"
)

// sketch estimates Aᵀr without reading A. It keeps an orthonormal basis Q of earlier residuals,
// and AᵀQ. With r = Qz + e, the estimate AᵀQz is within ‖A_g‖·‖e‖ of the truth in each group.
// Residuals change slowly along a path, so that usually proves that a group stays zero.
type sketch struct {
	maxRank     int // of the basis
	basis       linalg.Basis
	products    [][]float64
	columnsRead int // by exact correlations, since the basis last grew
}

// newSketch limits the rank so that an estimate stays much cheaper than a pass over A.
func newSketch(m *lossTerm) sketch {
	const (
		minSaving = 8  // the cost of a pass over A, over that of an estimate
		rankLimit = 32 // older residuals add little
	)
	k := sketch{maxRank: max(1, min(m.entries/minSaving/(m.a.Rows()+m.a.Cols()), rankLimit))}
	k.basis.Start(m.a.Rows(), k.maxRank)
	return k
}

// estimate sets c to the estimate of Aᵀr, and returns a bound on ‖e‖ that covers rounding.
func (k *sketch) estimate(c, r []float64) float64 {
	z, length := k.basis.Remove(slices.Clone(r))
	clear(c)
	for i, image := range k.products {
		linalg.Combine(c, 1, c, z[i], image)
	}
	return length + 2*linalg.Dependent*linalg.Norm(r)
}

// extend adds r to the basis, which starts afresh when it is full. correlate multiplies by Aᵀ.
func (k *sketch) extend(r []float64, correlate func(v []float64) []float64) {
	k.columnsRead = 0
	if k.basis.Rank() == k.maxRank {
		k.basis.Start(len(r), k.maxRank)
		k.products = nil
	}
	rest := slices.Clone(r)
	if _, length := k.basis.Remove(rest); length > 0 {
		k.basis.Extend(rest, length)
		k.products = append(k.products, correlate(rest))
	}
}
