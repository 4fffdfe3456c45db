package proximal

import (
	"context"
	"errors"
	"slices"
	"testing"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

func smallProblem() *solver.Problem {
	var drawn synth.Problem
	drawn.Generate(synth.Spec{M: 24, GroupCount: 12, GroupSize: 4, K: 2, Intra: 1, Seed: 1})
	return &solver.Problem{A: drawn.A, B: drawn.B}
}

func TestEachParameterChangesTheSolve(t *testing.T) {
	var it Iteration
	p, seen := smallProblem(), [][]float64{}
	for _, params := range []solver.Params{"", "lambda=0.1", "step=auto", "iterations=9", "momentum=none", "momentum=restart", "continuation=0.9", "continuation=auto"} {
		x := it.Solve(context.Background(), p, solver.Options{Penalty: prox.Power{P: 2, Q: 1}, Params: params}).X
		if x == nil || slices.ContainsFunc(seen, func(other []float64) bool { return slices.Equal(x, other) }) {
			t.Errorf("%q gives %v", params, x)
		}
		seen = append(seen, slices.Clone(x))
	}
}

func TestOnlyHusFormulaIsAlwaysInDoublePrecision(t *testing.T) {
	for name, want := range map[string]bool{"hu:1/2": true, "1:1/2": false} {
		penalty, _ := prox.Parse(name)
		solve := func(double bool) []float64 {
			return new(Iteration).Solve(context.Background(), smallProblem(), solver.Options{Penalty: penalty, Params: "iterations=20", Double: double}).X
		}
		if slices.Equal(solve(false), solve(true)) != want {
			t.Errorf("%s: the precisions give the same bits: %v", name, !want)
		}
	}
}

func TestTheUsersProxEndsASolveWithItsOwnStatus(t *testing.T) {
	full, calls := errors.New("the disk is full"), 0
	result := new(Iteration).SolveWith(context.Background(), smallProblem(), solver.Options{}, func(x, v []float64, _ float64) (solver.Status, error) {
		if calls++; calls == 4 {
			return solver.Aborted, full
		}
		copy(x, v)
		return solver.Stopped, nil
	})
	if result.Status != solver.Aborted || !errors.Is(result.Err, full) || result.X != nil || result.Iterations != 3 {
		t.Errorf("got %+v", result)
	}
}

func TestAnAutomaticContinuationArrivesAfterThreeQuarters(t *testing.T) {
	var it Iteration
	p, o := smallProblem(), solver.Options{Penalty: prox.Power{P: 2, Q: 1}, Params: "continuation=auto;iterations=40"}
	var nus []float64
	it.SolveWith(context.Background(), p, o, func(x, v []float64, nu float64) (solver.Status, error) {
		prox.ApplyEach(o.Penalty.Prox(nu, 1), x, v, p.A.Times(1), linalg.Indices(p.A.Groups()))
		nus = append(nus, nu)
		return solver.Stopped, nil
	})
	nus = nus[len(nus)-40:] // those before found the first λ
	if first := it.FirstLambda(p, o); first*0.05 != nus[0] || nus[29] <= nus[39] || nus[30] != nus[39] {
		t.Errorf("the first λ is %g, and ν is %g", first, nus)
	}
}
