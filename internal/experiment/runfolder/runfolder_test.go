package runfolder

import (
	"errors"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/usage"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 40) }

type fataler interface{ Fatal(...any) }

func must(t fataler, err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func smallPlan(dir string, mode settings.Mode) Plan {
	s := settings.Default(mode, settings.Paper).WithParam("iterations", "4")
	s.K, s.Trials, s.Lambda = []int{1, 2}, 3, []float64{1e-7, 0.05}
	s.Methods = []settings.Method{"2:1", "1:1/2"}
	return Plan{Dir: dir, Request: s, Kernel: "go"}
}

// resultOf stands in for a solver. Its errors need all 17 digits, and one trial diverges.
func resultOf(key settings.Key, traceLength int) record.Record {
	r := record.Record{Key: key, RelError: math.Sqrt(float64(key.K+len(key.Method)*key.Trial) + key.Lambda), Iterations: 4}
	r.Support = record.SupportIf(key.Trial == 0)
	if key.Trial == 2 && key.K == 1 {
		r.RelError = math.Inf(1)
	}
	for i := range traceLength {
		r.Trace = append(r.Trace, r.RelError*float64(traceLength-i))
	}
	return r
}

// compute stores at most limit of the plan's missing solves, and finishes the run if that
// was all of them. It returns how many it stored.
func compute(t fataler, p Plan, limit int) int {
	store, err := Open(p)
	must(t, err)
	defer store.Close()
	must(t, store.Begin())
	count := 0
	for _, keys := range store.Work().Pending(store.Records) {
		for _, key := range keys {
			if count == limit {
				return count
			}
			r := resultOf(key, p.Request.TraceLength())
			if p.Request.Timing {
				r.Seconds = 0.25 * float64(key.K)
			}
			must(t, store.Append(r))
			count++
		}
	}
	must(t, store.Finish())
	return count
}

const all = -1

func contents(t fataler, dir string) map[string]string {
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(data)
		return err
	}))
	return files
}

func edit(t fataler, path, old, replacement string) {
	data, err := os.ReadFile(path)
	must(t, err)
	if !strings.Contains(string(data), old) {
		t.Fatal(path, " does not hold ", old)
	}
	must(t, os.WriteFile(path, []byte(strings.Replace(string(data), old, replacement, 1)), 0o666))
}

func wantRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if !usage.Is(err) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want a usage error with %q", err, want)
	}
}

func TestRecordsReadBackExactly(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Converge)
	count := compute(t, p, all)
	run, err := Load(p.Dir)
	must(t, err)
	if len(run.Records) != 24 || count != 24 || run.Missing() != 0 || !reflect.DeepEqual(run.Settings, p.Request) {
		t.Fatalf("%d records of %d, settings %+v", len(run.Records), count, run.Settings)
	}
	for _, r := range run.Records {
		if want := resultOf(r.Key, 4); !reflect.DeepEqual(r, want) {
			t.Errorf("got %+v, want %+v", r, want)
		}
	}
}

// A crash or a full disk can cut either file anywhere.
func TestResumeAfterFilesAreCut(t *testing.T) {
	whole := smallPlan(t.TempDir(), settings.Converge)
	compute(t, whole, all)
	want := contents(t, whole.Dir)
	p := smallPlan(filepath.Join(t.TempDir(), "run"), settings.Converge)
	rapid.Check(t, func(t *rapid.T) {
		must(t, os.RemoveAll(p.Dir))
		compute(t, p, rapid.IntRange(0, 24).Draw(t, "solves"))
		for _, name := range []string{trialsFile, tracesFile} {
			path := filepath.Join(p.Dir, name)
			info, err := os.Stat(path)
			must(t, err)
			must(t, os.Truncate(path, info.Size()-rapid.Int64Range(0, info.Size()).Draw(t, "lost")))
		}
		must(t, os.WriteFile(filepath.Join(p.Dir, ".x.grouprecover-tmp"), nil, 0o666))
		compute(t, p, all)
		if got := contents(t, p.Dir); !maps.Equal(got, want) {
			t.Fatalf("got %q, want %q", got, want)
		}
	})
}

func TestADamagedTraceIsComputedAgain(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Converge)
	compute(t, p, all)
	want := contents(t, p.Dir)
	edit(t, filepath.Join(p.Dir, tracesFile), want[tracesFile][8:16], "\x01\x02\x03\x04\x05\x06\x07\x08")
	if count := compute(t, p, all); count != 1 || !maps.Equal(contents(t, p.Dir), want) {
		t.Errorf("computed %d solves, want 1 and the same files", count)
	}
}

