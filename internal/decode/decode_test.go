package decode

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"

	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

var (
	spec     = synth.Spec{M: 60, GroupCount: 30, GroupSize: 5, K: 3, Intra: 0.6, Sigma: 0.001, Seed: 1}
	l1Half   = prox.Penalty{P: 1, Q: 0.5}
	requests = []Request{
		{Algorithm: Proximal, Penalty: l1Half, Lambda: 0.02, Step: 0.1, Iterations: 301},
		{Algorithm: Proximal, Penalty: prox.Penalty{P: 2, Q: 1}, Lambda: 0.02, Step: 0.1, Iterations: 301},
		{Algorithm: Tuned, Penalty: l1Half},
		{Algorithm: Tuned, Penalty: prox.Penalty{P: 2, Q: 0.5}},
		{Algorithm: AMP},
		{Algorithm: Oracle},
	}
)

func run(t *testing.T, w *Worker, request Request) Outcome {
	t.Helper()
	outcome, err := w.Run(t.Context(), request)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

func TestAnOutcomeDoesNotDependOnWhatRanBefore(t *testing.T) {
	var used Worker
	other := spec
	other.M, other.K, other.GroupSize = 77, 9, 7
	used.Load(other)
	for _, request := range requests {
		run(t, &used, request)
	}
	used.Load(spec)
	for _, request := range slices.Backward(requests) {
		var fresh Worker
		fresh.Load(spec)
		want := run(t, &fresh, request)
		request.Trace = make([]float64, 2500)
		if got := run(t, &used, request); got != want || !(got.RelError < 0.1) {
			t.Errorf("algorithm %d: got %+v, and %+v on a fresh worker", request.Algorithm, got, want)
		}
		if first, last := request.Trace[0], request.Trace[2499]; last != want.RelError || !(first >= last) {
			t.Errorf("algorithm %d: the trace runs from %v to %v", request.Algorithm, first, last)
		}
	}
}

// With the true signal blanked, every algorithm but the oracle must give the same answer.
func TestOnlyTheOracleSeesTheSignal(t *testing.T) {
	for _, request := range requests {
		var w, blind Worker
		w.Load(spec)
		blind.Load(spec)
		clear(blind.problem.X)
		goOn := func([]float64) bool { return true }
		if same := slices.Equal(w.solve(request, goOn), blind.solve(request, goOn)); same == (request.Algorithm == Oracle) {
			t.Errorf("algorithm %d: the same answer is %v", request.Algorithm, same)
		}
	}
}

func TestDivergenceIsInfiniteAndNeverNaN(t *testing.T) {
	var w Worker
	w.Load(spec)
	for _, step := range []float64{1, 1e200} {
		request := Request{Penalty: l1Half, Lambda: 1e-300, Step: step, Iterations: 100, Trace: make([]float64, 100)}
		outcome := run(t, &w, request)
		if !outcome.Diverged || !math.IsInf(outcome.RelError, 1) || !math.IsInf(request.Trace[99], 1) || slices.ContainsFunc(request.Trace, math.IsNaN) {
			t.Errorf("step %g: %+v", step, outcome)
		}
	}
}

func TestCancellationStopsAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var w Worker
	w.Load(spec)
	for _, request := range requests {
		if outcome, err := w.Run(ctx, request); !errors.Is(err, context.Canceled) || outcome.Iterations > 1 {
			t.Errorf("algorithm %d: %+v, %v", request.Algorithm, outcome, err)
		}
	}
}
