package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"grouprecover/internal/method/solver"
)

// session is one worker's use of a program. Its process starts with the first solve, and again
// after one that ended it.
type session struct {
	*program
	child *process
	warm  map[callKind]bool // the calls that the process has had
}

// callKind is what a compiler may specialise a function for.
type callKind struct {
	params           solver.Params
	complex, several bool
	sizes            [5]int // of A, its groups, the vectors and k: JAX compiles for each shape of array
}

// attempt is one try at a solve, in a running process. Its error is the Result's Err.
type attempt func(o solver.Options, limit time.Duration) solver.Result

// revive starts a process, unless one is running.
func (s *session) revive(ctx context.Context) (err error) {
	if s.child != nil && !s.child.ended() {
		return nil
	}
	_ = s.Close()
	if s.child, err = s.start(ctx); err != nil { // it has been loaded once, so something else has changed
		return aborted{fmt.Errorf("it could not be loaded again: %w", err)}
	}
	s.warm = map[callKind]bool{}
	return nil
}

// solve makes an attempt, and judges whose fault any error is. A process that is killed gets the
// problem once more, since the signal may have come from outside.
func (s *session) solve(ctx context.Context, p *solver.Problem, o solver.Options, try attempt) solver.Result {
	shown, replayed := 0, 0
	if observe := o.ObserveAt; observe != nil {
		o.ObserveAt = func(x []float64, seconds float64) {
			if replayed++; replayed > shown {
				shown++
				observe(x, seconds)
			}
		}
	}
	result := s.warmed(ctx, p, o, try)
	if errors.As(result.Err, new(killed)) {
		s.log("trying again, since " + result.Err.Error())
		replayed = 0
		result = s.warmed(ctx, p, o, try)
	}

	err := cmp.Or(s.watch.check(), result.Err)
	if err != nil && !isAborted(err) {
		err = cmp.Or(s.child.checkRoom(p.A.Cols()), err)
	}
	switch {
	case err == nil:
		return result
	case isAborted(err):
		return solver.Result{Status: solver.Aborted, Err: err}
	case s.unseen != "":
		return solver.Result{Status: solver.Aborted, Err: fmt.Errorf("it failed on a machine that does not see its folder, %s: %w", s.unseen, err)}
	}
	s.log("failed: " + err.Error())
	return solver.Result{Status: solver.Failed, Err: err}
}

// warmed makes an attempt. Where compiling would count against the program, the first call of
// each kind is made twice, and the second counts.
func (s *session) warmed(ctx context.Context, p *solver.Problem, o solver.Options, try attempt) solver.Result {
	if err := s.revive(ctx); err != nil {
		return solver.Result{Err: err}
	}
	kind := callKind{params: o.Params, complex: p.A.Complex(), several: p.A.Vectors() > 1}
	if s.compiles {
		kind.sizes = [...]int{p.A.Rows(), p.A.Cols(), p.A.Groups(), p.A.Vectors(), p.K}
	}
	if s.warm[kind] || !s.Timed && (!s.compiles || s.Timeout == 0) {
		return try(o, s.Timeout)
	}
	s.warm[kind] = true
	unobserved := o
	unobserved.Observe, unobserved.ObserveAt = nil, nil
	first := try(unobserved, s.firstLimit())
	if first.Err != nil {
		return first
	}
	second := try(o, s.Timeout)
	if second.Err == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.compiling = max(s.compiling, duration(first.Seconds-second.Seconds), time.Second)
	}
	return second
}

// firstLimit is the timeout of a call that may compile. It shrinks once compiling has been timed,
// since each solve that passes the timeout costs a new process, and so another first call.
func (s *session) firstLimit() time.Duration {
	if s.Timeout == 0 {
		return 0
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.Timeout + cmp.Or(3*s.compiling, loadLimit)
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }

// Close ends the process, and any that it started.
func (s *session) Close() error {
	if s.child != nil {
		s.child.finish()
		s.child = nil
	}
	return nil
}
