package correction

import (
	"math"
	"testing"
)

func TestExamplesGiveThePublishedObjectives(t *testing.T) {
	for name, c := range map[string]struct {
		Example
		wrong, exact, tolerance float64
	}{
		"shift":           {Shift(), 1.3298, 1.3160513, 1e-6},
		"largest support": {LargestSupport(), 2.684223, 2.683046, 1e-6},
		"Hu, q = 1/2":     {Hu()[0], 1.4047, 1.2598, 1e-4},
		"Hu, q = 2/3":     {Hu()[1], 1.37, 1.3515, 1e-4},
	} {
		if math.Abs(c.Wrong.Objective-c.wrong) > c.tolerance || math.Abs(c.Exact.Objective-c.exact) > c.tolerance {
			t.Errorf("%s: J = %g against %g, want %g against %g", name, c.Wrong.Objective, c.Exact.Objective, c.wrong, c.exact)
		}
	}
}

func TestPrintedSignSolvesForMinusB(t *testing.T) {
	const minimiser = SignB - SignLambda
	if printed, mended := Sign(); math.Abs(printed+minimiser) > 1e-9 || math.Abs(mended-minimiser) > 1e-9 {
		t.Errorf("got %g as printed and %g mended, want ∓%g", printed, mended, minimiser)
	}
}
