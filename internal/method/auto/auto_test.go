package auto

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/synth"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 40) }

// family is a kind of problem: a generated one, changed by edit, with noise at an SNR.
type family struct {
	spec  synth.Spec
	snr   float64 // 0 for no noise
	edit  func(p *synth.Problem)
	setup posterior.Setup
}

func (f family) draw(trial int) *synth.Problem {
	spec, p := f.spec, new(synth.Problem)
	if spec.M == 0 {
		spec.M, spec.GroupCount, spec.GroupSize = 80, 64, 4
	}
	if spec.Intra == 0 {
		spec.Intra = 1
	}
	spec.Seed, spec.Trial = 1, trial
	p.Generate(spec)
	if f.edit != nil {
		f.edit(p)
	}
	clear(p.B)
	p.A.AddProduct(p.B, p.X)
	if f.snr > 0 {
		noise := posterior.Probe(len(p.B), 100+trial)
		floats.AddScaled(p.B, linalg.Norm(p.B)/linalg.Norm(noise)*math.Pow(10, -f.snr/20), noise)
	}
	return p
}

func mapColumns(a *linalg.Dense, change func(j int, column []float64)) {
	column := make([]float64, a.Rows())
	for j := range a.Cols() {
		a.Column(column, j)
		change(j, column)
		a.SetColumn(j, column)
	}
}

func entries(entry func(i, j int) float64) func(*synth.Problem) {
	return func(p *synth.Problem) {
		mapColumns(p.Dense(), func(j int, column []float64) {
			for i := range column {
				column[i] = entry(i, j)
			}
			floats.Scale(1/linalg.Norm(column), column)
		})
	}
}

var (
	blur    = entries(func(i, j int) float64 { return math.Exp(-math.Pow(3.2*float64(i)-float64(j), 2) / 6) })
	cosines = entries(func(i, j int) float64 { return math.Cos(math.Mod(float64(i*i+1)*math.Phi, 1) * float64(j+1) / 3) })
)

func unscaled(p *synth.Problem) {
	logs := posterior.Probe(p.A.Cols(), 7)
	mapColumns(p.Dense(), func(j int, column []float64) { floats.Scale(math.Exp(1.5*logs[j]), column) })
}

func positive(p *synth.Problem) {
	for j, v := range p.X {
		p.X[j] = math.Abs(v)
	}
}

func relativeError(x, truth []float64) float64 {
	return floats.Distance(x, truth, 2) / floats.Norm(truth, 2)
}

func withinThree(estimate, truth float64) bool {
	ratio := max(estimate, 1e-6) / max(truth, 1e-6)
	return 1.0/3 < ratio && ratio < 3
}

