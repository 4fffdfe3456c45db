// Package ungrouped runs any method with each column of A as a group of its own. It is the
// baseline that shows what knowing the groups is worth.
package ungrouped

import (
	"context"
	"io"
	"slices"
	"strings"

	"grouprecover/internal/linalg"
	"grouprecover/internal/method/solver"
)

const prefix = "ungrouped:"

// Cut returns the METHOD of ungrouped:METHOD. It returns any other name as it is, and false.
func Cut(name string) (method string, found bool) {
	if len(name) > len(prefix) && strings.EqualFold(name[:len(prefix)], prefix) {
		return name[len(prefix):], true
	}
	return name, false
}

// Method returns a method that hides the groups from another.
func Method(inner solver.Method) solver.Method {
	m := inner
	m.Name, m.Algorithm, m.Ungrouped = prefix+inner.Name, prefix+inner.Algorithm, true
	m.Label.Text = strings.TrimSpace(inner.Label.Text + " ungrouped")
	m.New = func() solver.Solver { return &wrapper{inner: inner.New()} }
	m.Bytes = func(s solver.Shape) float64 {
		if s.Dense { // A is copied
			return inner.Bytes(s) + 8*float64(linalg.Padded(s.Rows))*float64(s.Cols)
		}
		return inner.Bytes(s)
	}
	return m
}

// wrapper is the Solver of such a method.
type wrapper struct {
	inner           solver.Solver
	grouped, single *solver.Problem // the last problem, with and without its groups
	dense           linalg.Dense
	places          []int // where each value of an x without groups lies in an x with them
	x               []float64
}

// Solve implements solver.Solver.
func (w *wrapper) Solve(ctx context.Context, p *solver.Problem, o solver.Options) solver.Result {
	if w.grouped != p {
		w.load(p)
	}
	if outer := o; o.Observe != nil {
		o.Observe = func(x []float64) { outer.Observe(w.regroup(x)) }
		o.ObserveAt = func(x []float64, seconds float64) { outer.ObserveAt(w.regroup(x), seconds) }
	}
	result := w.inner.Solve(ctx, w.single, o)
	result.X = w.regroup(result.X)
	return result
}

func (w *wrapper) load(p *solver.Problem) {
	base, vectors := linalg.Base(p.A)
	columns := &columnwise{operator: base}
	columns.Divide(slices.Repeat([]int{base.Parts()}, base.Cols()/base.Parts()), base.Complex())
	single := *p
	single.A = linalg.Repeat(columns, vectors)
	if dense, ok := base.(*linalg.Dense); ok {
		w.dense.ReshapeLike(dense.Rows(), columns)
		w.dense.SetColumns(dense.Column)
		single.A = linalg.Repeat(&w.dense, vectors)
	}
	w.grouped, w.single = p, &single
	w.places, w.x = make([]int, p.A.Cols()), make([]float64, p.A.Cols())
	for j := range base.Cols() {
		for l := range vectors {
			w.places[single.A.Index(j, l)] = p.A.Index(j, l)
		}
	}
	if p.Support != nil {
		single.Support = make([]bool, len(w.places))
		for i, place := range w.places {
			single.Support[i] = p.Support[place]
		}
	}
}

// regroup returns x in the layout of the groups, which differs only with several vectors.
func (w *wrapper) regroup(x []float64) []float64 {
	if x == nil {
		return nil
	}
	for i, place := range w.places {
		w.x[place] = x[i]
	}
	return w.x
}

// Close ends the processes of a user's solver.
func (w *wrapper) Close() error {
	if closer, ok := w.inner.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}

// columnwise is an operator under another layout of the same columns.
type columnwise struct {
	linalg.Layout
	operator linalg.Operator
}

func (c *columnwise) Rows() int                         { return c.operator.Rows() }
func (c *columnwise) AddProduct(sum, x []float64)       { c.operator.AddProduct(sum, x) }
func (c *columnwise) TransposeProduct(out, r []float64) { c.operator.TransposeProduct(out, r) }
