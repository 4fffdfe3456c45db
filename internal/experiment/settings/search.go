package settings

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/usage"
)

// OptionLocate makes a sweep search for each 50% point, in place of solving its whole grid. The
// searched dimension then has every whole number of a range, and Trials is the most at each.
const OptionLocate usage.Option = "locate"

// locateTrials is Trials where the user gives none for a search.
const locateTrials = 1000

// widths is the domain of Locate. The user's 0 unsets it, to run the whole grid of a config that searches.
var widths = domain[float64]{
	holds: func(x float64) bool { return x > 0 && x <= math.MaxFloat64 },
	parse: func(text string) (float64, error) {
		if x, ok := solver.ParseNumber(text); ok && x == 0 {
			return 0, nil
		}
		return positive.parse(text)
	},
}

// chooseSearched gives a search its dimension: k, or with one k the rows.
func (r *Request) chooseSearched() {
	switch {
	case r.Locate == 0:
		r.Searched = ""
	case cmp.Or(len(r.KPercent), len(r.K)) <= 1:
		r.Searched = OptionM.Key()
	default:
		r.Searched = OptionK.Key()
	}
}

// prepareSearch chooses the searched dimension, and gives it every whole number between its ends.
func (r *Request) prepareSearch(hasTrials bool) {
	if r.chooseSearched(); r.Searched == "" {
		return
	}
	if !hasTrials {
		r.Trials = locateTrials
	}
	levels := &r.K
	if r.Searched == OptionM.Key() {
		levels = &r.M
	}
	if *levels == nil { // CheckRunnable refuses it
		return
	}
	first, last := slices.Min(*levels), slices.Max(*levels)
	*levels = span(first, min(last, first+maxList), 1) // checkSearch refuses more
}

// Search returns the dimension along which the request searches, and false for a grid.
func (r Request) Search() (Dimension, bool) {
	if r.Searched == "" {
		return Dimension{}, false
	}
	return fieldOf(usage.Option(r.Searched)).dimensionIn(&r), true
}

// SearchesAlike reports whether two requests are both grids, or both search the same thing.
func (r Request) SearchesAlike(other Request) bool {
	return r.Searched == other.Searched && (r.Searched != OptionM.Key() || r.Text(OptionK) == other.Text(OptionK))
}

// checkSearch refuses a stored or resolved search that names no dimension, or too long a range.
func (r Request) checkSearch() error {
	if (r.Locate > 0) != (r.Searched != "") || !slices.Contains([]string{"", OptionK.Key(), OptionM.Key()}, r.Searched) {
		return fmt.Errorf("searched is %q, but it must be k or m in a search, and absent in a grid", r.Searched)
	}
	if d, ok := r.Search(); ok && len(d.Values) > maxList {
		return fmt.Errorf("%s searches a range of at most %d values; narrow %s", OptionLocate, maxList, d.Option)
	}
	return nil
}

// CheckRunnable refuses a search that cannot be run. A command that makes a single problem from the
// same settings has no need of it.
func (r Request) CheckRunnable() error {
	switch d, isSearch := r.Search(); {
	case !isSearch:
	case r.Mode != Sweep:
		return usage.Errorf("%s finds a 50%% point, which only sweep measures; leave it out", OptionLocate)
	case !d.Varies() || d.Is(DimM) && len(r.MPercent) == 1:
		return usage.Errorf("%s needs a range to search, such as %s 1-32, or with one k %s 64-512; along any other list, leave it out and the grid gives the 50%% point",
			OptionLocate, OptionK, OptionM)
	}
	return nil
}

// Series is one curve whose 50% point is searched for.
type Series struct {
	Key                 // with the searched dimension and the trial at 0
	Least, Greatest int // the range of the searched dimension
}

// Series lists a shard's searches. A search needs all its outcomes, so it stays within one shard.
//
// They are dealt out in turn. Each round of the deal starts one shard further on, so that five
// shards do not each get one of five methods.
func (r Request) Series(shard Shard) (all []Series) {
	points, levelsAt := r.Points(), r.KAt
	if r.Searched == OptionM.Key() {
		points, levelsAt = r.Cells(), r.rowsAt
		for i := range points {
			points[i].M = 0
		}
		slices.SortFunc(points, Point.Compare)
		points = slices.Compact(points)
	}
	variants, shards, turn := r.variantsByLambda(), max(shard.Count, 1), 0
	for _, p := range points {
		levels := levelsAt(p)
		for _, v := range variants {
			if (turn+turn/shards)%shards == shard.Index {
				all = append(all, Series{Key{Problem{Point: p}, v}, levels[0], levels[len(levels)-1]})
			}
			turn++
		}
	}
	return all
}
