// Package formula turns a text such as erf(t) into a concave function φ with exact derivatives,
// and finds every local minimum of the scalar problem
//
//	w·φ(u) + ½(u − r)², for u > 0.
//
// The text is parsed (parse.go) into a graph of arithmetic for φ, φ′ and φ″ (term.go, program.go).
// The graph is sampled to refuse a φ that is no penalty (survey.go). The samples cut the axis into
// pieces on which φ″ is monotonic (pieces.go), and each piece holds at most one minimum.
package formula

import (
	"strings"
	"sync"
)

// Function is φ(t) = f(t) − f(0) for a formula f. It is concave, does not fall, and is safe for
// concurrent use.
type Function struct {
	text               string
	value, derivatives program
	// Below floor the derivatives cannot be computed, and those at floor stand for them.
	// Beyond ceiling φ is constant, or ceiling is +Inf.
	floor, ceiling float64
	pieces         []piece
}

// compiled maps a canonical text to its *Function.
var compiled sync.Map

// Compile returns the function of a formula, or says why it is refused. Texts with one canonical
// form give the same pointer, and only the first call costs more than parsing.
func Compile(text string) (*Function, error) {
	g, f, err := parse(text)
	if err != nil {
		return nil, err
	}
	text = strings.ReplaceAll(strings.Join(strings.Fields(text), ""), "**", "^")
	if known, ok := compiled.Load(text); ok {
		return known.(*Function), nil
	}
	phi := &Function{text: text, value: g.program(f.rise, f.rise), derivatives: g.program(f.first, f.second)}
	if max(phi.value.size(), phi.derivatives.size()) > maxRegisters {
		return nil, errTooLarge
	}
	samples, ceiling, err := takeSamples(g, f)
	if err != nil {
		return nil, err
	}
	phi.floor, phi.ceiling = samples[0].t, ceiling
	phi.pieces = phi.cut(samples)
	known, _ := compiled.LoadOrStore(text, phi)
	return known.(*Function), nil
}

// String returns the canonical text: the formula without white space, and with ^ for **.
func (f *Function) String() string { return f.text }

// Value returns φ(t).
func (f *Function) Value(t float64) float64 {
	if t == 0 {
		return 0
	}
	value, _ := f.value.run(min(t, f.ceiling))
	return value
}

// Derivatives returns φ′(t) and φ″(t). At a kink they are those from either side. An infinite
// slope at zero is given as the slope at a t of 1e-100 or less.
func (f *Function) Derivatives(t float64) (first, second float64) {
	if t < f.floor {
		t = f.floor
	} else if t > f.ceiling {
		return 0, 0
	}
	first, second = f.derivatives.run(t)
	if first < 0 { // by rounding, where φ is flat
		first = 0
	}
	return first, second
}
