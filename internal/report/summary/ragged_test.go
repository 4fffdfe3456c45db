package summary

import (
	"math"
	"slices"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/report/reporttest"
)

// Both methods succeed up to k = 2, and the worse one was run only there.
func TestAMeanIsNeverTakenOverUnlikeK(t *testing.T) {
	s := settings.Default(settings.Sweep, settings.Paper)
	s.K, s.Trials, s.Methods = []int{1, 2, 3, 4}, 10, []settings.Method{"omp", "sp"}
	stored := reporttest.Run(s, func(key settings.Key) float64 {
		return reporttest.PassIf(key.K <= 2 && (key.Method == "omp" || key.Trial > 0))
	})
	keep := func(held func(record.Record) bool) *Run {
		stored.Records = slices.DeleteFunc(stored.Records, func(r record.Record) bool { return !held(r) })
		return New(stored)
	}
	run := keep(func(r record.Record) bool { return r.Method == "omp" || r.K <= 2 && r.Trial < 5 })
	places := run.All().Ranking()
	if places[0].Method != "omp" || places[0].MeanRate() != 1 || places[1].MeanRate() != 0.8 || places[1].Gap.Trials != 5 {
		t.Errorf("got %+v", places)
	}
	run = keep(func(r record.Record) bool { return r.Method == "sp" || r.K > 2 })
	if rate := run.Of("omp").MeanRate(); !math.IsNaN(rate) || len(run.All().Ranking()) > 0 {
		t.Errorf("with no k in common the mean is %v", rate)
	}
}

// The step 0.1 is worse, but was run only on the easy problems.
func TestTheBestValueIsChosenOnProblemsThatAllSolved(t *testing.T) {
	s := settings.Default(settings.Sweep, settings.Paper).WithParam("step", "0.05", "0.1")
	s.K, s.Trials, s.Methods = []int{1, 9}, 10, []settings.Method{"2:1"}
	stored := reporttest.Run(s, func(key settings.Key) float64 {
		return reporttest.PassIf(key.K == 1 && (key.Params == "" || key.Trial > 1))
	})
	stored.Records = slices.DeleteFunc(stored.Records, func(r record.Record) bool { return r.Params != "" && r.K > 1 })
	best := New(stored).AtBest().Of("2:1")
	if chosen := best.Choice().By; chosen[0].Params != "" || chosen[1].Params != "" || best.MeanRate() != 0.5 {
		t.Errorf("chose %v and %v", chosen[0].Variant, chosen[1].Variant)
	}
}

func TestWhereNoValueCoversTheOthersNoneIsBest(t *testing.T) {
	s := settings.Default(settings.Sweep, settings.Paper).WithParam("step", "0.05", "0.1")
	s.K, s.Trials, s.Methods = []int{1, 2, 9}, 10, []settings.Method{"2:1", "omp"}
	stored := reporttest.Run(s, func(settings.Key) float64 { return reporttest.Pass })
	stored.Records = slices.DeleteFunc(stored.Records, func(r record.Record) bool { return r.Method == "2:1" && (r.Params != "") != (r.K == 9) })
	if best := New(stored).AtBest(); best.Of("2:1").Trials() != 0 || best.Of("omp").Trials() != 30 {
		t.Errorf("at their best the methods have %d and %d solves", best.Of("2:1").Trials(), best.Of("omp").Trials())
	}
	if best := Best(stored); len(best) != 1 || best["omp"].Method != "omp" {
		t.Errorf("got %v", best)
	}
}

// λ = 0.1 wins at m = 64, and loses by more at m = 128.
func TestBestIsOverTheWholeRun(t *testing.T) {
	s := settings.Default(settings.Sweep, settings.Paper).WithParam("1:1/2.lambda", "1", "2").WithParam("1:1/2.step", "0.05", "0.2")
	s.K, s.M, s.Lambda, s.Trials, s.Methods = []int{1, 2, 3, 4}, []int{64, 128}, []float64{0.01, 0.1}, 1, []settings.Method{"2:1", "1:1/2"}
	reach := map[float64]map[int]int{0.01: {64: 1, 128: 4}, 0.1: {64: 2, 128: 2}, 2: {64: 1}}
	best := Best(reporttest.Run(s, func(key settings.Key) float64 {
		return reporttest.PassIf(key.K <= reach[key.Lambda][key.M] && (key.Method == "2:1" || key.Params != ""))
	}))
	if best["2:1"] != (settings.Variant{Method: "2:1", Lambda: 0.01}) || best["1:1/2"] != (settings.Variant{Method: "1:1/2", Lambda: 2, Params: "step=0.2"}) {
		t.Errorf("got %+v", best)
	}
}

func TestBestOfASearchHasTheFarthestCrossing(t *testing.T) {
	s := settings.Default(settings.Sweep, settings.Paper)
	s.Lambda, s.Methods, s.Trials = []float64{0.01, 0.1, 1}, []settings.Method{"2:1"}, 40
	reach := map[float64]int{0.01: 9, 0.1: 20, 1: 0}
	records := reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(key.K <= reach[key.Lambda]) }).Records
	s.Locate, s.Searched = 2, "k"
	if best := Best(runfolder.New(s, "go", records)); best["2:1"].Lambda != 0.1 {
		t.Errorf("got %v", best)
	}
}

// Only k = 3 was run at both sizes, and only there do the solves succeed.
func TestWithNFixedEachGroupSizeIsRankedOverItsOwnK(t *testing.T) {
	s := settings.Default(settings.Sweep, settings.Paper)
	s.N, s.GroupSize, s.GroupCount, s.K, s.Trials, s.Methods = []int{48}, []int{2, 4}, []int{12, 24}, []int{3, 4, 6, 8}, 2, []settings.Method{"omp"}
	stored := reporttest.Run(s, func(key settings.Key) float64 { return reporttest.PassIf(key.K == 3) })
	stored.Records = slices.DeleteFunc(stored.Records, func(r record.Record) bool { return r.K > 3 && (r.K == 4) != (r.GroupSize == 4) })
	sizes := New(stored).All().By(settings.DimGroupSize)
	if two, four := sizes[0].Ranking()[0].MeanRate(), sizes[1].Ranking()[0].MeanRate(); two != 1.0/3 || four != 0.5 {
		t.Errorf("the mean rates are %v and %v", two, four)
	}
}
