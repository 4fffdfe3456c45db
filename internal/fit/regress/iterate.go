package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// iterate is a Fitter's present coefficients and the loss there. The Fitter's parts all share one.
type iterate struct {
	design  *Design
	term    *lossTerm      // the design's own, or its compressed form
	layout  *linalg.Layout // the term's, as a concrete type so that loops over the groups can inline it
	penalty groupPenalty
	allowed []float64 // 0 for each value of x that must stay zero, and else 1; nil allows all

	x, u    []float64 // the stored coefficients, and the coordinates of the free columns
	working []int     // the groups that may be non-zero
	lossState
	saved checkpoint
}

func (p *iterate) part(v []float64, g int) []float64 { return p.layout.Part(v, g) }
func (p *iterate) isZero(g int) bool                 { return linalg.IsZero(p.part(p.x, g)) }

// refresh computes the loss and its derivatives from x, with the best free coefficients.
func (p *iterate) refresh(ctx context.Context) {
	clear(p.z)
	for _, g := range p.working {
		if !p.isZero(g) {
			p.term.stored.Accumulate(p.z, g, p.part(p.x, g))
		}
	}
	p.centre(p.z)
	if p.quadratic() {
		p.evaluate()
	} else {
		p.fitFreeColumns(ctx, &p.design.free.Basis, p.u)
	}
}

// centre applies any deferred projection to v, a combination of the stored columns.
func (p *iterate) centre(v []float64) {
	if p.term.deferredOverlap != nil {
		p.design.project(v)
	}
}

// applyCurvature turns v, a combination of the stored columns, into a vector whose squared length is the
// loss's curvature along v when the free coefficients are refitted.
func (p *iterate) applyCurvature(v []float64) {
	if p.quadratic() {
		p.centre(v)
		return
	}
	floats.Mul(v, p.rowScales)
	p.weightedFree.Remove(v)
}

// correlate adds A_gᵀr to c, for an r that is orthogonal to the free columns.
func (p *iterate) correlate(c []float64, g int, r []float64) {
	p.term.stored.Correlate(c, c, g, r)
	if p.allowed != nil {
		floats.Mul(c, p.part(p.allowed, g))
	}
}

func (p *iterate) objective() float64 {
	sum := p.value
	for _, g := range p.working {
		if strength := p.penalty.groupLambda(g); strength > 0 && !p.isZero(g) {
			sum += p.penalty.Value(p.part(p.x, g), strength)
		}
	}
	return sum
}

// meanCurvature returns the loss's second derivative, averaged over the rows.
func (p *iterate) meanCurvature() float64 {
	if p.quadratic() {
		return 1
	}
	sum := 0.0
	for i, root := range p.rootWeights {
		sum += root * root * p.curvature[i]
	}
	return max(sum/p.design.rowWeight, minLength)
}

// checkpoint is an iterate to return to, if a move from it raises the objective.
type checkpoint struct {
	x, u         []float64
	maxObjective float64 // the saved objective, plus its rounding error
	// maxNormZ bounds ‖z‖, since a loss without a minimum would accept a step of any length.
	maxNormZ float64
}

// saturatingMove is a change in every η that takes a probability to within 1e-13 of 0 or 1. One move may
// double ‖z‖ and then add this much.
const saturatingMove = 30

func (p *iterate) save() {
	c, squares := &p.saved, 0.0
	for _, g := range p.working {
		for at, end := p.term.a.Span(g); at < end; at++ {
			squares += p.x[at] * p.design.lengths[at] * p.x[at] * p.design.lengths[at]
		}
	}
	c.x, c.u = append(c.x[:0], p.x...), append(c.u[:0], p.u...)
	c.maxObjective, c.maxNormZ = p.roundingCeiling(p.objective(), math.Sqrt(squares)+linalg.Norm(p.z)), math.Inf(1)
	if !p.quadratic() {
		c.maxNormZ = 2*linalg.Norm(p.z) + saturatingMove*linalg.Norm(p.rootWeights)
	}
}

// acceptMove recomputes the loss after x has changed, and reports whether the objective and ‖z‖ are within
// the bounds of the checkpoint.
func (p *iterate) acceptMove(ctx context.Context) bool {
	copy(p.u, p.saved.u)
	p.refresh(ctx)
	return p.objective() <= p.saved.maxObjective && linalg.Norm(p.z) <= p.saved.maxNormZ
}

func (p *iterate) rollBack(ctx context.Context) {
	copy(p.x, p.saved.x)
	copy(p.u, p.saved.u)
	p.refresh(ctx)
}

// dropZeros leaves only the active groups in the working set.
func (p *iterate) dropZeros() { p.working = slices.DeleteFunc(p.working, p.isZero) }
