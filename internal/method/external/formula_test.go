package external

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/prox/refute"
)

// The ν of a group tells these how to go wrong.
var formulas = map[string]string{
	"mine.py": `import numpy as np
def prox(y, nu):
    if nu == 1: raise ValueError("no good")
    if nu == 2: return np.append(y, 0)
    if nu == 3: return y * np.nan
    if nu == 4: return y * 1j
    if nu == 5: return list(y)
    y *= nu
    return y
def penalty(u): return abs(u).sum()
`,
	"mine.m": `function u = mine(y, nu)
  u = y * nu;
  if nu == 1, error('no good'); end
  if nu == 2, u = [y; 0]; end
  if nu == 3, u = y * NaN; end
  if nu == 4, u = y * 1i; end
  if nu == 5, u = y'; end
end
function p = penalty(u)
  p = sum(abs(u));
end
`,
}

func TestAFormulaIsCalledOnEachGroupAndAFaultNamesItsGroup(t *testing.T) {
	for name, code := range formulas {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			f, err := OpenFormula(t.Context(), write(t, name, code), false, Options{})
			if err != nil || !f.HasProx || !f.HasPenalty {
				t.Fatalf("got %+v and %v", f, err)
			}
			defer func() { _ = f.Close() }()
			ys := [][]float64{{1}, {2, -3, 4}, {5, 6}}
			for nu, want := range map[float64]string{1: "no good", 2: "shape", 3: "NaN", 4: "complex"} {
				_, err := f.Prox(t.Context(), "", ys, []float64{0.5, nu, 0.5})
				if fault, ok := errors.AsType[*refute.CallError](err); !ok || fault.Index != 1 || !strings.Contains(err.Error(), want) {
					t.Errorf("got %#v, want %q at group 1", err, want)
				}
			}
			if us, err := f.Prox(t.Context(), "", ys, []float64{0.5, 5, 10}); !reflect.DeepEqual(us, [][]float64{{0.5}, {2, -3, 4}, {50, 60}}) {
				t.Errorf("got %v and %v", us, err)
			}
			if prices, err := f.Penalty(t.Context(), "", ys); !slices.Equal(prices, []float64{1, 9, 11}) {
				t.Errorf("got the prices %v and %v", prices, err)
			}
		})
	}
}

func TestAFileMayHoldOnlyAPenalty(t *testing.T) {
	for name, code := range map[string]string{"price.py": "def penalty(u): return u @ u", "price.m": "function p = price(u)\n p = u' * u;"} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			f, err := OpenFormula(t.Context(), write(t, name, code), false, Options{})
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = f.Close() }()
			if prices, err := f.Penalty(t.Context(), "", [][]float64{{3, 4}}); f.HasProx || !slices.Equal(prices, []float64{25}) {
				t.Errorf("got %v and %v", prices, err)
			}
		})
	}
}

func TestEachFunctionGetsTheParametersThatItNames(t *testing.T) {
	for name, code := range map[string]string{
		"mine.py": "def prox(y, nu, c=1, a=0): return c * y + a\ndef penalty(u, b=0, c=1): return c * u[0] + b",
		"mine.m":  "function u = mine(y, nu, c = 1, a = 0)\n u = c * y + a;\nend\nfunction p = penalty(u, b = 0, c = 1)\n p = c * u(1) + b;\nend",
	} {
		t.Run(name, func(t *testing.T) {
			need(t, name)
			f, err := OpenFormula(t.Context(), write(t, name, code), false, Options{Given: []string{"a", "c"}})
			if err != nil || len(f.ProxParams) != 2 || len(f.PenaltyParams) != 2 || f.PenaltyParams[0].Name != "b" {
				t.Fatalf("got %+v and %v", f, err)
			}
			defer func() { _ = f.Close() }()
			us, errProx := f.Prox(t.Context(), "a=1;c=3", [][]float64{{2}}, []float64{1})
			prices, errPenalty := f.Penalty(t.Context(), "a=1;c=3", [][]float64{{2}})
			if !reflect.DeepEqual(append(us, prices), [][]float64{{7}, {6}}) {
				t.Errorf("got %v and %v; %v and %v", us, prices, errProx, errPenalty)
			}
		})
	}
}
