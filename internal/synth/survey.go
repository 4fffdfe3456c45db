package synth

import "grouprecover/internal/linalg"

// What can be known of a valid spec's problem without making its matrix.

// TrueGroups returns the values of each group that is non-zero in x̄.
func (s Spec) TrueGroups() (groups [][]float64) {
	var p Problem
	p.generateSignal(s)
	groups = make([][]float64, 0, p.layout.Groups()) // growing would take several times as much
	for g := range p.layout.Groups() {
		if part := p.layout.Part(p.X, g); !linalg.IsZero(part) {
			groups = append(groups, part)
		}
	}
	return groups
}

// MostActive returns the most groups that are non-zero in any trial of the user's signals. Those
// of a picture all count, since rounding decides which of its coefficients vanish.
func (s Spec) MostActive() (most int) {
	if s.picture() != nil {
		return s.GroupCount
	}
	for s.Trial = range s.Signals.Count() {
		most = max(most, len(s.TrueGroups()))
	}
	return most
}

// Gain returns the mean of the squared lengths of A's columns, which is about ‖Ax̄‖²/‖x̄‖².
func (s Spec) Gain() float64 {
	switch {
	case s.Matrix != nil:
		return sumOfSquares(s.Matrix.Lengths()) / float64(s.Cols())
	case s.Kind == Orthonormal:
		return float64(s.M) / float64(s.Cols())
	}
	return 1
}
