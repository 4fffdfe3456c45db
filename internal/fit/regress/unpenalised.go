package regress

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// Refit minimises the loss alone, over the unpenalised columns and those that f uses. The
// result's objective is its loss.
func (d *Design) Refit(ctx context.Context, f Fit) (Fit, error) {
	x := d.fromFit(f)
	return d.unpenalised(ctx, Limits{DefaultTolerance, DefaultIterations}, func(at int) bool {
		return x[at] != 0 || d.weights[d.a.GroupOf(at)] == 0
	})
}

// Separable is a surer test than f.Separated, since a penalty can keep a fit from a separation that its
// columns allow. It refits those columns without a penalty, unless that would take too long.
func (d *Design) Separable(ctx context.Context, f Fit) (bool, error) {
	const affordable = 5e7 // multiplications in one Newton step: a hundredth of a second
	if n := float64(len(f.Support)); d.quadratic() || f.Separated || n*n*float64(d.Rows()) > affordable {
		return f.Separated, nil
	}
	refit, err := d.Refit(ctx, f)
	return refit.Separated, err
}

// unpenalised minimises the loss over the free columns and the stored coefficients whose index is chosen.
func (d *Design) unpenalised(ctx context.Context, limits Limits, chosen func(at int) bool) (Fit, error) {
	columns := linalg.SharedSupport(d.a, chosen)
	if !d.nonNegative && d.factorable(columns) {
		return d.byFactoring(ctx, columns), ctx.Err()
	}
	f := d.byIterating(ctx, limits, columns)
	// The iterations have found which constraints are active. Factoring gets the last digits and exact
	// zeros.
	x := d.fromFit(f)
	columns = linalg.SharedSupport(d.a, func(at int) bool { return x[at] != 0 })
	if d.nonNegative && d.responses == 1 && f.Status == Converged && d.factorable(columns) {
		exact := d.byFactoring(ctx, columns)
		if !slices.ContainsFunc(exact.Values, func(v float64) bool { return v < 0 }) {
			exact.Iterations = f.Iterations
			f = exact
		}
	}
	return f, ctx.Err()
}

// factorable reports whether a dense copy of the columns is small, or no larger than the matrix.
func (d *Design) factorable(columns []int) bool {
	return d.a.Rows()/d.responses*len(columns) <= max(d.entries, maxDense/2)
}

// byFactoring fits the columns by QR. A column that depends on earlier ones gets the coefficient 0.
func (d *Design) byFactoring(ctx context.Context, columns []int) Fit {
	base, _ := linalg.Base(d.a)
	rows, free := base.Rows(), d.free.Rank()
	var f linalg.QR
	f.Start(rows, free+len(columns))
	v := linalg.Vector(nil, rows)
	for k := range free {
		d.free.Column(v, k)
		f.Add(-1, v, 0)
	}
	for k := 0; k < len(columns) && f.Rank() < rows && ctx.Err() == nil; k++ {
		base.(linalg.Blocks).Column(v, columns[k])
		f.Add(columns[k], v, minIndependentPart)
	}
	p, x, u := newLossState(&d.response), make([]float64, d.a.Cols()), slices.Clone(d.u)
	for response := range d.responses {
		z := make([]float64, f.Rank())
		if d.quadratic() {
			z, _ = f.Remove(slices.Clone(d.b[response*rows:][:rows]))
			f.AddProduct(p.z[response*rows:][:rows], z)
			p.evaluate()
		} else {
			copy(z, u)
			clear(u)
			p.fitFreeColumns(ctx, &f.Basis, z)
		}
		z = f.Coefficients(z)
		floats.Add(u[response*free:][:free], z[:free])
		for k := free; k < len(z); k++ {
			x[d.a.Index(f.Kept[k], response)] = z[k]
		}
	}
	d.dropRounding(x)
	fit := d.toFit(x, u)
	fit.Loss, fit.Separated, fit.Status = p.infimum()+p.value, p.separated(d.hasIntercept()), Converged
	fit.Objective = fit.Loss
	if p.unbounded {
		fit.Status = Unbounded
	}
	return fit
}

// byIterating fits the columns with a Fitter in which every group has the weight 0.
func (d *Design) byIterating(ctx context.Context, limits Limits, columns []int) Fit {
	none := d.newGroupPenalty(prox.Power{P: 2, Q: 1})
	none.weights = make([]float64, len(d.weights))
	s := newFitter(d, none, limits)
	s.allowed = make([]float64, d.a.Cols())
	for _, j := range columns {
		for response := range d.responses {
			s.allowed[d.a.Index(j, response)] = 1
		}
	}
	s.refresh(ctx)
	end, status := s.solve(ctx)
	d.dropRounding(s.x)
	f := s.fit(end, status)
	if f.Separated {
		f.Status = Unbounded
	}
	return f
}
