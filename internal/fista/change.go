package fista

import (
	"math"

	"grouprecover/internal/linalg"
)

// A Gram matrix is built if it saves at least leastSaving of each product, and once it could have
// saved the part patience of its own cost. These affect only speed.
const leastSaving, patience = 0.3, 0.4

// GramValues returns the most float32 that the Gram matrix of a dense A takes, with its spare.
func GramValues(rows, cols int) float64 {
	order := min(2*(1-leastSaving)*float64(rows), float64(cols)) + 2*linalg.Panel
	return order * order
}

// change follows in float32 how the residual and the gradient have changed since a renewal. Its
// units are ‖b‖ and the largest ‖A_g‖, so that its values are near 1 or below.
type change struct {
	a                linalg.Single
	base             *linalg.Dense
	layout           *linalg.Layout
	sizeOfA, sizeOfB float64
	step             float64

	vectors []vector
	members []int
	panels  []int   // of A, that hold the members' columns
	offset  float64 // the distance from the anchor to the residual of the last step by rows

	gram     linalg.SingleGram
	gramFits bool // it is that of the panels, and so is each h
	// These count products by rows, since it last fitted.
	cost, forgone float64 // of making it fit, and what that would have saved

	y, v, residual []float64 // scratch
	move, ahead    []float32 // packed
}

// vector is the state of one right-hand side.
type vector struct {
	gradient     []float64 // at the renewal
	at           []float64 // y at the last step by rows
	u, anchoredU []float32 // the change in the residual: there, and at the anchor
	h            []float32 // the change in the gradient, Aᵀu, packed
}

func (c *change) load(base *linalg.Dense, layout *linalg.Layout, sizeOfA, sizeOfB float64) {
	c.base, c.layout, c.sizeOfA, c.sizeOfB = base, layout, sizeOfA, sizeOfB
	c.a.Round(base, 1/sizeOfA)
	c.gram.Reset()
	rows, cols := linalg.Padded(base.Rows()), linalg.Padded(base.Cols())
	c.y, c.v, c.move, c.ahead = linalg.Vector(c.y, cols), linalg.Vector(c.v, cols), linalg.Singles(cols), linalg.Singles(cols)
	c.residual, c.vectors = linalg.Vector(c.residual, layout.Vectors()*base.Rows()), make([]vector, layout.Vectors())
	for l := range c.vectors {
		c.vectors[l] = vector{linalg.Vector(nil, cols), linalg.Vector(nil, cols), linalg.Singles(rows), linalg.Singles(rows), linalg.Singles(cols)}
	}
}

// start begins a run, with no members.
func (c *change) start(step float64) {
	c.step, c.panels, c.gramFits, c.cost, c.forgone = step, c.panels[:0], false, 0, 0
	c.a.Restore()
}

// renew counts the change from y on, where the gradient is known.
func (c *change) renew(y, gradient []float64) {
	for l, state := range c.vectors {
		c.layout.Gather(state.at, y, l)
		c.layout.Gather(state.gradient, gradient, l)
		clear(state.u)
		clear(state.h)
	}
}

// restrict says which groups of y will move, in ascending order. The others are zero.
func (c *change) restrict(members []int) {
	c.members = members
	clear(c.y)
	before, added, next := len(c.panels), 0, 0 // next is the first column after the listed panels
	c.panels = c.panels[:0]
	for _, g := range members {
		lo, hi := c.base.Span(g)
		for next = max(next, lo-lo%linalg.Panel); next < hi; next += linalg.Panel {
			c.panels = append(c.panels, next)
			if !c.a.IsSelected(next) {
				added++
			}
		}
	}
	if added > 0 || len(c.panels) != before {
		c.gramFits, c.cost = false, c.cost+float64(added*linalg.Panel)
		c.a.Select(c.panels)
	}
}

// descend takes the members' gradient step, and returns the residual's distance from the anchor.
// Under reach that may be a bound, and the residual itself is then left behind.
func (c *change) descend(v, y []float64, reach float64) float64 {
	if c.gramFits && reach > 0 {
		if distance := c.offset + c.stepWith(c.byGram, v, y); distance < reach {
			return distance
		}
	}
	c.offset = c.stepWith(c.byRows, v, y)
	if !c.gramFits && c.gramPays() && c.offset < reach {
		c.gram.Update(&c.a)
		c.gramFits, c.cost, c.forgone = true, 0, 0
	}
	return c.offset
}

// gramPays counts one more step without the Gram matrix. For n panels that has n²/2 blocks of 8 × 8 where A
// has n·m/8, and building it whole takes 4n products by rows.
func (c *change) gramPays() bool {
	n := float64(len(c.panels))
	saving := 1 - 4*n/float64(c.base.Rows())
	if saving < leastSaving {
		c.forgone = 0
		return false
	}
	c.forgone += saving * float64(len(c.vectors))
	return c.forgone > patience*min(c.cost, 4*n)
}

// product is given y − at in c.move. It returns the change in the gradient at y, and the square
// of a distance that the residual has moved.
type product func(state *vector, y []float64) (h []float32, squares float32)

// byRows moves at to y, and measures from the anchor.
func (c *change) byRows(state *vector, y []float64) (h []float32, squares float32) {
	c.a.Normal(state.h, state.u, c.move)
	copy(state.at, y)
	for i := 0; i < len(state.u); i += 4 { // four at a time, since each addition waits for the last
		u, from := (*[4]float32)(state.u[i:]), (*[4]float32)(state.anchoredU[i:])
		d0, d1, d2, d3 := u[0]-from[0], u[1]-from[1], u[2]-from[2], u[3]-from[3]
		squares += (d0*d0 + d1*d1) + (d2*d2 + d3*d3)
	}
	return state.h, squares
}

// byGram leaves at where it is, and measures from there.
func (c *change) byGram(state *vector, _ []float64) (h []float32, squares float32) {
	return c.ahead, c.gram.Product(c.ahead, state.h, c.move)
}

// stepWith sets v = y − step·(gradient + h) in the panels, for one vector after another, and
// returns the product's distance for them all. v and y have the capacity for whole panels.
func (c *change) stepWith(multiply product, v, y []float64) float64 {
	total := 0.0
	for l := range c.vectors {
		state, ownV, ownY := &c.vectors[l], v[:len(c.v)], y[:len(c.y)]
		if len(c.vectors) > 1 {
			ownV, ownY = c.v, c.y
			for _, g := range c.members {
				copy(c.base.Part(ownY, g), c.layout.Piece(y, g, l))
			}
		}
		c.a.Narrow(c.move, c.sizeOfA/c.sizeOfB, ownY, state.at)
		h, squares := multiply(state, ownY)
		c.a.Widen(ownV, ownY, -c.step, state.gradient, c.sizeOfA*c.sizeOfB, h)
		total += float64(squares)
		if len(c.vectors) > 1 {
			for _, g := range c.members {
				copy(c.layout.Piece(v, g, l), c.base.Part(ownV, g))
			}
		}
	}
	return c.sizeOfB * math.Sqrt(math.Abs(total))
}

// anchor returns the residual of the last step by rows, given that of the renewal. Distances are
// measured from there on.
func (c *change) anchor(renewed []float64) []float64 {
	for l, state := range c.vectors {
		copy(state.anchoredU, state.u)
		first := l * c.base.Rows()
		for i, u := range state.u[:c.base.Rows()] {
			c.residual[first+i] = renewed[first+i] + c.sizeOfB*float64(u)
		}
	}
	c.offset = 0
	return c.residual
}
