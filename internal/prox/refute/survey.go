package refute

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A user's penalty can be no price at all.
var (
	ErrAlwaysInfinite = errors.New("the penalty is inf at every point that was tried, even the formula's answers, so nothing can be compared")
	ErrMembership     = errors.New("the penalty seems to be true inside a set and false outside it; return 0 inside and inf outside")
)

// precision has the margins that suit the rounding of a claim's numbers.
type precision struct {
	tolerance float64 // the part of |J| + ½‖y‖² by which a point must be better
	dust      float64 // the part of ‖y‖ below which an entry of an answer may be a zero seen through rounding
}

var double, single = precision{1e-9, 1e-12}, precision{1e-5, 1e-6}

// traits are what a survey shows of a claim.
type traits struct {
	precision
	constrained bool // some price is +Inf
	zeroOrOne   bool // so is every penalty, and 0 not only at u = 0
}

// surveyed is the number of groups in a survey.
const surveyed = 96

// survey calls the formula and its penalty on groups of many scales, to learn how to judge them.
func (s *searcher) survey(r region) {
	rng, probes := rand.New(rand.NewPCG(0, 0)), make([]probe, surveyed)
	for i := range probes {
		scale := math.Pow(10, 4*rng.Float64()-2)
		y := mapped(make([]float64, r.least+i%(r.most-r.least+1)), func(int, float64) float64 { return rounded(scale*rng.NormFloat64(), 4) })
		probes[i] = probe{y: y, nu: r.nus[0]}
	}
	var ys, us [][]float64
	for _, p := range s.answer(probes) {
		ys, us = append(ys, p.y), append(us, p.u)
	}
	if isSingle(slices.Concat(us...)) {
		s.precision = single
	}
	if s.penalty == nil {
		return
	}
	prices := call(s, s.penalty, true, slices.Concat(ys, us), slices.Repeat(r.nus[:1], 2*len(ys)), checkPrice)
	if s.err != nil {
		return
	}
	if isSingle(prices) {
		s.precision = single
	}
	s.constrained = slices.Contains(prices, math.Inf(1))
	s.zeroOrOne = slices.Contains(prices[:surveyed], 0) && slices.Contains(prices, 1) &&
		!slices.ContainsFunc(prices, func(price float64) bool { return price != 0 && price != 1 })
	if s.zeroOrOne && floats.Sum(prices[surveyed:]) > floats.Sum(prices[:surveyed]) { // a prox never raises the price
		s.err = ErrMembership
	}
}

// isSingle reports whether values were rounded to float32: all fit in one, and some fill it, as
// a count would not. The type that the user's code returned would not show float(np.float32(x)).
func isSingle(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return float64(float32(v)) != v }) &&
		slices.ContainsFunc(values, func(v float64) bool { return math.Float32bits(float32(v))&0xf != 0 })
}

// Caveat is a reason why a counterexample may be no fault of the formula.
type Caveat int

// The caveats.
const (
	NoCaveat      Caveat = iota
	ZeroOrOne            // the penalty may be a constraint that is written as 0 and 1
	Infeasible           // the formula's point is outside the constraint, perhaps only by rounding
	EdgeTolerance        // the better point is just past the formula's, where the constraint ends
	Rounding             // the gain is within what float32 in some part of the claim would explain
)

// edgeWidth is the widest tolerance that is suspected of a constraint, where the answer's norm is up to 1.
const edgeWidth = 0.02

func (s *searcher) caveat(c *Counterexample) Caveat {
	switch {
	case s.zeroOrOne:
		return ZeroOrOne
	case math.IsInf(c.Formula.J, 1):
		return Infeasible
	}
	gap, width := floats.Distance(c.Formula.U, c.Better.U, 2), edgeWidth*max(1, floats.Norm(c.Formula.U, 2))
	if s.constrained && gap < width/2 {
		if beyond := s.prices([][]float64{between(c.Formula.U, c.Better.U, width/gap)}, []float64{c.Nu}); slices.Contains(beyond, math.Inf(1)) {
			return EdgeTolerance
		}
	}
	if s.penalty != nil && c.gain() < single.dust {
		return Rounding
	}
	return NoCaveat
}
