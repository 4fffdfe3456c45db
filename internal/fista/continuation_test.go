package fista

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// own returns the settings with their penalty given as the user's prox.
func own(settings Settings) Settings {
	penalty := settings.Penalty
	settings.Penalty, settings.Prox = nil, func(x, v []float64, nu float64) error {
		operator := penalty.Prox(nu, 1)
		for j := 0; j < len(x); j += 8 {
			operator.Apply(x[j:j+8], v[j:j+8])
		}
		return nil
	}
	return settings
}

func TestContinuationStartsWhereZeroWouldStay(t *testing.T) {
	problem := paperProblem(13, 0, 1)
	a, largest := problem.Dense(), 0.0
	correlations := make([]float64, a.Cols())
	a.TransposeProduct(correlations, problem.B)
	for g := range a.Groups() {
		largest = max(largest, floats.Norm(a.Part(correlations, g), 2))
	}
	for _, penalty := range penalties("2:1 2:1/2 1:2/3 1:log:1 2:capped:1") {
		settings := paper(penalty)
		settings.Continuation = 0.999999
		s := start(t, a, problem.B, settings)
		if penalty.Convex() && math.Abs(s.lambda/largest-1) > 1e-8 {
			t.Errorf("the group lasso starts at %g, not %g", s.lambda, largest)
		}
		if !linalg.IsZero(advance(t, s, 1)) || linalg.IsZero(advance(t, s, 1)) {
			t.Errorf("%s: x does not leave zero at the second step", penalty)
		}
	}

	never := Settings{Lambda: 0.05, Step: 0.05, Continuation: 0.9, Prox: func(x, v []float64, _ float64) error { copy(x, v); return nil }}
	if s := start(t, a, problem.B, never); math.Abs(s.lambda/largest-1) > 1e-12 {
		t.Errorf("a prox that is never zero starts at %g, not %g", s.lambda, largest)
	}
	above := Settings{Penalty: paperMethods[0], Lambda: 2 * largest, Step: 0.05, Continuation: 0.9}
	if s := start(t, a, problem.B, above); s.lambda != above.Lambda {
		t.Errorf("λ = %g is moved to %g", above.Lambda, s.lambda)
	}
}

func TestLambdaArrivesAfterTheStepsAskedFor(t *testing.T) {
	problem := paperProblem(5, 0, 1)
	for _, penalty := range penalties("2:1 1:1/2 mcp:3") {
		for _, steps := range []int{1, 7, 300} {
			settings := paper(penalty)
			settings.ArriveAfter = steps
			s := start(t, problem.A, problem.B, settings)
			first := s.Lambda()
			advance(t, s, steps-1)
			if want := 0.05 * math.Pow(first/0.05, 1/float64(steps)); !(first > 0.5 && math.Abs(s.Lambda()/want-1) < 1e-8) {
				t.Errorf("%s: λ starts at %g, and step %d has %g, not %g", penalty, first, steps, s.Lambda(), want)
			}
			if advance(t, s, 1); s.Lambda() != settings.Lambda {
				t.Errorf("%s: λ is %g after %d steps", penalty, s.Lambda(), steps)
			}
		}
	}
}

func TestTheUsersProxGetsOurIteration(t *testing.T) {
	problem := paperProblem(13, 0, 1)
	for _, continuation := range []float64{0, 0.9} {
		for double, tolerance := range tolerances {
			settings := paper(paperMethods[1])
			settings.Continuation, settings.Double = continuation, double
			want := slices.Clone(advance(t, start(t, problem.A, problem.B, settings), 300))
			if distance := floats.Distance(advance(t, start(t, problem.A, problem.B, own(settings)), 300), want, 2); !(distance < 10*tolerance) {
				t.Errorf("%+v: %g away", settings, distance)
			}
		}
	}

	broken := errors.New("broken")
	settings := Settings{Lambda: 1, Step: 1, Prox: func(_, _ []float64, _ float64) error { return broken }}
	s := start(t, problem.A, problem.B, settings)
	if err := s.Step(); !errors.Is(err, broken) {
		t.Errorf("a step gives %v", err)
	}
	settings.Continuation = 0.5
	if err := s.Start(settings); !errors.Is(err, broken) {
		t.Errorf("the start gives %v", err)
	}
}
