// Package record holds the result of one solve: what an experiment produces, a run folder
// stores and a report summarises.
package record

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"grouprecover/internal/settings"
)

// Key names one solve of a run. Keys that differ only in Lambda or Method share a problem.
type Key struct {
	settings.Point
	K      int
	Trial  int // from 0
	Method settings.Method
}

// Record is the result of one solve.
type Record struct {
	Key
	RelError   float64   // ‖x − x̄‖/‖x̄‖; +Inf where the solve diverged, never NaN
	Iterations int       // those that the solver took
	Trace      []float64 // in a convergence run, Trace[i] is the error after iteration i+1
}

// Diverged reports whether the solve diverged, which counts as a failure.
func (r Record) Diverged() bool { return math.IsInf(r.RelError, 1) }

// Compare orders keys by point, k, trial and the spelling of the method.
func (k Key) Compare(other Key) int {
	return cmp.Or(k.Point.Compare(other.Point), cmp.Compare(k.K, other.K),
		cmp.Compare(k.Trial, other.Trial), cmp.Compare(k.Method, other.Method))
}

// Describe names the solve in a message, with the axes that the run varies.
func (k Key) Describe(s settings.Settings) string {
	text := fmt.Sprintf("k %d, trial %d, method %s", k.K, k.Trial, k.Method)
	for _, axis := range s.Axes() {
		text += fmt.Sprintf(", %s %g", axis, k.Value(axis))
	}
	return text
}

// In reports whether a run with these settings has this solve.
func (k Key) In(s settings.Settings) bool {
	return k.Trial >= 0 && k.Trial < s.Trials && slices.Contains(s.Methods, k.Method) &&
		holds(s.K, k.K) && holds(s.M, k.M) && holds(s.GroupSize, k.GroupSize) &&
		holds(s.Intra, k.Intra) && holds(s.Sigma, k.Sigma) && holds(s.Values(settings.AxisLambda), k.Lambda)
}

func holds[T cmp.Ordered](ascending []T, value T) bool {
	_, found := slices.BinarySearch(ascending, value)
	return found
}

// KeysOf yields the solves of one problem.
func KeysOf(s settings.Settings, p settings.Problem) iter.Seq[Key] {
	return func(yield func(Key) bool) {
		for _, lambda := range s.Values(settings.AxisLambda) {
			for _, method := range s.Methods {
				if !yield(Key{settings.Point{Shape: p.Shape, Lambda: lambda}, p.K, p.Trial, method}) {
					return
				}
			}
		}
	}
}

// Sort puts records in the order of their keys, which no schedule of work affects.
func Sort(records []Record) {
	slices.SortFunc(records, func(a, b Record) int { return a.Compare(b.Key) })
}

// Find returns the position of key among sorted records.
func Find(sorted []Record, key Key) (int, bool) {
	return slices.BinarySearchFunc(sorted, key, func(r Record, key Key) int { return r.Compare(key) })
}

// Missing counts the solves of a shard that the sorted records lack.
func Missing(s settings.Settings, shard settings.Shard, sorted []Record) int {
	missing := 0
	for problem := range s.Problems(shard) {
		for key := range KeysOf(s, problem) {
			if _, found := Find(sorted, key); !found {
				missing++
			}
		}
	}
	return missing
}
