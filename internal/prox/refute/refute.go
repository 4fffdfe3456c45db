// Package refute looks for a y and a ν at which a formula is not the prox of a price: where some
// point has a lower
//
//	J(u) = price(u, ν) + ½‖u − y‖²
//
// than the formula's. It assumes nothing about the price. A wrong formula nearly always jumps in
// the wrong place, so the search closes in on jumps and tries each side's answer at the other.
package refute

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"grouprecover/internal/linalg"
)

// Batch is a function of a group and its ν, called on many at once. It must not change them.
// If one call fails, the error is a [*CallError].
type Batch[T any] func(groups [][]float64, nus []float64) ([]T, error)

// CallError is the failure of one call in a batch.
type CallError struct {
	Index int
	Err   error
}

func (e *CallError) Error() string { return e.Err.Error() }

// Claim is that a formula is the prox of a price.
type Claim struct {
	Formula Batch[[]float64]
	Price   Batch[float64] // with its weight ν; +Inf outside a constraint
	// Exact, unless nil, is a trusted prox of that price. Its answers are tried too.
	Exact func(y []float64, nu float64) []float64

	penalty Batch[float64] // the price without its weight, if it is the user's
}

// Options bound the search. The same ones give the same result.
type Options struct {
	Seed  uint64
	Calls int       // of the formula, after which it passes
	Nus   []float64 // those to try, or none for ten from 0.001 to 100
	Size  int       // the only number of entries to try, if above 0
}

// LargestSize is the most entries that are tried, unless Options.Size is set.
const LargestSize = 12

// Point is an answer at some y, and its J.
type Point struct {
	U []float64
	J float64
}

// Counterexample is a y and a ν at which a point is better than the formula's.
type Counterexample struct {
	Y               []float64
	Nu              float64
	Formula, Better Point
}

// Result is the end of a search.
type Result struct {
	Counterexample *Counterexample // nil if the formula passed
	Calls, Points  int             // of the formula, and those compared with its answers
	Caveat         Caveat
	// Passed has each ν at which nothing was found, in ascending order. After a counterexample or a
	// Fault, each has had its share of Options.Calls in a search of its own.
	Passed    []float64
	Tolerance float64 // the part of |J| + ½‖y‖² by which a point had to be better
	Single    bool    // the claim's numbers are float32, so that Tolerance is wider
}

// Fault is an input on which the formula, or the price, gave no usable answer.
type Fault struct {
	InPrice bool
	At      []float64
	Nu      float64
	Err     error
}

func (f *Fault) Error() string { return fmt.Sprintf("at %v and ν = %g: %v", f.At, f.Nu, f.Err) }

// Check searches for a counterexample, and makes the one that it finds short. Its error is a
// [*Fault], ErrAlwaysInfinite, ErrMembership, ctx's, or one of the claim's own.
func Check(ctx context.Context, claim Claim, o Options) (Result, error) {
	s := &searcher{
		Claim: claim, ctx: ctx, rng: rand.New(rand.NewPCG(o.Seed, 0)), traits: traits{precision: double},
		scales: map[float64]float64{}, feasible: map[int][]float64{},
	}
	all := region{nus: usualNus, least: 1, most: LargestSize}
	if len(o.Nus) > 0 {
		all.nus = o.Nus
	}
	if o.Size > 0 {
		all.least, all.most = o.Size, o.Size
	}
	s.answer(plainProbes(all))
	s.survey(all)
	found := s.search(all, o.Calls)
	if found == nil { // last, since 0/0 there is the least of a formula's faults
		found = worst(s.judge(s.answer([]probe{{y: make([]float64, all.most), nu: all.nus[0]}})))
	}
	if s.err == nil && len(s.feasible) == 0 {
		s.err = ErrAlwaysInfinite
	}
	r := Result{Passed: slices.Compact(slices.Sorted(slices.Values(all.nus))), Tolerance: s.tolerance, Single: s.precision == single}
	fault, isFault := errors.AsType[*Fault](s.err)
	switch {
	case isFault && !fault.InPrice && !linalg.IsZero(fault.At):
		r.Passed = s.passing(r.Passed, all, o.Calls, func(nu float64) bool { return nu == fault.Nu })
		return r, cmp.Or(s.err, error(fault))
	case s.err != nil:
		return Result{}, s.err
	case found != nil:
		r.Counterexample = s.simplify(found, all)
		r.Caveat = s.caveat(r.Counterexample)
		r.Passed = s.passing(r.Passed, all, o.Calls, func(nu float64) bool { return s.recurs(found, nu) || s.recurs(r.Counterexample, nu) })
	}
	r.Calls, r.Points = s.calls, s.points
	return r, s.err
}

