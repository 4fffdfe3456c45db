package posterior

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

const (
	distanceProbes = 8
	// exactDistances is how many of the nearest columns have their distance measured without probes.
	exactDistances = 4
)

// Separation returns how near the other columns come to the span of a support: the least squared
// sine of their angles with the span, over the median one. It is 0 if a column depends on the
// support's, and 1 if random columns might come as near, as they do when few rows are spare.
//
// A random r that is orthogonal to the span gives E(aᵀr)² as a's squared distance from the span.
func (p *Problem) Separation(columns []int) float64 {
	var fit linalg.LeastSquares
	fit.Start(p.Dense, p.B, len(columns))
	for _, j := range columns {
		fit.Add(j)
	}
	if len(columns) == 0 || fit.Rank() >= p.Rows {
		return 1
	}
	squares, correlations := make([]float64, p.Base.Cols()), make([]float64, p.Base.Cols())
	for seed := range distanceProbes {
		r := Probe(p.Base.Rows(), seed)
		fit.Project(r)
		p.Base.TransposeProduct(correlations, r)
		floats.AddScaled(squares, 1.0/distanceProbes, floats.MulTo(correlations, correlations, correlations))
	}
	var others []int
	for j, length := range p.Dense.Lengths() {
		if _, in := slices.BinarySearch(columns, j); !in && length > 0 {
			others, squares[j] = append(others, j), squares[j]/(length*length)
		}
	}
	slices.SortFunc(others, func(i, j int) int { return cmp.Compare(squares[i], squares[j]) })
	least, column := 1.0, make([]float64, p.Base.Rows())
	for _, j := range others[:min(exactDistances, len(others))] {
		p.Dense.Column(column, j)
		length := linalg.Norm(column)
		least = min(least, math.Pow(fit.Project(column)/length, 2))
	}
	switch {
	case least < 1e-16 || fit.Rank() < len(columns):
		return 0
	case others == nil:
		return 1
	}
	// Among random columns the ratio is χ² over its degrees of freedom; this is Chernoff's bound on that.
	ratio, spare := min(least/squares[others[len(others)/2]], 1), float64(p.Rows-fit.Rank())
	if float64(len(others))*math.Pow(ratio*math.Exp(1-ratio), spare/2) > 10*falseAlarm {
		return 1
	}
	return ratio
}
