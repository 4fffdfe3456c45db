package experiment

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/stats"
)

// complete returns the run of some settings once it is finished, or once ctx ends.
func complete(ctx context.Context, tb testing.TB, plan runfolder.Plan, workers int, stored func(decode.Solve)) *runfolder.Run {
	tb.Helper()
	store, err := runfolder.Open(plan)
	if err != nil {
		tb.Fatal(err)
	}
	defer store.Close()
	if err := Complete(ctx, workers, stored, store); err != nil && ctx.Err() == nil {
		tb.Fatal(err)
	}
	return store.Run
}

func ignore(decode.Solve) {}

func TestASearchIsTheSameAfterInterruptionsAndHasRowsOfTheGrid(t *testing.T) {
	const problems = "group-count=24 group-size=2 trials=8 method=omp,2:1 lambda=0.01,0.02 iterations=60 "
	for _, levels := range []string{"m=24 k=1-11", "m=10-30 k=3"} {
		plan := planOf(t, settings.Sweep, problems+levels+" locate=1")
		want := complete(t.Context(), t, plan, 1, ignore).Records

		plan.Dir = t.TempDir()
		for finished := false; !finished; {
			ctx, cancel := context.WithCancel(t.Context())
			solves := 0
			complete(ctx, t, plan, 3, func(decode.Solve) {
				if solves++; solves == 25 {
					cancel()
				}
			})
			finished = ctx.Err() == nil
			cancel()
		}
		if got := complete(t.Context(), t, plan, 1, ignore).Records; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: %d rows after interruptions, and %d without", levels, len(got), len(want))
		}

		grid := run(t, planOf(t, settings.Sweep, problems+levels), 1)
		for _, row := range want {
			if i, found := record.Find(grid, row.Key); !found || !reflect.DeepEqual(grid[i], row) {
				t.Fatalf("%s: the grid lacks %+v", levels, row)
			}
		}
	}
}

// BenchmarkPhaseBoundary counts the solves that find each 50% point of the config phase as narrowly
// as its grid does. It is run once for each m, with -benchtime 1x.
func BenchmarkPhaseBoundary(b *testing.B) {
	phase, _, err := settings.Source{Config: "phase"}.Resolve(settings.Sweep)
	if err != nil {
		b.Fatal(err)
	}
	for _, m := range phase.M {
		b.Run(fmt.Sprint("m=", m), func(b *testing.B) {
			var ofGrid, ofSearch, widths, agreeing float64
			for _, method := range phase.Methods {
				s := phase
				s.M, s.Methods = []int{m}, []settings.Method{method}
				grid := gridCrossing(b, s, searchOf(b, s, 8).Value)
				search := searchOf(b, s, (grid.High-grid.Low)/2)
				b.Logf("%s: the grid %.1f, the search %.1f from %d solves", method, grid, []float64{search.Value, search.Low, search.High}, search.Solves)
				ofGrid, ofSearch = ofGrid+float64(record.WorkOf(s, settings.Shard{}).Size().Solves), ofSearch+float64(search.Solves)
				if widths += (grid.High - grid.Low) / 2; search.Low <= grid.High && grid.Low <= search.High {
					agreeing++
				}
			}
			b.ReportMetric(ofGrid, "grid-solves")
			b.ReportMetric(ofSearch, "search-solves")
			b.ReportMetric(ofGrid/ofSearch, "times-fewer")
			b.ReportMetric(widths/float64(len(phase.Methods)), "mean-half-width")
			b.ReportMetric(agreeing, "overlapping")
		})
	}
}

func searchOf(b *testing.B, s settings.Request, width float64) record.Search {
	s.K, s.Locate, s.Searched, s.Trials = []int{s.K[0], slices.Max(s.K)}, width, "k", 1000
	for k := s.K[0] + 1; k < slices.Max(s.K); k++ {
		s.K = slices.Insert(s.K, len(s.K)-1, k)
	}
	return complete(b.Context(), b, runfolder.Plan{Request: s}, 1, ignore).Searches(s.Criterion, s.Threshold)[0]
}

// gridCrossing returns the interval of a series' full grid, with a bound beyond the grid put at its
// end. To save time it solves only the k that decide it: from near a guess down to where success is
// surely above ½, and up to where at most one trial succeeds.
func gridCrossing(b *testing.B, s settings.Request, guess float64) stats.Estimate {
	all := s.K
	rate := func(i int) stats.Estimate {
		s.K = all[i : i+1]
		rows := complete(b.Context(), b, runfolder.Plan{Request: s}, 1, ignore).Records
		rows = slices.DeleteFunc(rows, func(r record.Record) bool { return !r.Succeeds(s.Criterion, s.Threshold) })
		return stats.Wilson(len(rows), s.Trials)
	}
	first, _ := slices.BinarySearch(all, int(math.Min(math.Max(guess, 0), float64(slices.Max(all)))))
	rates := []stats.Estimate{rate(first)}
	for first > 0 && rates[0].Low < 0.5 {
		first--
		rates = slices.Insert(rates, 0, rate(first))
	}
	for first+len(rates) < len(all) && rates[len(rates)-1].Value > 1/float64(s.Trials) {
		rates = append(rates, rate(first+len(rates)))
	}
	var ks []float64
	for _, k := range all[first:][:len(rates)] {
		ks = append(ks, float64(k))
	}
	e := stats.Crossing(ks, rates, 1)
	e.Low, e.High = max(e.Low, ks[0]), min(e.High, ks[len(ks)-1])
	return e
}
