package fista

import (
	"math"

	"grouprecover/internal/linalg"
)

const (
	doublings = 100 // of λ, after which a prox is taken never to give zero
	halvings  = 30  // of the interval that holds the first λ, which leaves nine digits
)

// raiseLambda moves λ up to the least value at which the first step leaves x = 0. It asks the prox
// itself, so the user's gets the λ that the same formula of ours does. A prox that never gives
// zero, as that of ℓ1 − ℓ2, starts where the group lasso would: at the largest ‖A_gᵀb‖.
func (s *Solver) raiseLambda() error {
	defer clear(s.x)
	s.plain.descend(s.v, s.y)
	moves, stays := s.lambda, 0.0 // x does at the first, and at the second once that is known
	for up, down := 0, 0; up < doublings && down < halvings && stays != moves; {
		if err := s.shrink(s.problem.groups); err != nil {
			return err
		}
		if linalg.IsZero(s.x) {
			stays = s.lambda
		} else {
			moves = s.lambda
		}
		if stays == 0 {
			up++
			s.setLambda(2 * moves)
		} else {
			down++
			s.setLambda((moves + stays) / 2)
		}
	}
	if stays == 0 {
		for g := range s.problem.groups {
			stays = max(stays, linalg.Norm(s.problem.a.Part(s.v, g))/s.settings.Step)
		}
	}
	s.setLambda(max(stays, s.settings.Lambda))
	if steps := float64(s.settings.ArriveAfter); steps > 0 {
		const early = 1 - 1e-12 // so that rounding cannot leave λ just short of arriving
		s.settings.Continuation = early * math.Exp((math.Log(s.settings.Lambda)-math.Log(s.lambda))/steps)
	}
	return nil
}

func (s *Solver) setLambda(lambda float64) {
	if s.prox != nil && lambda != s.lambda {
		s.prox.Set(lambda, s.settings.Step)
	}
	s.lambda = lambda
}
