package runfolder

import (
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/experiment/settings"
)

// roundAs gives a folder's rows the last digits and the name of another kernel.
func roundAs(kernel string) func(*Run) {
	return func(run *Run) {
		run.Kernel = kernel
		for i := range run.Records {
			run.Records[i].RelError *= 1 + 1e-15
		}
	}
}

func TestRowsOfTwoKernelsMergeByAFixedRule(t *testing.T) {
	first, second := smallPlan(t.TempDir(), settings.Converge), smallPlan(t.TempDir(), settings.Converge)
	compute(t, first, all)
	compute(t, second, all)
	change(t, second.Dir, roundAs("avx2"))
	want, again := contents(t, second.Dir)[trialsFile], t.TempDir()
	for _, c := range []struct {
		dirs []string
		out  string
	}{{[]string{first.Dir, second.Dir}, again}, {[]string{second.Dir, first.Dir}, t.TempDir()}, {[]string{first.Dir}, again}} {
		store, _, err := Merge(c.dirs, c.out, false)
		must(t, err)
		store.Close()
		if got := contents(t, c.out)[trialsFile]; got != want || len(store.Warnings) != 1 || !strings.HasPrefix(store.Warnings[0], "20 solves were computed twice") {
			t.Errorf("warnings %q, rows %s", store.Warnings, got)
		}
	}
}

func distribute(t *testing.T, whole Plan, dirs []string) []int {
	t.Helper()
	pending, _, err := Distribute(whole, len(dirs), func(i int) string { return dirs[i] })
	must(t, err)
	return pending
}

// One task fails, so nothing is merged. More values of k then move problems between the shards.
func TestNoSolveIsRepeatedWhenShardsAreDealtAnew(t *testing.T) {
	plans, dirs := shardPlans(t, 3)
	done := compute(t, plans[0], all) + compute(t, plans[1], all) + compute(t, plans[2], 1)
	change(t, dirs[1], roundAs("avx2"))
	whole := smallPlan(t.TempDir(), settings.Converge)
	whole.Request.K = []int{1, 2, 3, 4}
	for _, i := range distribute(t, whole, dirs) {
		plans[i].Request = whole.Request
		done += compute(t, plans[i], all)
	}
	store, _, err := Merge(dirs, whole.Dir, false)
	must(t, err)
	store.Close()
	if pending := distribute(t, whole, dirs); done != 48 || len(store.Records) != 48 || len(store.Warnings)+len(pending) > 0 {
		t.Errorf("%d solves for %d rows; warnings %q, pending %v", done, len(store.Records), store.Warnings, pending)
	}
}

func TestFinishedShardsOfAnOlderRevisionAreRedoneOnlyWithTheRest(t *testing.T) {
	plans, dirs := shardPlans(t, 2)
	for _, p := range plans {
		compute(t, p, all)
		change(t, p.Dir, age)
	}
	whole := smallPlan(t.TempDir(), settings.Converge)
	if pending := distribute(t, whole, dirs); len(pending) > 0 {
		t.Fatalf("a finished run has %v pending", pending)
	}
	change(t, dirs[1], func(run *Run) { run.Records = run.Records[1:] })
	if pending := distribute(t, whole, dirs); !slices.Equal(pending, []int{0, 1}) || compute(t, plans[0], all) != 6 {
		t.Errorf("pending %v", pending)
	}
}
