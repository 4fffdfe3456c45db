// Package selection chooses λ, and a penalty among several, and returns the fit: by
// cross-validation, by an information criterion, or for a wanted number of groups.
package selection

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// Rule is a way to choose λ.
type Rule string

// The rules.
const (
	Given        Rule = "given"
	Recovery     Rule = "recovery" // no λ: the search for a sparse solution
	Minimum      Rule = "min"      // the least cross-validated error
	OneError     Rule = "1se"      // the largest λ within one standard error of the least error
	BIC          Rule = "bic"
	EBIC         Rule = "ebic"
	ActiveGroups Rule = "active-groups"
)

// CrossValidates reports whether the rule needs folds.
func (m Rule) CrossValidates() bool { return m == Minimum || m == OneError }

// Scores reports whether the rule gives each fit a score, and so can compare penalties.
func (m Rule) Scores() bool { return m.CrossValidates() || m == BIC || m == EBIC }

// Request says which fit is wanted.
type Request struct {
	Rule      Rule
	Penalties []prox.Penalty // one, unless the rule scores; that one is nil for a Recovery without a penalty
	Lambdas   []float64      // falling; exactly one for Given, and for a rule that scores they replace the Grid
	Recover   Recoverer      // for Recovery
	Groups    int            // for ActiveGroups
	Folds     int            // 0 makes a fold of each label
	Labels    []int          // for each row, or nil; rows of one label stay in one fold
	Seed      uint64
	Factors   []Factor
	Workers   int
	Grid      regress.Grid
	Limits    regress.Limits // of the final fit; paths use no tighter than regress.PathTolerance
	Refit     bool
	Done      func() // if not nil, called from any goroutine after each fit on a path

	folds     [][]int // the rows of each fold
	criterion *criterion
}

// Prepare makes the folds or the criterion, and refuses a request that the problem is too small for. Call
// it before NewDesign, which may overwrite the matrix.
func (r *Request) Prepare(p regress.Problem) (err error) {
	switch {
	case p.Intercept && isInterceptUnbounded(p):
		err = usage.Errorf("the response has the same value in every row that counts, so under the %v loss the intercept has no finite value; check the response and the row weights", p.Loss)
	case r.Rule.CrossValidates():
		r.folds, err = makeFolds(p, r.Labels, r.Folds, r.Seed)
	case r.Rule.Scores():
		r.criterion, err = newCriterion(p, *r)
	case r.Rule == ActiveGroups && r.Groups > len(p.Weights):
		err = usage.Errorf("%v %d is more than the data has groups (%d); give at most that many", ActiveGroupsOption, r.Groups, len(p.Weights))
	}
	return err
}

// FoldCount returns the number of folds of a prepared request.
func (r Request) FoldCount() int { return len(r.folds) }

// Steps returns how often Done will be called, at most.
func (r Request) Steps() int {
	if r.Rule == Given || r.Rule == Recovery || r.Rule == ActiveGroups {
		return 0
	}
	return cmp.Or(len(r.Lambdas), r.Grid.Count) * len(r.Penalties) * (1 + len(r.folds))
}

func (r Request) done() {
	if r.Done != nil {
		r.Done()
	}
}

// Curve is the score of one penalty along its path. Lower is better.
type Curve struct {
	Penalty prox.Penalty
	Points  []Point
	Chosen  int
}

// Point is one λ of a Curve.
type Point struct {
	Fit         regress.Fit // to all rows
	Score       float64
	Error       float64 // the standard error of a cross-validated score, or else NaN
	Unconverged []int   // the folds, counted from 1, whose fit did not converge
}

// Result is the chosen fit, and what the user should know about it.
type Result struct {
	Penalty        prox.Penalty // nil for auto, and for a Method
	Method         *Named
	Fit            regress.Fit
	EstimatedError float64      // of a recovery, relative to the length of x
	Assumptions    []Assumption // of a recovery
	Curves         []Curve      // one for each penalty, if the rule scores
	Warnings       []string
}

// Name spells the penalty, or the method that has none.
func (r *Result) Name() string {
	switch {
	case r.Method != nil:
		return r.Method.Name
	case r.Penalty == nil:
		return "auto"
	}
	return r.Penalty.String()
}

func (r *Result) warn(format string, args ...any) {
	r.Warnings = append(r.Warnings, fmt.Sprintf(format, args...))
}

// Choose returns the requested fit. The design must be made from all rows of p, and the request prepared
// for p. Only cross-validation reads the values of p.Matrix.
func Choose(ctx context.Context, p regress.Problem, d *regress.Design, req Request) (*Result, error) {
	r := &Result{Penalty: req.Penalties[0]}
	pathRequest := req
	pathRequest.Limits.Tolerance = max(req.Limits.Tolerance, regress.PathTolerance)
	var err error
	switch req.Rule {
	case Given:
		r.Fit, err = d.Solve(ctx, r.Penalty, req.Lambdas[0], req.Limits)
		if req.Lambdas[0] == 0 && d.Cols() > d.Rows() {
			r.warn("with more columns than rows, many x do equally well at λ = 0; this one uses the first independent columns")
		}
	case Recovery:
		err = r.recover(ctx, d, req.Recover)
	case ActiveGroups:
		err = r.chooseByGroupCount(ctx, d, req)
	case BIC, EBIC:
		err = r.informationCriterion(ctx, d, pathRequest)
	case Minimum, OneError:
		err = r.crossValidate(ctx, p, d, pathRequest)
	}
	if err == nil && req.Rule.Scores() {
		err = r.takeBest(ctx, d, req)
	}
	if err == nil && req.Refit && req.Rule != Recovery {
		err = r.refit(ctx, d, redundantColumns(req.Factors, p.Intercept, r.Fit))
	} else if err == nil {
		r.Fit.Separated, err = d.Separable(ctx, r.Fit)
	}
	if err != nil {
		return nil, err
	}
	r.warnAboutFit(d, req, p.Loss)
	return r, nil
}

