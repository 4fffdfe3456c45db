package regress

import (
	"context"
	"math"
	"slices"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// Fitter fits one penalty to a Design, starting each λ from the solution for the last. It is not safe for
// concurrent use.
//
// Each round checks optimality and picks the working set of groups. Block coordinate descent then settles
// which of their coefficients are zero, and Newton's method finishes the others. At a loose tolerance,
// rescaling the groups replaces most of the Newton steps.
type Fitter struct {
	Limits

	iterate
	budget   budget
	checker  optimalityChecker
	descent  blockDescent
	newton   newton
	rescaler rescaler

	// lambdaMax is the least λ that leaves every penalised group zero. For a convex penalty it is the
	// largest dual norm of A_gᵀr, over w_g. For other penalties it is where a prox step on a single group
	// first finds a better point. It is 0 when no column can lower the loss.
	lambdaMax  float64
	firstGroup int // the group that enters at lambdaMax

	previousX      []float64 // the solution before x
	previousLambda float64   // the λ of previousX, or 0 if there is none
}

// NewFitter returns a Fitter at lambdaMax, where every penalised group is zero.
func NewFitter(ctx context.Context, d *Design, penalty prox.Penalty, limits Limits) *Fitter {
	s := newFitter(d, d.newGroupPenalty(penalty), Limits{DefaultTolerance, limits.Iterations})
	s.refresh(ctx)
	if slices.Contains(s.penalty.weights, 0) {
		s.solve(ctx)
	}
	s.lambdaMax, s.firstGroup = s.checker.firstLambda()
	s.Limits, s.penalty.lambda = limits, s.lambdaMax
	return s
}

func newFitter(d *Design, penalty groupPenalty, limits Limits) *Fitter {
	vector := func() []float64 { return linalg.Vector(nil, d.a.Cols()) }
	s := &Fitter{Limits: limits, iterate: iterate{design: d, penalty: penalty, x: vector(), u: slices.Clone(d.u)}, previousX: vector()}
	s.setLossTerm(&d.lossTerm)
	return s
}

// setLossTerm switches to the Design's own loss term or its compressed form, and resets all state that
// depends on the rows.
func (s *Fitter) setLossTerm(m *lossTerm) {
	s.term, s.layout, s.lossState = m, m.a.Times(1), newLossState(&m.response)
	s.checker = newOptimalityChecker(&s.iterate)
	s.descent = blockDescent{iterate: &s.iterate, budget: &s.budget, bound: &s.checker.thresholds.bound}
	s.newton, s.rescaler = newNewton(&s.iterate, &s.budget), rescaler{iterate: &s.iterate}
}

// WarmStart moves the Fitter to a fit of the same Design.
func (s *Fitter) WarmStart(f Fit) {
	s.x, s.penalty.lambda, s.previousLambda = s.design.fromFit(f), f.Lambda, 0
	s.working = linalg.Indices(s.term.a.Groups())
	s.dropZeros()
}

// Next solves for a λ above 0, starting from the present x. The only error is that of ctx.
func (s *Fitter) Next(ctx context.Context, lambda float64) (Fit, error) {
	if s.term == &s.design.lossTerm && s.design.isWorthCompressing(s.budget.columnsRead) {
		if m := s.design.compressed(); m != s.term {
			s.setLossTerm(m)
		}
	}
	s.extrapolateTo(ctx, lambda)
	f := s.fit(s.solve(ctx))
	f.Lambda = lambda
	return f, ctx.Err()
}

const (
	// maxIdleRounds is how many rounds in a row may gain nothing before the fit has stalled.
	maxIdleRounds = 10
	// stalledTolerance is accepted for a gap that has stopped falling. Rounding keeps the gap above the
	// usual tolerance where a column is very long for its λ.
	stalledTolerance = 1e-6
	// maxRescaledRounds is enough near the last solution. Further away, exact Newton steps do better.
	maxRescaledRounds = 3
)

// solve improves x until it is good enough, has stopped getting better, or is out of iterations.
func (s *Fitter) solve(ctx context.Context) (optimality, Status) {
	s.budget.used, s.budget.limit = 0, s.Iterations
	s.descent.reset()
	best := optimality{objective: math.Inf(1), gap: math.Inf(1)}
	for round, idle := 0, 0; ; round++ {
		current := s.checker.check(s.Tolerance, round == 0 && s.budget.remains(ctx))
		idle++
		if current.gap < best.gap/2 || current.objective < best.objective*(1-minGain) {
			best, idle = current, 0
		}
		switch {
		case current.converged, idle > maxIdleRounds && current.gap <= stalledTolerance:
			return current, Converged
		case idle > maxIdleRounds:
			return current, Stalled
		case !s.budget.remains(ctx):
			return current, IterationLimit
		}
		s.budget.gap = current.gap
		s.descent.descend(ctx)
		if round < maxRescaledRounds && s.rescaler.isWorthwhile(s.Tolerance) {
			if accuracy := directionAccuracy(current.gap, s.Tolerance, round); accuracy < 1 {
				s.newton.polish(ctx, accuracy)
			}
			s.rescaler.rescale(s.Tolerance)
		} else {
			s.newton.polish(ctx, stepAccuracy(current.gap, s.Tolerance, idle))
		}
	}
}

// stepAccuracy returns the forcing term of the inexact Newton method: the fraction of the gradient that a
// step may leave. A step need only bring the gap to half the tolerance, and need be no more exact than the
// quadratic model is. Each idle round asks for one more digit.
func stepAccuracy(gap, tolerance float64, idle int) float64 {
	const (
		expansionError = 10  // the quadratic model's error, over the gap
		loosest        = 0.2 // a rougher step gains less than its round costs
	)
	return min(max(tolerance/gap/2, expansionError*gap), loosest) * math.Pow(0.1, float64(idle))
}

// directionAccuracy is the forcing term of a step that rescaling will follow. Rescaling leaves a gap of
// about a quarter of the step's squared error. In the first round, the gap is the error itself.
func directionAccuracy(gap, tolerance float64, round int) float64 {
	if round == 0 {
		return 2 * math.Sqrt(tolerance) / gap
	}
	return math.Sqrt(tolerance / gap)
}

func (s *Fitter) fit(current optimality, status Status) Fit {
	f := s.design.toFit(s.x, s.u)
	least := s.infimum()
	f.Loss, f.Objective, f.Gap = least+s.value, least+current.objective, current.gap
	f.Status, f.Iterations, f.Separated = status, s.budget.used, s.separated(s.design.hasIntercept())
	return f
}

// extrapolateTo moves to a new λ. The path is smooth between changes of the active set, so the line
// through the last two solutions gives a much better start than the last solution does.
func (s *Fitter) extrapolateTo(ctx context.Context, lambda float64) {
	const maxExtrapolation = 1.5 // how far the line is trusted, over the last step in λ
	t := (lambda - s.penalty.lambda) / (s.penalty.lambda - s.previousLambda)
	smooth := s.previousLambda > 0 && t > 0 && t < maxExtrapolation
	s.previousLambda, s.penalty.lambda = s.penalty.lambda, lambda
	if smooth && !s.penalty.convex { // a group enters or leaves by a jump, which moves the others too
		for g := range s.term.a.Groups() {
			smooth = smooth && s.isZero(g) == linalg.IsZero(s.part(s.previousX, g))
		}
	}
	if !smooth {
		copy(s.previousX, s.x)
		s.refresh(ctx)
		return
	}
	s.save()
	s.x, s.previousX = s.previousX, s.x
	linalg.Combine(s.x, 1+t, s.previousX, -t, s.x)
	for g := range s.term.a.Groups() {
		s.penalty.zeroCrossedKinks(g, s.part(s.x, g), s.part(s.previousX, g))
	}
	if !s.acceptMove(ctx) {
		s.rollBack(ctx)
	}
}
