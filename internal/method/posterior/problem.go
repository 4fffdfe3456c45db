// Package posterior holds what the recoveries without λ share: a problem in standard units under a
// [Model], the evidence for a support, and three ways to the posterior of x. That is exact for
// Gaussian priors (gaussian.go), sampled among coherent columns (sample.go), and otherwise found by
// expectation propagation (propagate.go).
package posterior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// Setup says how to prepare a problem.
type Setup struct {
	Model
	UnpenalisedRank int       // the real rows of one vector that an intercept or other free columns used up
	NonNegative     bool      // x ≥ 0
	MatrixFree      bool      // use only products with A, and make no dense copy
	Lengths         []float64 // of the columns, for MatrixFree; may be nil
	RowFactors      []float64 // by which each value of b and its row were weighted; may be nil
	Omitted         []int     // real or complex rows to leave out, after the noise is whitened
}

// Problem is b = Ax + noise in standard units: the columns have length 1, and the values of b a mean
// square of 1. The zero Problem is ready for Prepare, which reuses its memory.
//
// A column is one of Base, and has a value in x for each vector. An entry is Parts columns.
type Problem struct {
	Setup
	A, Base        linalg.Operator // A is Base for each vector
	Dense          *linalg.Dense   // Base, or nil if MatrixFree
	B              []float64
	Vectors, Parts int
	Rows           int       // the distinct non-zero rows of one vector, less UnpenalisedRank
	NoiseRank      int       // the dimension of the space in which pure noise may lie; at most Rows
	Units          []float64 // turn each column's values into the caller's units; 0 for a zero column
	ColumnOf       []int32   // for each value of x

	dense       linalg.Dense
	basis       *linalg.Sparse // the model's K
	logJacobian float64        // what the model's W adds to the evidence
	replicates  float64
}

// Prepare takes in a problem, and keeps no reference to it unless setup.MatrixFree is set.
func (p *Problem) Prepare(a linalg.Operator, b []float64, setup Setup) {
	base, vectors := linalg.Base(a)
	p.Setup, p.Vectors, p.Parts = setup, vectors, a.Parts()
	p.ColumnOf = slices.Grow(p.ColumnOf[:0], a.Cols())
	for g := range base.Groups() {
		lo, hi := base.Span(g)
		for i := range a.Size(g) {
			p.ColumnOf = append(p.ColumnOf, int32(lo+i%(hi-lo)))
		}
	}
	b = b[:a.Rows()]
	p.B = linalg.Vector(p.B, len(b))
	copy(p.B, b)
	w, logDet := setup.whitener(base.Rows(), p.Parts)
	if w != nil {
		base, p.Lengths = whitened{base, w, linalg.Vector(nil, base.Rows())}, nil
		clear(p.B)
		for l := 0; l < len(b); l += base.Rows() {
			w.AddProduct(p.B[l:][:base.Rows()], b[l:])
		}
	}
	p.basis = setup.basis(base)
	p.NonNegative = p.NonNegative && setup.EntryCorrelation == 0 // cosine coefficients have either sign
	p.scaleColumns(base)
	p.A = linalg.Repeat(p.Base, vectors)

	size := linalg.Norm(p.B)
	for i := 0; size > 0 && i < len(p.B); i++ {
		p.B[i] /= size
	}
	p.Rows = max(1, p.distinctRows()-setup.UnpenalisedRank)
	p.NoiseRank, p.logJacobian = p.Rows, 0
	if w != nil {
		p.logJacobian = float64(vectors) * (logDet - float64(p.Rows)*math.Log(size/linalg.Norm(b)))
	}
	root := math.Sqrt(float64(p.Rows * vectors))
	floats.Scale(root, p.B)
	floats.Scale(size/root, p.Units)
	p.replicates = p.countReplicates()
}

// scaleColumns makes Base the matrix a·K with scaled columns, and sets Units to the factors.
func (p *Problem) scaleColumns(a linalg.Operator) {
	if p.MatrixFree {
		p.Units = p.scaleFactors(p.columnLengths(a))
		p.Dense, p.Base = nil, linalg.ScaleColumns(a, slices.Clone(p.Units))
		return
	}
	p.Dense, p.Base = &p.dense, &p.dense
	p.dense.ReshapeLike(a.Rows(), a)
	p.dense.SetColumns(columnsOf(a, p.basis))
	p.Units = p.scaleFactors(p.dense.Lengths())
	p.dense.SetColumns(func(column []float64, j int) {
		p.dense.Column(column, j)
		linalg.Scale(p.Units[j], column)
	})
}