func TestGrowingComputesOnlyWhatIsMissing(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	before := compute(t, p, all)
	p.Request.Trials, p.Request.K, p.Request.Sigma = 4, []int{1, 2, 5}, []float64{0, 0.001}
	p.Request.Methods = []settings.Method{settings.Oracle, "1:1/2", "2:1"}
	added := compute(t, p, all)

	fresh := p
	fresh.Dir = t.TempDir()
	if total := compute(t, fresh, all); added != total-before || !maps.Equal(contents(t, p.Dir), contents(t, fresh.Dir)) {
		t.Errorf("added %d to %d of %d solves, or the files differ from a fresh run's", added, before, total)
	}
}

func TestOtherSettingsChangeNothing(t *testing.T) {
	dir := t.TempDir()
	compute(t, smallPlan(dir, settings.Sweep), all)
	before := contents(t, dir)
	for want, change := range map[string]func(*Plan){
		"seed 1, not 2":                  func(p *Plan) { p.Request.Seed = 2 },
		"sigma 0.001, not unset":         func(p *Plan) { p.Request.Sigma, p.Request.SNR = nil, []float64{20} },
		"trials 3, not 2":                func(p *Plan) { p.Request.Trials, p.alone = 2, true },
		"command sweep, not converge":    func(p *Plan) { p.Request.Mode = settings.Converge },
		"protocol paper, not as-printed": func(p *Plan) { p.Request.Protocol = settings.AsPrinted },
		"judges stored errors anew":      func(p *Plan) { p.Request.Threshold = 0.1 },
		"a whole run, not shard 0/2":     func(p *Plan) { p.Shard = settings.Shard{Count: 2} },
	} {
		p := smallPlan(dir, settings.Sweep)
		change(&p)
		_, err := Open(p)
		wantRefusal(t, err, want)
	}
	if !maps.Equal(contents(t, dir), before) {
		t.Error("a refusal changed the folder")
	}
}

func TestAMistypedTrialCountCanBeLowered(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	p.Request.Trials = 3000
	compute(t, p, 10)
	if count := compute(t, smallPlan(p.Dir, settings.Sweep), all); count != 14 {
		t.Errorf("computed %d solves, want 14", count)
	}
}

func TestOneWriterAtATime(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	first, err := Open(p)
	must(t, err)
	if _, err := Open(p); !errors.Is(err, errBusy) || !usage.Is(err) {
		t.Errorf("a second writer got %v", err)
	}
	first.Close()
	compute(t, p, all)
}

func TestDamageIsNamed(t *testing.T) {
	intact := smallPlan(t.TempDir(), settings.Sweep)
	compute(t, intact, all)
	row := strings.SplitAfter(contents(t, intact.Dir)[trialsFile], "\n")[2]
	for _, c := range []struct{ file, old, replacement, want string }{
		{manifestFile, `"format_version": 3`, `"format_version": 4`, "format version 4, newer"},
		{manifestFile, `"format_version": 3`, `"other": 1`, "not written by grouprecover"},
		{manifestFile, `{`, ``, "run.json is damaged"},
		{manifestFile, `"trials": 3`, `"trials": 0`, "run.json is damaged: trials"},
		{manifestFile, `"kernel"`, `"shard": {"index": -1, "count": 2}, "kernel"`, "run.json is damaged: a shard"},
		{manifestFile, `"trials": 3`, `"trials": 3, "tilt": 2`, `the setting "tilt", which this program does not know`},
		{trialsFile, "support_f1", "support_f2", "a column that this program does not know"},
		{trialsFile, "k,trial", "k;trial", "trials.csv:1: the header"},
		{trialsFile, row, "1,0,2:1\n", "trials.csv:3: damaged row: it has 3 fields"},
		{trialsFile, "1.0000000499999988", "NaN", `trials.csv:2: damaged row: rel_error is "NaN"`},
		{trialsFile, row, "9" + row, "trials.csv:3: damaged row: it lies outside the setting k"},
		{trialsFile, row, row + strings.Replace(row, "1.0", "2.0", 1), "conflicting rows for k 1, trial 0, method 2:1 (iterations=4), lambda 1e-07"},
	} {
		p := smallPlan(t.TempDir(), settings.Sweep)
		compute(t, p, all)
		edit(t, filepath.Join(p.Dir, c.file), c.old, c.replacement)
		_, err := Load(p.Dir)
		wantRefusal(t, err, c.want)
	}
}

func TestFilesThatAnEditorSavedAgain(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	compute(t, p, all)
	original := contents(t, p.Dir)
	save := func(name, lineEnd string) {
		must(t, os.WriteFile(filepath.Join(p.Dir, name), []byte("\ufeff"+strings.ReplaceAll(original[name], "\n", lineEnd)), 0o666))
	}
	save(manifestFile, "\r\n")
	save(trialsFile, "\r\n\r\n")
	if n := compute(t, p, all); n != 0 || !maps.Equal(contents(t, p.Dir), original) {
		t.Errorf("%d solves were computed again, or the files differ", n)
	}
	save(trialsFile, "\r") // one long line, which must not pass for a torn one and be dropped
	_, err := Load(p.Dir)
	wantRefusal(t, err, "trials.csv:1: the header")
}

