package selection

import (
	"math"

	"grouprecover/internal/fit/regress"
)

// usedRows lists the rows of positive weight. Rows of weight 0 are ignored everywhere.
func usedRows(p regress.Problem) []int {
	var rows []int
	for i := range p.Matrix.Rows {
		if p.RowWeight(i) > 0 {
			rows = append(rows, i)
		}
	}
	return rows
}

func totalWeight(p regress.Problem, rows []int) float64 {
	sum := 0.0
	for _, i := range rows {
		sum += p.RowWeight(i)
	}
	return sum
}

// isInterceptUnbounded reports whether the loss of every used row keeps falling in the same direction of
// η, as it does when all rows are of one class.
func isInterceptUnbounded(p regress.Problem) bool {
	rows, sum := usedRows(p), 0.0
	for _, i := range rows {
		sum += p.Loss.Recession(p.B[i])
	}
	return math.Abs(sum) == float64(len(rows))
}

// MeanDeviance returns the weighted mean deviance of η over these rows and every response. η is laid out
// as p.B. The deviance of a complex number is the sum over its two parts.
func MeanDeviance(p regress.Problem, eta []float64, rows []int) float64 {
	parts, height, sum := p.Matrix.Parts(), p.Matrix.Height(), 0.0
	for first := 0; first < len(eta); first += height {
		for _, i := range rows {
			for k := first + i*parts; k < first+(i+1)*parts; k++ {
				sum += p.RowWeight(i) * p.Loss.Deviance(p.B[k], eta[k])
			}
		}
	}
	return sum / totalWeight(p, rows) / float64(len(eta)/height)
}
