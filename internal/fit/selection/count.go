package selection

import (
	"context"
	"math"

	"grouprecover/internal/fit/regress"
)

// chooseByGroupCount finds a fit with req.Groups active groups. Of the first run of such fits on the path,
// it takes the last, which is the least shrunk.
func (r *Result) chooseByGroupCount(ctx context.Context, d *regress.Design, req Request) error {
	want := req.Groups
	s := regress.NewFitter(ctx, d, r.Penalty, req.Limits)
	lambdas, err := s.Lambdas(req.Grid)
	if err != nil {
		return err
	}
	// While there are too few groups, the path continues below its end in ever longer steps.
	end := len(lambdas)
	for _, factor := range []float64{0.5, 0.2, 0.1, 0.03, 1e-2, 1e-3, 1e-4} {
		lambdas = append(lambdas, lambdas[end-1]*factor)
	}
	for i, lambda := range lambdas {
		found := i > 0 && len(r.Fit.Active) == want
		if found && i >= end {
			return nil
		}
		f, err := s.Next(ctx, lambda)
		switch {
		case err != nil || found && len(f.Active) != want:
			return err
		case len(f.Active) > want && i == 0:
			r.Fit = f
			r.warn("no fit has exactly %d active groups, since %d are unpenalised; this is the nearest", want, len(f.Active))
			return nil
		case len(f.Active) > want:
			return r.bisectLambda(ctx, s, f, want)
		}
		r.Fit = f
	}
	if len(r.Fit.Active) < want {
		r.warn("the path ends at λ = %.3g with %d active groups, short of %d; this is that fit", r.Fit.Lambda, len(r.Fit.Active), want)
	}
	return nil
}

// bisectLambda searches for λ between r.Fit, which has too few groups, and tooMany. Every trial starts
// from r.Fit, since under a non-convex penalty a group that has entered is slow to leave.
func (r *Result) bisectLambda(ctx context.Context, s *regress.Fitter, tooMany regress.Fit, want int) error {
	for r.Fit.Lambda > tooMany.Lambda*(1+1e-7) {
		s.WarmStart(r.Fit)
		f, err := s.Next(ctx, math.Sqrt(r.Fit.Lambda)*math.Sqrt(tooMany.Lambda))
		if len(f.Active) > want && err == nil {
			tooMany = f
			continue
		}
		r.Fit = f
		if len(f.Active) == want || err != nil {
			return err
		}
	}
	few, many := len(r.Fit.Active), len(tooMany.Active)
	if many-want < want-few || few == 0 {
		r.Fit = tooMany
	}
	r.warn("the path jumps from %d to %d active groups at λ = %.5g, so no fit on it has exactly %d; this one has %d",
		few, many, tooMany.Lambda, want, len(r.Fit.Active))
	return nil
}
