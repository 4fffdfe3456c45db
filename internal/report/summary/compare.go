package summary

import (
	"cmp"
	"maps"
	"slices"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/report/stats"
)

// Gain is RateDifference over the k at which both series have records.
func Gain(a, b Subset) stats.Difference { return RateDifference(a, b, a.AtK(b.ks()...).ks()) }

// RateDifference returns a's success rate minus b's, averaged over ks. Both are judged by a's test.
//
// The unit of the interval is the trial number, with its problem at each k. That pairs
// methods which share problems, and stays valid whatever else problems of one number have
// in common. A trial that either side lacks at any k is left out.
func RateDifference(a, b Subset, ks []int) stats.Difference {
	return stats.RateDifference(differences(a, b, ks, a.Run.Success()), len(ks))
}

// ErrorDifference returns a's mean error minus b's at k, after an iteration.
func ErrorDifference(a, b Subset, k, iteration int) stats.Difference {
	if min(a.TraceLength(), b.TraceLength()) < iteration {
		return stats.MeanDifference(nil)
	}
	return stats.MeanDifference(differences(a, b, []int{k}, ErrorAfter(iteration)))
}

// differences returns, for each complete trial, a's measure minus b's, averaged over ks. A k that
// is listed twice has two cells, as it has for two files of signals.
func differences(a, b Subset, ks []int, m record.Measure) (values []float64) {
	sums, counts := map[int]float64{}, map[int]int{}
	for side, s := range []Subset{a, b} {
		for _, r := range s.AtK(ks...).Records() {
			sums[r.Trial] += float64(1-2*side) * m.Of(r) // a's with +, and b's with −
			counts[r.Trial]++
		}
	}
	for _, trial := range slices.Sorted(maps.Keys(sums)) {
		if counts[trial] == 2*len(ks) {
			values = append(values, sums[trial]/float64(len(ks)))
		}
	}
	return values
}

// Place is a series' standing among those at one point of the grid.
type Place struct {
	Subset
	Rank  int              // from 1; equals share a rank
	Close bool             // the 95% intervals do not part it from the series just ahead
	Gap   stats.Difference // in a Ranking, the lead of the series just ahead
}

// Ranking orders the series at a point by their mean success rate. It is empty if they have no k in common.
func (s Subset) Ranking() (places []Place) {
	for _, series := range s.Run.subset(s.common().cells).Series() {
		places = append(places, Place{Subset: series, Rank: 1, Gap: stats.MeanDifference(nil)})
	}
	slices.SortStableFunc(places, func(a, b Place) int { return cmp.Compare(b.MeanRate(), a.MeanRate()) })
	for i := 1; i < len(places); i++ {
		ahead, place := places[i-1], &places[i]
		place.Gap = Gain(ahead.Subset, place.Subset)
		place.Rank, place.Close = i+1, place.Gap.Sign() <= 0
		if ahead.MeanRate()-place.MeanRate() < 1e-12 {
			place.Rank = ahead.Rank
		}
	}
	return places
}
