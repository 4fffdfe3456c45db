package record

import (
	"math"
	"slices"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/synth"
)

// Measure is a number that is known of each solve. Its column in trials.csv, its summary, its
// table and its figure follow from its line in Measures.
type Measure struct {
	Name      string // of its figure and table, and of its column if it is stored
	Stem      string // of its columns in a summary, such as median_seconds
	Label     string // of an axis or a header
	Unit      string
	Subject   string // of a caption
	Statistic Statistic
	Log       bool // it ranges over decades
	Rises     bool // more is better
	OfSupport bool // it compares the groups that were found with the true ones

	// Take measures a solution x, which is nil if the solve diverged or failed. It returns NaN
	// where the measure does not apply. What it returns is stored.
	Take func(p *synth.Problem, x []float64) float64
	// Read gives a measure that follows from the fields of a Record, and so has no Take.
	Read func(*Record) float64
}

// Statistic says how a figure summarises a measure over trials.
type Statistic int

// The statistics.
const (
	Median Statistic = iota // between the quartiles
	Mean                    // of a score from 0 to 1, with a 95% interval
	Rate                    // of outcomes 0 and 1, with Wilson's 95% interval
	Pooled                  // of decibels: those of the mean power, with no interval
)

// Column names the measure's statistic in a summary.
func (m Measure) Column() string {
	return [...]string{Median: "median_" + m.Stem, Mean: "mean_" + m.Stem, Rate: m.Stem + "_rate", Pooled: "pooled_db"}[m.Statistic]
}

// The measures that other packages name.
var (
	Error = Measure{
		Name: "error", Stem: "rel_error", Label: "relative error", Subject: "final relative error",
		Log: true, Read: func(r *Record) float64 { return r.RelError },
	}
	SupportRate = Measure{
		Name: "support", Stem: "support", Label: "support recovered", Subject: "share of trials in which the k largest groups are the true ones",
		Statistic: Rate, Rises: true, OfSupport: true, Read: func(r *Record) float64 { return [...]float64{math.NaN(), 0, 1}[r.Support] },
	}
	Time = Measure{Name: "time", Stem: "seconds", Label: "time", Unit: "s", Subject: "time of one solve", Log: true, Read: secondsToAnswer}
	PSNR = Measure{Name: "psnr", Stem: "psnr", Label: "PSNR", Unit: "dB", Subject: "PSNR of the recovered picture", Rises: true, Take: (*synth.Problem).PSNR}
	NMSE = Measure{
		Name: "nmse", Stem: "nmse_db", Label: "NMSE", Unit: "dB", Subject: "NMSE of a trial, 20·log10 of its relative error",
		Statistic: Pooled, Read: func(r *Record) float64 { return 20 * math.Log10(r.RelError) },
	}
	Iterations = Measure{Name: "iterations", Stem: "iterations", Label: "iterations", Subject: "iterations of a solve that gave an answer", Read: iterationsToAnswer}
)

// Measures is the table. Scripts read columns by their place, so a new line goes last.
var Measures = []Measure{
	Error,
	SupportRate,
	Time,
	{
		Name: "support_f1", Stem: "support_f1", Label: "support F1 score", Subject: "F1 score of the non-zero groups",
		Statistic: Mean, Rises: true, OfSupport: true, Take: supportF1,
	},
	PSNR,
	NMSE,
	Iterations,
}

// Success returns the measure that is 1 for a solve which meets a criterion, and otherwise 0.
func Success(criterion settings.Criterion, threshold float64) Measure {
	return Measure{
		Name: "success", Stem: "success", Label: "success rate", Subject: "success rate", Statistic: Rate, Rises: true,
		Read: func(r *Record) float64 {
			if r.Succeeds(criterion, threshold) {
				return 1
			}
			return 0
		},
	}
}

// Value is a stored measure of one solve.
type Value struct {
	Name string
	X    float64
}

// Of returns the measure of a solve, or NaN if that has none.
func (m Measure) Of(r *Record) float64 {
	if m.Read != nil {
		return m.Read(r)
	}
	if i := slices.IndexFunc(r.Values, func(v Value) bool { return v.Name == m.Name }); i >= 0 {
		return r.Values[i].X
	}
	return math.NaN()
}

// TakeAll returns the stored measures of a solution that apply to its problem.
func TakeAll(p *synth.Problem, x []float64) (values []Value) {
	for _, m := range Measures {
		if m.Take == nil {
			continue
		}
		if v := m.Take(p, x); !math.IsNaN(v) {
			values = append(values, Value{m.Name, v})
		}
	}
	return values
}

func secondsToAnswer(r *Record) float64 {
	if r.Seconds == 0 || r.Failed || r.Diverged() {
		return math.NaN()
	}
	return r.Seconds
}

func iterationsToAnswer(r *Record) float64 {
	if r.Iterations == 0 || math.IsInf(r.RelError, 1) {
		return math.NaN()
	}
	return float64(r.Iterations)
}

// supportF1 is 2|S ∩ T|/(|S| + |T|), for the sets S and T of the groups that are non-zero in x
// and in the true signal. It gives a method nothing, not even k.
func supportF1(p *synth.Problem, x []float64) float64 {
	if x == nil {
		return 0
	}
	isNonZero := func(v float64) bool { return v != 0 }
	var common, sizes float64
	for g := range p.A.Groups() {
		found, isTrue := slices.ContainsFunc(p.A.Part(x, g), isNonZero), slices.ContainsFunc(p.A.Part(p.X, g), isNonZero)
		if found && isTrue {
			common, sizes = common+1, sizes+2
		} else if found || isTrue {
			sizes++
		}
	}
	return 2 * common / sizes
}
