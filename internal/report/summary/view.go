package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
)

// View is the reader's choice of what to show of the stored results, and how.
type View struct {
	Methods  []settings.Method // in the order of the legend
	K        []int
	KPercent []float64 // unless nil, a point shows only those of K that are these shares of its groups
	Style    settings.Style
	Test     Test
	// X names the dimension along the x axis, and Series the one that has a curve for each value.
	// They are empty for the report's own choice.
	X, Series string
}

// Test says when a solve is a success.
type Test struct {
	Criterion settings.Criterion
	Threshold float64
}

// TestOf returns the test under which a request ran.
func TestOf(s settings.Request) Test { return Test{s.Criterion, s.Threshold} }

// With returns the test with the fields of another that are not zero.
func (t Test) With(other Test) Test {
	return Test{cmp.Or(other.Criterion, t.Criterion), cmp.Or(other.Threshold, t.Threshold)}
}

// String spells the test, as in "relative error < 0.005".
func (t Test) String() string {
	switch t.Criterion {
	case settings.Support:
		return "recovery of the support"
	case settings.SquaredError:
		return fmt.Sprintf("squared relative error < %g", t.Threshold)
	}
	return fmt.Sprintf("relative error < %g", t.Threshold)
}

// ErrorLimit returns the relative error below which a solve passes the test.
func (t Test) ErrorLimit() float64 {
	if t.Criterion == settings.SquaredError {
		return math.Sqrt(t.Threshold)
	}
	return t.Threshold
}

// Under returns the same records judged by another test. A zero field keeps the run's own.
func (r *Run) Under(test Test) *Run {
	view := r.View
	if view.Test = r.Test.With(test); view.Test == r.Test {
		return r
	}
	return r.Through(view)
}

// Through returns the same folders in another view.
func (r *Run) Through(view View) *Run {
	seen := r.empty(view)
	entries := seen.gather()
	for _, m := range view.Methods {
		for _, e := range entries[m] {
			seen.list(e)
		}
	}
	for _, cells := range [][]*cell{seen.cells, seen.searches} {
		slices.SortFunc(cells, func(a, b *cell) int {
			if a.Entry != b.Entry {
				return cmp.Or(seen.columns[r.listed(a.Entry)]-seen.columns[r.listed(b.Entry)], cmp.Compare(a.Lambda, b.Lambda))
			}
			return a.Compare(b.Point)
		})
	}
	seen.markCommon()
	return seen
}

// empty returns a run of the same sources that has no entries yet.
func (r *Run) empty(view View) *Run {
	blank := *r
	blank.View, blank.Entries, blank.columns, blank.cells, blank.searches, blank.rows = view, nil, map[Entry]int{}, nil, nil, nil
	return &blank
}

// list adds an entry to Entries, unless it is there.
func (r *Run) list(e Entry) {
	if _, known := r.columns[r.listed(e)]; !known {
		r.columns[r.listed(e)], r.Entries = len(r.Entries), append(r.Entries, r.listed(e))
	}
}

// listed returns an entry as Entries has it.
func (r *Run) listed(e Entry) Entry {
	if r.HasAxis(settings.DimLambda) {
		e.Lambda = 0
	}
	return e
}

// gather sorts the records and the searches that lie within the view into cells. It returns the
// entries that were requested of each method.
func (r *Run) gather() map[settings.Method][]Entry {
	type cellKey struct {
		settings.Point
		Entry
	}
	cells, searched, entries := map[cellKey]*cell{}, map[cellKey]bool{}, map[settings.Method][]Entry{}
	chosen := r.Settings
	chosen.KPercent = r.KPercent
	for _, source := range r.Sources {
		marks := map[settings.Method]string{}
		for _, m := range r.Methods {
			marks[m] = r.mark(source, m)
		}
		for _, v := range source.Requests.Variants() {
			entries[v.Method] = append(entries[v.Method], Entry{v, marks[v.Method]})
		}
		keyOf := func(key settings.Key) (at cellKey, isShown bool) {
			mark, isShown := marks[key.Method]
			isChosen := slices.Contains(r.K, key.K) && (r.KPercent == nil || slices.Contains(chosen.KAt(key.Point), key.K))
			return cellKey{key.Point, Entry{key.Variant, mark}}, isShown && (key.K == 0 || isChosen)
		}
		for i := range source.Records {
			at, isShown := keyOf(source.Records[i].Key)
			if !isShown {
				continue
			}
			c := cells[at]
			if c == nil {
				c = &cell{Point: at.Point, Entry: at.Entry}
				cells[at], r.cells = c, append(r.cells, c)
			}
			c.records, c.folders = append(c.records, &source.Records[i]), Add(c.folders, source.Dir)
		}
		for _, search := range source.Searches(r.Test.Criterion, r.Test.Threshold) {
			if at, isShown := keyOf(search.Key); isShown && !searched[at] {
				searched[at] = true
				r.searches = append(r.searches, &cell{Point: at.Point, Entry: at.Entry, search: &search, folders: []string{source.Dir}})
			}
		}
	}
	for _, c := range r.cells { // of a solve that two folders have, keep one that was timed
		slices.SortStableFunc(c.records, func(a, b *record.Record) int { return cmp.Or(a.Trial-b.Trial, untimed(a)-untimed(b)) })
		c.records = slices.CompactFunc(c.records, func(a, b *record.Record) bool { return a.Trial == b.Trial })
	}
	return entries
}

func untimed(r *record.Record) int {
	if r.Seconds == 0 {
		return 1
	}
	return 0
}

// markCommon marks the cells at whose k every series has records. A mean over other k would compare
// unlike sets. With hasOwnK, only series with the same groups must agree. A search puts its trials
// where it needs them, so none of its k is common.
func (r *Run) markCommon() {
	if r.IsSearch() {
		return
	}
	type level struct{ groups, size, k int }
	levelOf := func(p settings.Point, k int) level {
		if r.hasOwnK {
			return level{p.GroupCount, p.GroupSize, k}
		}
		return level{k: k}
	}
	series := map[level]int{} // that have each k, and at k = 0 all
	for _, point := range r.All().By(r.ProblemAxes()...) {
		for _, s := range point.Series() {
			series[levelOf(s.Point, 0)]++
			for _, at := range s.By(settings.DimK) {
				series[levelOf(at.Point, at.K)]++
			}
		}
	}
	for _, c := range r.cells {
		c.isCommon = series[levelOf(c.Point, c.K)] == series[levelOf(c.Point, 0)]
	}
}
