package tuned

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

func generate(spec synth.Spec) *synth.Problem {
	p := new(synth.Problem)
	p.Generate(spec)
	return p
}

func start(t *testing.T, p *synth.Problem) *Solver {
	s, problem := new(Solver), new(posterior.Problem)
	problem.Prepare(p.A, p.B, posterior.Setup{})
	s.Start(&posterior.Monitor{Context: t.Context(), Problem: problem})
	return s
}

func TestWhiteningMakesTheRowsOrthonormalAndKeepsTheSolutions(t *testing.T) {
	p := generate(synth.Spec{M: 21, GroupCount: 50, GroupSize: 3, K: 5, Intra: 1})
	s := start(t, p)
	s.white.prepare(s.p)
	dense, column := mat.NewDense(21, 150, nil), make([]float64, 21)
	for j := range 150 {
		s.white.base.Column(column, j)
		dense.SetCol(j, column)
	}
	var svd mat.SVD
	svd.Factorize(dense, mat.SVDNone)
	residual := make([]float64, 21)
	linalg.Residual(residual, s.white.a, floats.DivTo(p.X, p.X, s.p.Units), s.white.b)
	if values := svd.Values(nil); values[0] > 1 || values[20] < 0.99 || linalg.Norm(residual) > 1e-12 {
		t.Errorf("singular values %v, residual %g", values, linalg.Norm(residual))
	}
}

func TestFindsGroupsFarSmallerThanTheRest(t *testing.T) {
	for _, norm := range []int{1, 2} {
		p := generate(synth.Spec{M: 128, GroupCount: 64, GroupSize: 8, K: 10, Intra: 1})
		for _, g := range p.Active[2:] {
			floats.Scale(1e-5, p.A.Part(p.X, g))
		}
		clear(p.B)
		p.A.AddProduct(p.B, p.X)
		s := start(t, p)
		fit := s.Search(prox.Power{P: norm, Q: 0.5})
		if e := floats.Distance(s.p.Restore(nil, fit.X), p.X, 2) / linalg.Norm(p.X); !fit.Significant || !(e < 1e-12) {
			t.Errorf("p = %d: significant %v, with error %g", norm, fit.Significant, e)
		}
	}
}

// Least squares is the limit of the Gaussian posterior as the noise falls.
func TestAFitHasTheEvidenceOfTheGaussianOnItsSupport(t *testing.T) {
	for _, spec := range []synth.Spec{{}, {Vectors: 3}, {Complex: true}} {
		spec.M, spec.GroupCount, spec.GroupSize, spec.K, spec.Intra, spec.Sigma = 60, 40, 4, 4, 1, 1e-3
		s := start(t, generate(spec))
		fit := s.Search(prox.Power{P: 2, Q: 0.5})
		var g posterior.Gaussian
		g.Start(s.p)
		how := posterior.Learning{Limits: linalg.Limits{Iterations: 5}, Shared: true}
		if e, _ := g.Learn(fit.Prior, fit.Noise, how, func([]float64) bool { return true }); !(math.Abs(e.Evidence-fit.Evidence) < 0.01) {
			t.Errorf("%+v: the fit has %g, and the Gaussian %g", spec, fit.Evidence, e.Evidence)
		}
	}
}
