// Package fista is the paper's iteration: accelerated proximal gradient on
//
//	½‖Ax − b‖² + Σ_g P_λ(x_g).
//
// [Solver.Step] is all of the mathematics. Its gradient comes from one of three sources, which differ
// by rounding: plain is two products in float64, screened skips the groups that provably stay zero,
// and mixed does most of that in float32.
package fista

import (
	"errors"
	"math"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// Step does one iteration of Section 4 of the paper, with the sign of Aᵀb mended. After an error,
// which is [ErrDiverged] or the user's prox's own, the run is over.
func (s *Solver) Step() error {
	if s.atFixedPoint {
		return nil
	}
	s.x, s.previous = s.previous, s.x
	groups, residual := s.gradient.descend(s.v, s.y) // v = y − step·Aᵀ(Ay − b)
	if !(residual <= s.limit) {
		return ErrDiverged
	}
	if err := s.shrink(groups); err != nil { // x = prox(v)
		return err
	}
	momentum := s.momentum()
	linalg.Combine(s.y, 1+momentum, s.x, -momentum, s.previous)
	s.setLambda(max(s.lambda*s.settings.Continuation, s.settings.Lambda))
	return nil
}

// source takes the gradient steps of one run.
type source interface {
	// descend sets v = y − step·Aᵀ(Ay − b) in the groups that it lists. Every other group is zero in
	// the last two iterates, and stays so. It also returns ‖Ay − b‖, or a bound on it that is within the limit.
	descend(v, y []float64) (groups []int, residual float64)
}

// ErrDiverged says that the residual has grown a millionfold, or is not a number. That happens
// when the step is too long for the matrix.
var ErrDiverged = errors.New("the iteration diverged")

const divergence = 1e6

// Momentum says how y is extrapolated from the last two iterates.
type Momentum string

// The kinds of momentum.
const (
	Accelerated Momentum = "fista"   // Beck and Teboulle's, as in the paper
	Restarted   Momentum = "restart" // the same, begun anew by O'Donoghue and Candès's gradient test
	None        Momentum = "none"    // y = x
)

// Settings describe a run. Those left zero give the paper's iteration.
type Settings struct {
	// Penalty acts on the moduli where the values are complex. If it is nil, Prox sets x to the prox
	// of the whole of v at ν = λ·step, and nothing is assumed of it.
	Penalty prox.Penalty
	Prox    func(x, v []float64, nu float64) error

	Lambda, Step float64
	Momentum     Momentum
	// Continuation, if above 0, starts λ where x = 0 would stay, and multiplies it at each step
	// until it is down to Lambda.
	Continuation float64
	// ArriveAfter, if above 0, chooses the Continuation with which λ is down after that many steps.
	ArriveAfter int
	Double      bool // every product is in float64
}

// Solver holds the state of one run. The zero Solver is ready for Load. It reuses its memory, and
// is not safe for concurrent use.
type Solver struct {
	problem  problem
	limit    float64 // on the residual
	settings Settings
	gradient source
	prox     prox.Operator // nil for the user's

	x, previous, y, v []float64
	t, lambda         float64
	atFixedPoint      bool // later steps would change x only by rounding

	plain    plain
	screened screened
	mixed    mixed
}

type problem struct {
	a      linalg.Operator
	b      []float64
	layout *linalg.Layout
	groups []int // all of them
}

// Load sets the problem of the runs that follow.
func (s *Solver) Load(a linalg.Operator, b []float64) {
	s.problem = problem{a, b, a.Times(1), linalg.Indices(a.Groups())}
	s.limit, s.mixed.loaded = divergence*linalg.Norm(b), false
}

// Start begins a run from zero. An error is the user's prox's own.
func (s *Solver) Start(settings Settings) error {
	s.settings, s.t, s.lambda, s.prox, s.atFixedPoint = settings, 1, settings.Lambda, nil, false
	cols := s.problem.a.Cols()
	for _, v := range []*[]float64{&s.x, &s.previous, &s.y, &s.v} {
		*v = linalg.Vector(*v, linalg.Padded(cols))[:cols]
	}
	if penalty := settings.Penalty; penalty != nil {
		if s.problem.a.Complex() {
			penalty = prox.Moduli(penalty)
		}
		s.prox = penalty.Prox(s.lambda, settings.Step)
	}
	s.gradient = s.startSource()
	if settings.Continuation > 0 || settings.ArriveAfter > 0 {
		return s.raiseLambda()
	}
	return nil
}

// startSource returns the fastest source that suits the run.
func (s *Solver) startSource() source {
	s.plain.start(&s.problem, s.settings.Step)
	blocks, ok := s.problem.a.(linalg.Blocks)
	if !ok {
		return &s.plain
	}
	s.screened.start(&s.plain, blocks, s.prox)
	if s.settings.Double || !s.mixed.start(&s.screened, s.limit) {
		return &s.screened
	}
	return &s.mixed
}

// X returns the current iterate. It is the solver's own memory, valid until the next Step.
func (s *Solver) X() []float64 { return s.x }

// Lambda returns the λ of the next Step.
func (s *Solver) Lambda() float64 { return s.lambda }

// shrink sets x to the prox of v in the listed groups. In the rest it is zero already.
func (s *Solver) shrink(groups []int) error {
	if s.prox == nil {
		return s.settings.Prox(s.x, s.v, s.lambda*s.settings.Step)
	}
	prox.ApplyEach(s.prox, s.x, s.v, s.problem.layout, groups)
	return nil
}

// momentum advances t, and returns the weight of x − previous in the next y.
func (s *Solver) momentum() float64 {
	if s.settings.Momentum == None || s.settings.Momentum == Restarted && s.climbs() {
		s.t = 1
		return 0
	}
	last := s.t
	s.t = (1 + math.Sqrt(1+4*last*last)) / 2
	return (last - 1) / s.t
}

// climbs reports whether the last move went uphill: (y − x)ᵀ(x − previous) > 0. It overwrites y and v.
// It also sets atFixedPoint, where rounding soon makes a move uphill or nil. It never does so under
// the user's prox, which may have a state.
func (s *Solver) climbs() bool {
	linalg.Combine(s.y, 1, s.y, -1, s.x)
	linalg.Combine(s.v, 1, s.x, -1, s.previous)
	uphill := linalg.Dot(s.y, s.v)
	if uphill >= 0 && s.lambda == s.settings.Lambda && s.prox != nil {
		s.atFixedPoint = max(linalg.Norm(s.y), linalg.Norm(s.v)) <= 0x1p-51*linalg.Norm(s.x)
	}
	return uphill > 0
}
