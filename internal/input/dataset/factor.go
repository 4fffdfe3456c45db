package dataset

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
)

// Factor is a column of labels. In a matrix it is a column of 0 and 1 for each level, named
// NAME=LEVEL. None is left out as a baseline, or a penalised fit would depend on which.
type Factor struct {
	Name   string   `json:"name"`
	Levels []string `json:"levels"`
	First  int      `json:"first_column"` // that of Levels[0], from 0; the others follow it
}

// checkFactors refuses a column of text that names the rows or holds complex numbers, unless it was
// asked for as a factor.
func checkFactors(f *frame, asked []string) error {
	index := grid.NewIndex(asked)
	for _, k := range f.wordColumns() {
		list := f.words[k]
		if index.Matches(f.names[k]) != nil {
			continue
		}
		if i := slices.IndexFunc(list.texts, grid.IsComplex); i >= 0 {
			return f.in.wrap(complexError(list.place(i), list.texts[i]))
		}
		if list.areNames() {
			i := slices.IndexFunc(list.texts, func(text string) bool { return !grid.IsMissing(text) })
			return fmt.Errorf("%s: %s: %.40q is text, and nearly every row has another; leave it out with %v %s, insist with %v, or check %v",
				f.in.label, list.place(i), list.texts[i], IgnoreOption, quoteName(f.names[k]), FactorOption, grid.DelimiterOption)
		}
	}
	return nil
}

// adviseFactor adds to an error about incomplete rows what naming a factor would mend.
func (f *frame) adviseFactor(err error) error {
	if _, isWord := errors.AsType[grid.WordError](f.flaw); isWord {
		return fmt.Errorf("%w; if the column holds categories, name it in %v", err, FactorOption)
	}
	for _, k := range f.wordColumns() {
		list := f.words[k]
		if i := slices.IndexFunc(list.texts, list.isMissing); i >= 0 && list.texts[i] != "" {
			return fmt.Errorf("%w; if %q is a level of %.40q, name that column in %v", err, list.texts[i], f.names[k], FactorOption)
		}
	}
	return err
}

// isWeightless reports whether row i has the weight 0. weights may be nil.
func isWeightless(weights []float64, i int) bool { return weights != nil && weights[i] == 0 }

// findFactors returns the levels of each column of labels, and notes them. A row of weight 0 is as
// if it were not there.
func findFactors(f *frame, weights []float64) []Factor {
	var factors []Factor
	var described, lone []string
	added := 0 // columns, by the factors so far
	for _, k := range f.wordColumns() {
		count := map[string]int{}
		for i, text := range f.words[k].texts {
			if !isWeightless(weights, i) {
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
				lone = append(lone, f.names[k]+"="+level)
			}
		}
		factors = append(factors, Factor{f.names[k], levels, k + added})
		described = append(described, fmt.Sprintf("%.24s (%s)", f.names[k], grid.Count(len(levels), "level")))
		added += len(levels) - 1
	}
	if factors != nil {
		f.in.note("coded %s, with a column for each level: %s", grid.Count(len(factors), "factor"), grid.List(described))
	}
	if lone != nil {
		f.in.note("check the spelling of what only one row has: %s", grid.List(lone))
	}
	return factors
}

// codeFactors replaces each column of labels with its indicators. It returns the column that
// each of the new ones came from, or nil if there are no factors. Only a row of weight 0 may have
// another level, and then has no indicator.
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
		return nil, fmt.Errorf("%s: with its factors coded, %w", f.in.label, err)
	}
	var names []string
	numeric, unseen := 0, map[string]bool{}
	for k, name := range f.names {
		list, isWords := f.words[k]
		if !isWords {
			f.values.Column(coded.Values[len(names)*f.rows:], numeric)
			names, origin, numeric = append(names, name), append(origin, k), numeric+1
			continue
		}
		levels := factors[k-numeric].Levels
		find := levelFinder(levels)
		for i, text := range list.texts {
			switch level := find(text); {
			case level >= 0:
				coded.Values[(len(names)+level)*f.rows+i] = 1
			case isWeightless(weights, i):
				unseen[name+"="+text] = true
			default:
				return nil, fmt.Errorf("%s: %s: the fit has not seen the level %.40q; it knows %s", f.in.label, list.place(i), text, grid.List(levels))
			}
		}
		for _, level := range levels {
			names, origin = append(names, name+"="+level), append(origin, k)
		}
	}
	if len(unseen) > 0 {
		f.in.note("the fit has no coefficient for what only rows of weight 0 have: %s", grid.List(slices.Sorted(maps.Keys(unseen))))
	}
	f.values, f.names, f.words = coded, names, nil
	return origin, nil
}

// uncoded returns the columns that a fit's table had, and the levels of those that are its factors.
func uncoded(columns []string, factors []Factor) (names []string, levels map[int][]string, err error) {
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
