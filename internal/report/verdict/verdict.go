// Package verdict tests the paper's claims against a run. A claim is a list of
// comparisons, each a difference that the claim says is positive.
package verdict

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/stats"
	"grouprecover/internal/report/summary"
)

// Outcome is the verdict on a claim or on one of its comparisons.
type Outcome int

// The outcomes, worst for the claim first.
const (
	Fails Outcome = iota - 1
	Inconclusive
	Holds
)

func (o Outcome) String() string {
	return map[Outcome]string{Fails: "fails", Inconclusive: "inconclusive", Holds: "holds"}[o]
}

// Measure is what a claim's differences are differences of.
type Measure string

// The measures.
const (
	SuccessRate Measure = "success_rate"
	ErrorSaved  Measure = "rel_error_saved" // the rival's error minus the favourite's
)

// Claim is one of the paper's claims and the evidence on it.
type Claim struct {
	ID          string
	Statement   string
	Test        string
	Measure     Measure
	Comparisons []Comparison
	Hindrances  []string // where and why no number of trials could decide a comparison
}

// Comparison sets the method that a claim favours against a rival.
type Comparison struct {
	Favourite, Rival settings.Method // the same where settings are compared
	Setting          string          // of the favourite
	RivalSetting     string          // empty where it is the same
	Range            string          // of k, as in "k > 21"; empty for all
	stats.Difference
}

// Outcome holds if the whole 95% interval is above zero, and fails if it is below.
func (c Comparison) Outcome() Outcome { return Outcome(c.Sign()) }

// Scope names the comparison's settings and its k, as in "inter, k > 21".
func (c Comparison) Scope(setting func(string) string) string {
	return summary.Joined(", ", summary.Joined(" over ", setting(c.Setting), setting(c.RivalSetting)), c.Range)
}

// Describe names the comparison, with the given names for its methods and settings.
func (c Comparison) Describe(method func(settings.Method) string, setting func(string) string) string {
	if c.Favourite == c.Rival {
		return fmt.Sprintf("%s, %s", method(c.Favourite), c.Scope(setting))
	}
	return fmt.Sprintf("%s over %s, %s", method(c.Favourite), method(c.Rival), c.Scope(setting))
}

// Obstacle says why the comparison has no interval, or is empty if it has one.
func (c Comparison) Obstacle() string {
	switch {
	case !math.IsNaN(c.Low):
		return ""
	case c.Trials == 0:
		return "no data"
	case math.IsNaN(c.Value) || c.Trials >= stats.MinTrials:
		return "a solve diverged"
	}
	return "too few trials"
}

// Weakest returns the comparison that decides the claim: of those with the worst outcome,
// the one whose interval reaches lowest.
func (c Claim) Weakest() Comparison {
	return slices.MinFunc(c.Comparisons, func(a, b Comparison) int {
		return cmp.Or(cmp.Compare(a.Outcome(), b.Outcome()), cmp.Compare(a.Low, b.Low), cmp.Compare(a.Value, b.Value))
	})
}

// Outcome holds if every comparison holds, fails if any fails, and else is inconclusive.
func (c Claim) Outcome() Outcome { return c.Weakest().Outcome() }

// Count returns the number of comparisons with an outcome.
func (c Claim) Count(outcome Outcome) (n int) {
	for _, comparison := range c.Comparisons {
		if comparison.Outcome() == outcome {
			n++
		}
	}
	return n
}
