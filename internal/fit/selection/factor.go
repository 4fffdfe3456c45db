package selection

import (
	"slices"

	"grouprecover/internal/fit/regress"
)

// Factor is a run of indicator columns that add up to a column of ones.
type Factor struct{ First, Levels int }

// redundantColumns counts the columns in f's support that are dependent because a factor's indicators sum
// to one. Each factor with all its levels in the support has one such column. Without an intercept, the
// first such factor has none.
func redundantColumns(factors []Factor, intercept bool, f regress.Fit) int {
	completeFactors := 0
	for _, factor := range factors {
		lo, _ := slices.BinarySearch(f.Support, factor.First)
		hi, _ := slices.BinarySearch(f.Support, factor.First+factor.Levels)
		if hi-lo == factor.Levels {
			completeFactors++
		}
	}
	if intercept {
		return completeFactors
	}
	return max(completeFactors-1, 0)
}
