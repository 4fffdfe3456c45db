package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
)

// binaryLevels returns the two values of a response, ignoring case, with the positive one last.
func (f *frame) binaryLevels(positive string) ([]string, error) {
	response := f.labelColumns[0]
	var levels []string
	find := levelFinder(levels)
	for i, word := range response.texts {
		if grid.IsMissing(word) || find(word) >= 0 {
			continue
		}
		if len(levels) == 2 {
			return nil, fmt.Errorf("%s: %s: %.40q is a third value beside %.40q and %.40q; the logistic loss needs a response of two",
				f.in.displayName, response.position(i), word, levels[0], levels[1])
		}
		levels = append(levels, word)
		find = levelFinder(levels)
	}
	if len(levels) < 2 {
		return nil, fmt.Errorf("%s: the response %q has %s; the logistic loss needs two", f.in.displayName, f.names[0], grid.Count(len(levels), "distinct value"))
	}
	slices.SortFunc(levels, compareLevels)
	if positive == "" {
		return levels, nil
	}
	switch levelFinder(levels)(canonical(positive)) {
	case -1:
		return nil, fmt.Errorf("%v is %q, but the response is %.40q or %.40q", PositiveOption, positive, levels[0], levels[1])
	case 0:
		slices.Reverse(levels)
	}
	return levels, nil
}

// codeBinary turns a response into 0 and 1, with NaN where it is missing.
func (f *frame) codeBinary(levels []string) error {
	response, find := f.labelColumns[0], levelFinder(levels)
	f.numeric, f.labelColumns = linalg.NewColumns(f.rows, 1, false), nil
	for i, word := range response.texts {
		switch level := find(word); {
		case level >= 0:
			f.numeric.Values[i] = float64(level)
		case grid.IsMissing(word):
			f.numeric.Values[i] = math.NaN()
		default:
			return fmt.Errorf("%s: %s: %.40q is neither %.40q nor %.40q", f.in.displayName, response.position(i), word, levels[0], levels[1])
		}
	}
	return nil
}

// levelFinder returns a function that gives the index of a label in levels, or -1. Failing an exact match,
// it takes the one level that differs only in case, or in how its number is written.
func levelFinder(levels []string) func(label string) int {
	index := grid.NewIndexBy(levels, func(label string) string {
		if x, ok := levelNumber(label); ok {
			return formatNumber(x)
		}
		return grid.Fold(label)
	})
	return func(label string) int {
		if found := index.Matches(label); len(found) == 1 {
			return found[0]
		}
		return -1
	}
}

func levelNumber(label string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.Replace(label, ",", ".", 1), 64)
	return x, err == nil && math.Abs(x) < maxExactInteger
}

// compareLevels sorts numbers by value, before words in alphabetical order.
func compareLevels(a, b string) int {
	x, aIsNumber := levelNumber(a)
	y, bIsNumber := levelNumber(b)
	switch {
	case aIsNumber && bIsNumber:
		return cmp.Compare(x, y)
	case aIsNumber:
		return -1
	case bIsNumber:
		return 1
	case a+b == "+-" || a+b == "-+": // ASCII puts + first
		return strings.Compare(b, a)
	}
	return strings.Compare(grid.Fold(a), grid.Fold(b))
}
