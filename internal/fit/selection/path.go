package selection

import (
	"context"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/prox"
)

// pathFitter fits falling values of λ, each from the one before.
type pathFitter struct {
	design  *regress.Design
	penalty prox.Penalty
	fitter  *regress.Fitter
	done    func()
}

func (r Request) newPathFitter(ctx context.Context, d *regress.Design, penalty prox.Penalty) pathFitter {
	return pathFitter{d, penalty, regress.NewFitter(ctx, d, penalty, r.Limits), r.done}
}

// lambdas returns the request's own values, or else its grid for this design.
func (w pathFitter) lambdas(req Request) ([]float64, error) {
	if req.Lambdas != nil {
		return req.Lambdas, nil
	}
	return w.fitter.Lambdas(req.Grid)
}

func (w pathFitter) next(ctx context.Context, lambda float64) (regress.Fit, error) {
	defer w.done()
	if lambda == 0 {
		return w.design.Solve(ctx, w.penalty, 0, w.fitter.Limits)
	}
	return w.fitter.Next(ctx, lambda)
}

func (w pathFitter) path(ctx context.Context, lambdas []float64) (fits []regress.Fit, err error) {
	fits = make([]regress.Fit, len(lambdas))
	for i, lambda := range lambdas {
		if fits[i], err = w.next(ctx, lambda); err != nil {
			return nil, err
		}
	}
	return fits, nil
}

// fitPath fits the path of the request's one penalty, with no scores.
func (r *Result) fitPath(ctx context.Context, d *regress.Design, req Request) error {
	w, c := req.newPathFitter(ctx, d, r.Penalty), Curve{Penalty: r.Penalty}
	lambdas, err := w.lambdas(req)
	if err != nil {
		return err
	}
	fits, err := w.path(ctx, lambdas)
	for _, f := range fits {
		c.Points = append(c.Points, Point{Fit: f})
	}
	r.Curves = []Curve{c}
	return err
}
