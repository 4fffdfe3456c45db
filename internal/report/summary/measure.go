package summary

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/report/stats"
)

// Success returns the measure that is 1 for a solve which passes the run's test.
func (r *Run) Success() record.Measure { return record.Success(r.Test.Criterion, r.Test.Threshold) }

// Measures lists those that some solve of the run has, and the iterations, whose table scripts find
// in every run. A picture has no support worth finding.
func (r *Run) Measures() []record.Measure {
	return slices.DeleteFunc(slices.Clone(record.Measures), func(m record.Measure) bool {
		isKnown := func(rec record.Record) bool { return !math.IsNaN(m.Of(&rec)) }
		return r.Settings.HasPicture() && m.OfSupport || m.Name != record.Iterations.Name && !r.Has(isKnown)
	})
}

// Measure returns the measure's statistic. A median is of the trials that have the measure. A
// mean or a rate is unknown unless all do, since it is read beside the count of trials.
func (s Subset) Measure(m record.Measure) stats.Estimate {
	values := s.Values(m)
	switch {
	case m.Statistic == record.Median:
		return stats.Quartiles(values)
	case len(values) < s.Trials():
		return stats.Unknown()
	case m.Statistic == record.Rate:
		return stats.Wilson(s.Count(func(r record.Record) bool { return m.Of(&r) == 1 }), len(values))
	case m.Statistic == record.Pooled:
		for i, decibels := range values {
			values[i] = math.Pow(10, decibels/10)
		}
		return stats.Estimate{Value: 10 * math.Log10(stat.Mean(values, nil)), Low: math.NaN(), High: math.NaN()}
	}
	mean := stats.RateDifference(values, 1).Estimate // equal scores are then no certainty
	mean.Low = max(mean.Low, 0)
	return mean
}

// Spread returns the mean of a measure and its standard deviation, or NaN.
func (s Subset) Spread(m record.Measure) (mean, deviation float64) {
	values := s.Values(m)
	if m.Statistic == record.Rate && len(values) < s.Trials() || m.Name == record.Iterations.Name && s.Run.Row(s.Entry).FinalOnly {
		return math.NaN(), math.NaN()
	}
	return stat.Mean(values, nil), stat.StdDev(values, nil)
}

// Values returns the measure of each solve that has it.
func (s Subset) Values(m record.Measure) (values []float64) {
	for _, r := range s.Records() {
		if x := m.Of(r); !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	return values
}

// Has reports whether some solve of the run passes a test.
func (r *Run) Has(passes func(record.Record) bool) bool {
	return slices.ContainsFunc(r.cells, func(c *cell) bool {
		return slices.ContainsFunc(c.records, func(rec *record.Record) bool { return passes(*rec) })
	})
}

// HasSupport reports whether every solve stored if it found the true groups, as early releases did not.
func (r *Run) HasSupport() bool {
	return !r.Has(func(r record.Record) bool { return r.Support == record.SupportUnknown })
}

// IsFailed reports whether a user's solver gave no answer.
func IsFailed(r record.Record) bool { return r.Failed }

// IsTimed reports whether a solve was timed.
func IsTimed(r record.Record) bool { return r.Seconds > 0 }

// Count counts the solves that pass a test.
func (s Subset) Count(passes func(record.Record) bool) (n int) {
	for _, r := range s.Records() {
		if passes(*r) {
			n++
		}
	}
	return n
}

// Trials counts the solves.
func (s Subset) Trials() int { return len(s.Records()) }

// Successes counts the solves that pass the run's test.
func (s Subset) Successes() int {
	return s.Count(func(r record.Record) bool { return r.Succeeds(s.Run.Test.Criterion, s.Run.Test.Threshold) })
}

// Failed counts the solves in which a user's solver gave no answer.
func (s Subset) Failed() int { return s.Count(IsFailed) }

// Diverged counts the solves that diverged.
func (s Subset) Diverged() int { return s.Count(record.Record.Diverged) }

// Rate returns the success rate.
func (s Subset) Rate() stats.Estimate { return stats.Wilson(s.Successes(), s.Trials()) }

// MeanRate returns a series' success rate, averaged over the k that every series has, or NaN.
func (s Subset) MeanRate() float64 {
	total, common := 0.0, s.common().cells
	for i := range common {
		total += s.Run.subset(common[i : i+1]).Rate().Value
	}
	return total / float64(len(common))
}
