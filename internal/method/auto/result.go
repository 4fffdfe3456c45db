package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
)

const (
	// LargeError is the estimated error above which a result gets a reason.
	LargeError = 0.05
	// maxConvergedError is the estimated error above which a result is no recovery.
	maxConvergedError = 0.5
	weiszfeldSteps    = 30
	// A value of x is set to zero if the draws that have it make up less than this part of the median.
	minInclusion = 0.02
)

// Result is a recovered signal, in the caller's units. Its Status is Converged for a significant fit
// whose estimated error is at most a half. Otherwise X is only the best guess.
type Result struct {
	solver.Result
	EstimatedError float64 // ‖x − x̄‖/‖x̄‖; 1 if nothing is known
	// Reason is empty for a result that converged with a small error, unless the rows had to be weighted.
	Reason        Reason
	Model         posterior.Model // the one with most evidence
	PlainDistance float64         // ‖x₀ − x‖/‖x‖, where x₀ is the plain model's answer
}

// pool returns the geometric median of the posteriors of all models. The plain model is first.
func (s *Solver) pool(fits []*modelFit) (r Result) {
	scores := make([]float64, len(fits))
	for i, f := range fits {
		scores[i] = f.score
	}
	var draws []draw
	for i, weight := range softmax(scores) {
		for _, d := range fits[i].draws {
			draws = append(draws, draw{d.x, d.deviation, weight * d.weight})
		}
	}
	r.X, r.EstimatedError = geometricMedian(draws)
	r.Iterations, r.PlainDistance = s.monitor.Iterations, relativeDistance(fits[0].x, r.X)
	return r
}

// judge gives a result its status, its model and its reason.
func (s *Solver) judge(r Result, best *modelFit) Result {
	if best.zeroResponse {
		return Result{Result: solver.Result{X: best.x, Status: solver.Converged}}
	}
	r.Model = best.model
	r.Status = solver.ConvergedIf(best.Significant && r.EstimatedError <= maxConvergedError && !s.monitor.Stopped())
	if best.model.RowLengths != nil {
		r.Reason = UnequalRows
	} else if r.EstimatedError > LargeError || r.Status != solver.Converged {
		r.Reason = best.reason
	}
	return r
}

func relativeDistance(x, from []float64) float64 {
	return floats.Distance(x, from, 2) / max(linalg.Norm(from), 1e-300)
}

// softmax turns evidence into probabilities.
func softmax(evidence []float64) []float64 {
	total, weights := floats.LogSumExp(evidence), make([]float64, len(evidence))
	for i, e := range evidence {
		weights[i] = math.Exp(e - total)
	}
	return weights
}

// geometricMedian returns the x of least expected error over some draws, by Weiszfeld's iteration.
// Unlike the mean it stays with a support that is likelier than not, and like the mean it lies
// midway among many equal ones.
//
// It also returns the root mean square of ‖x − x̄‖/‖x̄‖, in which no draw counts as more than 1.
func geometricMedian(draws []draw) (x []float64, relativeError float64) {
	draws = slices.DeleteFunc(slices.Clone(draws), func(d draw) bool { return d.weight < 1e-9 })
	x = make([]float64, len(draws[0].x))
	weights, errors := make([]float64, len(draws)), slices.Repeat([]float64{1}, len(draws))
	for step := 0; step == 0 || step < weiszfeldSteps && len(draws) > 1; step++ {
		least := floats.Min(errors)
		for i, d := range draws {
			weights[i] = d.weight * least / errors[i]
		}
		clear(x)
		total := floats.Sum(weights)
		for i, d := range draws {
			floats.AddScaled(x, weights[i]/total, d.x)
		}
		for i, d := range draws {
			errors[i] = max(math.Hypot(floats.Distance(x, d.x, 2), d.deviation), 1e-300)
		}
	}
	dropRare(x, draws, weights)
	for i, d := range draws {
		relativeError += d.weight * min(math.Pow(errors[i]/math.Hypot(linalg.Norm(d.x), d.deviation), 2), 1)
	}
	if linalg.IsZero(x) || !(relativeError < 1) {
		return x, 1
	}
	return x, math.Sqrt(relativeError)
}

// dropRare keeps the median sparse, though nearly every column is in some draw.
func dropRare(x []float64, draws []draw, weights []float64) {
	least := minInclusion * floats.Sum(weights)
	for j := range x {
		share := 0.0
		for i, d := range draws {
			if d.x[j] != 0 {
				share += weights[i]
			}
		}
		if share < least {
			x[j] = 0
		}
	}
}
