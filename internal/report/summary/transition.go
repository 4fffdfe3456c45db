package summary

import (
	"strings"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/theory"
)

// BasisPursuit is the method whose transition theory predicts.
const BasisPursuit settings.Method = "bp"

// Transition returns the 50% point that theory predicts for basis pursuit at a point. It
// reports false unless the run has that method and the theory's problems: one real Gaussian
// system, and a signal of exactly k full groups, judged by its error.
func (r *Run) Transition(p settings.Point) (k float64, ok bool) {
	signal, _, _ := strings.Cut(string(p.Signal), ":")
	if !r.HasBuiltIn(BasisPursuit) || !r.SameProblems() || !r.Settings.Problem.IsZero() || p.MatrixKind != "gaussian" || r.Settings.Complex || p.Vectors > 1 ||
		r.Test.Criterion == settings.Support || p.Intra != 1 || p.GroupSize == 0 || signal == "decay" || signal == "file" {
		return 0, false
	}
	return theory.Transition(p.M, p.GroupCount, p.GroupSize), true
}
