// Package synth makes the seeded problems of the experiment: a matrix A with unit columns,
// a group-sparse signal x̄, and b = Ax̄ + σ·noise.
package synth

import (
	"fmt"
	"math"
)

// MaxEntries is the most entries that A may have: 16 GiB of them.
const MaxEntries = 1 << 31

// Spec is everything on which a problem depends.
type Spec struct {
	M          int // rows
	GroupCount int
	GroupSize  int
	K          int     // active groups
	Intra      float64 // the part of an active group that is non-zero
	Sigma      float64 // the standard deviation of the noise
	Kind       Kind    // empty means Gaussian
	Seed       uint64
	Trial      int
}

// Cols returns the number of columns.
func (s Spec) Cols() int { return s.GroupCount * s.GroupSize }

// Nonzeros returns how many entries of an active group are non-zero: Intra·GroupSize,
// rounded to the nearest, and at least one.
func (s Spec) Nonzeros() int { return max(1, int(math.Round(s.Intra*float64(s.GroupSize)))) }

// Validate returns an error that names the first setting out of range.
func (s Spec) Validate() error {
	switch {
	case s.M < 1:
		return fmt.Errorf("m is %d; it must be at least 1", s.M)
	case s.GroupCount < 1:
		return fmt.Errorf("group-count is %d; it must be at least 1", s.GroupCount)
	case s.GroupSize < 1:
		return fmt.Errorf("group-size is %d; it must be at least 1", s.GroupSize)
	case float64(s.M)*float64(s.GroupCount)*float64(s.GroupSize) > MaxEntries:
		return fmt.Errorf("m × group-count × group-size is %d × %d × %d, which will not fit in memory; the limit is %d entries",
			s.M, s.GroupCount, s.GroupSize, int64(MaxEntries))
	case s.K < 1 || s.K > s.GroupCount:
		return fmt.Errorf("k is %d; it must be from 1 to the group count, %d", s.K, s.GroupCount)
	case !(s.Intra > 0 && s.Intra <= 1):
		return fmt.Errorf("intra is %g; it must be above 0 and at most 1", s.Intra)
	case !(s.Sigma >= 0 && s.Sigma <= 1e100):
		return fmt.Errorf("sigma is %g; it must be from 0 to 1e100", s.Sigma)
	case s.Trial < 0:
		return fmt.Errorf("trial is %d; it must be at least 0", s.Trial)
	case s.Kind == DCT && s.M > s.Cols():
		return fmt.Errorf("m is %d, but matrix-kind dct has only %d rows to choose from", s.M, s.Cols())
	case s.Kind != "":
		_, err := ParseKind(string(s.Kind))
		return err
	}
	return nil
}
