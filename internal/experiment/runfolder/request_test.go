package runfolder

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/experiment/settings"
)

func drawPlan(t *rapid.T, dir string) Plan {
	p := smallPlan(dir, settings.Converge)
	s := &p.Request
	s.K = rapid.SampledFrom([][]int{{1}, {1, 2}, {2, 3}}).Draw(t, "k")
	s.Trials = rapid.IntRange(1, 3).Draw(t, "trials")
	s.Methods = rapid.SampledFrom([][]settings.Method{{"2:1"}, {"omp"}, {"omp", "2:1"}}).Draw(t, "methods")
	s.Lambda = rapid.SampledFrom([][]float64{{0.05}, {0.01, 0.05}}).Draw(t, "lambda")
	*s = s.WithParam("step", rapid.SampledFrom([][]string{{"0.05"}, {"0.1"}, {"0.05", "auto"}}).Draw(t, "step")...)
	return p
}

// The plain model of a folder is a set of keys.
func TestAFolderHoldsWhatAnyCommandAskedForAndComputesItOnce(t *testing.T) {
	root := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		must(t, os.RemoveAll(root))
		grown, merged := filepath.Join(root, "grown"), filepath.Join(root, "merged")
		asked, computed := map[settings.Key]bool{}, 0
		var loop []string
		for i := range rapid.IntRange(1, 4).Draw(t, "commands") {
			p := drawPlan(t, grown)
			for problem := range p.Request.Problems(settings.Shard{}) {
				for _, variant := range p.Request.Variants() {
					asked[settings.Key{Problem: problem, Variant: variant}] = true
				}
			}
			computed += compute(t, p, all)
			run, err := p.Peek()
			if must(t, err); len(run.Asked().Records) != p.Work().Size().Solves {
				t.Fatalf("the command would print %d solves", len(run.Asked().Records))
			}
			p.Dir = filepath.Join(root, string(rune('a'+i)))
			compute(t, p, all)
			loop = append(loop, p.Dir)
		}
		run, err := Load(grown)
		if must(t, err); computed != len(asked) || len(run.Records) != len(asked) || run.Missing() != 0 {
			t.Fatalf("%d solves were asked for, %d computed and %d stored; %d are missing", len(asked), computed, len(run.Records), run.Missing())
		}
		store, _, err := Merge(loop, merged, false)
		must(t, err)
		store.Close()
		if again, err := Load(merged); err != nil || again.Missing() != 0 || !reflect.DeepEqual(again.Records, run.Records) {
			t.Fatalf("the merged runs differ from the grown one: %v", err)
		}
	})
}

func TestAnUnfinishedRequestStaysMissingUntilItIsFinished(t *testing.T) {
	first := smallPlan(t.TempDir(), settings.Sweep)
	compute(t, first, 10)
	second := first
	second.Request.K = []int{9}
	compute(t, second, all)
	run, err := Load(first.Dir)
	if must(t, err); run.Left() != 0 || run.Missing() != 14 || compute(t, first, all) != 14 {
		t.Errorf("%d solves are left and %d missing", run.Left(), run.Missing())
	}
}

func TestASolverThatACommandLeavesOutKeepsItsRowsAndItsNewestFile(t *testing.T) {
	dir := t.TempDir()
	compute(t, planWithSolver(t, dir, "first"), all)
	edited := planWithSolver(t, dir, "second")
	edited.Request.K = []int{1}
	compute(t, edited, all)
	without := smallPlan(dir, settings.Sweep)
	without.Request.K = []int{5}
	compute(t, without, all)
	run, err := Load(dir)
	must(t, err)
	if !slices.Equal(run.Settings.Files(), edited.Request.Files()) || run.Missing() != 0 || compute(t, edited, all) != 0 {
		t.Errorf("the files are %v, and %d solves are missing", run.Settings.Files(), run.Missing())
	}
}

func TestRedoReachesTheMergedFolderAndEveryShard(t *testing.T) {
	plans, dirs := shardPlans(t, 2)
	for _, p := range plans {
		compute(t, p, all)
	}
	whole := smallPlan(t.TempDir(), settings.Converge)
	store, _, err := Merge(dirs, whole.Dir, false)
	must(t, err)
	store.Close()
	whole.Redo = []settings.Method{"2:1"}
	pending := distribute(t, whole, dirs)
	run, err := Load(whole.Dir)
	if must(t, err); len(pending) != 2 || run.Missing() != 12 || compute(t, plans[0], all)+compute(t, plans[1], all) != 12 {
		t.Errorf("pending %v, and the merged folder lacks %d", pending, run.Missing())
	}
}

// A later release adds a column. Its crash between the two files must cost no trace.
func TestTracesOutliveANewColumn(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Converge)
	compute(t, p, all)
	before, err := Load(p.Dir)
	must(t, err)
	today := trialsLayout
	defer func() { trialsLayout = today }()
	trialsLayout = today.with(layoutOf("seconds"))
	for _, step := range []func() error{
		func() error { return nil },
		func() error { return errorTraces.rows(trialsLayout).write(p.Dir, before.Records) },
		func() error { return before.Save(p.Dir) },
	} {
		must(t, step())
		if after, err := Load(p.Dir); err != nil || !reflect.DeepEqual(after.Records, before.Records) {
			t.Fatalf("the rows changed: %v", err)
		}
	}
}
