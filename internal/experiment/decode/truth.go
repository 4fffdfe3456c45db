package decode

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
)

// judge measures a result against the true signal.
func (w *Worker) judge(result solver.Result) record.Record {
	x := result.X
	r := record.Record{RelError: w.relativeError(x), Iterations: result.Iterations, Failed: result.Status == solver.Failed}
	if math.IsInf(r.RelError, 1) {
		x = nil
	}
	r.Support, r.Values = record.SupportIf(x != nil && leads(w.problem.A, x, w.problem.Active)), record.TakeAll(&w.problem, x)
	return r
}

func (w *Worker) relativeError(x []float64) float64 {
	if x == nil {
		return math.Inf(1)
	}
	squares := 0.0
	for j, truth := range w.problem.X {
		squares += (x[j] - truth) * (x[j] - truth)
	}
	if math.IsNaN(squares) {
		return math.Inf(1)
	}
	return math.Sqrt(squares) / w.size
}

// support marks the non-zero entries of x in the active groups. A complex entry is marked whole.
func support(groups linalg.Grouping, x []float64, active []int) []bool {
	marked := make([]bool, len(x))
	for _, g := range active {
		lo, hi := groups.Span(g)
		for j := lo; j < hi; j++ {
			marked[j] = x[j] != 0 || groups.Complex() && x[j^1] != 0
		}
	}
	return marked
}

// activeColumns counts the columns of the active groups whose entry of x is non-zero in some vector.
func activeColumns(groups linalg.Grouping, x []float64, active []int) (count int) {
	for _, g := range active {
		for j := 0; j < groups.Size(g)/groups.Vectors(); j += groups.Parts() {
			for l := range groups.Vectors() {
				if !linalg.IsZero(groups.Piece(x, g, l)[j:][:groups.Parts()]) {
					count++
					break
				}
			}
		}
	}
	return count
}

// leads reports whether each of the active groups, which ascend, is non-zero in x and longer than
// every other group. A tie is a miss.
func leads(groups linalg.Grouping, x []float64, active []int) bool {
	shortestActive, longestOther := math.Inf(1), 0.0
	for g := range groups.Groups() {
		length := floats.Norm(groups.Part(x, g), 2)
		if _, isActive := slices.BinarySearch(active, g); isActive {
			shortestActive = min(shortestActive, length)
		} else {
			longestOther = max(longestOther, length)
		}
	}
	return shortestActive > longestOther
}
