package external

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
)

// ownSolver hands whole problems to the user's program.
type ownSolver struct{ session }

// Solve implements solver.Solver.
func (s *ownSolver) Solve(ctx context.Context, p *solver.Problem, o solver.Options) solver.Result {
	return s.solve(ctx, p, o, func(o solver.Options, limit time.Duration) solver.Result {
		result, err := s.exchange(ctx, p, o, limit)
		switch {
		case err != nil:
			return solver.Result{Err: err}
		case floats.HasNaN(result.X):
			return solver.Result{Err: errors.New("x has NaN in it")}
		case !isFinite(result.X):
			result.X, result.Status = nil, solver.Diverged
		}
		return result
	})
}

// exchange sends a problem, and shows each iterate until the answer comes.
func (s *ownSolver) exchange(ctx context.Context, p *solver.Problem, o solver.Options, limit time.Duration) (solver.Result, error) {
	request, replies := assignments(o.Params), []string{"done"}
	if s.iterates && o.ObserveAt != nil {
		request, replies = append(request, "callback"), append(replies, "iterate")
	}
	result, values := solver.Result{X: make([]float64, p.A.Cols())}, make([]float64, p.A.Cols())
	if err := cmp.Or(s.child.write(problemValues(p)), s.child.release()); err != nil {
		return result, err
	}
	for ; ; request = nil {
		_ = os.Remove(filepath.Join(s.child.dir, answerFile)) // the last answer must not pass for the next
		s.child.send(request...)
		sent := time.Now()
		word, rest, err := s.child.await(ctx, limit-duration(result.Seconds), limit, replies...)
		if err != nil {
			return result, err
		}
		result.Seconds += time.Since(sent).Seconds()
		seconds, count, _ := strings.Cut(rest, " ") // a program need give neither
		if own, err := strconv.ParseFloat(seconds, 64); err == nil && own > 0 && own < math.MaxInt32 {
			result.Seconds = own
		}
		if err := s.child.read(values); err != nil {
			if word == "iterate" { // it waits to go on
				s.child.stop()
			}
			return result, err
		}
		for l := range p.A.Vectors() {
			p.A.Scatter(result.X, values[l*len(values)/p.A.Vectors():], l)
		}
		if word == "done" {
			if iterations, err := strconv.ParseUint(count, 10, 31); err == nil {
				result.Iterations = int(iterations)
			}
			return result, nil
		}
		result.Iterations++
		o.ObserveAt(result.X, result.Seconds)
	}
}

// problemValues yields m, n, L, whether it is complex, k and σ; each column's group; A; and b.
// Matrices go column by column. The columns of a group are adjacent, as every method has them,
// and that order says nothing of the signal, whose groups and entries are drawn at random.
func problemValues(p *solver.Problem) iter.Seq[[]float64] {
	base, vectors := linalg.Base(p.A)
	a, parts := base.(linalg.Blocks), base.Parts() // the method needs columns
	header := []float64{float64(a.Rows() / parts), float64(a.Cols() / parts), float64(vectors), float64(parts - 1), float64(p.K), p.Sigma}
	for j := 0; j < a.Cols(); j += parts {
		header = append(header, float64(a.GroupOf(j)))
	}
	return func(yield func([]float64) bool) {
		more, column := yield(header), make([]float64, a.Rows())
		for j := 0; more && j < a.Cols(); j += parts { // real column 2j is complex column j
			a.Column(column, j)
			more = yield(column)
		}
		if more {
			yield(p.B)
		}
	}
}
