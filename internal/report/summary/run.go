// Package summary computes what a report shows. It sorts the records of one or more folders into
// cells, one for each point, k and entry, and projects those onto any of the run's dimensions.
package summary

import (
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
)

// Run is the records of some folders, seen through a View.
type Run struct {
	View
	Settings     settings.Request // the hull of the sources' requests
	Sources      []*runfolder.Run
	IsWhole      bool             // no source is a shard, or unfinished
	HasOwnLambda bool             // some method has values of λ of its own
	Marked       []settings.Field // the settings in which the sources differ, and which the legend names

	// Axes are the varied dimensions, other than k, that make a figure's panels and a table's rows:
	// those of the problems, and λ if all methods share its values.
	Axes    []settings.Dimension
	Derived []settings.Dimension // those whose values vary, and follow from the Axes and k
	Entries []Entry              // without their λ, if that is among the Axes

	Grid    *Run      // from which AtBest made this run, or nil
	Choices []*Choice // that it made

	hasOwnK  bool              // each count and size of groups has its own k, as some request fixed n or gave k as a share
	requests settings.Union    // the settings of each source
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

// OverK names the k over which means are taken, as in "over all k" or "over k = 1-4".
func (r *Run) OverK() string {
	if !slices.ContainsFunc(r.cells, func(c *cell) bool { return !c.isCommon }) {
		return "over all k"
	} else if r.hasOwnK && len(r.Settings.GroupCount)*len(r.Settings.GroupSize) > 1 {
		return "over the k that all methods have"
	}
	return "over k = " + settings.FormatCounts(slices.Compact(slices.Sorted(slices.Values(r.All().common().ks()))))
}

// HasCommonK reports whether a mean over k can be taken.
func (r *Run) HasCommonK() bool {
	return slices.ContainsFunc(r.cells, func(c *cell) bool { return c.isCommon })
}

// HasOneK reports whether the run has one k or one share of the groups, or none since the user's
// problem takes no k.
func (r *Run) HasOneK() bool { return len(r.K) <= 1 || len(r.KPercent) == 1 }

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

// Takes reports whether an entry's solves depend on a dimension.
func (r *Run) Takes(e Entry, d settings.Dimension) bool {
	return !d.OfMethod || slices.ContainsFunc(r.origin(e).parameters, d.Is)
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
		if passes(r.Row(e)) {
			names = Add(names, e.Method)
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
