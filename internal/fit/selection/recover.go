package selection

import (
	"context"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/method/solver"
)

// Recoverer seeks a sparse x that explains the response, with no λ to choose.
type Recoverer func(context.Context, regress.Reduced) (Recovered, error)

// Recovered is what a Recoverer found.
type Recovered struct {
	solver.Result
	EstimatedError float64      // relative to the length of x; NaN if the method makes no estimate
	Assumptions    []Assumption // beyond a sparse x and white noise
	Warnings       []string
	Method         *Named // nil for auto and the tuned search
}

// Assumption is one way in which the model behind a recovery departs from the plain one.
type Assumption struct {
	Name    string // as in "peaks"
	Meaning string // as in "x is a sum of Gaussian peaks"
}

// Named is a method that the user named, and all that it was given besides the data.
type Named struct {
	Name   string `json:"name"`
	Params string `json:"params,omitempty"` // as in "eps=0.01;p=0.5"
	Told   string `json:"told,omitempty"`   // as in "k = 3"
}

func (r *Result) recover(ctx context.Context, d *regress.Design, method Recoverer) error {
	reduced, err := d.Reduce()
	if err != nil {
		return err
	}
	found, err := method(ctx, reduced)
	if err != nil {
		return err
	}
	r.Fit, r.EstimatedError, r.Warnings = d.Expand(found.X), found.EstimatedError, found.Warnings
	r.Fit.Iterations, r.Method, r.Assumptions = found.Iterations, found.Method, found.Assumptions
	if found.Status != solver.Converged {
		r.Fit.Status = regress.Unproven
	}
	return ctx.Err()
}
