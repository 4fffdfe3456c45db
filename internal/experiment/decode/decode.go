// Package decode runs methods on one generated problem and measures their answers. It is
// the only place where a solver and the true signal meet: a method gets A, b and the groups,
// and besides only what its row of the table says that it is told.
package decode

import (
	"context"
	"fmt"
	"io"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/experiment/record"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/linalg"
	"grouprecover/internal/method/external"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/synth"
)

// Solve is a finished solve: its record, and what the solver returned. Result.X is valid only
// during the call to which the Solve is passed.
type Solve struct {
	record.Record
	Result solver.Result
}

// Worker holds one problem and the solvers' memory. The zero Worker is ready for Load. A
// record never depends on what the Worker did before.
type Worker struct {
	spec    synth.Spec
	problem synth.Problem
	size    float64 // ‖x̄‖
	views   map[solverInputs]*solver.Problem
	solvers map[string]solver.Solver // by algorithm

	generator *external.Generator
	drawer    *external.Drawer // of that generator
}

// solverInputs is what a method is given of a problem.
type solverInputs struct {
	told      solver.Told
	ungrouped bool // k counts entries
	columns   bool // a fast transform is written out
}

// Close ends the processes that the user's code runs in.
func (w *Worker) Close() {
	w.closeDrawer()
	for _, s := range w.solvers {
		if closer, ok := s.(io.Closer); ok {
			_ = closer.Close() // every result is already in
		}
	}
	clear(w.solvers)
}

// Load makes one of a request's problems from its spec, and returns it. It is valid until the next
// Load. Only the user's function can fail.
func (w *Worker) Load(ctx context.Context, request settings.Request, spec synth.Spec, problem settings.Problem) (*synth.Problem, error) {
	if !spec.Drawn {
		w.problem.Generate(spec)
	} else if err := w.draw(ctx, request.Generator(), spec, problem); err != nil {
		return nil, fmt.Errorf("%s gave no usable problem at %s: %w", request.Problem.Base(), request.DescribeProblem(problem), err)
	}
	w.spec, w.size, w.views = w.problem.Spec(), floats.Norm(w.problem.X, 2), map[solverInputs]*solver.Problem{}
	if w.solvers == nil {
		w.solvers = map[string]solver.Solver{}
	}
	return &w.problem, nil
}

// Run does solves of the loaded problem, and passes each to done as soon as it is known.
// It stops at the first error of done, at an aborted solve, or when ctx is done.
func (w *Worker) Run(ctx context.Context, request settings.Request, keys []settings.Key, done func(Solve) error) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	for _, key := range keys {
		if ctx.Err() != nil {
			break
		}
		switch solve := w.solve(ctx, request, key); {
		case solve.Result.Status == solver.Aborted:
			stop(fmt.Errorf("%s could not be run, so nothing is stored against it: %w", key.Method, solve.Result.Err))
		case ctx.Err() != nil: // the solve may have been cut short
		default:
			if err := done(solve); err != nil {
				stop(err)
			}
		}
	}
	return context.Cause(ctx)
}

func (w *Worker) solve(ctx context.Context, request settings.Request, key settings.Key) Solve {
	if request.Timing { // a timed solve shares no work, and a solver knows a problem by its pointer
		clear(w.views)
	}
	m := request.Lookup(key.Method)
	if err := m.Check(settings.ProblemSize(m, w.spec)); err != nil { // a drawn problem may be larger than its samples
		return Solve{Result: solver.Result{Status: solver.Aborted, Err: err}}
	}
	if w.solvers[m.Algorithm] == nil {
		w.solvers[m.Algorithm] = m.New()
	}
	problem := w.view(solverInputs{m.Told, m.Ungrouped, m.Needs == solver.Columns && w.spec.Transform()})
	options := solver.Options{Penalty: m.Penalty, Params: key.Given(), Double: request.Precision == settings.Double}
	tracer := startTracer(request.TraceLength(), request.Timing, w.relativeError, &options)
	result := w.solvers[m.Algorithm].Solve(ctx, problem, options)
	seconds := tracer.seconds(result.Seconds)
	r := w.judge(result)
	r.Key = key
	tracer.finish(&r, seconds)
	return Solve{r, result}
}

func (w *Worker) view(s solverInputs) *solver.Problem {
	if p := w.views[s]; p != nil {
		return p
	}
	p := &solver.Problem{A: w.problem.A, B: w.problem.B}
	if s.columns {
		p.A = linalg.Repeat(w.problem.Dense(), max(1, w.spec.Vectors))
	}
	if s.told&solver.K != 0 {
		p.K = w.spec.K
		if s.ungrouped {
			p.K = activeColumns(p.A, w.problem.X, w.problem.Active)
		}
	}
	if s.told&solver.Sigma != 0 {
		p.Sigma = w.problem.Sigma
	}
	if s.told&solver.Support != 0 {
		p.Support = support(p.A, w.problem.X, w.problem.Active)
	}
	w.views[s] = p
	return p
}
