// Package record holds the result of one solve: what an experiment produces, a run folder
// stores and a report summarises.
package record

import (
	"math"
	"sort"

	"grouprecover/internal/experiment/settings"
)

// Record is the result of one solve.
type Record struct {
	settings.Key
	RelError   float64 // ‖x − x̄‖/‖x̄‖; +Inf where the solve diverged or failed, never NaN
	Iterations int     // those that the solver took
	Support    Support
	Failed     bool      // the user's solver gave no usable answer
	Seconds    float64   // 0 unless the solve was timed
	Trace      []float64 // in a convergence run, Trace[i] is the error after iteration i+1
	Clock      []float64 // in a timed one, Clock[i] is the seconds that the solver had then taken
	Values     []Value   // the stored measures that it has, in the order of their columns
}

// Support says whether the k largest groups of x are non-zero and are the true ones.
type Support int8

// A row that was computed under format 1 of the run folder has SupportUnknown.
const (
	SupportUnknown Support = iota
	SupportMissed
	SupportFound
)

// SupportIf returns SupportFound or SupportMissed.
func SupportIf(found bool) Support {
	if found {
		return SupportFound
	}
	return SupportMissed
}

// Diverged reports whether the solve diverged, which is never a success.
func (r Record) Diverged() bool { return math.IsInf(r.RelError, 1) && !r.Failed }

// Succeeds reports whether the solve meets a criterion.
func (r Record) Succeeds(criterion settings.Criterion, threshold float64) bool {
	switch criterion {
	case settings.Support:
		return r.Support == SupportFound
	case settings.SquaredError:
		return r.RelError*r.RelError < threshold
	}
	return r.RelError < threshold
}

// Sort puts records in the order of their keys, which no schedule of work affects.
func Sort(records []Record) {
	sort.Slice(records, func(i, j int) bool { return settings.CompareKeys(&records[i].Key, &records[j].Key) < 0 })
}

// Find returns the position of key among sorted records.
func Find(sorted []Record, key settings.Key) (int, bool) {
	return sort.Find(len(sorted), func(i int) int { return settings.CompareKeys(&key, &sorted[i].Key) })
}
