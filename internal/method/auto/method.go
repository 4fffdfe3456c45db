package auto

import (
	"context"
	"fmt"

	"grouprecover/internal/method/posterior"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
)

// Method is auto's row of the table.
var Method = solver.Method{
	Name: "auto", Label: prox.Label{Text: "auto"}, Revision: "3",
	Bytes: workingBytes, Algorithm: "auto", New: func() solver.Solver { return new(Solver) },
}

// Tuned returns the row for [Solver.RecoverWith] a penalty, or the reason why it cannot use that one.
func Tuned(penalty prox.Penalty) (solver.Method, error) {
	if _, ok := penalty.(prox.Power); !ok {
		return solver.Method{}, fmt.Errorf("the tuned search varies q, so it takes only a penalty of the form P:Q, and not %s", penalty)
	}
	return solver.Method{
		Name: penalty.String(), Label: prox.Label{Norm: penalty.Label().Norm, Text: "search + refit"},
		Revision: "4", Penalty: penalty, Needs: solver.Columns,
		Bytes: denseBytes, Algorithm: "tuned", New: func() solver.Solver { return new(withPenalty) },
	}, nil
}

func workingBytes(s solver.Shape) float64 {
	if isFactored(s.Rows, s.Cols, s.Dense) {
		return denseBytes(s)
	}
	return 8 * 30 * s.Values()
}

// denseBytes counts two copies of A, their Gram matrices and factors, and the basis of the refit.
func denseBytes(s solver.Shape) float64 {
	order := float64(min(s.Rows, s.Cols))
	return 8 * (2*posterior.Values(s.Rows, s.Cols) + 1.5*order*(float64(s.Rows)+order) + 30*s.Values())
}

// Solve implements [solver.Solver].
func (s *Solver) Solve(ctx context.Context, p *solver.Problem, o solver.Options) solver.Result {
	return s.Recover(ctx, p.A, p.B, posterior.Setup{}, o.Observe).Result
}

// withPenalty whitens a problem once for all penalties.
type withPenalty struct {
	solver   Solver
	prepared *solver.Problem
}

func (s *withPenalty) Solve(ctx context.Context, p *solver.Problem, o solver.Options) solver.Result {
	if s.prepared != p {
		s.prepared = p
		s.solver.prepare(p.A, p.B, posterior.Setup{})
	}
	return s.solver.searchWith(ctx, o.Penalty.(prox.Power), o.Observe).Result
}
