package decode

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/synth"
)

var (
	spec = synth.Spec{M: 60, GroupCount: 30, GroupSize: 5, K: 3, Intra: 0.6, Sigma: 0.001, Seed: 1}
	keys = []settings.Key{
		key("1:1/2", 0.02, "iterations=301;step=0.1"), key("2:1", 0.02, "iterations=301;step=auto"), key("2:1/2", 0.02, "step=0.1"),
		key("auto", 0, ""), key("amp", 0, ""), key("oracle", 0, ""),
	}
	sweep    = settings.Default(settings.Sweep, settings.Paper)
	converge = settings.Default(settings.Converge, settings.Paper).WithParam("iterations", "2500")
)

func key(method settings.Method, lambda float64, params solver.Params) settings.Key {
	return settings.Key{Variant: settings.Variant{Method: method, Lambda: lambda, Params: params}}
}

func run(t *testing.T, w *Worker, s settings.Request, keys ...settings.Key) []record.Record {
	t.Helper()
	records := make([]record.Record, len(keys))
	if err := w.Run(t.Context(), s, keys, func(solve Solve) error {
		records[slices.Index(keys, solve.Key)] = solve.Record
		return nil
	}); err != nil {
		t.Fatal(err)
	}
	return records
}

func TestARecordDoesNotDependOnWhatRanBeforeOrBeside(t *testing.T) {
	tuned := settings.Default(settings.Sweep, settings.Tuned)
	for _, s := range []settings.Request{sweep, tuned} {
		var used Worker
		other := spec
		other.M, other.K, other.GroupSize = 77, 9, 7
		load(t, &used, other)
		run(t, &used, s, keys...)
		load(t, &used, spec)
		together := run(t, &used, s, keys...)
		traced := converge
		traced.Protocol = s.Protocol
		for i, key := range slices.Backward(keys) {
			var fresh Worker
			load(t, &fresh, spec)
			want, got := run(t, &fresh, s, key)[0], run(t, &used, traced, key)[0]
			if first, last := got.Trace[0], got.Trace[2499]; last != want.RelError || !(first >= last) {
				t.Errorf("%s: the trace runs from %v to %v", key.Method, first, last)
			}
			if got.Trace = nil; !reflect.DeepEqual(got, want) || !reflect.DeepEqual(together[i], want) || !(got.RelError < 0.1) {
				t.Errorf("%s: got %+v, and %+v on a fresh worker", key.Method, got, want)
			}
		}
	}
}

// With the true signal blanked, the error is ‖x‖ over a size that the test keeps. Every
// algorithm but the oracle must still find a signal of the same length.
func TestOnlyTheOracleSeesTheSignal(t *testing.T) {
	var w Worker
	load(t, &w, spec)
	clear(w.problem.X)
	for i, outcome := range run(t, &w, sweep, keys...) {
		if found := math.Abs(outcome.RelError-1) < 0.1; found == (keys[i].Method == "oracle") {
			t.Errorf("%s: ‖x‖/‖x̄‖ is %v", keys[i].Method, outcome.RelError)
		}
	}
}

func TestDivergenceIsInfiniteAndNeverNaN(t *testing.T) {
	var w Worker
	load(t, &w, spec)
	for _, step := range []solver.Params{"step=1", "step=1e200"} {
		r := run(t, &w, converge, key("1:1/2", 1e-300, step))[0]
		if !r.Diverged() || !math.IsInf(r.Trace[999], 1) || slices.ContainsFunc(r.Trace, math.IsNaN) {
			t.Errorf("%s: the error is %v", step, r.RelError)
		}
	}
}

// scripted stands in for the oracle's solver.
type scripted func(*solver.Problem, solver.Options) solver.Result

func (s scripted) Solve(_ context.Context, p *solver.Problem, o solver.Options) solver.Result {
	return s(p, o)
}

func TestEachVariantIsSolvedAndMeasured(t *testing.T) {
	var w Worker
	load(t, &w, spec)
	calls := 0
	w.solvers["oracle"] = scripted(func(p *solver.Problem, _ solver.Options) solver.Result {
		calls++
		x := make([]float64, p.A.Cols())
		p.A.TransposeProduct(x, p.B)
		return solver.Result{X: x}
	})
	records := run(t, &w, sweep, key("oracle", 0, ""), key("2:1", 0.1, ""), key("2:1", 0.2, ""), key("2:1", 0.2, "iterations=2"))
	if calls != 1 || records[1].RelError == records[2].RelError || records[2].RelError == records[3].RelError {
		t.Errorf("%d calls gave %+v", calls, records)
	}
	// The dense answer Aᵀb has the 3 true groups among its 30.
	if want := []record.Value{{Name: "support_f1", X: 2 * 3.0 / (30 + 3)}}; !slices.Equal(records[0].Values, want) {
		t.Errorf("Aᵀb has %v, want %v", records[0].Values, want)
	}
}

func TestAnAbortedSolveIsNotStored(t *testing.T) {
	var w Worker
	load(t, &w, spec)
	full := errors.New("disk full")
	w.solvers["oracle"] = scripted(func(*solver.Problem, solver.Options) solver.Result {
		return solver.Result{Status: solver.Aborted, Err: full}
	})
	if err := w.Run(t.Context(), sweep, keys[5:], func(Solve) error { return errors.New("it was stored") }); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}

func TestASolverMayKeepItsOwnClock(t *testing.T) {
	var w Worker
	load(t, &w, spec)
	w.solvers["oracle"] = scripted(func(p *solver.Problem, o solver.Options) solver.Result {
		x := make([]float64, p.A.Cols())
		o.ObserveAt(x, 10)
		o.ObserveAt(x, 20)
		return solver.Result{X: x, Seconds: 25}
	})
	s := converge.WithParam("iterations", "4")
	s.Timing = true
	if r := run(t, &w, s, keys[5])[0]; !slices.Equal(r.Clock, []float64{10, 20, 25, 25}) || r.Seconds != 25 {
		t.Errorf("got %+v", r)
	}
}

func TestNoOutcomeFollowsAnErrorOrACancellation(t *testing.T) {
	var w Worker
	load(t, &w, spec)
	full := errors.New("disk full")
	for _, want := range []error{full, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		calls := 0
		err := w.Run(ctx, sweep, keys, func(Solve) error {
			if calls++; errors.Is(want, full) {
				return full
			}
			cancel()
			return nil
		})
		if cancel(); !errors.Is(err, want) || calls != 1 {
			t.Errorf("got %v after %d outcomes, want %v", err, calls, want)
		}
	}
}

func load(t *testing.T, w *Worker, spec synth.Spec) *synth.Problem {
	t.Helper()
	p, err := w.Load(t.Context(), settings.Request{}, spec, settings.Problem{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}
