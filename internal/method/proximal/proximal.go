// Package proximal is the paper's method: a fixed number of accelerated proximal gradient steps
// from zero, with one λ and one step length.
package proximal

import (
	"context"
	"errors"

	"grouprecover/internal/fista"
	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
)

// normIterations finds ‖A‖ to about six digits on random matrices.
const normIterations = 40

// Revision is that of the iteration, with a penalty or with the user's prox.
const Revision = "1"

// Method returns the iteration with a penalty.
func Method(penalty prox.Penalty) solver.Method {
	return solver.Method{
		Name: penalty.String(), Label: penalty.Label(), Revision: Revision, Penalty: penalty, Params: Params,
		Bytes: Bytes, Algorithm: "proximal", New: func() solver.Solver { return new(Iteration) },
	}
}

// Bytes returns about the most memory that an Iteration needs.
func Bytes(s solver.Shape) float64 {
	if !s.Dense {
		return 8 * 7 * s.Values()
	}
	copyOfA := float64(linalg.Padded(s.Rows)) * float64(s.Cols+2*linalg.Panel)
	return 8*12*s.Values() + 4*(copyOfA+fista.GramValues(s.Rows, s.Cols))
}

// Iteration is the method's Solver. The zero Iteration is ready.
type Iteration struct {
	solver  fista.Solver
	problem *solver.Problem // that the solver has loaded
	norm    float64         // of its A, or 0 until that is needed
}

// Prox sets x to the prox of the whole of v, at ν = λ·step. An error ends the solve with that
// status, which is Failed or Aborted.
type Prox func(x, v []float64, nu float64) (solver.Status, error)

// Solve implements solver.Solver.
func (it *Iteration) Solve(ctx context.Context, p *solver.Problem, o solver.Options) solver.Result {
	// Hu's formula jumps whenever an entry crosses zero, which magnifies rounding. In mixed precision
	// a third of its errors would move by over a thousandth.
	if _, jumps := o.Penalty.(prox.Hu); jumps {
		o.Double = true
	}
	return it.run(ctx, p, o, fista.Settings{Penalty: PenaltyOf(o)})
}

// SolveWith is Solve with the user's prox in place of the penalty's. Nothing is assumed of it, so no
// group is screened out.
func (it *Iteration) SolveWith(ctx context.Context, p *solver.Problem, o solver.Options, own Prox) solver.Result {
	var status solver.Status
	result := it.run(ctx, p, o, fista.Settings{Prox: func(x, v []float64, nu float64) (err error) {
		status, err = own(x, v, nu)
		return err
	}})
	if result.Err != nil {
		result.Status = status
	}
	return result
}

// FirstLambda returns the λ of Solve's first step, which a continuation raises above the parameter.
func (it *Iteration) FirstLambda(p *solver.Problem, o solver.Options) float64 {
	o.Double = true                                           // spares the float32 copy of A
	_ = it.start(p, o, fista.Settings{Penalty: PenaltyOf(o)}) // only the user's prox can fail
	return it.solver.Lambda()
}

func (it *Iteration) start(p *solver.Problem, o solver.Options, settings fista.Settings) error {
	if it.problem != p {
		it.problem, it.norm = p, 0
		it.solver.Load(p.A, p.B)
	}
	settings.Lambda, settings.Step, settings.Double = Lambda.Number(o.Params), it.step(o), o.Double
	settings.Momentum, settings.Continuation = fista.Momentum(Momentum.In(o.Params)), Continuation.Number(o.Params)
	if Continuation.In(o.Params) == AutoContinuation {
		settings.ArriveAfter = int(ArrivalShare * Iterations.Number(o.Params))
	}
	return it.solver.Start(settings)
}

func (it *Iteration) run(ctx context.Context, p *solver.Problem, o solver.Options, settings fista.Settings) solver.Result {
	steps, err := 0, it.start(p, o, settings)
	for limit := int(Iterations.Number(o.Params)); err == nil && steps < limit && ctx.Err() == nil; {
		if err = it.solver.Step(); err == nil {
			steps++
			o.Show(it.solver.X())
		}
	}
	switch {
	case errors.Is(err, fista.ErrDiverged):
		return solver.Result{Status: solver.Diverged, Iterations: steps}
	case err != nil:
		return solver.Result{Status: solver.Failed, Iterations: steps, Err: err}
	}
	return solver.Result{X: it.solver.X(), Iterations: steps}
}

func (it *Iteration) step(o solver.Options) float64 {
	if step := Step.Number(o.Params); step > 0 {
		return step
	}
	if it.norm == 0 {
		base, _ := linalg.Base(it.problem.A)
		it.norm = linalg.SpectralNorm(base, normIterations)
	}
	return 1 / (it.norm * it.norm)
}