func median(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func oracle(p *synth.Problem) []float64 {
	x, in := make([]float64, len(p.X)), make([]bool, len(p.X))
	for j, v := range p.X {
		in[j] = v != 0
	}
	linalg.FitSupport(context.Background(), x, p.A, p.B, in, nil, linalg.Limits{Tolerance: 1e-12, Iterations: 1000})
	return x
}

func learned(p *synth.Problem) []float64 {
	var problem posterior.Problem
	var g posterior.Gaussian
	problem.Prepare(p.A, p.B, posterior.Setup{Model: posterior.Model{CommonScale: true}})
	g.Start(&problem)
	e, _ := g.Learn(problem.FlatVariance(), posterior.InitialNoise, posterior.Learning{Limits: linalg.Limits{Tolerance: 1e-4, Iterations: 80}}, func([]float64) bool { return true })
	return problem.Restore(nil, e.X)
}

func TestEachKindOfProblemAgainstItsBestReference(t *testing.T) {
	nonNegative := posterior.Setup{NonNegative: true}
	for name, c := range map[string]struct {
		family
		reference func(*synth.Problem) []float64
		factor    float64
		reason    Reason
	}{
		"half-empty":       {family{spec: synth.Spec{K: 8, Intra: 0.5}, snr: 60}, oracle, 1.1, ""},
		"wide range":       {family{spec: synth.Spec{K: 14, Signal: "range:1e6"}}, oracle, 1, ""},
		"10 dB":            {family{spec: synth.Spec{K: 4}, snr: 10}, oracle, 1.2, Noise},
		"noisy and full":   {family{spec: synth.Spec{M: 160, GroupCount: 160, GroupSize: 4, K: 30}, snr: 30}, oracle, 1.2, TooFewRows},
		"orthogonal rows":  {family{spec: synth.Spec{K: 3, Kind: synth.DCT}, snr: 12}, oracle, 1.2, Noise},
		"tall":             {family{spec: synth.Spec{M: 150, GroupCount: 15, GroupSize: 4, K: 6}, snr: 10}, oracle, 1.2, Noise},
		"conditioned":      {family{spec: synth.Spec{K: 5, Kind: "conditioned:1000"}, snr: 25}, oracle, 1.25, Coherent},
		"blur":             {family{spec: synth.Spec{M: 30, GroupCount: 24, GroupSize: 4, K: 2}, snr: 40, edit: blur}, learned, 1.25, Coherent},
		"cosines":          {family{spec: synth.Spec{M: 40, GroupCount: 30, GroupSize: 2, K: 3}, snr: 30, edit: cosines}, learned, 1.1, Coherent},
		"decay":            {family{spec: synth.Spec{K: 1, Signal: "decay:1"}, snr: 60}, learned, 0.95, TooFewRows},
		"unscaled":         {family{spec: synth.Spec{K: 6}, snr: 25, edit: unscaled}, learned, 0.95, Noise},
		"complex, vectors": {family{spec: synth.Spec{M: 40, GroupCount: 32, GroupSize: 4, K: 4, Intra: 0.5, Complex: true, Vectors: 3}, snr: 10}, oracle, 1.2, Noise},
		"x ≥ 0":            {family{spec: synth.Spec{K: 18, Intra: 0.75}, edit: positive, setup: nonNegative}, oracle, 1, ""},
		"x ≥ 0, 15 dB":     {family{spec: synth.Spec{K: 9}, snr: 15, edit: positive, setup: nonNegative}, oracle, 1.1, Noise},
	} {
		trials := 3
		if sharedtest.Long() {
			trials = 9
		}
		var ratios []float64
		var s Solver
		estimated, blamed := 0, 0
		for trial := range trials {
			p := c.draw(trial)
			r := s.Recover(t.Context(), p.A, p.B, c.setup, nil)
			e := relativeError(r.X, p.X)
			ratios = append(ratios, max(e, 1e-9)/max(relativeError(c.reference(p), p.X), 1e-9))
			if withinThree(r.EstimatedError, e) {
				estimated++
			}
			if r.Reason == c.reason || r.Reason == Dependent && c.reason == Coherent {
				blamed++
			}
			if r.Status == solver.Converged && !(e < 1) || c.setup.NonNegative && floats.Min(r.X) < 0 {
				t.Errorf("%s: %v with error %g and least value %g", name, r.Status, e, floats.Min(r.X))
			}
		}
		if !(median(ratios) <= c.factor) || estimated < trials-1 || blamed <= trials/2 {
			t.Errorf("%s: errors of %.2g times the reference; %d estimated well, %d for the right reason", name, ratios, estimated, blamed)
		}
	}
}

func TestAGroupWithAnExactCopyIsNotTrusted(t *testing.T) {
	p := family{spec: synth.Spec{K: 1}, edit: func(p *synth.Problem) {
		mapColumns(p.Dense(), func(j int, column []float64) { p.Dense().Column(column, j%128) })
	}}.draw(0)
	if r := new(Solver).Recover(t.Context(), p.A, p.B, posterior.Setup{}, nil); r.Status == solver.Converged || r.Reason != Dependent {
		t.Errorf("%v, with an estimated error of %g from %q", r.Status, r.EstimatedError, r.Reason)
	}
}

// Whichever row b has, some subsample leaves it out, and must not pass for a response of zeros.
func TestAResponseInOneRowKeepsItsEstimate(t *testing.T) {
	a := linalg.NewDense(20, slices.Repeat([]int{1}, 40))
	mapColumns(a, func(j int, column []float64) { column[j/2], column[(j/2+1)%20] = 1, 0.3*float64(j%2) })
	for i := range 20 {
		b := linalg.Vector(nil, 20)
		b[i] = 1
		if r := new(Solver).Recover(t.Context(), a, b, posterior.Setup{}, nil); !(r.EstimatedError > 0) {
			t.Errorf("row %d: an estimated error of %g", i, r.EstimatedError)
		}
	}
}

func TestProductsAloneMatchTheOracle(t *testing.T) {
	dct := synth.Spec{M: 512, GroupCount: 256, GroupSize: 8, Kind: synth.DCT}
	with := func(k int, intra float64) synth.Spec {
		dct.K, dct.Intra = k, intra
		return dct
	}
	for name, f := range map[string]family{
		"easy":       {spec: with(10, 1)},
		"full":       {spec: with(42, 1), snr: 60},
		"half-empty": {spec: with(40, 0.5)},
		"decay":      {spec: synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 1, Kind: synth.DCT, Signal: "decay:1"}},
		"noisy":      {spec: with(12, 1), snr: 15},
		"x ≥ 0":      {spec: with(20, 0.5), edit: positive, setup: posterior.Setup{NonNegative: true}},
		"complex":    {spec: synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 22, Intra: 0.5, Kind: "fourier", Vectors: 2}},
		"sparse":     {spec: synth.Spec{M: 300, GroupCount: 150, GroupSize: 4, K: 2, Kind: "sparse:4"}, snr: 15},
		"tall":       {spec: synth.Spec{M: 400, GroupCount: 30, GroupSize: 4, K: 10}, snr: 10},
	} {
		p := f.draw(0)
		f.setup.MatrixFree = true
		r := new(Solver).Recover(t.Context(), p.A, p.B, f.setup, nil)
		got, want := relativeError(r.X, p.X), relativeError(oracle(p), p.X)
		if name == "decay" { // which has no support
			want = relativeError(learned(p), p.X) / 1.2
		}
		if r.Status != solver.Converged || !(got <= max(1.2*want, 1e-9)) || !withinThree(r.EstimatedError, got) {
			t.Errorf("%s: %v with error %g, estimated as %g; the reference has %g", name, r.Status, got, r.EstimatedError, want)
		}
		if new(Solver).Recover(t.Context(), p.A, posterior.Probe(len(p.B), 9), f.setup, nil).Status == solver.Converged {
			t.Errorf("%s: noise was recovered", name)
		}
	}
}

