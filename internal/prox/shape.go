package prox

import (
	"fmt"
	"math"
)

// shape is a price of a group's norm t. With the units that it takes from λ, the price is
//
//	slope·unit·φ(t/unit),
//
// where φ(0) = 0, and φ is concave and does not fall. The prox of either norm follows from the
// scalar problem of minimising w·φ(u) + ½(u − r)² over u ≥ 0.
type shape interface {
	units(lambda float64) (unit, slope float64)
	// value returns φ(u), and derivatives returns φ′ and φ″. At a kink they are those from one side.
	value(u float64) float64
	derivatives(u float64) (first, second float64)
	// concavity returns the greatest −φ″ from u on: vast or +Inf if a kink lies there.
	concavity(u float64) float64
	// appendMinima appends the local minima above zero of the scalar problem, in rising order,
	// for r > 0 and w > 0.
	appendMinima(minima []float64, r, w float64) []float64
}

func appendPositive(minima []float64, u float64) []float64 {
	if u > 0 {
		return append(minima, u)
	}
	return minima
}

// scale is the C of a shape whose price is λ·φ(t/C).
type scale float64

func (c scale) units(lambda float64) (unit, slope float64) { return float64(c), lambda / float64(c) }

// shapeFamily is a shape for every value of its parameter.
type shapeFamily struct {
	name, label string
	letter      string  // of the parameter
	usual       float64 // the value to try first
	above, upTo float64 // its range
	with        func(c float64) shape
	formula     string // of a user's shape
}

// withScale returns the family of a shape whose parameter is a scale. Within its range, λ/C and
// t/C neither overflow nor underflow for any data.
func withScale(name string, with func(c scale) shape) *shapeFamily {
	return &shapeFamily{
		name: name, label: name, letter: "C", usual: 1, above: 1e-50, upTo: 1e50,
		with: func(c float64) shape { return with(scale(c)) },
	}
}

func (f *shapeFamily) of(p int, c float64) (Penalty, error) {
	if !(f.above < c && c <= f.upTo) {
		return nil, fmt.Errorf("%s must be a finite number above %g and at most %g; %g is usual", f.letter, f.above, f.upTo, f.usual)
	}
	return shaped{p, f, c, f.with(c), 1}, nil
}

// shaped is a shape of the norm ‖x‖_p.
type shaped struct {
	p      int
	family *shapeFamily
	c      float64
	shape  shape
	rows   float64 // see OverRows
}

// OverRows returns n·P(x; λ/n), the penalty that goes with a loss summed over n rows where P was
// published for their mean. It differs from P only for MCP and SCAD, which are not linear in λ.
func OverRows(p Penalty, n float64) Penalty {
	if s, ok := p.(shaped); ok && s.family.isFolded() {
		s.rows = n
		return s
	}
	return p
}

// WithParameter returns the member of a shape's family that has this C or γ.
func WithParameter(p Penalty, c float64) (Penalty, error) {
	s, ok := p.(shaped)
	if !ok {
		return nil, fmt.Errorf("%s is no shape", p)
	}
	return s.family.of(s.p, c)
}

// LinearInLambda reports whether P_λ is λ·P₁, as it is for all but MCP and SCAD.
func LinearInLambda(p Penalty) bool {
	s, ok := p.(shaped)
	return !ok || !s.family.isFolded()
}

func (s shaped) units(lambda float64) (unit, slope float64) {
	unit, slope = s.shape.units(lambda)
	return unit / s.rows, slope
}

// isBare reports whether the norm goes without saying: MCP and SCAD were published for ℓ2.
func (s shaped) isBare() bool { return s.p == 2 && s.family.isFolded() }

func (s shaped) String() string { return s.familyName() + ":" + decimal(s.c) }

func (s shaped) familyName() string {
	if s.isBare() {
		return s.family.name
	}
	return fmt.Sprintf("%d:%s", s.p, s.family.name)
}

func (s shaped) Label() Label {
	label := s.familyLabel()
	label.Text += " " + s.family.letter + " = " + decimal(s.c)
	return label
}

func (s shaped) familyLabel() Label {
	if s.isBare() {
		return Label{Text: s.family.label}
	}
	return Label{Norm: fmt.Sprint(s.p), Text: s.family.label}
}

func (s shaped) Convex() bool     { return false }
func (s shaped) Relaxed() Penalty { return Power{s.p, 1} }
func (s shaped) Kink() int        { return normKink(s.p) }

func (s shaped) Value(x []float64, lambda float64) float64 {
	unit, slope := s.units(lambda)
	if slope == 0 {
		return 0
	}
	return slope * unit * s.shape.value(min(norm(s.p, x)/unit, math.MaxFloat64))
}

// derivatives returns those of the price at t = ‖x‖_p.
func (s shaped) derivatives(x []float64, lambda float64) (first, second float64) {
	unit, slope := s.units(lambda)
	if slope == 0 {
		return 0, 0
	}
	first, second = s.shape.derivatives(norm(s.p, x) / unit)
	return slope * first, slope / unit * second
}

func (s shaped) Subgradient(dst, x, c []float64, lambda float64) {
	slope, _ := s.derivatives(x, lambda)
	normSubgradient(s.p, dst, x, c, slope)
}

func (s shaped) Hessian(h *Hessian, x []float64, lambda float64) {
	first, second := s.derivatives(x, lambda)
	h.setOfNorm(s.p, x, first, second)
}

func (s shaped) Prox(lambda, step float64) Operator {
	room := 2
	if own, ok := s.shape.(formulaShape); ok {
		room = own.phi.MaxMinima()
	}
	o := &shapeOperator{shaped: s, found: make([]float64, room)}
	o.Set(lambda, step)
	return o
}
