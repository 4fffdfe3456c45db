package selection

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"grouprecover/internal/fit/regress"
)

// foldResult is the error on one fold's rows, of the paths that were fitted to the other rows.
type foldResult struct {
	share    float64     // the fold's share of the total row weight
	deviance [][]float64 // the mean, by penalty and λ
	status   [][]regress.Status
}

// crossValidate scores every penalty on the same folds. The result does not depend on the workers.
func (r *Result) crossValidate(ctx context.Context, p regress.Problem, d *regress.Design, req Request) (err error) {
	fitters, lambdas := make([]pathFitter, len(req.Penalties)), make([][]float64, len(req.Penalties))
	for i, penalty := range req.Penalties {
		fitters[i] = req.newPathFitter(ctx, d, penalty)
		if lambdas[i], err = fitters[i].lambdas(req); err != nil {
			return err
		}
	}
	fullFits, foldResults := make([][]regress.Fit, len(fitters)), make([]foldResult, len(req.folds))
	jobs, ctx := errgroup.WithContext(ctx)
	jobs.SetLimit(max(req.Workers, 1))
	for k := range foldResults {
		jobs.Go(func() (err error) {
			foldResults[k], err = fitFold(ctx, p, k, lambdas, req)
			return err
		})
	}
	for i, w := range fitters {
		jobs.Go(func() (err error) {
			fullFits[i], err = w.path(ctx, lambdas[i])
			return err
		})
	}
	if err := jobs.Wait(); err != nil {
		return err
	}
	for i, penalty := range req.Penalties {
		c := Curve{Penalty: penalty}
		for l, f := range fullFits[i] {
			c.Points = append(c.Points, poolFolds(f, foldResults, i, l))
		}
		c.Chosen = lowestScoreIndex(c.Points)
		if req.Rule == OneError {
			cutoff := c.Points[c.Chosen].Score + c.Points[c.Chosen].Error
			c.Chosen = slices.IndexFunc(c.Points, func(p Point) bool { return !(p.Score > cutoff) })
		}
		r.Curves = append(r.Curves, c)
		r.warnAboutFolds(c, convergenceAdvice(d, greatestStatus(foldResults, i)))
	}
	return nil
}

// fitFold fits the rows outside fold k, and scores the fits on fold k. The loss is a sum over rows, so λ
// is scaled by the training rows' share of the weight.
func fitFold(ctx context.Context, p regress.Problem, k int, lambdas [][]float64, req Request) (foldResult, error) {
	train, test := trainingRows(req.folds, k), req.folds[k]
	all := totalWeight(p, train) + totalWeight(p, test)
	h, share := foldResult{share: totalWeight(p, test) / all}, totalWeight(p, train)/all
	d, err := regress.NewDesign(ctx, p, train)
	if err != nil {
		return h, err
	}
	for i, penalty := range req.Penalties {
		w := req.newPathFitter(ctx, d, penalty)
		deviance, status := make([]float64, len(lambdas[i])), make([]regress.Status, len(lambdas[i]))
		for l, lambda := range lambdas[i] {
			f, err := w.next(ctx, share*lambda)
			if err != nil {
				return h, err
			}
			// A predicted count can overflow on an outlying row, and JSON has no infinity.
			deviance[l], status[l] = min(MeanDeviance(p, p.Predict(f), test), maxDeviance), f.Status
		}
		h.deviance, h.status = append(h.deviance, deviance), append(h.status, status)
	}
	return h, nil
}

const maxDeviance = 1e300

// poolFolds takes the mean over all rows, and its standard error from the spread of the folds' means.
func poolFolds(f regress.Fit, foldResults []foldResult, penalty, l int) Point {
	point := Point{Fit: f}
	for k, h := range foldResults {
		point.Score += h.share * h.deviance[penalty][l]
		if h.status[penalty][l] != regress.Converged {
			point.Unconverged = append(point.Unconverged, k+1)
		}
	}
	for _, h := range foldResults {
		point.Error = math.Hypot(point.Error, math.Sqrt(h.share)*(h.deviance[penalty][l]-point.Score))
	}
	point.Error /= math.Sqrt(float64(len(foldResults) - 1))
	return point
}

func greatestStatus(foldResults []foldResult, penalty int) (status regress.Status) {
	for _, h := range foldResults {
		status = max(status, slices.Max(h.status[penalty]))
	}
	return status
}

func (r *Result) warnAboutFolds(c Curve, advice string) {
	var folds []int
	for _, p := range c.Points {
		folds = append(folds, p.Unconverged...)
	}
	if fits := len(folds); fits > 0 {
		slices.Sort(folds)
		folds = slices.Compact(folds)
		list := strings.ReplaceAll(strings.Trim(fmt.Sprint(folds[:min(len(folds), 10)]), "[]"), " ", ", ")
		if len(folds) > 10 {
			list += ", …"
		}
		r.warn("%v: %d fits did not converge, in fold %s (%d at the chosen λ), and count as they stand; %s",
			c.Penalty, fits, list, len(c.Points[c.Chosen].Unconverged), advice)
	}
}
