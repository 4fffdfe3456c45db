// Package synth makes the seeded problems of the experiment: a matrix A, a group-sparse
// signal x̄, and b = Ax̄ + σ·noise.
package synth

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// Spec is everything on which a problem depends.
type Spec struct {
	M          int // rows
	GroupCount int
	GroupSize  int
	K          int      // active groups
	Intra      float64  // the part of an active group that is non-zero
	Sigma      float64  // the root mean square of the noise
	SNR        *float64 // in dB, in place of Sigma: σ = ‖Ax̄‖/√m · 10^(−SNR/20)
	Kind       Kind     // empty means Gaussian
	Signal     Signal   // empty means Gaussian
	Noise      Noise    // empty means Gaussian
	Vectors    int      // right-hand sides that share a support; 0 means one
	Complex    bool
	Seed       uint64
	Trial      int

	Matrix  *Matrix  // in place of Kind; M, GroupCount and GroupSize must be its own
	Signals *Signals // in place of Signal
	// Drawn says that the user's function draws the problem. Its sizes may then be 0 for unknown,
	// until Adopt sets them and the Outline.
	Drawn   bool
	Outline *Outline
}

// Cols returns the number of columns, real or complex.
func (s Spec) Cols() int {
	switch {
	case s.Outline != nil:
		return s.Outline.Cols
	case s.Matrix != nil:
		return s.Matrix.columns.Cols
	}
	return s.GroupCount * s.GroupSize
}

// IsComplex reports whether the problem is complex, by request or because a part of it is.
func (s Spec) IsComplex() bool {
	return s.Complex || s.Signals != nil && s.Signals.columns.Complex ||
		s.Matrix != nil && s.Matrix.columns.Complex || s.Matrix == nil && s.Kind == Fourier
}

func (s Spec) picture() *Picture {
	if s.Signals == nil {
		return nil
	}
	return s.Signals.picture
}

// A dense matrix of up to denseEntries is about as fast as its transform, or faster, since
// screening skips most of it. So is one of fewer than denseRows rows, whatever its width.
const (
	denseEntries = 1 << 20
	denseRows    = 64
)

// Transform reports whether A is held only for its products: as a fast transform, or as the
// entries of a large sparse matrix that the user's function drew.
func (s Spec) Transform() bool {
	if s.Outline != nil {
		return s.Outline.SparseEntries > 0
	}
	family, _ := s.family()
	return family.transform != nil && s.M >= denseRows && s.entries() > denseEntries
}

// Bytes returns about the most memory that the generated problem takes.
func (s Spec) Bytes() float64 {
	rows, cols := float64(s.M*s.parts()), float64(s.Cols()*s.parts())
	bytes := 8 * float64(s.vectors()+5) * (rows + cols) // b, x̄, the partition and the tables of a kind
	switch {
	case s.Outline != nil && s.Transform(): // A is also in the user's process, in a file and as it was read
		return bytes + 5*16*float64(s.Outline.SparseEntries)
	case s.Outline != nil:
		return bytes + 5*s.DenseBytes()
	case s.Transform():
		return bytes + linalg.TransformBytes(s.M*s.parts(), s.Cols())
	}
	switch family, _ := s.family(); family.name {
	case conditioned:
		bytes += 2 * s.DenseBytes() // its two factors
	case string(Orthonormal):
		bytes += s.DenseBytes() // its rows
	}
	return bytes + s.DenseBytes()
}

// DenseBytes returns the memory of A in its dense form.
func (s Spec) DenseBytes() float64 {
	return 8 * float64(linalg.Padded(s.M*s.parts())) * float64(s.Cols()*s.parts())
}

// family returns the kind's line of the table and its number. The user's matrix has neither.
func (s Spec) family() (family, float64) {
	if s.Matrix != nil || s.Outline != nil {
		return family{}, 0
	}
	return resolve(families, string(s.Kind))
}

// entries returns the number of real values in the dense form of A.
func (s Spec) entries() float64 {
	return float64(s.M) * float64(s.Cols()) * float64(s.parts()*s.parts())
}

// parts returns the number of values in an entry.
func (s Spec) parts() int {
	if s.IsComplex() {
		return 2
	}
	return 1
}

func (s Spec) vectors() int { return max(1, s.Vectors) }

// widths returns the number of values in each group of one vector.
func (s Spec) widths() []int {
	widths := slices.Repeat([]int{s.GroupSize}, s.GroupCount)
	if s.Matrix != nil {
		copy(widths, s.Matrix.sizes)
	}
	for g, parts := 0, s.parts(); g < len(widths); g++ {
		widths[g] *= parts
	}
	return widths
}

// nonzeros returns how many entries of an active group are non-zero: Intra·size, rounded to
// the nearest, and at least one.
func (s Spec) nonzeros(size int) int { return max(1, int(math.Round(s.Intra*float64(size)))) }
