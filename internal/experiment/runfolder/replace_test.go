package runfolder

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/experiment/settings"
)

// change rewrites a stored run.
func change(t *testing.T, dir string, how func(*Run)) {
	t.Helper()
	run, err := Load(dir)
	must(t, err)
	how(run)
	must(t, run.Save(dir))
}

func setRevision(run *Run, revision string) {
	p := run.Provenance["2:1"]
	p.Revision = revision
	run.Provenance["2:1"] = p
}

// age makes the rows of 2:1 those of an older revision, whose errors were all 7.
func age(run *Run) {
	setRevision(run, "0")
	for i := range run.Records {
		if run.Records[i].Method == "2:1" {
			run.Records[i].RelError = 7
		}
	}
}

func TestAnOlderRevisionStaysUntilTheRunGrows(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Converge)
	compute(t, p, all)
	change(t, p.Dir, age)
	before := contents(t, p.Dir)
	if n := compute(t, p, all); n != 0 || !maps.Equal(contents(t, p.Dir), before) {
		t.Fatalf("a finished run computed %d solves, or changed", n)
	}

	p.Request.Trials++
	run, err := p.Peek()
	if must(t, err); len(run.Warnings) != 1 || !strings.Contains(run.Warnings[0], "12 rows of 2:1") {
		t.Errorf("warnings %q", run.Warnings)
	}
	if n := compute(t, p, 5) + compute(t, p, all); n != 12+8 {
		t.Errorf("computed %d solves, want 2:1 again and one more trial", n)
	}
	fresh := p
	fresh.Dir = t.TempDir()
	compute(t, fresh, all)
	got := contents(t, p.Dir)
	replaced := got[replacedFile]
	if delete(got, replacedFile); !maps.Equal(got, contents(t, fresh.Dir)) {
		t.Error("the files differ from a fresh run's")
	}
	if strings.Count(replaced, "\n0,") != 12 || strings.Count(replaced, ",2:1,7,") != 12 {
		t.Errorf("the old rows are %s", replaced)
	}
}

func TestANewerRevisionIsNotReplaced(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	compute(t, p, 3)
	change(t, p.Dir, func(run *Run) { setRevision(run, "10") })
	_, err := Open(p)
	wantRefusal(t, err, "revision 10 of 2:1, newer")
}

// Whichever file is the last to be written, no row may pass for another revision's.
func TestACrashWhileReplacingMixesNothing(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	compute(t, p, 10)
	change(t, p.Dir, age)
	run, err := p.Peek()
	must(t, err)
	must(t, run.migrate())
	must(t, run.write(p.Dir))
	after, err := Load(p.Dir)
	if must(t, err); len(after.Records) != 4 || strings.Contains(contents(t, p.Dir)[trialsFile], ",7,") {
		t.Errorf("the folder has %+v", after.Records)
	}
}

func TestMergeNeverMixesRevisions(t *testing.T) {
	plans, dirs := shardPlans(t, 2)
	for _, p := range plans {
		compute(t, p, all)
	}
	change(t, dirs[0], age)
	out := t.TempDir()
	for _, partial := range []bool{false, true} {
		_, _, err := Merge(dirs, out, partial)
		wantRefusal(t, err, dirs[0]+" and "+dirs[1]+" have different versions of 2:1: the first has revision 0, not 1")
	}

	change(t, dirs[1], age)
	store, _, err := Merge(dirs, out, false)
	must(t, err)
	store.Close()
	if !slices.Equal(store.Outdated(), []settings.Method{"2:1"}) || store.Missing() != 0 {
		t.Errorf("revisions %v, %d missing", store.Provenance, store.Missing())
	}
}

// planWithSolver adds a user's solver with this text to a small plan.
func planWithSolver(t *testing.T, dir, text string) Plan {
	t.Helper()
	path := filepath.Join(t.TempDir(), "mine.py")
	must(t, os.WriteFile(path, []byte(text), 0o666))
	hash, err := settings.HashFile(path)
	must(t, err)
	p := smallPlan(dir, settings.Sweep)
	p.Request.Methods = append(p.Request.Methods, "mine")
	p.Request.Solvers = []settings.Solver{{File: settings.File{Name: "mine", Path: path, SHA256: hash}}}
	return p
}

func TestAKillDuringARedoLeavesEachReplacedRowOnce(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	compute(t, p, all)
	p.Redo = []settings.Method{"2:1"}
	killed, err := p.Peek()
	must(t, err)
	must(t, killed.appendReplaced(killed.replaced))
	if n, rows := compute(t, p, all), strings.Count(contents(t, p.Dir)[replacedFile], "\n")-1; n != 12 || rows != 12 {
		t.Errorf("%d solves were redone, and %d rows are kept", n, rows)
	}
}

func TestAProxCarriesTheRevisionOfTheIteration(t *testing.T) {
	p := planWithSolver(t, t.TempDir(), "first")
	p.Request.Solvers[0].Prox = true
	compute(t, p, all)
	change(t, p.Dir, func(run *Run) {
		older := run.Provenance["mine"]
		older.Revision = "0"
		run.Provenance["mine"] = older
	})
	p.Request.Trials++
	if n := compute(t, p, all); n != 12+12 {
		t.Errorf("computed %d solves, want the prox's again and one more trial of all", n)
	}
}

func TestOnlyWhatAChangeTouchesIsComputedAgain(t *testing.T) {
	dir := t.TempDir()
	compute(t, planWithSolver(t, dir, "first"), all)
	for _, step := range []struct {
		text    string
		timeout float64
		timing  bool
		want    int
	}{
		{"first", 0, false, 0}, // the same text at another path
		{"second", 0, false, 6},
		{"second", 5, false, 6},
		{"second", 9, false, 1}, // the one that failed
		{"second", 9, true, 30},
		{"second", 9, false, 0},
		{"second", 9, true, 0},
	} {
		change(t, dir, func(run *Run) {
			for i, r := range run.Records {
				run.Records[i].Failed = r.Method == "mine" && (r.Failed || r.Diverged())
			}
		})
		p := planWithSolver(t, dir, step.text)
		p.Request.SolverTimeout, p.Request.Timing = step.timeout, step.timing
		if n := compute(t, p, all); n != step.want {
			t.Errorf("%+v: computed %d solves", step, n)
		}
		if kept, err := os.ReadFile(copyPath(dir, p.Request.Solvers[0].File)); err != nil || string(kept) != step.text {
			t.Errorf("%+v: the copy is %q, %v", step, kept, err)
		}
	}
}

func TestAFileThatChangesBeforeItIsCopiedIsRefused(t *testing.T) {
	p := planWithSolver(t, t.TempDir(), "first")
	edit(t, p.Request.Solvers[0].Path, "first", "second")
	_, err := KeepFiles(p.Dir, p.Request)
	wantRefusal(t, err, "has changed since it was read")
}

func TestAnUnfinishedReproductionRenewsItsFinishedRuns(t *testing.T) {
	dir := t.TempDir()
	asked := settings.Reproduction{Protocol: settings.Paper, Quick: true, Trials: 1, Seed: 1}
	plans, err := SuitePlans(dir, asked, "go")
	must(t, err)
	inter := plans[slices.IndexFunc(plans, func(p Plan) bool { return filepath.Base(p.Dir) == settings.RunInter })]
	compute(t, inter, all)
	change(t, inter.Dir, age)
	suite, err := OpenSuite(dir, asked, plans)
	must(t, err)
	defer suite.Close()
	if run := suite.Runs[settings.RunInter]; run.Missing() != len(run.Settings.K) {
		t.Errorf("%d solves are missing, want those of 2:1", run.Missing())
	}
}
