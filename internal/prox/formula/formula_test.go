package formula

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Each fault must be reported at a t where the formula has it.
func TestWhatIsNoPenaltyIsRefusedAtItsFault(t *testing.T) {
	place := regexp.MustCompile(`at t = ([0-9.e+-]*[0-9])`)
	for _, c := range []struct {
		text, fault string
		from, to    float64
	}{
		{"-t", "falls", 0, 1e9},
		{"t-t^2/100", "falls", 50, 1e9},
		{"t-1e-30*t^2", "falls", 5e29, 1e99},
		{"t/(1+t^2)", "falls", 1, 2},
		{"min(t,9-t)", "falls", 4.5, 1e9},
		{"t^2", "not concave", 0, 1e9},
		{"log(1+t^2)", "not concave", 0, 1},
		{"t^2/(1+t^2)", "not concave", 0, 0.578},
		{"log(1+t^1.01)", "not concave", 0, 0.011},
		{"sqrt(t^2+1e-20)", "not concave", 0, 1e-3},
		{"-min(-t,3-2*t)", "not concave", 2.97, 3.03},
		{"sqrt(t)-1e-5*min(0,3.3-t)", "not concave", 3.29, 3.31},
		{"t+1e-9*exp(-(1e6*(t-1.2345))^2)", "not concave", 1.2344, 1.2346},
		{"log(1+t)+1e-9*tanh(1e6*(t-77))", "not concave", 76.9, 77},
		{"min(t,1,1+sqrt(50-t))", "not finite", 50, 52},
		{"log(t)", "not finite", 0, 0},
		{"t*log(1+1/t)", "not finite", 0, 0},
		{"1+t-sqrt(1+t^2)", "digits", 100, 1e9},
	} {
		_, err := Compile(c.text)
		if err == nil || !strings.Contains(err.Error(), c.fault) || !strings.Contains(err.Error(), "--prox") {
			t.Errorf("%s: %v", c.text, err)
		} else if at, _ := strconv.ParseFloat(place.FindStringSubmatch(err.Error())[1], 64); at < c.from || at > c.to {
			t.Errorf("%s: %v", c.text, err)
		}
	}
}

func TestBadTextIsRefusedAtItsPlace(t *testing.T) {
	for text, want := range map[string]string{
		" ": "empty", "3": "rises by 0", "1e60*t": "rises by 1e+60",
		"log(1+*t)": "log(1+▸*t)", "log(1+t": "log(1+t▸", "t)": "t▸)", "1+sin(t)": "1+▸sin(t)", "t*x": "t*▸x",
		"t//2": "t▸//2", "t/*2*/": "t▸/*", "t%2": "t▸%2", "t−1": "t▸−1", `"t"`: `▸\"t`, "t;t": "t▸;t", "t.x": "unknown",
		"t and t": "t ▸and", "true": "▸true", "nil": "▸nil", "now()": "▸now()", "exp(t,1)": "one argument", "min(t)": "two arguments",
		"exp+t": "one argument", "t(1)": "▸t(1)", "(exp)(t)(t)": "at character", "map(t,t)": "at character",
		strings.Repeat("t+", 250) + "t":                              "limit is 500",
		strings.Repeat("(", 21) + "t" + strings.Repeat(")", 21):      "more than 20 deep",
		strings.Repeat("erf(1+", 20) + "t" + strings.Repeat(")", 20): "more than 512 operations",
	} {
		if _, err := Compile(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestPrecedenceAndDerivatives(t *testing.T) {
	const x = 0.7
	e, root := math.Exp(-x*x), math.Sqrt(x)
	for text, want := range map[string][3]float64{
		"erf(t)":             {math.Erf(x), 2 / math.SqrtPi * e, -4 * x / math.SqrtPi * e},
		"-2^-t":              {1 - math.Exp2(-x), math.Ln2 * math.Exp2(-x), -math.Ln2 * math.Ln2 * math.Exp2(-x)},
		"3*t**2^-1/6+.5":     {root / 2, 1 / (4 * root), -1 / (8 * root * x)},
		"log1p(t)-expm1(-t)": {math.Log1p(x) - math.Expm1(-x), 1/(1+x) + math.Exp(-x), -1/((1+x)*(1+x)) - math.Exp(-x)},
	} {
		f, err := Compile(text)
		if err != nil {
			t.Fatal(err)
		}
		first, second := f.Derivatives(x)
		for i, got := range []float64{f.Value(x), first, second} {
			if !(math.Abs(got-want[i]) < 1e-15) {
				t.Errorf("%s: derivative %d is %v, want %v", text, i, got, want[i])
			}
		}
	}
}

func TestCutsLieAtKinksAndTurningPoints(t *testing.T) {
	for text, want := range map[string][]float64{
		"log(1+t)": nil, "t/(1+t)": nil, "t^0.1": nil, "erf(t)": {math.Sqrt(0.5)}, "atan(t/1e20)": {1e20 / math.Sqrt(3)},
		"min(t,1)": {1, 1},
		// The line lies under the root for a thousandth of t, between two points of the grid.
		"min(sqrt(t),t/6+1.4999999)": {8.99535, 8.99535, 9.00465, 9.00465},
	} {
		f, err := Compile(text)
		if err != nil {
			t.Fatal(err)
		}
		if len(f.pieces) != len(want)+1 {
			t.Errorf("%s has the pieces %v", text, f.pieces)
			continue
		}
		for i, cut := range want {
			if got := f.pieces[i].high; math.Abs(got/cut-1) > 1e-4 {
				t.Errorf("%s is cut at %v, want %v", text, got, cut)
			}
		}
	}
}

func BenchmarkCompile(b *testing.B) {
	for b.Loop() {
		compiled.Clear()
		if _, err := Compile("erf(t)"); err != nil {
			b.Fatal(err)
		}
	}
}
