package summary

import (
	"cmp"
	"math"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/stats"
)

// A crossing, or 50% point, is where a series' success rate passes ½ along some dimension.

// CrossingAxes lists the dimensions other than k along which the run has crossings: the one that it
// searched, or with one k those that make problems harder or easier.
func (r *Run) CrossingAxes() (axes []settings.Dimension) {
	if searched, ok := r.Settings.Search(); ok {
		return Without([]settings.Dimension{searched}, settings.DimK)
	}
	for _, d := range r.ProblemAxes() {
		if d.Option == settings.OptionParam {
			d.Success = r.observedTrend(d)
		}
		if d.Success != 0 && r.HasOneK() {
			axes = append(axes, d)
		}
	}
	// Scripts read their columns in this order. The arguments of the user's problem come first.
	order := []settings.Dimension{settings.DimSNR, settings.DimSigma, settings.DimM, settings.DimVectors, settings.DimN, settings.DimGroupCount, settings.DimGroupSize}
	slices.SortStableFunc(axes, func(a, b settings.Dimension) int {
		return slices.IndexFunc(order, a.Is) - slices.IndexFunc(order, b.Is)
	})
	return axes
}

// observedTrend returns +1 if the methods together succeed more often at the greatest value of a
// dimension than at the least, and otherwise −1. It returns 0 if the dimension has a word.
func (r *Run) observedTrend(d settings.Dimension) int {
	parts := cmp.Or(r.Grid, r).All().By(d)
	switch {
	case len(parts) == 0 || math.IsNaN(parts[len(parts)-1].Number(d)): // words come last
		return 0
	case parts[len(parts)-1].Rate().Value > parts[0].Rate().Value:
		return 1
	}
	return -1
}

// CrossingAxis returns the dimension by whose crossings the methods are ranked.
func (r *Run) CrossingAxis() settings.Dimension { return append(r.CrossingAxes(), settings.DimK)[0] }

// HasShares reports whether crossings are also given as shares of the groups, as a fixed n needs.
func (r *Run) HasShares() bool { return r.Settings.N != nil && r.CrossingAxis().Is(settings.DimK) }

// Curves returns what has crossings: the run's searches, or else its cells.
func (r *Run) Curves() Subset {
	if r.IsSearch() {
		return r.subset(r.searches)
	}
	return r.All()
}

// Search returns the search of a series of Curves, or nil in a grid.
func (s Subset) Search() *record.Search {
	if len(s.cells) == 0 {
		return nil
	}
	return s.cells[0].search
}

// Range returns the least and the greatest value of a dimension that a series covers.
func (s Subset) Range(d settings.Dimension) (least, greatest float64) {
	if search := s.Search(); search != nil {
		return float64(search.Least), float64(search.Greatest)
	}
	if parts := s.By(d); parts != nil {
		return parts[0].Number(d), parts[len(parts)-1].Number(d)
	}
	return math.NaN(), math.NaN()
}

// Crossing returns where a series' success rate falls through 50% as its problems grow harder. It
// is −Inf below the values that were run, and +Inf above them.
func (s Subset) Crossing(d settings.Dimension) stats.Estimate {
	if search := s.Search(); search != nil && d.Name == s.Run.Settings.Searched {
		return stats.Estimate{Value: search.Value, Low: search.Low, High: search.High}
	} else if s.Run.IsSearch() || s.Value(d) == "" {
		return stats.Unknown()
	}
	var difficulties []float64
	var rates []stats.Estimate
	for _, at := range s.By(d) {
		difficulties, rates = append(difficulties, difficulty(d, at.Number(d))), append(rates, at.Rate())
	}
	step := 0.0
	if d.Kind == settings.Count {
		step = 1
	}
	if d.Success < 0 {
		return stats.Crossing(difficulties, rates, step)
	}
	slices.Reverse(difficulties)
	slices.Reverse(rates)
	negated := stats.Crossing(difficulties, rates, step)
	return stats.Estimate{Value: -negated.Value, Low: -negated.High, High: -negated.Low}
}

// difficulty returns x, or −x where success rises along the dimension.
func difficulty(d settings.Dimension, x float64) float64 { return -float64(d.Success) * x }

// Standings orders the series at a point by their crossings along a dimension, and then by their
// mean success rate. It leaves out those that have no crossing.
func (s Subset) Standings(d settings.Dimension) (places []Place) {
	crossings := map[Entry]stats.Estimate{}
	for _, series := range s.Series() {
		if crossings[series.Entry] = series.Crossing(d); !math.IsNaN(crossings[series.Entry].Value) {
			places = append(places, Place{Subset: series, Rank: 1})
		}
	}
	slices.SortStableFunc(places, func(a, b Place) int {
		if order := cmp.Compare(difficulty(d, crossings[b.Entry].Value), difficulty(d, crossings[a.Entry].Value)); order != 0 {
			return order
		}
		return cmp.Compare(b.MeanRate(), a.MeanRate())
	})
	for i := 1; i < len(places); i++ {
		ahead, own := crossings[places[i-1].Entry], crossings[places[i].Entry]
		places[i].Rank, places[i].Close = i+1, own.High >= ahead.Low && own.Low <= ahead.High
		if own.Value == ahead.Value {
			places[i].Rank = places[i-1].Rank
		}
	}
	return places
}