// columnLengths returns the lengths of a's columns. Where they are neither given nor stored, as in a
// transform, they are taken to be equal, and ‖Aᵀr‖ for a random r estimates them.
func (p *Problem) columnLengths(a linalg.Operator) []float64 {
	if p.Lengths != nil {
		return slices.Clone(p.Lengths)
	}
	if dense, ok := a.(*linalg.Dense); ok {
		return dense.Lengths()
	}
	image := linalg.Vector(nil, a.Cols())
	a.TransposeProduct(image, Probe(a.Rows(), 0))
	return slices.Repeat([]float64{rootMeanSquare(image)}, a.Cols())
}

func rootMeanSquare(v []float64) float64 { return linalg.Norm(v) / math.Sqrt(float64(len(v))) }

// scaleFactors overwrites the columns' lengths with the factors that scale them.
func (p *Problem) scaleFactors(lengths []float64) []float64 {
	p.PoolParts(lengths)
	typical := rootMeanSquare(lengths)
	for j, length := range lengths {
		switch {
		case length <= 1e-300:
			lengths[j] = 0
		case p.CommonScale:
			lengths[j] = 1 / typical
		default:
			lengths[j] = 1 / length
		}
	}
	return lengths
}

// distinctRows counts the rows of [A b] that are neither zero nor a multiple of another. It tells
// them apart by the ratio of their products with two random vectors. Rows that are zero only in A
// each have noise of their own, and count.
func (p *Problem) distinctRows() (count int) {
	rows := p.Base.Rows()
	ofA, ofB, other := make([]float64, rows), make([]float64, rows), make([]float64, rows)
	p.Base.AddProduct(ofA, Probe(p.Base.Cols(), 0))
	p.Base.AddProduct(other, Probe(p.Base.Cols(), 1))
	for l, weight := range Probe(p.Vectors, 2) {
		linalg.Combine(ofB, 1, ofB, weight, p.B[l*rows:])
	}
	const rounding = 1e-11
	var angles []float64
	least := rounding * linalg.Norm(ofA)
	for i := range rows {
		if math.Hypot(ofA[i], other[i]) > least {
			angles = append(angles, math.Atan((ofA[i]+ofB[i])/other[i]))
		} else if math.Abs(ofB[i]) > rounding {
			count++
		}
	}
	slices.Sort(angles)
	return count + len(slices.CompactFunc(angles, func(u, v float64) bool { return math.Abs(u-v) <= rounding }))
}

// Probe returns the n standard normal values of a seed.
func Probe(n, seed int) []float64 {
	v, rng := linalg.Vector(nil, n), rand.New(rand.NewPCG(uint64(seed), 0x70726f6265))
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// Restore returns x in the caller's units, in the memory of dst if that is enough.
func (p *Problem) Restore(dst, x []float64) []float64 {
	dst = slices.Grow(dst[:0], len(x))[:len(x)]
	for i, j := range p.ColumnOf {
		dst[i] = x[i] * p.Units[j]
	}
	if p.basis != nil {
		for l := range p.Vectors {
			z, vector := make([]float64, p.Base.Cols()), make([]float64, p.Base.Cols())
			p.A.Gather(z, dst, l)
			p.basis.AddProduct(vector, z)
			p.A.Scatter(dst, vector, l)
		}
	}
	return dst
}

// Energies returns for each column the mean square of its entry's values in x.
func (p *Problem) Energies(x []float64) []float64 {
	energies := make([]float64, p.Base.Cols())
	for i, j := range p.ColumnOf {
		energies[j] += x[i] * x[i] / float64(p.Vectors)
	}
	p.PoolParts(energies)
	return energies
}

// Mask zeroes the values of x in each column whose weight is zero.
func (p *Problem) Mask(x, weights []float64) {
	for i, j := range p.ColumnOf {
		if weights[j] == 0 {
			x[i] = 0
		}
	}
}

// PoolParts gives the two columns of each complex entry the mean of their values.
func (p *Problem) PoolParts(values []float64) {
	for j := 0; p.Parts == 2 && j < len(values); j += 2 {
		values[j] = (values[j] + values[j+1]) / 2
		values[j+1] = values[j]
	}
}

// Clamp raises the negative values of x to zero, if there must be none.
func (p *Problem) Clamp(x []float64) {
	for i := 0; p.NonNegative && i < len(x); i++ {
		x[i] = max(x[i], 0)
	}
}

// Monitor follows one solve of a Problem.
type Monitor struct {
	Context    context.Context
	Problem    *Problem
	Observe    func(x []float64) // may be nil
	Iterations int
}

// Show counts an iterate, passes it on in the caller's units, and reports whether to go on.
func (m *Monitor) Show(x []float64) bool {
	m.Iterations++
	if m.Observe != nil {
		m.Observe(m.Problem.Restore(nil, x))
	}
	return !m.Stopped()
}

// Stopped reports whether the solve was cancelled.
func (m *Monitor) Stopped() bool { return m.Context.Err() != nil }
