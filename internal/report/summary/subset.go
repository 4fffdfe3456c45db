package summary

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
)

// Subset is some of a run's cells: a panel, a series, or a single point of a curve. By and Series
// split one into smaller ones. Its Point and Entry are those of its first cell, so they hold for
// all its cells in the dimensions by which it was split.
type Subset struct {
	Run *Run
	settings.Point
	Entry
	cells []*cell
}

func (r *Run) subset(cells []*cell) Subset {
	if len(cells) == 0 {
		return Subset{Run: r}
	}
	return Subset{r, cells[0].Point, cells[0].Entry, cells}
}

// All returns every solve of the run, once.
func (r *Run) All() Subset { return r.subset(r.cells) }

// RowDimensions lists all that tells two cells of one entry apart.
func (r *Run) RowDimensions() []settings.Dimension {
	if r.K == nil {
		return slices.Concat(r.Axes, r.Derived)
	}
	return slices.Concat(r.Axes, []settings.Dimension{settings.DimK}, r.Derived)
}

// Rows splits the run into its cells, by the RowDimensions and the entry.
func (r *Run) Rows() []Subset {
	if r.rows == nil {
		for _, at := range r.All().By(r.RowDimensions()...) {
			r.rows = append(r.rows, at.Series()...)
		}
	}
	return r.rows
}

// Of returns a method's results in a run that varies nothing but k.
func (r *Run) Of(m settings.Method) Subset {
	s := r.All().Where(func(e Entry) bool { return e.Method == m })
	s.Method = m
	return s
}

// By splits the subset by its values of some dimensions, in ascending order. A method that does not
// take a parameter stands at each of that parameter's values.
func (s Subset) By(dimensions ...settings.Dimension) (parts []Subset) {
	if len(dimensions) == 0 {
		return []Subset{s}
	}
	d, byValue := dimensions[0], map[string][]*cell{}
	for _, c := range s.cells {
		one := Subset{Run: s.Run, Point: c.Point, Entry: c.Entry}
		if s.Run.Takes(c.Entry, d) {
			value := one.Value(d)
			byValue[value] = append(byValue[value], c)
			continue
		}
		for _, value := range d.Values {
			repeated := *c
			repeated.Variant = d.With(one.key(), value).Variant
			byValue[value] = append(byValue[value], &repeated)
		}
	}
	order := settings.CompareValues
	if d.Kind == settings.Word {
		order = func(a, b string) int { return slices.Index(d.Values, a) - slices.Index(d.Values, b) }
	}
	for _, value := range slices.SortedFunc(maps.Keys(byValue), order) {
		parts = append(parts, s.Run.subset(byValue[value]).By(dimensions[1:]...)...)
	}
	return parts
}

// Series splits the subset by entry, in the order of the legend. Entries that differ only in the
// given dimensions, which a figure shows in another way, stay together.
func (s Subset) Series(shown ...settings.Dimension) []Subset {
	return s.byEntry(func(e Entry) Entry {
		for _, d := range shown {
			e.Variant = d.With(settings.Key{Variant: e.Variant}, "").Variant
		}
		return e
	})
}

// byEntry splits the subset by what reduce leaves of each entry.
func (s Subset) byEntry(reduce func(Entry) Entry) (all []Subset) {
	places := map[Entry]int{}
	for _, c := range s.cells {
		e := reduce(c.Entry)
		if _, known := places[e]; !known {
			places[e], all = len(all), append(all, Subset{Run: s.Run, Point: c.Point, Entry: e})
		}
		all[places[e]].cells = append(all[places[e]].cells, c)
	}
	return all
}

// Where keeps the entries that pass a test.
func (s Subset) Where(passes func(Entry) bool) Subset {
	return s.Run.subset(slices.DeleteFunc(slices.Clone(s.cells), func(c *cell) bool { return !passes(c.Entry) }))
}

// Plus returns the subset's cells followed by another's.
func (s Subset) Plus(other Subset) Subset { return s.Run.subset(slices.Concat(s.cells, other.cells)) }

// AtK keeps some k.
func (s Subset) AtK(ks ...int) Subset {
	s.cells = slices.DeleteFunc(slices.Clone(s.cells), func(c *cell) bool { return !slices.Contains(ks, c.K) })
	return s
}

// ks lists the k of each cell.
func (s Subset) ks() (ks []int) {
	for _, c := range s.cells {
		ks = append(ks, c.K)
	}
	return ks
}

// Pooled keeps the k that every series has, and equally many trials at each.
func (s Subset) Pooled() Subset {
	trials, common := math.MaxInt, s.common()
	for _, c := range common.cells {
		trials = min(trials, len(c.records))
	}
	for i, c := range common.cells {
		common.cells[i] = &cell{Point: c.Point, Entry: c.Entry, records: c.records[:trials]}
	}
	return common
}

func (s Subset) common() Subset {
	s.cells = slices.DeleteFunc(slices.Clone(s.cells), func(c *cell) bool { return !c.isCommon })
	return s
}

func (s Subset) key() settings.Key {
	return settings.Key{Problem: settings.Problem{Point: s.Point}, Variant: s.Variant}
}

// Value returns the subset's value of a dimension. Two methods may have a parameter of one name and
// different defaults, so the method's own declaration reads it.
func (s Subset) Value(d settings.Dimension) string {
	if d.OfMethod {
		own := s.Run.origin(s.Entry).parameters
		if i := slices.IndexFunc(own, d.Is); i >= 0 {
			d = own[i]
		}
	}
	return d.Of(s.key())
}

// Number is Value as a number, or NaN for a word or no value.
func (s Subset) Number(d settings.Dimension) float64 {
	if x, err := strconv.ParseFloat(s.Value(d), 64); err == nil && d.Kind != settings.Word {
		return x
	}
	return math.NaN()
}

// Column returns the index of the subset's entry among the run's Entries.
func (s Subset) Column() int { return s.Run.columns[s.Run.listed(s.Entry)] }

// Records returns the subset's solves, which the caller must not change.
func (s Subset) Records() (records []*record.Record) {
	if len(s.cells) == 1 {
		return s.cells[0].records
	}
	for _, c := range s.cells {
		records = append(records, c.records...)
	}
	return records
}

// Folders lists the sources that hold some of the subset.
func (s Subset) Folders() (dirs []string) {
	for _, source := range s.Run.Sources {
		if slices.ContainsFunc(s.cells, func(c *cell) bool { return slices.Contains(c.folders, source.Dir) }) {
			dirs = append(dirs, source.Dir)
		}
	}
	return dirs
}

// ValueText spells a value, which is "" for a default that only the user's code knows.
func ValueText(value string) string { return cmp.Or(value, "default") }
