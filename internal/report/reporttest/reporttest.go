// Package reporttest constructs runs whose results a test chooses, with no solver.
package reporttest

import (
	"cmp"
	"math"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
)

// Errors that pass and that fail the test of every protocol.
const (
	Pass = 0.001
	Fail = 0.9
)

// PassIf returns Pass or Fail.
func PassIf(ok bool) float64 {
	if ok {
		return Pass
	}
	return Fail
}

// Run returns a finished run in which each solve ends at the error that relError gives.
// It finds the support if that is below half of Fail. A trace falls geometrically from 1 to that error.
// A timed solve takes a millisecond for each letter of its method.
func Run(s settings.Request, relError func(settings.Key) float64) *runfolder.Run {
	var records []record.Record
	variants := s.Variants()
	for problem := range s.Problems(settings.Shard{}) {
		for _, variant := range variants {
			key := settings.Key{Problem: problem, Variant: variant}
			r := record.Record{Key: key, RelError: relError(key), Iterations: cmp.Or(s.TraceLength(), 1000)}
			r.Support = record.SupportIf(r.RelError < Fail/2)
			if s.Timing {
				r.Seconds = float64(len(key.Method)) / 1000
			}
			for i := range s.TraceLength() {
				if s.Timing {
					r.Clock = append(r.Clock, r.Seconds*float64(i+1)/float64(s.TraceLength()))
				}
				r.Trace = append(r.Trace, math.Pow(r.RelError, float64(i+1)/float64(s.TraceLength())))
			}
			records = append(records, r)
		}
	}
	return runfolder.New(s, "go", records)
}