// Path returns one curve: the fits along the path of the request's one penalty. The fits have scores if
// the request's rule cross-validates.
func Path(ctx context.Context, p regress.Problem, d *regress.Design, req Request) (*Result, error) {
	r := &Result{Penalty: req.Penalties[0]}
	var err error
	if req.Rule.CrossValidates() {
		err = r.crossValidate(ctx, p, d, req)
	} else {
		err = r.fitPath(ctx, d, req)
	}
	if err != nil {
		return nil, err
	}
	c := r.Curves[0]
	if fits, status := unconverged(c.Points); fits != nil {
		r.warn("%d of the %d fits did not converge, the first at λ = %.5g; %s", len(fits), len(c.Points), fits[0].Lambda, convergenceAdvice(d, status))
	}
	if i := slices.IndexFunc(c.Points, func(at Point) bool { return at.Fit.Separated }); i >= 0 {
		r.warn("%s: from λ = %.5g the size of the coefficients is set by λ, and not by the data", describeSeparation(p.Loss), c.Points[i].Fit.Lambda)
	}
	if req.Rule.CrossValidates() {
		r.warnIfAtGridEnd(c, req, "")
	}
	return r, nil
}

// warnIfAtGridEnd warns if a curve's chosen λ or lowest score is at an end of its grid. The warning begins
// with prefix.
func (r *Result) warnIfAtGridEnd(c Curve, req Request, prefix string) {
	best, last := lowestScoreIndex(c.Points), len(req.Lambdas)-1
	switch {
	case last > 0 && c.Chosen == 0 && len(c.Points[0].Fit.Active) > 0:
		r.warn("%sthe best λ is the largest of those given, so a larger one may be better", prefix)
	case last > 0 && best == last && req.Lambdas[last] > 0:
		r.warn("%sthe best λ is the smallest of those given, so a smaller one may be better", prefix)
	case req.Lambdas == nil && best == req.Grid.Count-1:
		r.warn("%sthe best λ is the last of the path, so a smaller one, or no penalty at all, may be better; see %v", prefix, RatioOption)
	}
}

// takeBest takes the lowest-scoring of the curves' chosen fits, and refines it.
func (r *Result) takeBest(ctx context.Context, d *regress.Design, req Request) (err error) {
	best := slices.MinFunc(r.Curves, func(a, b Curve) int { return cmp.Compare(a.Points[a.Chosen].Score, b.Points[b.Chosen].Score) })
	for _, c := range r.Curves {
		if fits, status := unconverged(c.Points); fits != nil {
			r.warn("%v: %d of the %d fits to all rows did not converge; %s", c.Penalty, len(fits), len(c.Points), convergenceAdvice(d, status))
		}
		// Losing penalties are checked too, since a wider grid might have let them win.
		prefix := ""
		if len(r.Curves) > 1 {
			prefix = c.Penalty.String() + ": "
		}
		r.warnIfAtGridEnd(c, req, prefix)
	}
	r.Penalty = best.Penalty
	r.Fit, err = refine(ctx, d, best.Penalty, best.Points[best.Chosen].Fit, req.Limits)
	return err
}

// refine solves a fit from a path again, to the final tolerance.
func refine(ctx context.Context, d *regress.Design, penalty prox.Penalty, f regress.Fit, limits regress.Limits) (regress.Fit, error) {
	if f.Lambda == 0 {
		return f, nil
	}
	s := regress.NewFitter(ctx, d, penalty, limits)
	s.WarmStart(f)
	refined, err := s.Next(ctx, f.Lambda)
	refined.Iterations += f.Iterations
	return refined, err
}

func (r *Result) refit(ctx context.Context, d *regress.Design, redundant int) error {
	f, err := d.Refit(ctx, r.Fit)
	if len(f.Support) < len(r.Fit.Support)-redundant {
		r.warn("only %d of the %d chosen columns are independent; the refit gives the others zero", len(f.Support), len(r.Fit.Support))
	}
	f.Lambda, f.Gap, f.Iterations = r.Fit.Lambda, r.Fit.Gap, r.Fit.Iterations
	if f.Status == regress.Converged {
		f.Status = r.Fit.Status
	}
	r.Fit = f
	return err
}

func (r *Result) warnAboutFit(d *regress.Design, req Request, l loss.Loss) {
	f := r.Fit
	if f.Separated {
		r.warn("%s, wholly or in part, so the size of the coefficients is set by λ or by where the solver stopped, not by the data", describeSeparation(l))
	}
	switch {
	case f.Status == regress.Converged || req.Rule == Recovery:
	case f.Status == regress.Unbounded:
		r.warn("did not converge: %s", convergenceAdvice(d, f.Status))
	default:
		r.warn("did not converge: the gap is %.2g after %d iterations, for a tolerance of %g; %s", f.Gap, f.Iterations, req.Limits.Tolerance, convergenceAdvice(d, f.Status))
	}
}

// describeSeparation words Fit.Separated for a loss.
func describeSeparation(l loss.Loss) string {
	if l.Responses() == loss.Counts {
		return "the zero counts are separable from the others"
	}
	return "the classes are separable"
}

func lowestScoreIndex(points []Point) int {
	best := 0
	for i, p := range points {
		if p.Score < points[best].Score {
			best = i
		}
	}
	return best
}
