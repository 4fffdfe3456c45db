package regress

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// Reduced is a Design of the squared loss as a method of recovery sees it: B = Ax + noise, with the
// rows weighted and the free columns projected out. Of the groups' weights only 0 and +Inf count.
type Reduced struct {
	A               linalg.Operator
	B               []float64
	UnpenalisedRank int       // the real rows of one response that the free columns used up
	NonNegative     bool      // x ≥ 0
	Lengths         []float64 // of the real columns, for one response
	RowFactors      []float64 // by which each value of B and its row were multiplied; nil if the rows have one weight
}

// Reduce returns the problem that is left for a method of recovery.
func (d *Design) Reduce() (Reduced, error) {
	if d.a.Cols() == 0 {
		return Reduced{}, usage.Errorf("no group is penalised, so there is nothing sparse to recover; pass %v 0", LambdaOption)
	}
	base, _ := linalg.Base(d.a)
	r := Reduced{A: d.a, B: slices.Clone(d.b), UnpenalisedRank: d.free.Rank(), NonNegative: d.nonNegative, Lengths: make([]float64, base.Cols())}
	if floats.Min(d.rowFactors) < floats.Max(d.rowFactors) {
		r.RowFactors = d.rowFactors
	}
	d.a.Gather(r.Lengths, d.lengths, 0)
	return r, nil
}

// Expand returns the fit of an x for the reduced problem. Its objective is its loss.
func (d *Design) Expand(x []float64) Fit {
	x = slices.Clone(x)
	d.dropRounding(x)
	f, residual := d.toFit(x, d.u), make([]float64, len(d.b))
	linalg.Residual(residual, d.a, x, d.b)
	f.Loss = linalg.Dot(residual, residual) / 2
	f.Objective = f.Loss
	return f
}