func TestAnyProblemGetsAFiniteAnswerThatScalesWithIt(t *testing.T) {
	var s Solver // whose memory must leave no trace
	rapid.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		a := linalg.NewDense(rapid.IntRange(1, 24).Draw(t, "rows"), rapid.SliceOfN(rapid.IntRange(1, 6), 1, 10).Draw(t, "sizes"))
		mapColumns(a, func(j int, column []float64) {
			switch kind := rng.IntN(6); {
			case kind == 1:
				a.Column(column, j/2)
			case kind > 1:
				copy(column, posterior.Probe(len(column), rng.Int()))
			}
		})
		vectors, setup := rapid.IntRange(1, 2).Draw(t, "vectors"), posterior.Setup{NonNegative: rapid.Bool().Draw(t, "x ≥ 0")}
		b := posterior.Probe(a.Rows()*vectors, rng.Int())
		r := s.Recover(context.Background(), linalg.Repeat(a, vectors), b, setup, nil)
		if !(floats.Norm(r.X, 2) < 1e9 && 0 <= r.EstimatedError && r.EstimatedError <= 1) || setup.NonNegative && floats.Min(r.X) < 0 {
			t.Fatalf("got %+v", r)
		}
		floats.Scale(0x1p300, b)
		scaled := new(Solver).Recover(context.Background(), linalg.Repeat(a, vectors), b, setup, nil)
		floats.Scale(0x1p-300, scaled.X)
		if !floats.EqualApprox(scaled.X, r.X, 1e-9) || scaled.Status != r.Status {
			t.Fatalf("got %+v, and after scaling %+v", r, scaled)
		}
	})
}

func TestStopsWhenCancelled(t *testing.T) {
	p := family{spec: synth.Spec{K: 30}}.draw(0)
	ctx, cancel := context.WithCancel(t.Context())
	if r := new(Solver).Recover(ctx, p.A, p.B, posterior.Setup{}, func([]float64) { cancel() }); r.Iterations > 3 || r.Status == solver.Converged {
		t.Errorf("%v after %d iterations", r.Status, r.Iterations)
	}
}
