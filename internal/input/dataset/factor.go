package dataset

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
)

// Factor is a categorical column. In a matrix it has an indicator column for each level, named NAME=LEVEL.
// No level is dropped as a baseline, since a penalised fit would depend on which.
type Factor struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels"`
	First  int      `json:"first_column"` // the column of Levels[0], from 0; the other levels follow
}

// checkFactors refuses a label column that looks like row names or complex numbers, unless it is among the
// factors that the user asked for.
func checkFactors(f *frame, asked []string) error {
	index := grid.NewIndex(asked)
	for _, k := range f.labelIndices() {
		list := f.labelColumns[k]
		if index.Matches(f.names[k]) != nil {
			continue
		}
		if i := slices.IndexFunc(list.texts, grid.IsComplex); i >= 0 {
			return f.in.wrap(complexError(list.position(i), list.texts[i]))
		}
		if list.areMostlyDistinct() {
			i := slices.IndexFunc(list.texts, func(text string) bool { return !grid.IsMissing(text) })
			return fmt.Errorf("%s: %s: %.40q is text, and nearly every row has another; leave it out with %v %s, insist with %v, or check %v",
				f.in.displayName, list.position(i), list.texts[i], IgnoreOption, quoteName(f.names[k]), FactorOption, grid.DelimiterOption)
		}
	}
	return nil
}

// adviseFactor extends an error about incomplete rows, if declaring a factor would make them complete.
func (f *frame) adviseFactor(err error) error {
	if _, isWord := errors.AsType[grid.WordError](f.badValue); isWord {
		return fmt.Errorf("%w; if the column holds categories, name it in %v", err, FactorOption)
	}
	for _, k := range f.labelIndices() {
		list := f.labelColumns[k]
		if i := slices.IndexFunc(list.texts, list.isMissing); i >= 0 && list.texts[i] != "" {
			return fmt.Errorf("%w; if %q is a level of %.40q, name that column in %v", err, list.texts[i], f.names[k], FactorOption)
		}
	}
	return err
}

// hasZeroWeight reports whether row i has the weight 0. weights may be nil.
func hasZeroWeight(weights []float64, i int) bool { return weights != nil && weights[i] == 0 }

// findFactors returns the levels of each label column, ignoring rows of weight 0, and adds notes on them.
func findFactors(f *frame, weights []float64) []Factor {
	var factors []Factor
	var described, singletons []string
	added := 0 // the extra columns of the factors so far
	for _, k := range f.labelIndices() {
		count := map[string]int{}
		for i, text := range f.labelColumns[k].texts {
			if !hasZeroWeight(weights, i) {
				count[text]++
			}
		}
		levels := slices.Sorted(maps.Keys(count))
		slices.SortStableFunc(levels, compareLevels)
		for n, level := range levels {
			if n > 0 && compareLevels(levels[n-1], level) == 0 {
				f.in.note("%.40q and %.40q are different levels of %.40q; spell them alike if they are one", levels[n-1], level, f.names[k])
			}
			if grid.IsMissing(level) {
				f.in.note("%q is a level of %.40q; if it marks a missing value, pass %v", level, f.names[k], DropIncompleteOption)
			}
			if count[level] == 1 {
				singletons = append(singletons, f.names[k]+"="+level)
			}
		}
		factors = append(factors, Factor{f.names[k], levels, k + added})
		described = append(described, fmt.Sprintf("%.24s (%s)", f.names[k], grid.Count(len(levels), "level")))
		added += len(levels) - 1
	}
	if factors != nil {
		f.in.note("coded %s, with a column for each level: %s", grid.Count(len(factors), "factor"), grid.List(described))
	}
	if singletons != nil {
		f.in.note("check the spelling of what only one row has: %s", grid.List(singletons))
	}
	return factors
}

// codeFactors replaces each label column with indicator columns. origin maps the new columns to the old,
// and is nil if there are no factors. An unknown level is an error, except in a row of weight 0.
func (f *frame) codeFactors(factors []Factor, weights []float64) (origin []int, err error) {
	if len(factors) == 0 {
		return nil, nil
	}
	cols := len(f.names)
	for _, factor := range factors {
		cols += len(factor.Levels) - 1
	}
	coded, err := array.New(f.rows, cols, false)
	if err != nil {
		return nil, fmt.Errorf("%s: with its factors coded, %w", f.in.displayName, err)
	}
	var names []string
	numeric, unseen := 0, map[string]bool{}
	for k, name := range f.names {
		list, isLabels := f.labelColumns[k]
		if !isLabels {
			f.numeric.Column(coded.Values[len(names)*f.rows:], numeric)
			names, origin, numeric = append(names, name), append(origin, k), numeric+1
			continue
		}
		levels := factors[k-numeric].Levels
		find := levelFinder(levels)
		for i, text := range list.texts {
			switch level := find(text); {
			case level >= 0:
				coded.Values[(len(names)+level)*f.rows+i] = 1
			case hasZeroWeight(weights, i):
				unseen[name+"="+text] = true
			default:
				return nil, fmt.Errorf("%s: %s: the fit has not seen the level %.40q; it knows %s", f.in.displayName, list.position(i), text, grid.List(levels))
			}
		}
		for _, level := range levels {
			names, origin = append(names, name+"="+level), append(origin, k)
		}
	}
	if len(unseen) > 0 {
		f.in.note("the fit has no coefficient for what only rows of weight 0 have: %s", grid.List(slices.Sorted(maps.Keys(unseen))))
	}
	f.numeric, f.names, f.labelColumns = coded, names, nil
	return origin, nil
}

// columnsBeforeCoding undoes codeFactors on a saved fit's column names. levels is keyed by the index in
// names.
func columnsBeforeCoding(columns []string, factors []Factor) (names []string, levels map[int][]string, err error) {
	levels = map[int][]string{}
	next := 0
	for _, factor := range factors {
		if factor.First < next || len(factor.Levels) == 0 || len(factor.Levels) > len(columns)-factor.First {
			return nil, nil, fmt.Errorf("the saved fit is damaged: its factor %.40q does not match its columns", factor.Name)
		}
		names = append(append(names, columns[next:factor.First]...), factor.Name)
		levels[len(names)-1], next = factor.Levels, factor.First+len(factor.Levels)
	}
	return append(names, columns[next:]...), levels, nil
}