// passing returns those of nus, but for some that are known to be wrong, at which a search finds
// neither a counterexample nor a Fault. It clears any Fault.
func (s *searcher) passing(nus []float64, r region, calls int, isWrong func(nu float64) bool) (passed []float64) {
	clearFault := func() {
		if _, isFault := errors.AsType[*Fault](s.err); isFault {
			s.err = nil
		}
	}
	for _, nu := range nus {
		clearFault()
		if !isWrong(nu) && s.search(region{[]float64{nu}, r.least, r.most}, max(1, calls/len(nus))) == nil && s.err == nil {
			passed = append(passed, nu)
		}
	}
	clearFault()
	return passed
}

// recurs reports whether a counterexample is one at another ν too, as it is or scaled as the
// threshold of a power q would be, by ν^(1/(2−q)).
func (s *searcher) recurs(c *Counterexample, nu float64) bool {
	var probes []probe
	for _, exponent := range []float64{0, 1.0 / 2, 2.0 / 3, 3.0 / 4, 1} {
		scaled := func(_ int, v float64) float64 { return v * math.Pow(nu/c.Nu, exponent) }
		probes = append(probes, probe{y: mapped(c.Y, scaled), nu: nu, hints: [][]float64{mapped(c.Better.U, scaled)}})
	}
	return nu == c.Nu || len(s.judge(s.answer(probes))) > 0
}

// plainProbes has 1, −2, 3, … at each size, so that a formula that fails on most inputs is
// reported with a simple one.
func plainProbes(r region) (probes []probe) {
	for size := r.least; size <= r.most; size++ {
		y := mapped(make([]float64, size), func(j int, _ float64) float64 { return float64((j + 1) * (1 - j%2*2)) })
		probes = append(probes, probe{y: y, nu: r.nus[0]})
	}
	return probes
}

// searcher makes the calls. After the first error it makes no more, and its methods return nothing.
type searcher struct {
	Claim
	traits
	feasible      map[int][]float64 // a point of each size whose price is finite
	ctx           context.Context
	rng           *rand.Rand
	scales        map[float64]float64 // see scale
	calls, points int
	err           error
}

// probe is an input, the formula's answer, and points that are worth trying against it.
type probe struct {
	y, u  []float64
	nu    float64
	hints [][]float64
}

// answer fills in the formula's answers.
func (s *searcher) answer(probes []probe) []probe {
	ys, nus := make([][]float64, len(probes)), make([]float64, len(probes))
	for i, p := range probes {
		ys[i], nus[i] = p.y, p.nu
	}
	us := call(s, s.Formula, false, ys, nus, func(y, u []float64) error {
		if len(u) != len(y) {
			return fmt.Errorf("it returned %d entries for %d", len(u), len(y))
		}
		if slices.ContainsFunc(u, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
			return fmt.Errorf("it returned %v", u)
		}
		return nil
	})
	s.calls += len(us)
	for i, u := range us {
		probes[i].u = u
	}
	return probes[:len(us)]
}

func (s *searcher) prices(us [][]float64, nus []float64) []float64 {
	return call(s, s.Price, true, us, nus, checkPrice)
}

func checkPrice(_ []float64, price float64) error {
	if !(price > math.Inf(-1)) {
		return fmt.Errorf("it returned %v", price)
	}
	return nil
}

func call[T any](s *searcher, f Batch[T], isPrice bool, groups [][]float64, nus []float64, check func([]float64, T) error) []T {
	if s.err = cmp.Or(s.err, s.ctx.Err()); s.err != nil || len(groups) == 0 {
		return nil
	}
	answers, err := f(groups, nus)
	for i := 0; err == nil && i < len(answers); i++ {
		if cause := check(groups[i], answers[i]); cause != nil {
			err = &CallError{i, cause}
		}
	}
	if failed, ok := errors.AsType[*CallError](err); ok {
		err = &Fault{isPrice, groups[failed.Index], nus[failed.Index], failed.Err}
	}
	if s.err = err; err != nil {
		return nil
	}
	return answers
}
