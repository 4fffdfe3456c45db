package regress

import (
	"grouprecover/internal/linalg"
)

// cholesky solves the Newton system by a Cholesky factor L of the Hessian, which copes with nearly
// dependent columns. With such columns, one Newton step after another ends at a kink and pins a
// coefficient at zero, so L is reused. With the set D pinned, the step is L⁻ᵀ times the part of L⁻¹·rhs
// that is orthogonal to the columns D of L⁻¹.
type cholesky struct {
	*newtonSystem
	columns  linalg.Dense
	hessian  linalg.Lower
	rows     []int        // for each row of L, the index in x of its coefficient, or −1 once that is pinned
	unpinned int          // the number of rows that are not pinned; 0 if there is no factor to reuse
	pinned   linalg.Basis // an orthonormal basis of the columns D of L⁻¹
}

// canReuse reports whether the factor still serves, given the number of coefficients that may move.
func (c *cholesky) canReuse(moving int) bool {
	return moving < c.unpinned && len(c.rows)-moving <= c.maxPinned()
}

// discard forces the next step to factor again.
func (c *cholesky) discard() { c.unpinned = 0 }

// maxPinned is a quarter of the rows. Beyond that, projecting out D costs more than substituting.
func (c *cholesky) maxPinned() int { return len(c.rows) / 4 }

func (c *cholesky) pin(row int) {
	v := make([]float64, len(c.rows))
	v[row], c.rows[row] = 1, -1
	c.hessian.Forward(v)
	if _, length := c.pinned.Remove(v); length > 0 {
		c.pinned.Extend(v, length)
	}
}

// factor builds and factors the damped Hessian. It reports false if that is not positive definite.
func (c *cholesky) factor(damping float64) bool {
	c.rows, c.unpinned = c.indicesInX(), 0
	c.columns.Reshape(len(c.z), linalg.Panels(len(c.rows)))
	c.columns.SetColumns(func(column []float64, i int) {
		c.term.stored.Column(column, c.rows[i])
		c.applyCurvature(column)
	})
	c.hessian.ColumnGram(&c.columns, nil)
	c.addPenalty(damping)
	c.pinned.Start(len(c.rows), c.maxPinned())
	return c.hessian.Factor(0)
}

// solve finds the step with the factor.
func (c *cholesky) solve() {
	for _, b := range c.blocks {
		c.correlate(c.rhs[b.lo:b.hi], b.group, c.residual)
	}
	places, step := c.indicesInX(), make([]float64, len(c.rows))
	var rows []int // the rows of L whose coefficients may move, in order
	for row, place := range c.rows {
		if i := len(rows); i < len(places) && places[i] == place {
			step[row], rows = c.rhs[c.moving[i]], append(rows, row)
		} else if place >= 0 {
			c.pin(row)
		}
	}
	c.hessian.Forward(step)
	c.pinned.Remove(step)
	c.hessian.Backward(step)
	for i, row := range rows {
		c.step[c.moving[i]] = step[row]
	}
	c.unpinned = len(rows)
}

// addPenalty adds the blocks' Hessians and the damping to hessian.
func (c *cholesky) addPenalty(damping float64) {
	unit, column := make([]float64, len(c.step)), make([]float64, len(c.step))
	for _, b := range c.blocks {
		lo, hi := c.movingIn(b)
		for i := lo; i < hi; i++ {
			at := c.moving[i]
			clear(column[b.lo:b.hi])
			unit[at] = 1
			b.hessian.AddProduct(column[b.lo:b.hi], unit[b.lo:b.hi])
			unit[at] = 0
			column[at] += damping * (c.hessian.At(i, i) + b.hessian.Identity)
			for k := lo; k <= i; k++ {
				c.hessian.Add(i, k, column[c.moving[k]])
			}
		}
	}
}
