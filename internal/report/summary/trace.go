package summary

import (
	"math"
	"slices"

	"grouprecover/internal/experiment/record"
)

// ErrorAfter is the measure of a convergence run after an iteration, counted from 1. It is +Inf for
// a solve that diverged or failed. A trace that is too short gives its last error.
func ErrorAfter(iteration int) record.Measure {
	return record.Measure{Read: func(r *record.Record) float64 {
		if e := r.Trace[min(iteration, len(r.Trace))-1]; !r.Failed && !math.IsNaN(e) {
			return e
		}
		return math.Inf(1)
	}}
}

// SecondsAfter is the time that a solver had taken after an iteration.
func SecondsAfter(iteration int) record.Measure {
	return record.Measure{Read: func(r *record.Record) float64 {
		if r.Clock == nil || r.Failed {
			return math.NaN()
		}
		return r.Clock[min(iteration, len(r.Clock))-1]
	}}
}

// TraceLength returns the number of iterations for which the subset's entry was followed.
func (s Subset) TraceLength() int { return s.Run.Source(s.Entry).Settings.TraceLength() }

// FinalOnly reports whether the subset's method showed no iterates. A user's solver may also take a
// callback and never call it, which leaves every trace flat.
func (s Subset) FinalOnly() bool {
	moves := func(r record.Record) bool {
		return !r.Failed && slices.ContainsFunc(r.Trace, func(e float64) bool { return e != r.RelError })
	}
	return s.Run.Row(s.Entry).FinalOnly || s.Run.Source(s.Entry).Settings.IsOwn(s.Method) && s.Count(moves) == 0
}
