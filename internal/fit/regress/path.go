package regress

import (
	"context"
	"math"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// LambdaOption gives λ outright.
const LambdaOption usage.Option = "lambda"

// Grid describes the values of λ on a path, which fall geometrically from the least that leaves every
// penalised group zero.
type Grid struct {
	Count int
	Ratio float64 // of the last value to the first; 0 for the default
}

// DefaultCount is the usual length of a path.
const DefaultCount = 100

// The values of relativeThreshold at which a path ends by default. Wide data are overfitted long before
// tall data are.
const wideEndThreshold, tallEndThreshold = 1e-2, 1e-4

// relativeThreshold returns the entry threshold of the first group at λ, over that at lambdaMax. Penalties
// whose λ differ in units are about equally strong at equal relative thresholds.
func (s *Fitter) relativeThreshold(lambda float64) float64 {
	if s.lambdaMax == 0 {
		return 1
	}
	return s.checker.thresholds.at(s.firstGroup, lambda) / s.checker.thresholds.at(s.firstGroup, s.lambdaMax)
}

// Lambdas returns the grid's values. By default the path ends at wideEndThreshold, or at tallEndThreshold
// if there are over two rows for each column. The rows count as the sum of their weights, if that is more.
func (s *Fitter) Lambdas(grid Grid) ([]float64, error) {
	switch {
	case linalg.IsZero(s.penalty.weights):
		return nil, usage.Errorf("every group is empty or has the weight 0 or Inf, so there is no λ to choose; pass %v 0", LambdaOption)
	case s.lambdaMax == 0 && s.design.nonNegative:
		return nil, usage.Errorf("no λ makes a group active: no penalised column is positively correlated with the response")
	case s.lambdaMax == 0:
		return nil, usage.Errorf("no λ makes a group active: the response is constant, or no penalised column is correlated with it")
	case math.IsInf(s.lambdaMax, 1):
		return nil, usage.Errorf("the first λ of the path overflows; bring the group weights nearer to 1")
	}
	if grid.Ratio == 0 {
		relativeThreshold := wideEndThreshold
		if max(float64(s.design.Rows()), s.design.rowWeight) > 2*float64(s.design.Cols()) {
			relativeThreshold = tallEndThreshold
		}
		t := &s.checker.thresholds
		grid.Ratio = t.lambdaFor(s.firstGroup, relativeThreshold*t.at(s.firstGroup, s.lambdaMax)) / s.lambdaMax
	}
	lambdas := make([]float64, grid.Count)
	for i := range lambdas {
		lambdas[i] = s.lambdaMax * math.Pow(grid.Ratio, float64(i)/float64(max(grid.Count-1, 1)))
	}
	return lambdas, nil
}

// Solve fits one λ ≥ 0. With a non-convex penalty the objective has many local minima, so Solve tries two
// starts and keeps the lower result. One start is the end of a path from zero, and the other a convex fit
// of similar strength.
func (d *Design) Solve(ctx context.Context, penalty prox.Penalty, lambda float64, limits Limits) (Fit, error) {
	if lambda == 0 {
		return d.unpenalised(ctx, limits, func(int) bool { return true })
	}
	s := NewFitter(ctx, d, penalty, limits)
	fit, err := s.solveByContinuation(ctx, lambda)
	if err != nil || s.penalty.convex || s.lambdaMax == 0 {
		return fit, err
	}
	convex := NewFitter(ctx, d, penalty.Relaxed(), Limits{roughTolerance, limits.Iterations})
	// At half the threshold the convex fit has spare groups, which the non-convex penalty then drops.
	start, err := convex.solveByContinuation(ctx, convex.lambdaMax*max(min(s.relativeThreshold(lambda), 1)/2, minRelativeThreshold))
	if err != nil {
		return fit, err
	}
	s.WarmStart(start)
	other, err := s.Next(ctx, lambda)
	lower := other.Objective < fit.Objective-DefaultTolerance*math.Abs(fit.Objective)
	if converged := other.Status == Converged; converged && fit.Status != Converged || lower && converged == (fit.Status == Converged) {
		fit = other
	}
	return fit, err
}

// The settings of the rough fits that only give a start for another.
const (
	roughTolerance       = 1e-3
	roughIterations      = 1000
	roughRatio           = 0.7 // of one relative threshold to the one before
	maxRoughFits         = 40
	minRelativeThreshold = 1e-6 // about roughRatio to the power maxRoughFits
)

// solveByContinuation solves for λ by way of a short, rough path, which keeps the working set small.
func (s *Fitter) solveByContinuation(ctx context.Context, lambda float64) (Fit, error) {
	limits := s.Limits
	s.Limits = Limits{max(limits.Tolerance, roughTolerance), min(limits.Iterations, roughIterations)}
	span := math.Log(lambda) - math.Log(s.lambdaMax)
	steps := min(math.Ceil(math.Log(s.relativeThreshold(lambda))/math.Log(roughRatio)), maxRoughFits)
	for i := 1.0; i < steps && !math.IsInf(span, 0); i++ {
		if _, err := s.Next(ctx, s.lambdaMax*math.Exp(span*i/steps)); err != nil {
			return Fit{}, err
		}
	}
	s.Limits = limits
	return s.Next(ctx, lambda)
}
