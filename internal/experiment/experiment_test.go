package experiment

import (
	"context"
	"errors"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/usage"
)

const small = "m=24 group-count=12 group-size=4 k=1,4 trials=3 "

// sourceOf reads flags spelt as key=value.
func sourceOf(flags string) settings.Source {
	src := settings.Source{Config: settings.DefaultConfig, Flags: map[string]string{}}
	for flag := range strings.FieldsSeq(flags) {
		key, value, _ := strings.Cut(flag, "=")
		src.Flags[key] = value
	}
	return src
}

func planOf(t *testing.T, mode settings.Mode, flags string) runfolder.Plan {
	t.Helper()
	s, _, err := sourceOf(flags).Resolve(mode)
	if err != nil {
		t.Fatal(err)
	}
	return runfolder.Plan{Request: s}
}

func open(t *testing.T, plan runfolder.Plan) *runfolder.Store {
	t.Helper()
	store, err := runfolder.Open(plan)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(store.Close)
	return store
}

func run(t *testing.T, plan runfolder.Plan, workers int) []record.Record {
	t.Helper()
	store := open(t, plan)
	if err := Complete(t.Context(), workers, func(decode.Solve) {}, store); err != nil {
		t.Fatal(err)
	}
	if got, want := len(store.Records), plan.Work().Size().Solves; got != want || store.Missing() != 0 {
		t.Fatalf("%d records, want %d", got, want)
	}
	return store.Records
}

func TestWorkersAndShardsChangeNothing(t *testing.T) {
	for _, protocol := range []string{"paper", "tuned"} {
		plan := planOf(t, settings.Converge, small+"m=16,24 iterations=30 method=2:1,1:1/2,amp,oracle protocol="+protocol)
		want := run(t, plan, 1)
		var got []record.Record
		for index := range 3 {
			plan.Shard = settings.Shard{Index: index, Count: 3}
			got = append(got, run(t, plan, 3)...)
		}
		if record.Sort(got); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: three shards on three workers differ from one run on one", protocol)
		}
	}
}

func TestAGridPointEqualsItsOwnRun(t *testing.T) {
	const common = small + "iterations=50 method=1:2/3,hu:1/2,oracle "
	grid := run(t, planOf(t, settings.Sweep, common+"lambda=0.01,0.1 sigma=0,0.01 group-size=2,4"), 2)
	for _, alone := range run(t, planOf(t, settings.Sweep, common+"lambda=0.1 sigma=0.01"), 2) {
		if i, found := record.Find(grid, alone.Key); !found || !reflect.DeepEqual(grid[i], alone) {
			t.Errorf("the grid lacks %+v", alone)
		}
	}
}

func TestATraceEndsAtTheSweepsError(t *testing.T) {
	const flags = small + "iterations=40"
	sweep := run(t, planOf(t, settings.Sweep, flags), 2)
	for i, r := range run(t, planOf(t, settings.Converge, flags), 2) {
		if len(r.Trace) != 40 || r.Trace[39] != sweep[i].RelError || r.Trace[0] <= r.Trace[39] {
			t.Errorf("%+v: the sweep's error is %v", r, sweep[i].RelError)
		}
	}
}

func TestStoredSolvesAreNotComputedAgain(t *testing.T) {
	plan := planOf(t, settings.Sweep, small+"iterations=5")
	planted := run(t, plan, 1)[7]
	planted.RelError = 42
	plan.Dir = t.TempDir()
	if err := runfolder.New(plan.Request, "", []record.Record{planted}).Save(plan.Dir); err != nil {
		t.Fatal(err)
	}
	if got := run(t, plan, 2)[7]; got.RelError != 42 {
		t.Errorf("got %+v", got)
	}

	finished, err := plan.Peek()
	if err != nil {
		t.Fatal(err)
	}
	if estimate, err := NewEstimate(t.Context(), finished, 2); err != nil || estimate != (Estimate{}) {
		t.Errorf("a finished run has %+v left, %v", estimate, err)
	}
}

