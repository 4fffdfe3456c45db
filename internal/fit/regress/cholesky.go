package regress

import (
	"grouprecover/internal/linalg"
)

// cholesky is Cholesky's method for a Newton step, which does not mind nearly dependent
// columns. Among such columns step after step ends at a kink, so one factor L serves many: with
// the coefficients D pinned at zero, the step is L⁻ᵀ times the part of L⁻¹·descent that is
// orthogonal to the columns D of L⁻¹.
type cholesky struct {
	*newtonSystem
	columns  linalg.Dense
	hessian  linalg.Lower
	rows     []int        // the place in x of each row of L; −1 once it is pinned
	unpinned int          // the rows that are not
	pinned   linalg.Basis // of those columns of L⁻¹
}

// canReuse reports whether the factor will do, now that this many values are left to move.
func (d *cholesky) canReuse(moving int) bool {
	return moving < d.unpinned && len(d.rows)-moving <= d.maxPinned()
}

// discard makes the factor serve no further step.
func (d *cholesky) discard() { d.unpinned = 0 }

// maxPinned is a quarter of the rows. By then a solve has as much to project out as to substitute.
func (d *cholesky) maxPinned() int { return len(d.rows) / 4 }

func (d *cholesky) pin(row int) {
	v := make([]float64, len(d.rows))
	v[row], d.rows[row] = 1, -1
	d.hessian.Forward(v)
	if _, length := d.pinned.Remove(v); length > 0 {
		d.pinned.Extend(v, length)
	}
}

// factor reports false if the Hessian is not positive definite.
func (d *cholesky) factor(damping float64) bool {
	d.rows, d.unpinned = d.indicesInX(), 0
	d.columns.Reshape(len(d.z), linalg.Panels(len(d.rows)))
	d.columns.SetColumns(func(column []float64, i int) {
		d.term.stored.Column(column, d.rows[i])
		d.applyCurvature(column)
	})
	d.hessian.ColumnGram(&d.columns, nil)
	d.addPenalty(damping)
	d.pinned.Start(len(d.rows), d.maxPinned())
	return d.hessian.Factor(0)
}

// solve finds the step with the factor.
func (d *cholesky) solve() {
	for _, b := range d.blocks {
		d.correlate(d.rhs[b.lo:b.hi], b.group, d.residual)
	}
	places, step := d.indicesInX(), make([]float64, len(d.rows))
	var rows []int // of the moving values, which keep their order
	for row, place := range d.rows {
		if i := len(rows); i < len(places) && places[i] == place {
			step[row], rows = d.rhs[d.moving[i]], append(rows, row)
		} else if place >= 0 {
			d.pin(row)
		}
	}
	d.hessian.Forward(step)
	d.pinned.Remove(step)
	d.hessian.Backward(step)
	for i, row := range rows {
		d.step[d.moving[i]] = step[row]
	}
	d.unpinned = len(rows)
}

// addPenalty adds the blocks' Hessians and the damping to hessian.
func (d *cholesky) addPenalty(damping float64) {
	unit, column := make([]float64, len(d.step)), make([]float64, len(d.step))
	for _, b := range d.blocks {
		lo, hi := d.movingIn(b)
		for i := lo; i < hi; i++ {
			at := d.moving[i]
			clear(column[b.lo:b.hi])
			unit[at] = 1
			b.hessian.AddProduct(column[b.lo:b.hi], unit[b.lo:b.hi])
			unit[at] = 0
			column[at] += damping * (d.hessian.At(i, i) + b.hessian.Identity)
			for k := lo; k <= i; k++ {
				d.hessian.Add(i, k, column[d.moving[k]])
			}
		}
	}
}
