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
	// Large is the estimated error above which a result gets a reason.
	Large = 0.05
	// untrusted is the error above which it is no recovery.
	untrusted   = 0.5
	centreSteps = 30
	// A value of x is set to zero if the draws that have it make up less than this part of the centre.
	rare = 0.02
)

// Result is a recovered signal, in the caller's units. Its Status is Converged for a significant fit
// whose estimated error is at most a half. Otherwise X is only the best guess.
type Result struct {
	solver.Result
	EstimatedError float64 // ‖x − x̄‖/‖x̄‖; 1 if nothing is known
	// Reason is empty for a result that converged with a small error, unless the rows had to be weighted.
	Reason Reason
	// Model is the one with most evidence, and PlainDistance is ‖x₀ − x‖/‖x‖ for the answer x₀ of the plain model.
	Model         posterior.Model
	PlainDistance float64
}

// result pools the posteriors of all findings, given the evidence for each.
func (s *Solver) result(best *finding, findings []*finding, evidence []float64) (r Result) {
	if linalg.IsZero(s.problem.B) && s.problem.Rows > 1 { // otherwise free columns may have fitted any b
		r.X, r.Status = best.x, solver.Converged
		return r
	}
	var draws []draw
	for i, weight := range weights(evidence) {
		for _, d := range findings[i].draws {
			draws = append(draws, draw{d.x, d.deviation, weight * d.weight})
		}
	}
	r.X, r.EstimatedError = centre(draws)
	r.Model, r.PlainDistance = best.model, floats.Distance(findings[0].x, r.X, 2)/max(linalg.Norm(r.X), 1e-300)
	r.Iterations = s.watch.Iterations
	r.Status = solver.ConvergedIf(best.Significant && r.EstimatedError <= untrusted && !s.stopped())
	if best.model.RowLengths != nil {
		r.Reason = UnequalRows
	} else if r.EstimatedError > Large || r.Status != solver.Converged {
		r.Reason = best.cause
	}
	return r
}

// weights turns evidence into chances.
func weights(evidence []float64) []float64 {
	most, weights := floats.Max(evidence), make([]float64, len(evidence))
	for i, e := range evidence {
		weights[i] = math.Exp(e - most)
	}
	floats.Scale(1/floats.Sum(weights), weights)
	return weights
}

// centre returns the x of least expected error over some draws. That is their geometric median, by
// Weiszfeld's iteration. Unlike the mean it stays with a support that is likelier than not, and like
// the mean it lies midway among many equal ones.
//
// It also returns the root mean square of ‖x − x̄‖/‖x̄‖, in which no draw counts as more than 1.
func centre(draws []draw) (x []float64, relativeError float64) {
	draws = slices.DeleteFunc(slices.Clone(draws), func(d draw) bool { return d.weight < 1e-9 })
	x = make([]float64, len(draws[0].x))
	pulls, errors := make([]float64, len(draws)), slices.Repeat([]float64{1}, len(draws))
	for step := 0; step == 0 || step < centreSteps && len(draws) > 1; step++ {
		least := floats.Min(errors)
		for i, d := range draws {
			pulls[i] = d.weight * least / errors[i]
		}
		clear(x)
		total := floats.Sum(pulls)
		for i, d := range draws {
			floats.AddScaled(x, pulls[i]/total, d.x)
		}
		for i, d := range draws {
			errors[i] = max(math.Hypot(floats.Distance(x, d.x, 2), d.deviation), 1e-300)
		}
	}
	dropRare(x, draws, pulls)
	for i, d := range draws {
		relativeError += d.weight * min(math.Pow(errors[i]/math.Hypot(linalg.Norm(d.x), d.deviation), 2), 1)
	}
	if linalg.IsZero(x) || !(relativeError < 1) {
		return x, 1
	}
	return x, math.Sqrt(relativeError)
}

// dropRare keeps the centre sparse, though nearly every column is in some draw.
func dropRare(x []float64, draws []draw, pulls []float64) {
	least := rare * floats.Sum(pulls)
	for j := range x {
		share := 0.0
		for i, d := range draws {
			if d.x[j] != 0 {
				share += pulls[i]
			}
		}
		if share < least {
			x[j] = 0
		}
	}
}