func TestForeignResultsAreLeftAlone(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	must(t, os.WriteFile(filepath.Join(p.Dir, trialsFile), []byte("mine"), 0o666))
	_, err := Open(p)
	wantRefusal(t, err, "belongs to other results")
	if got := contents(t, p.Dir); !maps.Equal(got, map[string]string{trialsFile: "mine"}) {
		t.Errorf("the folder holds %q", got)
	}
}

func TestKernelsAreCreditedOnlyForTheirRows(t *testing.T) {
	p := smallPlan(t.TempDir(), settings.Sweep)
	for _, step := range []struct {
		kernel string
		limit  int
		want   string
	}{{"avx512", 0, "avx512"}, {"go", 5, "go"}, {"avx2", all, "avx2, go"}, {"avx512", all, "avx2, go"}} {
		p.Kernel = step.kernel
		compute(t, p, step.limit)
		run, err := Load(p.Dir)
		if must(t, err); run.Kernel != step.want {
			t.Errorf("after %s the kernel is %q, want %q", step.kernel, run.Kernel, step.want)
		}
	}
}

func shardPlans(t *testing.T, count int) (plans []Plan, dirs []string) {
	t.Helper()
	root := t.TempDir()
	for index := range count {
		p := smallPlan(filepath.Join(root, strconv.Itoa(index)), settings.Converge)
		p.Shard = settings.Shard{Index: index, Count: count}
		plans, dirs = append(plans, p), append(dirs, p.Dir)
	}
	return plans, dirs
}

func TestMergeEqualsTheWholeRun(t *testing.T) {
	whole := smallPlan(t.TempDir(), settings.Converge)
	compute(t, whole, all)
	plans, dirs := shardPlans(t, 7) // one more than there are problems
	for _, p := range plans {
		compute(t, p, all)
	}
	slices.Reverse(dirs)
	out := t.TempDir()
	for range 2 { // the second time, out already holds every row
		store, gaps, err := Merge(append(dirs, dirs[2]), out, false)
		must(t, err)
		store.Close()
		if gaps != "" || !maps.Equal(contents(t, out), contents(t, whole.Dir)) {
			t.Errorf("gaps %q, files %q", gaps, contents(t, out))
		}
	}
}

func TestMergeRefusals(t *testing.T) {
	plans, dirs := shardPlans(t, 4)
	compute(t, plans[0], all)
	compute(t, plans[2], 1)
	out := filepath.Join(t.TempDir(), "out")
	_, _, err := Merge([]string{dirs[2], dirs[0]}, out, false)
	wantRefusal(t, err, "missing shards: 1,3 of 4; unfinished shards: 2 of 4")

	plans[1].Request.Seed = 9
	compute(t, plans[1], all)
	_, _, err = Merge(dirs[:2], out, true)
	wantRefusal(t, err, "seed 9, not 1")

	rival, err := Load(dirs[0])
	must(t, err)
	rival.Records[0].Trace[1]++
	must(t, rival.Save(dirs[3]))
	_, _, err = Merge([]string{dirs[0], dirs[3]}, out, true)
	wantRefusal(t, err, "both from the kernel go")

	if exists(out) {
		t.Error("a refused merge made its folder")
	}
}

func TestSuiteReadsBackAndRefusesAnother(t *testing.T) {
	dir := t.TempDir()
	open := func(r settings.Reproduction) (*SuiteStore, error) {
		plans, err := SuitePlans(dir, r, "go")
		must(t, err)
		return OpenSuite(dir, r, plans)
	}
	asked := settings.Reproduction{Protocol: settings.Paper, Trials: 2, Seed: 1}
	suite, err := open(asked)
	must(t, err)
	for _, store := range suite.Stores {
		must(t, store.Begin())
	}
	_, err = open(asked)
	wantRefusal(t, err, "in use")
	suite.Close()

	loaded, err := LoadSuite(dir)
	if must(t, err); loaded.Reproduction != asked || len(loaded.Runs) != 9 || loaded.Runs[settings.RunIntra].Missing() != 320 {
		t.Errorf("got %+v", loaded)
	}
	before := contents(t, dir)
	asked.Protocol = settings.Tuned
	_, err = open(asked)
	wantRefusal(t, err, "--protocol paper, not tuned")
	_, err = Open(smallPlan(dir, settings.Sweep))
	wantRefusal(t, err, suiteFile)
	if !maps.Equal(contents(t, dir), before) {
		t.Error("a refusal changed the folder")
	}
}
