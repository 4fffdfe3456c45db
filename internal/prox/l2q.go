package prox

import "math"

// applyL2 is the prox of ν‖·‖₂^q beyond the threshold: y scaled to the length that the
// scalar prox gives ‖y‖₂.
func (o *Operator) applyL2(dst, y []float64, squares float64) bool {
	norm, shift := math.Sqrt(squares), o.nu
	if o.penalty.Q < 1 {
		shift, _ = o.shift(norm, 1) // beyond the threshold the root exists
	}
	scale := (norm - shift) / norm
	for i, v := range y {
		dst[i] = scale * v
	}
	return true
}
