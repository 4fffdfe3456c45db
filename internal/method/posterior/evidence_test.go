package posterior

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distmv"

	"grouprecover/internal/linalg"
	"grouprecover/internal/synth"
)

func matrixOf(rows, cols int, read linalg.ColumnFunc) *mat.Dense {
	a, column := mat.NewDense(rows, cols, nil), make([]float64, rows)
	for j := range cols {
		read(column, j)
		a.SetCol(j, column)
	}
	return a
}

// logDensity is that of b under a Gaussian whose covariance is c at the scale that suits b best.
func logDensity(b []float64, c mat.Matrix) float64 {
	n, v := len(b), mat.NewVecDense(len(b), b)
	var solved mat.VecDense
	if err := solved.SolveVec(c, v); err != nil {
		panic(err)
	}
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range n {
			scaled.SetSym(i, j, c.At(i, j)*mat.Dot(v, &solved)/float64(n))
		}
	}
	normal, _ := distmv.NewNormal(make([]float64, n), scaled, nil)
	return normal.LogProb(b)
}

// The covariances are written out in the caller's terms, with no W and no K.
func TestEvidenceIsTheDensityOfTheCallersResponse(t *testing.T) {
	const rows, noise = 9, 0.3
	lengths := []float64{1, 2, 30, 1, 0.1, 5, 1, 1, 4}
	for _, m := range []Model{{}, {RowLengths: lengths}, {RowLengths: lengths, NoiseCorrelation: -0.7}, {CommonScale: true, EntryCorrelation: 0.9}, {CommonScale: true, PeakWidth: 1.5}} {
		for _, groups := range []int{2, 5} { // so that both factorisations are used
			drawn := generate(synth.Spec{M: rows, GroupCount: groups, GroupSize: 3, K: 1, Intra: 1, Sigma: 0.1})
			var p Problem
			var g Gaussian
			p.Prepare(drawn.A, drawn.B, Setup{Model: m})
			g.Start(&p)
			cols := 3 * groups
			e := g.step(slices.Repeat([]float64{1}, cols), noise, Learning{Shared: true})

			basis := matrixOf(cols, cols, func(dst []float64, j int) {
				clear(dst)
				dst[j] = 1
				p.Restore(dst, slices.Clone(dst))
			})
			var root, c mat.Dense
			root.Mul(matrixOf(rows, cols, drawn.Dense().Column), basis)
			c.Mul(&root, root.T())
			deviations := slices.Repeat([]float64{1}, rows)
			copy(deviations, m.RowLengths)
			rho, scaled := m.NoiseCorrelation, floats.DivTo(make([]float64, rows), drawn.B[:rows], deviations)
			energy := (1 - rho*rho) * scaled[0] * scaled[0]
			for i := 1; i < rows; i++ {
				fresh := scaled[i] - rho*scaled[i-1]
				energy += fresh * fresh
			}
			c.Apply(func(i, j int, v float64) float64 {
				return v + noise*energy/rows*deviations[i]*deviations[j]*math.Pow(rho, math.Abs(float64(i-j)))/(1-rho*rho)
			}, &c)
			white := mat.NewDiagDense(rows, slices.Repeat([]float64{1}, rows))
			if want := logDensity(drawn.B[:rows], &c) - logDensity(drawn.B[:rows], white); !(math.Abs(e.Evidence-want) < 1e-8) {
				t.Errorf("%+v, %d groups: evidence %g, want %g", m, groups, e.Evidence, want)
			}
		}
	}
}

func TestTheCosineBasisIsNearlyAnAutoregression(t *testing.T) {
	for _, rho := range []float64{0.5, 0.99, -0.9, 1 - 1e-8} {
		k := matrixOf(8, 8, func(dst []float64, f int) { copy(dst, cosine(f, 8, rho)) })
		var c mat.Dense
		c.Mul(k, k.T())
		step := c.At(3, 3) + c.At(4, 4) - 2*math.Copysign(1, rho)*c.At(3, 4)
		if ratio := step / (2 - 2*math.Abs(rho)); !(math.Abs(c.Trace()-8) < 1e-9 && math.Abs(ratio-1) < 0.1) {
			t.Errorf("ρ = %g: trace %g, and a step has %g times the variance that it should", rho, c.Trace(), ratio)
		}
	}
}

func TestTheSamplerVisitsEachSupportAsOftenAsItsPosteriorSays(t *testing.T) {
	const noise, moves = 0.4, 20000
	for _, c := range []struct {
		spec     synth.Spec
		byGroups bool
	}{
		{synth.Spec{GroupCount: 4, GroupSize: 2}, true},
		{synth.Spec{GroupCount: 2, GroupSize: 2}, false},
		{synth.Spec{GroupCount: 2, GroupSize: 2, Complex: true, Vectors: 2}, false},
	} {
		c.spec.M, c.spec.K, c.spec.Intra, c.spec.Sigma = 3, 1, 1, 0.5
		drawn := generate(c.spec)
		var p Problem
		var g Gaussian
		p.Prepare(drawn.A, drawn.B, Setup{})
		g.Start(&p)
		s := newSampler(&p, c.byGroups)
		want, total := map[string]float64{}, 0.0
		for subset := range 1 << len(s.blocks) {
			variance := make([]float64, p.Base.Cols())
			for i, b := range s.blocks {
				floats.AddConst(float64(subset>>i&1), variance[b.lo:b.hi])
			}
			root := matrixOf(p.Rows, len(variance), func(dst []float64, j int) {
				p.Dense.Column(dst, j)
				floats.Scale(variance[j], dst)
			})
			var covariance mat.SymDense
			covariance.SymOuterK(1, root)
			for i := range p.Rows {
				covariance.SetSym(i, i, covariance.At(i, i)+noise)
			}
			normal, _ := distmv.NewNormal(make([]float64, p.Rows), &covariance, nil)
			odds := math.Exp(-p.logChoices(p.SupportOf(variance)))
			for b := range slices.Chunk(p.B, p.Rows) {
				odds *= normal.Prob(b)
			}
			want[fmt.Sprint(SupportColumns(variance))], total = odds, total+odds
		}
		s.variance = make([]float64, p.Base.Cols())
		visits := map[string]float64{}
		for range moves {
			s.move(noise)
			visits[fmt.Sprint(SupportColumns(s.variance))]++
		}
		for support, odds := range want {
			if !(math.Abs(visits[support]/moves-odds/total) < 0.02) {
				t.Errorf("%+v: %s was visited %g of the time, want %g", c.spec, support, visits[support]/moves, odds/total)
			}
		}
	}
}
