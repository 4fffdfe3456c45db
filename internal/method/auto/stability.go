package auto

import (
	"math"
	"math/rand/v2"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
)

const (
	// Each of so many solves leaves out another tenth of the rows.
	subsamples = 4
	// A result is unstable if those solves spread over more than this many times its estimated error.
	maxSpreadRatio = 1.5
	// Stability is tested if the separation is under this. Among random columns, a significant fit
	// has no distant rival.
	maxTestedSeparation = 0.4
	// An estimate over maxTestedError cannot be three times too low.
	maxTestedError = 1.0 / 3
)

// subsample solves the best model again from nothing, each time without a tenth of the rows, and
// returns the geometric median of all answers and their relative spread. A sampler explores only the
// supports near its own, and this notices distant ones that fit as well. The spread is 0 where the
// test is needless, or if the first solve agrees with r; among coherent columns, the first two.
func (s *Solver) subsample(a linalg.Operator, b []float64, setup posterior.Setup, best *modelFit, r Result) (x []float64, spread float64) {
	if best.separation > maxTestedSeparation || setup.MatrixFree || setup.HasBasis() || r.EstimatedError > maxTestedError {
		return nil, 0
	}
	s.monitor.Observe = nil // these iterates belong to other problems
	rows := rand.New(rand.NewPCG(1, 2)).Perm(s.problem.Base.Rows() / a.Parts())
	draws, largest := []draw{{x: r.X, weight: 1.0 / (subsamples + 1)}}, 0.0
	for i := range subsamples {
		setup.Omitted = rows[i*len(rows)/10:][:(len(rows)+9)/10]
		s.prepare(a, b, setup)
		x = s.fitModel(nil, math.Inf(-1)).x
		draws, largest = append(draws, draw{x: x, weight: draws[0].weight}), max(largest, relativeDistance(x, r.X))
		if largest <= r.EstimatedError && (i > 0 || best.separation > coherent) || s.monitor.Stopped() {
			return nil, 0
		}
	}
	return geometricMedian(draws)
}

// widthSensitivity returns the least relative change in x under peaks of another width.
// A real x is seldom made of Gaussian peaks of one width, and the posterior cannot see that error.
func widthSensitivity(x []float64, best *modelFit, fits []*modelFit) float64 {
	least := math.Inf(1)
	for _, f := range fits {
		if f.model.PeakWidth > 0 && f != best {
			least = min(least, relativeDistance(f.x, x))
		}
	}
	if least > 1 { // as when no other width was tried
		return 0
	}
	return least
}
