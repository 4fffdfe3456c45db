// Package summary computes what a report shows. It sorts the records of one or more folders into
// cells, one for each point, k and entry, and projects those onto any of the run's dimensions.
package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
)

// View is the reader's choice of what to show of the stored results, and how.
type View struct {
	Methods []settings.Method // in the order of the legend
	K       []int
	Style   settings.Style
	Test    Test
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

// Run is the records of some folders, seen through a View.
type Run struct {
	View
	Settings settings.Request // the hull of the sources' requests
	Sources  []*runfolder.Run
	IsWhole  bool             // no source is a shard, or unfinished
	Marked   []settings.Field // the settings in which the sources differ, and which the legend names

	// Axes are the varied dimensions, other than k, that make a figure's panels and a table's rows:
	// those of the problems, and λ if all methods share its values.
	Axes    []settings.Dimension
	Derived []settings.Dimension // those whose values vary, and follow from the Axes and k
	Entries []Entry              // without their λ, if that is among the Axes

	Grid    *Run      // from which AtBest made this run, or nil
	Choices []*Choice // that it made

	origins  map[Entry]*origin // by entries without their parameters
	columns  map[Entry]int     // the index of each in Entries
	cells    []*cell           // by entry and point
	searches []*cell           // one for each search, with no records
	rows     []Subset          // made on first use
}

// Entry is a curve of a figure or a column of a table: a method, with values for its parameters.
type Entry struct {
	settings.Variant
	Mark string // sets it apart from the same variant in another folder, as "seed 2" does
}

func (e Entry) withoutParameters() Entry { return Entry{settings.Variant{Method: e.Method}, e.Mark} }

// origin describes a method as the folders that give it one Mark have run it.
type origin struct {
	source     *runfolder.Run // the first of them
	row        solver.Method
	parameters []settings.Dimension
	status     string // of its protocol
}

// cell is the trials of one entry at one point and k.
type cell struct {
	settings.Point
	Entry
	records  []*record.Record // by trial
	folders  []string         // that hold them
	isCommon bool             // every series has this k
	search   *record.Search
	choice   *Choice
}

// New shows the whole of one folder, judged by its own test.
func New(folder *runfolder.Run) *Run {
	r, _ := Join(folder) // one folder differs from no other
	return r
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
	variants := make([][]settings.Variant, len(r.Sources))
	for i, source := range r.Sources {
		variants[i] = source.Requests.Variants()
	}
	for _, m := range view.Methods {
		for i, source := range r.Sources {
			mark := r.mark(source, m)
			for _, v := range variants[i] {
				if v.Method == m {
					seen.list(Entry{v, mark})
				}
			}
		}
	}
	seen.gather()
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
	return &Run{View: view, Settings: r.Settings, Sources: r.Sources, IsWhole: r.IsWhole, Marked: r.Marked, Axes: r.Axes, Derived: r.Derived, origins: r.origins, columns: map[Entry]int{}}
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

// gather sorts the records and the searches that lie within the view into cells.
func (r *Run) gather() {
	type cellKey struct {
		settings.Point
		Entry
	}
	cells, searched := map[cellKey]*cell{}, map[cellKey]bool{}
	for _, source := range r.Sources {
		marks := map[settings.Method]string{}
		for _, m := range r.Methods {
			marks[m] = r.mark(source, m)
		}
		keyOf := func(key settings.Key) (at cellKey, isShown bool) {
			mark, isShown := marks[key.Method]
			return cellKey{key.Point, Entry{key.Variant, mark}}, isShown && (key.K == 0 || slices.Contains(r.K, key.K))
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
			if c.records = append(c.records, &source.Records[i]); !slices.Contains(c.folders, source.Dir) {
				c.folders = append(c.folders, source.Dir)
			}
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
}

func untimed(r *record.Record) int {
	if r.Seconds == 0 {
		return 1
	}
	return 0
}

// markCommon marks the cells at whose k every series has records. A mean over other k would compare
// unlike sets. Where k is a share of the groups, only series with as many groups must agree. A
// search puts its trials where it needs them, so none of its k is common.
func (r *Run) markCommon() {
	if r.IsSearch() {
		return
	}
	type level struct{ groups, k int }
	levelOf := func(p settings.Point, k int) level { return level{p.GroupCount * min(len(r.Settings.KPercent), 1), k} }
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

// OverK names the k over which means are taken, as in "over all k" or "over k = 1-4".
func (r *Run) OverK() string {
	if !slices.ContainsFunc(r.cells, func(c *cell) bool { return !c.isCommon }) {
		return "over all k"
	}
	var ks []int
	for _, at := range r.All().common().By(settings.DimK) {
		ks = append(ks, at.K)
	}
	return "over k = " + settings.FormatCounts(ks)
}

// HasCommonK reports whether a mean over k can be taken.
func (r *Run) HasCommonK() bool {
	return slices.ContainsFunc(r.cells, func(c *cell) bool { return c.isCommon })
}

// HasOneK reports whether the run has one k, or one share of the groups.
func (r *Run) HasOneK() bool { return len(r.K) == 1 || len(r.Settings.KPercent) == 1 }

// IsSearch reports whether the run searched for its 50% points.
func (r *Run) IsSearch() bool { return r.Settings.Searched != "" }

// HasAxis reports whether a dimension is among the Axes.
func (r *Run) HasAxis(d settings.Dimension) bool { return slices.ContainsFunc(r.Axes, d.Is) }

// ProblemAxes is Axes without λ.
func (r *Run) ProblemAxes() []settings.Dimension { return Without(r.Axes, settings.DimLambda) }

// Without returns a list of dimensions less some.
func Without(all []settings.Dimension, dropped ...settings.Dimension) []settings.Dimension {
	return slices.DeleteFunc(slices.Clone(all), func(d settings.Dimension) bool { return slices.ContainsFunc(dropped, d.Is) })
}

// WithoutUnusedLambda returns the run itself, or without its axis of λ if no method takes one.
func (r *Run) WithoutUnusedLambda() *Run {
	if !r.HasAxis(settings.DimLambda) || r.MethodsThat(TakesLambda) != nil {
		return r
	}
	shown := *r
	shown.Axes, shown.rows = r.ProblemAxes(), nil
	return &shown
}

// Row returns an entry's row of the table of methods.
func (r *Run) Row(e Entry) solver.Method { return r.origin(e).row }

// Source returns the folder that an entry comes from, or the first of several.
func (r *Run) Source(e Entry) *runfolder.Run { return r.origin(e).source }

// Status says in a word or two what an entry's protocol is, and whether its settings were changed.
func (r *Run) Status(e Entry) string { return r.origin(e).status }

func (r *Run) origin(e Entry) *origin {
	if o := r.origins[e.withoutParameters()]; o != nil {
		return o
	}
	return &origin{source: r.Sources[0], row: r.Settings.Lookup(e.Method), status: status(r.Sources[0].Settings)}
}

// Varied lists the parameters of an entry's method that take several values, with λ first.
func (r *Run) Varied(e Entry) (varied []settings.Dimension) {
	for _, d := range r.origin(e).parameters {
		if d.Varies() && r.Grid == nil {
			varied = append(varied, d)
		}
	}
	return varied
}

// VariesBesidesLambda reports whether an entry's method has another parameter that takes several values.
func (r *Run) VariesBesidesLambda(e Entry) bool {
	return len(Without(r.Varied(e), settings.DimLambda)) > 0
}

// MethodsThat lists the names of the methods whose rows pass a test.
func (r *Run) MethodsThat(passes func(solver.Method) bool) (names []settings.Method) {
	for _, e := range r.Entries {
		if passes(r.Row(e)) && !slices.Contains(names, e.Method) {
			names = append(names, e.Method)
		}
	}
	return names
}

// HasBuiltIn reports whether the run has the built-in method of a name, which a user's may hide.
func (r *Run) HasBuiltIn(m settings.Method) bool {
	return slices.ContainsFunc(r.Entries, func(e Entry) bool { return r.IsBuiltIn(e, m) })
}

// IsBuiltIn reports whether an entry is the built-in method of a name.
func (r *Run) IsBuiltIn(e Entry, m settings.Method) bool {
	return e.Method == m && !r.Source(e).Settings.IsOwn(m)
}

// TakesLambda reports whether a method takes the λ of the paper's iteration.
func TakesLambda(m solver.Method) bool { return m.Takes(settings.DimLambda.Name) }