func TestCancellationIsAnError(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Complete(ctx, 2, func(decode.Solve) {}, open(t, planOf(t, settings.Sweep, small+"trials=1000"))); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBudget(t *testing.T) {
	large := planOf(t, settings.Sweep, "m=8192 group-count=2048")
	one, err := NewBudget(1, 1e12, large)
	if err != nil || one.Bytes < 8192*2048*8*4 {
		t.Fatalf("got %+v, %v", one, err)
	}
	if got, err := NewBudget(8, 2.2*one.Bytes, large); err != nil || got.Workers != 2 || !got.ShortOfMemory {
		t.Errorf("with room for two workers: %+v, %v", got, err)
	}
	if got, err := NewBudget(64, 1e12, planOf(t, settings.Sweep, small)); err != nil || got.Workers != 6 || got.ShortOfMemory {
		t.Errorf("with six problems: %+v, %v", got, err)
	}
	for advice, plan := range map[string]runfolder.Plan{"--m": large, "--trials": planOf(t, settings.Converge, "trials=100000")} {
		if _, err := NewBudget(8, one.Bytes/2, plan); !usage.Is(err) || !strings.Contains(err.Error(), advice) {
			t.Errorf("got %v, want a refusal that names %s", err, advice)
		}
	}
}

func TestTimingChangesNoResult(t *testing.T) {
	const flags = small + "iterations=20 step=auto lambda=0.01,0.1 method=2:1,1:1/2,oracle "
	plain := run(t, planOf(t, settings.Sweep, flags), 1)
	for i, r := range run(t, planOf(t, settings.Sweep, flags+"timing=true"), 1) {
		seconds := r.Seconds
		r.Seconds = 0
		if seconds <= 0 || !reflect.DeepEqual(r, plain[i]) {
			t.Errorf("%+v in %g s, against %+v", r, seconds, plain[i])
		}
	}
}

func TestTheAutomaticStepHoldsWhereThePapersDiverges(t *testing.T) {
	const wide = "m=32 group-count=256 k=1 trials=2 iterations=400 method=2:1 "
	for step, want := range map[string]bool{"0.05": true, "auto": false} {
		for _, r := range run(t, planOf(t, settings.Sweep, wide+"step="+step), 1) {
			if r.Diverged() != want || !want && r.Support != record.SupportFound {
				t.Errorf("step %s: %+v", step, r)
			}
		}
	}
}

func TestADryRunNeverMakesALargeProblem(t *testing.T) {
	for _, flags := range []string{
		"m=16384 group-count=8192", "m=16384 group-count=2 group-size=32768 k=1", "m=2 group-count=8000000",
		"m=8000000 group-count=2 k=2", "m=8192 group-count=8192 matrix-kind=sparse:8000", "vectors=30000",
		"m=262144 group-count=131072 matrix-kind=fourier",
	} {
		s := planOf(t, settings.Sweep, flags).Request
		sizes := ladder(s.LargestSpecs()[0])
		if sizes[0].Bytes() > smallBytes || len(sizes) < 2 {
			t.Errorf("%s: the ladder starts at %+v", flags, sizes[0])
		}
		for _, spec := range sizes {
			if err := spec.Validate(); err != nil {
				t.Errorf("%s: %v", flags, err)
			}
		}
	}
}

func TestATransformNeedsLittleMemoryUnlessItIsWrittenOut(t *testing.T) {
	const flags = "matrix-kind=dct m=16384 group-count=8192 k=400 trials=1 method=2:1/2"
	if budget, err := NewBudget(1, 200e6, planOf(t, settings.Sweep, flags)); err != nil {
		t.Errorf("got %+v, %v", budget, err)
	}
	if _, err := NewBudget(1, 8e9, planOf(t, settings.Sweep, flags+",omp")); !usage.Is(err) || !strings.Contains(err.Error(), "leave out omp") {
		t.Errorf("with omp: %v", err)
	}
}

func TestCautions(t *testing.T) {
	for flags, want := range map[string]string{
		"": "", "protocol=neutral": "", "protocol=as-printed": "", "method=omp lambda=100": "", "lambda=1e-7,100,0.05": "",
		"step=auto continuation=0.99 lambda=0.001": "", "step=1e-4,0.05": "", "group-size=1 k=1": "",
		"protocol=neutral sigma=0.001,0.2":                  "λ = 0.001 is far below the noise, σ = 0.2",
		"protocol=neutral snr=10,80":                        "far below the noise",
		"lambda=100":                                        "for 2:1, λ = 100 is too large",
		"param=1:1/2.lambda=1e-7":                           "; try --param 1:1/2.lambda=0.01",
		"step=1e-4":                                         "the step 0.0001 is far below 1/‖A‖², about 0.1",
		"k=10 lambda=0.001 continuation=0.995":              "never reaches 0.001",
		"protocol=neutral continuation=0.99 iterations=100": "never reaches 0.001",
	} {
		if got := strings.Join(Cautions(t.Context(), planOf(t, settings.Sweep, flags).Request), "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", flags, got, want)
		}
	}
}

// Groups of one column hide nothing, and the values of several vectors or a transform keep their places.
func TestUngroupedEqualsTheMethodOnGroupsOfOne(t *testing.T) {
	for _, kind := range []string{"", "complex=true", "vectors=3", "matrix-kind=dct m=64 group-count=16500"} {
		const methods = "m=24 group-count=30 k=2 trials=2 iterations=30 method=2:1/2,htp,ungrouped:2:1/2,ungrouped:htp "
		errs := map[settings.Method][]float64{}
		for _, r := range run(t, planOf(t, settings.Converge, methods+"group-size=1 step=auto "+kind), 1) {
			errs[r.Method] = append(errs[r.Method], r.Trace...)
		}
		for _, name := range []settings.Method{"2:1/2", "htp"} {
			if !floats.EqualApprox(errs[name], errs["ungrouped:"+name], 1e-9) {
				t.Errorf("%s, %s: %v against %v", kind, name, errs["ungrouped:"+name], errs[name])
			}
		}
	}
	// Told the 2·2 non-zero entries, OMP takes that many steps, and both find the signal in the true groups.
	for _, kind := range []string{"", "complex=true", "vectors=3"} {
		for _, r := range run(t, planOf(t, settings.Sweep, "m=60 group-count=20 group-size=4 intra=0.5 k=2 trials=2 sigma=0 method=ungrouped:omp,ungrouped:oracle "+kind), 1) {
			if r.RelError > 1e-9 || r.Support != record.SupportFound || r.Method == "ungrouped:omp" && r.Iterations != 4 {
				t.Errorf("%s: %+v", kind, r)
			}
		}
	}
}
