package auto

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/synth"
)

// sumOfOthers makes the last column of each group of four the sum of the first three.
func sumOfOthers(p *synth.Problem) {
	other := make([]float64, p.Dense().Rows())
	mapColumns(p.Dense(), func(j int, column []float64) {
		if j%4 == 3 {
			clear(column)
			for i := j - 3; i < j; i++ {
				p.Dense().Column(other, i)
				floats.AddScaled(column, 1/math.Sqrt(3), other)
			}
		}
	})
}

// twoPeaks puts a smooth x behind a blur.
func twoPeaks(p *synth.Problem) {
	entries(func(i, j int) float64 { return math.Exp(-math.Pow(2.5*float64(i)-float64(j), 2) / 18) })(p)
	for j := range p.X {
		p.X[j] = math.Exp(-math.Pow(float64(j)-14.3, 2)/12) + math.Exp(-math.Pow(float64(j)-41.6, 2)/12)
	}
}

// otherUnits multiplies the first rows, with their noise, by a million.
func otherUnits(p *synth.Problem) {
	mapColumns(p.Dense(), func(_ int, column []float64) { floats.Scale(1e6, column[:8]) })
	for b := range slices.Chunk(p.B, p.Dense().Rows()) {
		floats.Scale(1e6, b[:8])
	}
}

// drift returns an autoregression with a correlation of 0.95.
func drift(n, seed int) []float64 {
	v := posterior.Probe(n, seed)
	for i := 1; i < n; i++ {
		v[i] = 0.95*v[i-1] + math.Sqrt(1-0.95*0.95)*v[i]
	}
	return v
}

func addDrift(p *synth.Problem) {
	noise := drift(len(p.B), len(p.B)+p.Active[0])
	floats.AddScaled(p.B, 0.5*linalg.Norm(p.B)/linalg.Norm(noise), noise)
}

var waves = entries(func(i, j int) float64 {
	return math.Cos(math.Pi * (2*float64(i) + math.Mod(float64(i*i)*math.Phi, 2)) * float64(j) / 120)
})

// Each bound is well under the error of a fit that ignores what is amiss.
func TestEachModelIsFoundAndItsErrorKnown(t *testing.T) {
	small := synth.Spec{M: 32, GroupCount: 20, GroupSize: 4, K: 2}
	flat := synth.Spec{M: 32, GroupCount: 16, GroupSize: 8, K: 6, Signal: "ones"}
	pair := flat
	pair.Complex, pair.Vectors, pair.M = true, 2, 20
	peaks := synth.Spec{M: 24, GroupCount: 60, GroupSize: 1, K: 1}
	for name, c := range map[string]struct {
		family
		after  func(*synth.Problem)
		most   float64
		reason Reason // any, if it is empty
	}{
		"dependent":           {family{spec: small, snr: 40, edit: sumOfOthers}, nil, 0.75, Dependent},
		"dependent, products": {family{spec: small, snr: 40, edit: sumOfOthers, setup: posterior.Setup{MatrixFree: true}}, nil, 0.75, Dependent},
		"two units":           {family{spec: small, snr: 30}, otherUnits, 0.04, UnequalRows},
		"two units, products": {family{spec: small, snr: 30, setup: posterior.Setup{MatrixFree: true}}, otherUnits, 0.04, UnequalRows},
		"drift":               {family{spec: synth.Spec{M: 60, GroupCount: 30, GroupSize: 4, K: 2}, edit: waves}, addDrift, 0.2, ""},
		"flat groups":         {family{spec: flat, snr: 50}, nil, 0.01, ""},
		"flat, complex":       {family{spec: pair, snr: 50}, nil, 0.01, ""},
		"flat, x ≥ 0":         {family{spec: flat, snr: 50, setup: posterior.Setup{NonNegative: true}}, nil, 0.01, ""},
		"peaks":               {family{spec: peaks, snr: 40, edit: twoPeaks}, nil, 0.15, ""},
		"peaks, x ≥ 0":        {family{spec: peaks, snr: 40, edit: twoPeaks, setup: posterior.Setup{NonNegative: true}}, nil, 0.15, ""},
	} {
		trials := 1
		if sharedtest.Long() {
			trials = 5
		}
		var errors, ratios []float64
		for trial := range trials {
			p := c.draw(trial)
			if c.after != nil {
				c.after(p)
			}
			r := new(Solver).Recover(t.Context(), p.A, p.B, c.setup, nil)
			e := relativeError(r.X, p.X)
			if peaks := r.Model.PeakWidth > 0; peaks != strings.HasPrefix(name, "peaks") || peaks && r.PlainDistance < e {
				t.Errorf("%s: under %+v, at %g from the plain answer", name, r.Model, r.PlainDistance)
			}
			errors, ratios = append(errors, e), append(ratios, r.EstimatedError/e)
			if c.reason != "" && r.Reason != c.reason || e > 0.2 && r.Reason == "" || c.setup.NonNegative && floats.Min(r.X) < 0 {
				t.Errorf("%s: error %g from %q, and least value %g", name, e, r.Reason, floats.Min(r.X))
			}
		}
		if !(median(errors) < c.most && median(ratios) > 1.0/3) {
			t.Errorf("%s: errors of %.2g, estimated as %.2g times that", name, errors, ratios)
		}
	}
}

func TestNoModelFindsASignalInNoise(t *testing.T) {
	trials := 1
	if sharedtest.Long() {
		trials = 10
	}
	for name, edit := range map[string]func(*synth.Problem){"waves": waves, "blur": twoPeaks, "dependent": sumOfOthers} {
		for trial := range trials {
			p := family{spec: synth.Spec{M: 24, GroupCount: 15, GroupSize: 4, K: 1}, edit: edit}.draw(trial)
			noises := [][]float64{posterior.Probe(24, 50+trial)}
			if name != "blur" { // behind which a smooth x would give just such a drift
				noises = append(noises, drift(24, 50+trial))
			}
			for _, b := range noises {
				if r := new(Solver).Recover(t.Context(), p.A, b, posterior.Setup{}, nil); r.Status == solver.Converged {
					t.Errorf("%s, trial %d: converged, with an estimated error of %g from %q", name, trial, r.EstimatedError, r.Reason)
				}
			}
		}
	}
}

func TestTheMedianStaysWithAMajorityAndSplitsATie(t *testing.T) {
	corners := func(weights ...float64) (draws []draw) {
		for i, weight := range weights {
			x := make([]float64, len(weights))
			x[i] = 1
			draws = append(draws, draw{x, 1e-3, weight})
		}
		return draws
	}
	if x, e := geometricMedian(corners(0.7, 0.2, 0.1)); x[0] < 0.99 || math.Abs(e-math.Sqrt(0.3)) > 0.01 {
		t.Errorf("a majority gives %v ± %g", x, e)
	}
	if x, e := geometricMedian(corners(0.5, 0.5)); math.Abs(x[0]-0.5) > 1e-9 || math.Abs(e-math.Sqrt(0.5)) > 0.01 {
		t.Errorf("a tie gives %v ± %g", x, e)
	}
}
