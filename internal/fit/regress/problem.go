// Package regress fits a group penalty to a user's data. It minimises
//
//	Σ_i v_i loss(b_i, o_i + c + a_iᵀx) + Σ_g P(x_g; λw_g)
//
// at one λ or along a path. A [Design] packs a [Problem] for the kernels, and a [Fitter]
// alternates between two things: it measures how far x is from optimal, which also picks a
// working set of groups, and it improves x on that set.
package regress

import (
	"math"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// Problem is the data and every part of the objective but the penalty and λ.
type Problem struct {
	Matrix *linalg.Columns
	// B is one response or several, end to end, and is complex if the matrix is.
	B          []float64
	Responses  int       // 0 stands for 1
	RowWeights []float64 // v, finite and not negative; nil for ones
	Offset     []float64 // o, real and the same for every response; nil for zeros
	Names      []string  // of the columns, for messages; may be nil
	Group      []int     // for each column, an index into Weights
	Weights    []float64 // w; 0 leaves a group unpenalised, and +Inf keeps it zero
	// SizeWeighted says that Weights are RootSizes. The sparse-group lasso then puts them on its ℓ2 term alone.
	SizeWeighted bool

	Loss      loss.Loss
	Intercept bool
	// Standardize penalises each coefficient in units of its column's standard deviation,
	// or without an intercept its root mean square, both under the row weights. MCP and SCAD
	// are then n·P(x; λ/n) for rows of total weight n, as they were published.
	Standardize bool
	NonNegative bool // x ≥ 0, penalised or not; the intercept stays free
	Real        bool // x is real though the data are complex, as it is under NonNegative; the intercept is not
	// Disposable lets a Design of all rows take the matrix's memory for its own.
	Disposable bool
	// Watch, unless nil, is called at each iteration, from any goroutine.
	Watch func(Progress)
}

// Width returns how many values each column has in x: one for each response, or two if complex.
func (p Problem) Width() int { return max(p.Responses, 1) * p.Matrix.Parts() }

// RowWeight returns v_i.
func (p Problem) RowWeight(i int) float64 {
	if p.RowWeights == nil {
		return 1
	}
	return p.RowWeights[i]
}

// FreeParts returns how many values of a coefficient can be non-zero: 1, or 2 if x is complex.
func (p Problem) FreeParts() int {
	if p.Real || p.NonNegative {
		return 1
	}
	return p.Matrix.Parts()
}

// Check refuses an objective that has no meaning.
func (p Problem) Check() error {
	switch {
	case p.Matrix.Complex && p.Loss.Responses() != loss.Numbers:
		return usage.Errorf("the %v loss needs real values, and these data are complex", p.Loss)
	case p.Responses > 1 && p.Loss.Responses() != loss.Numbers:
		return usage.Errorf("the %v loss takes one response, and these data have %d", p.Loss, p.Responses)
	}
	return nil
}

// Predict returns η = o + c + Ax for every row, laid out as B. It reads the columns of f's support,
// and of p only Matrix, Responses and Offset.
func (p Problem) Predict(f Fit) []float64 {
	parts, height, width := p.Matrix.Parts(), p.Matrix.Height(), p.Width()
	eta, x := make([]float64, height*width/parts), make([]float64, p.Matrix.Cols*parts)
	for first := 0; first < width; first += parts {
		for k, j := range f.Support {
			copy(x[j*parts:], f.Values[k*width+first:][:parts])
		}
		sum := eta[first/parts*height:][:height]
		for i := range p.Matrix.Rows {
			copy(sum[i*parts:], f.Intercepts[first:first+parts])
			if p.Offset != nil {
				sum[i*parts] += p.Offset[i]
			}
		}
		p.Matrix.AddProduct(sum, x)
	}
	return eta
}

// Fit is a solution, in the order and the units of the Problem's columns.
type Fit struct {
	Lambda  float64
	Support []int // the columns with a non-zero coefficient, ascending
	// Values has the Problem's Width for each of those columns: response by response, with
	// real and imaginary parts adjacent.
	Values     []float64
	Intercepts []float64 // Width of them, zero without an intercept
	Active     []int     // the groups of those columns, ascending

	Loss, Objective float64
	// Gap is, for a convex penalty, the duality gap over the objective as measured from a perfect
	// fit. That bounds the relative distance from the minimum. For other penalties, and where a group
	// of weight 0 could not be made free, it is the scaled error in the conditions for a stationary point.
	Gap        float64
	Status     Status
	Iterations int
	// Separated reports that the loss has no minimum but for the penalty, because some columns
	// split the classes, or the zero counts from the others.
	Separated bool
}

// X returns the coefficients of all n columns, as an n × Width array by row.
func (f Fit) X(n int) []float64 {
	width := max(len(f.Intercepts), 1)
	x := make([]float64, n*width)
	for k, j := range f.Support {
		copy(x[j*width:], f.Values[k*width:][:width])
	}
	return x
}

// RootSizes returns the weights that R's packages use by default: the root of each group's size.
func RootSizes(group []int, groups int) []float64 {
	weights := make([]float64, groups)
	for _, g := range group {
		weights[g]++
	}
	for g, size := range weights {
		weights[g] = math.Sqrt(size)
	}
	return weights
}
