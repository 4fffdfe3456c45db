// Package prox holds the proximal operators of the group penalties ‖u‖_p^q, for p = 1
// or 2 and 0 ≤ q ≤ 1. For one group y, prox(y) is the set of minimisers of
//
//	J(u) = ν‖u‖_p^q + ½‖u − y‖².
//
// Lemmas and theorems are those of Lin, Chen, Feng and Liu, arXiv:2409.14156.
package prox

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

const (
	half      = 1.0 / 2
	twoThirds = 2.0 / 3
)

// Penalty is ‖u‖_P^Q on one group, with 0⁰ = 0.
type Penalty struct {
	P int
	Q float64
	// Hu selects the inexact formula of Hu et al. (2017) in place of the prox.
	// It needs P = 1, and Q = 1/2 or 2/3.
	Hu bool
}

// Parse reads P:Q or hu:Q, where Q is a decimal or a fraction.
func Parse(text string) (Penalty, error) {
	norm, exponent, found := strings.Cut(text, ":")
	if !found {
		return Penalty{}, fmt.Errorf("penalty %q is not of the form P:Q, such as 1:1/2", text)
	}
	q, err := ParseFraction(exponent)
	if err != nil || !(0 <= q && q <= 1) {
		return Penalty{}, fmt.Errorf("penalty %q: q must be a number or a fraction in [0, 1]", text)
	}
	q = math.Abs(q) // −0 is 0
	switch strings.ToLower(strings.TrimSpace(norm)) {
	case "1":
		return Penalty{P: 1, Q: q}, nil
	case "2":
		return Penalty{P: 2, Q: q}, nil
	case "hu":
		if q != half && q != twoThirds {
			return Penalty{}, fmt.Errorf("penalty %q: Hu's formula exists only as hu:1/2 and hu:2/3", text)
		}
		return Penalty{P: 1, Q: q, Hu: true}, nil
	}
	return Penalty{}, fmt.Errorf("penalty %q: p must be 1 or 2", text)
}

// ParseFraction reads a decimal, or a quotient of two such as 2/3.
func ParseFraction(text string) (float64, error) {
	top, bottom, isFraction := strings.Cut(text, "/")
	value, err := strconv.ParseFloat(strings.TrimSpace(top), 64)
	if err != nil || !isFraction {
		return value, err
	}
	divisor, err := strconv.ParseFloat(strings.TrimSpace(bottom), 64)
	return value / divisor, err
}

// String gives the one spelling of the penalty, which Parse reads back exactly.
func (p Penalty) String() string {
	if p.Hu {
		return "hu:" + p.Exponent()
	}
	return strconv.Itoa(p.P) + ":" + p.Exponent()
}

// Exponent spells q: as a fraction where a denominator from 2 to 9 gives it exactly.
func (p Penalty) Exponent() string {
	for bottom := 2.0; bottom < 10 && 0 < p.Q && p.Q < 1; bottom++ {
		if top := math.Round(p.Q * bottom); top/bottom == p.Q {
			return fmt.Sprintf("%g/%g", top, bottom)
		}
	}
	return strconv.FormatFloat(p.Q, 'g', -1, 64)
}

// Norm returns ‖u‖_p.
func (p Penalty) Norm(u []float64) float64 { return floats.Norm(u, float64(p.P)) }

// Value returns ‖u‖_p^q.
func (p Penalty) Value(u []float64) float64 {
	norm := p.Norm(u)
	if norm == 0 {
		return 0
	}
	return math.Pow(norm, p.Q)
}

// Objective returns J(u) = ν‖u‖_p^q + ½‖u − y‖².
func (p Penalty) Objective(u, y []float64, nu float64) float64 {
	squares := 0.0
	for i := range u {
		squares += (u[i] - y[i]) * (u[i] - y[i])
	}
	return nu*p.Value(u) + squares/2
}
