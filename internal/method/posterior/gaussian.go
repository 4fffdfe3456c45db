package posterior

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

const (
	// MinNoise is the least variance of the noise at which the factorisations keep enough digits.
	MinNoise = 1e-10
	// InitialNoise is the variance of the noise from which learning starts.
	InitialNoise = 1e-2
	// minDOF is the rounding error in the degrees of freedom of one column.
	minDOF = 1e-15
)

// Fit is the posterior of x where the noise and each value are Gaussian.
type Fit struct {
	X []float64 // its mean
	// DOF is, for each column, the part of the prior variance that b removes. The sum is the
	// fit's degrees of freedom.
	DOF    []float64
	Misfit float64 // ‖Ax − b‖² for one vector, on average
}

// noise returns the variance of the noise that the misfit shows.
func (f *Fit) noise(rows int) float64 {
	return max(f.Misfit/max(float64(rows)-floats.Sum(f.DOF), 1e-6), MinNoise)
}

// Gaussian finds a Fit of a dense problem exactly, with one factorisation for all vectors. The
// zero Gaussian is ready for Start.
type Gaussian struct {
	fit         Fit
	p           *Problem
	support     []int // the columns of positive variance
	factor      linalg.Lower
	gram        linalg.Lower // of the columns in gramColumns
	gramColumns []int
	residual    []float64
}

// Start turns to a problem, and reuses g's memory.
func (g *Gaussian) Start(p *Problem) {
	g.p, g.gramColumns = p, g.gramColumns[:0]
	g.fit.X, g.fit.DOF = linalg.Vector(g.fit.X, p.A.Cols()), linalg.Vector(g.fit.DOF, p.Base.Cols())
	g.residual = linalg.Vector(g.residual, p.A.Rows())
}

// Update returns the posterior for priors with the given mean (nil for zero), a variance for each
// column, and that of the noise. It is valid until the next call.
func (g *Gaussian) Update(mean, variance []float64, noise float64) *Fit {
	p, f := g.p, &g.fit
	g.support = SupportColumns(variance)
	copy(g.residual, p.B)
	if mean != nil {
		linalg.Residual(g.residual, p.A, mean, p.B)
		linalg.Scale(-1, g.residual)
	}
	clear(f.DOF)
	if len(g.support) > p.Base.Rows() {
		g.byRows(variance, noise)
	} else {
		g.byColumns(variance, noise)
	}
	for _, j := range g.support {
		f.DOF[j] = min(max(f.DOF[j], minDOF), 1-minDOF)
	}
	p.PoolParts(f.DOF)
	if mean != nil {
		linalg.Combine(f.X, 1, f.X, 1, mean)
	}
	linalg.Residual(g.residual, p.A, f.X, p.B)
	f.Misfit = linalg.Dot(g.residual, g.residual) / float64(p.Vectors)
	return f
}

// logDet follows an Update with no mean, and returns what [Problem.Evidence] needs: log det C, after
// scaling C so that bᵀC⁻¹b is the number of rows. That is ‖Ax − b‖²/noise + xᵀV⁻¹x.
func (g *Gaussian) logDet(variance []float64, noise float64) float64 {
	rows, order := float64(g.p.Rows), g.factor.Order()
	logDet, quadratic := (rows-float64(order))*math.Log(noise), g.fit.Misfit/noise
	for i := range order {
		logDet += 2 * math.Log(g.factor.At(i, i))
	}
	energies := g.p.Energies(g.fit.X)
	for _, j := range g.support {
		quadratic += energies[j] / variance[j]
	}
	return logDet + rows*math.Log(max(quadratic, 1e-300)/rows)
}

// byRows factors C = AVAᵀ + noise·I. The mean moves by VAᵀC⁻¹r, and a column's DOF is v·aᵀC⁻¹a.
func (g *Gaussian) byRows(variance []float64, noise float64) {
	p, f := g.p, &g.fit
	column := func(dst []float64, k int) {
		p.Dense.Column(dst, g.support[k])
		linalg.Scale(math.Sqrt(variance[g.support[k]]), dst)
	}
	g.factor.RowGram(p.Base.Rows(), len(g.support), column)
	g.factor.AddDiagonal(noise)
	g.factor.Factor(noise)
	g.factor.ForwardColumns(len(g.support), column, func(w []float64, k int) { f.DOF[g.support[k]] = linalg.Dot(w, w) })
	for r := range slices.Chunk(g.residual, p.Base.Rows()) {
		g.factor.Solve(r)
	}
	p.A.TransposeProduct(f.X, g.residual)
	for i, j := range p.ColumnOf {
		f.X[i] *= variance[j]
	}
}

// byColumns factors M = DAᵀAD + noise·I, where D² = V. The mean moves by DM⁻¹DAᵀr, and the
// DOF are the diagonal of I − noise·M⁻¹.
func (g *Gaussian) byColumns(variance []float64, noise float64) {
	p, f := g.p, &g.fit
	places, roots, v := g.gramPlaces(), make([]float64, len(g.support)), make([]float64, len(g.support))
	g.factor.Reset(len(g.support))
	for k, j := range g.support {
		roots[k] = math.Sqrt(variance[j])
		for i := range k + 1 {
			g.factor.Add(k, i, roots[k]*roots[i]*g.gram.At(places[k], places[i]))
		}
	}
	g.factor.AddDiagonal(noise)
	g.factor.Factor(noise)
	g.factor.InverseDiagonal(v)
	for k, j := range g.support {
		f.DOF[j] = 1 - noise*v[k]
	}
	p.A.TransposeProduct(f.X, g.residual)
	one := make([]float64, p.Base.Cols())
	for l := range p.Vectors {
		p.A.Gather(one, f.X, l)
		for k, j := range g.support {
			v[k] = roots[k] * one[j]
		}
		g.factor.Solve(v)
		clear(one)
		for k, j := range g.support {
			one[j] = roots[k] * v[k]
		}
		p.A.Scatter(f.X, one, l)
	}
}

// gramPlaces returns the place of each column of the support in the Gram matrix, which it renews if one is missing.
func (g *Gaussian) gramPlaces() []int {
	places := make([]int, len(g.support))
	for k, j := range g.support {
		place, found := slices.BinarySearch(g.gramColumns, j)
		places[k] = place
		if !found {
			g.gramColumns = append(g.gramColumns[:0], g.support...)
			g.gram.ColumnGram(g.p.Dense, g.gramColumns)
			return g.gramPlaces()
		}
	}
	return places
}

// Values returns about the most float64 values that a Problem and its Gaussian hold, for a dense
// matrix of that size.
func Values(rows, cols int) float64 {
	order := float64(min(rows, cols))
	return float64(linalg.Padded(rows))*float64(cols) + order*(order+512)
}
