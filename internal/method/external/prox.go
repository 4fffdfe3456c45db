package external

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox/refute"
)

// quotedValues is the most values of a group that an error quotes.
const quotedValues = 32

// OpenProx is Open for a file with prox(y, nu). The method is the paper's iteration with that prox.
func OpenProx(ctx context.Context, name, file string, options Options) (solver.Method, error) {
	p := &program{Options: options, role: asProx, name: name}
	child, err := p.open(ctx, file)
	if err != nil {
		return solver.Method{}, err
	}
	child.finish()
	if !child.declares("prox") {
		return solver.Method{}, p.unloadable(file, errors.New("it has a penalty, but no prox(y, nu)"))
	}
	m := p.method()
	m.Params = slices.Concat(proximal.Params, slices.DeleteFunc(child.params(""), func(own solver.Param) bool { return proximal.IsParam(own.Name) }))
	m.Bytes = func(s solver.Shape) float64 { return interpreterBytes + proximal.Bytes(s) + 6*8*s.Values() }
	m.New = func() solver.Solver { return &ownProx{session: session{program: p}} }
	return m, nil
}

// ownProx runs the iteration here, and has the user's process compute the prox of every group.
type ownProx struct {
	session
	iteration proximal.Iteration
}

// Solve implements solver.Solver.
func (s *ownProx) Solve(ctx context.Context, p *solver.Problem, o solver.Options) solver.Result {
	return s.solve(ctx, p, o, func(o solver.Options, limit time.Duration) solver.Result {
		b := batch{request: []string{"prox"}, imaginary: float64(p.A.Parts() - 1), nus: make([]float64, p.A.Groups())}
		for name, value := range o.Params.All {
			if !proximal.IsParam(name) { // the iteration's own are not passed to the prox
				b.request = append(b.request, name+"="+value)
			}
		}
		for _, size := range p.A.Sizes() {
			b.sizes = append(b.sizes, float64(size))
		}
		start := time.Now() // the caller's clock has also run while the process started
		if o.ObserveAt != nil {
			o.Observe = func(x []float64) {
				paused := time.Now()
				o.ObserveAt(x, paused.Sub(start).Seconds())
				start = start.Add(time.Since(paused))
			}
		}
		fresh := *p // a second attempt must not find the first one's work done
		result := s.iteration.SolveWith(ctx, &fresh, o, func(x, v []float64, nu float64) (solver.Status, error) {
			for g := range b.nus {
				b.nus[g] = nu
			}
			b.values = v
			err := s.child.apply(ctx, x, b, limit-time.Since(start), limit)
			b.request = []string{"prox", "+"}
			if fault, ok := errors.AsType[*refute.CallError](err); ok {
				y := p.A.Part(v, fault.Index)
				err = fmt.Errorf("%w\nIt was given nu = %v and a y that starts %v", fault.Err, nu, y[:min(len(y), quotedValues)])
			}
			return solver.Failed, err // solve judges whose fault it is
		})
		result.Seconds = time.Since(start).Seconds()
		if !isFinite(result.X) {
			result.X, result.Status = nil, solver.Diverged
		}
		return result
	})
}
