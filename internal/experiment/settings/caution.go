package settings

import (
	"fmt"
	"slices"

	"grouprecover/internal/synth"
)

// unevenRatio is that of the longest column to the shortest, from which methods that do not scale
// the columns lose clearly. Near its limit, bp then recovers about half as many signals.
const unevenRatio = 3

// UnevenColumns warns of a matrix whose columns differ much in length, and is "" for any other.
// Columns of zeros do not count.
func UnevenColumns(name string, matrix *synth.Matrix, advice string) string {
	lengths := slices.DeleteFunc(matrix.Lengths(), func(length float64) bool { return length == 0 })
	shortest, longest := slices.Min(lengths), slices.Max(lengths)
	if longest < unevenRatio*shortest {
		return ""
	}
	return fmt.Sprintf("the columns of %s have lengths from %.3g to %.3g, which handicaps bp and the penalties but not the methods that scale them; %s",
		name, shortest, longest, advice)
}

// Repetition warns of trials that are not independent, because they repeat a problem. It is ""
// if none does.
func (r Request) Repetition() string {
	if r.Matrix.IsZero() || !slices.Contains(r.Sigma, 0) {
		return ""
	}
	for _, file := range r.SignalFiles {
		for _, vectors := range r.Vectors {
			problems := 1 // until the trials, which each take the next vectors, are back at the first signal
			for file.Signals > 0 && problems*vectors%file.Signals != 0 {
				problems++
			}
			if file.Signals == 0 || r.Trials <= problems {
				continue
			}
			what := fmt.Sprintf("only %d different problems", problems)
			if problems == 1 {
				what = "one and the same problem"
			}
			return fmt.Sprintf("with your own matrix and no noise, the %d trials of %s are %s, so the intervals claim too much; "+
				"use %s %d, or add noise or signals", r.Trials, file.Base(), what, OptionTrials, problems)
		}
	}
	return ""
}
