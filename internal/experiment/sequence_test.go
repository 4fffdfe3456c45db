package experiment

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/greedy"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/table"
	"grouprecover/internal/report"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/usage"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 30) }

// workbench is a user who gives commands on one folder, and edits a solver and a formula between them.
type workbench struct {
	*rapid.T
	outer    *testing.T
	root     string
	versions map[settings.Method]int // of the user's two methods, as they are now
	stored   map[settings.Method]int // as the folder has them
}

func (w *workbench) must(err error) {
	if err != nil {
		w.Fatal(err)
	}
}

func (w *workbench) drawPlan() runfolder.Plan {
	pick := func(flags ...string) string { return rapid.SampledFrom(flags).Draw(w.T, "flags") + " " }
	file := filepath.Join(w.root, "mine.py")
	w.must(os.WriteFile(file, fmt.Append(nil, w.versions["mine"]), 0o666))
	flags := fmt.Sprintf("group-count=12 group-size=2 iterations=30 solver=mine=%s shape=own=log(1+%d*t) ", file, 1+w.versions["2:own"]) +
		pick("m=12 k=1-4 trials=3", "m=12,16 k=2,5 trials=2", "m=12 k=25% trials=5", "m=12 k=1-6 locate=2 trials=6", "m=8-16 k=2 locate=3 trials=4") +
		pick("method=omp", "method=2:1,omp", "method=mine,2:own", "method=2:1,mine param=2:1.lambda=0.02", "method=2:own,omp param=2:own.c=1,2") +
		pick("", "", "lambda=0.01,0.05") + pick("", "", "timing=true")
	request, _, err := sourceOf(flags).Resolve(settings.Sweep)
	w.must(err)
	w.must(request.Define(func(own settings.Solver) (solver.Method, error) { // it stands in for an interpreter
		m := []solver.Method{greedy.SP, greedy.HTP}[w.versions["mine"]%2]
		m.Name, m.Revision = own.Name, own.SHA256
		return m, nil
	}))
	return runfolder.Plan{Request: request}
}

// printed runs a plan, and returns its table without the times.
func (w *workbench) printed(plan runfolder.Plan) string {
	run := complete(w.outer.Context(), w.outer, plan, 2, ignore).Asked()
	for i, row := range run.Records {
		if plan.Request.Timing && row.Seconds == 0 {
			w.Fatalf("%s is not timed", plan.Request.Describe(row.Key))
		}
		run.Records[i].Seconds = 0
	}
	var text strings.Builder
	w.must(report.Summary(run, table.CSV).Table.Write(&text, table.CSV))
	return text.String()
}

// rows returns the lines of the folder's trials.csv, but for those of some methods.
func (w *workbench) rows(dir string, except ...settings.Method) []string {
	text, _ := os.ReadFile(filepath.Join(dir, "trials.csv")) // there is none at first
	return slices.DeleteFunc(strings.Fields(string(text)), func(line string) bool {
		return slices.Contains(except, settings.Method(strings.Split(line, ",")[2]))
	})
}

// edited lists the plan's methods that the folder has in another version.
func (w *workbench) edited(plan runfolder.Plan) []settings.Method {
	return slices.DeleteFunc(slices.Clone(plan.Request.Methods), func(name settings.Method) bool {
		version, isStored := w.stored[name]
		return !isStored || version == w.versions[name]
	})
}

// merge runs a plan in another folder and merges that into dir. It returns the rows that it brought,
// and false if the merge was rightly refused.
func (w *workbench) merge(plan runfolder.Plan, dir string) ([]string, bool) {
	plan.Dir = filepath.Join(w.root, "other")
	w.must(os.RemoveAll(plan.Dir))
	w.printed(plan)
	before := w.rows(dir)
	store, _, err := runfolder.Merge([]string{plan.Dir}, dir, false)
	if edited := w.edited(plan); len(edited) > 0 {
		if !usage.Is(err) || !slices.Equal(before, w.rows(dir)) {
			w.Fatalf("a merge of two versions of %v gave %v", edited, err)
		}
		return nil, false
	}
	w.must(err)
	store.Close()
	return w.rows(plan.Dir), true
}

// command gives one random command on dir, and checks what it prints and what it keeps.
func (w *workbench) command(dir string) {
	plan := w.drawPlan()
	want, kept := w.printed(plan), w.rows(dir, w.edited(plan)...)
	switch rapid.SampledFrom([]string{"sweep", "sweep", "redo", "merge"}).Draw(w.T, "command") {
	case "merge":
		brought, isMerged := w.merge(plan, dir)
		if !isMerged {
			return
		}
		kept = append(kept, brought...)
	case "redo":
		plan.Redo = plan.Request.Methods[:1]
	}
	plan.Dir = dir
	if got := w.printed(plan); got != want {
		w.Fatalf("%s printed\n%s\nand in a fresh folder\n%s", plan.Request.Command(), got, want)
	}
	after := w.rows(dir)
	if lost := slices.DeleteFunc(kept, func(row string) bool { return slices.Contains(after, row) }); len(lost) > 0 {
		w.Fatalf("%s lost %q", plan.Request.Command(), lost)
	}
	for _, name := range plan.Request.Methods {
		w.stored[name] = w.versions[name]
	}
	if run, err := runfolder.Load(dir); err != nil || run.Missing() != 0 {
		w.Fatalf("the folder is unfinished, or gives %v", err)
	}
}

func TestRandomCommandsInOneFolderPrintWhatAFreshOneWouldAndLoseNoRow(t *testing.T) {
	root := t.TempDir()
	rapid.Check(t, func(rt *rapid.T) {
		w, dir := &workbench{rt, t, root, map[settings.Method]int{}, map[settings.Method]int{}}, filepath.Join(root, "run")
		w.must(os.RemoveAll(dir))
		for range rapid.IntRange(2, 7).Draw(rt, "commands") {
			if name := rapid.SampledFrom([]settings.Method{"", "", "mine", "2:own"}).Draw(rt, "edit"); name != "" {
				w.versions[name]++
			}
			w.command(dir)
		}
	})
}
