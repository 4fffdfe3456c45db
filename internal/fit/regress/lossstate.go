package regress

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/linalg"
)

const (
	// roundoff is the relative change in an objective that rounding alone can cause.
	roundoff = 1e-14
	// minGain is the least relative fall in an objective that counts as progress.
	minGain = 1e3 * roundoff
	// productError is the rounding error of an inner product, relative to the product of the two lengths.
	productError = roundoff / 10
	// A column counts as dependent if under minIndependentPart of it lies outside the span of earlier
	// ones.
	minIndependentPart = 1e-10
)

// response is the loss and the data of every row. The columns have been multiplied by the square roots of
// the row weights, so the linear predictor of row i is η = offset[i] + z[i]/rootWeights[i].
type response struct {
	loss loss.Loss
	b    []float64
	// Both are nil for a quadratic loss, where they have been folded into b.
	rootWeights, offset []float64
}

func (r *response) quadratic() bool {
	_, constant := r.loss.Curvature()
	return constant
}

func (r *response) rootWeight(i int) float64 {
	if r.rootWeights == nil {
		return 1
	}
	return r.rootWeights[i]
}

// infimum returns the loss of a perfect fit. All other values of the loss here are measured from it.
func (r *response) infimum() float64 {
	sum := 0.0
	for i, b := range r.b {
		sum += r.rootWeight(i) * r.rootWeight(i) * r.loss.Least(b)
	}
	return sum
}

// lossState is the loss and its derivatives at z, the product of the columns and the coefficients.
type lossState struct {
	*response
	z, residual []float64 // the residual is minus the gradient
	curvature   []float64 // the second derivatives, unless the loss is quadratic
	value       float64
	// unbounded reports that the loss kept falling as the free coefficients grew.
	unbounded bool

	// The quadratic model of the loss at z is least squares with these scales on the rows, as in IRLS.
	rowScales    []float64
	weightedFree linalg.QR // QR of the free columns, with their rows so scaled
}

func newLossState(r *response) lossState {
	vector := func() []float64 { return linalg.Vector(nil, len(r.b)) }
	return lossState{response: r, z: vector(), residual: vector(), curvature: vector(), rowScales: vector()}
}

func (p *lossState) eta(i int) float64 { return p.offset[i] + p.z[i]/p.rootWeights[i] }

func (p *lossState) evaluate() {
	if p.quadratic() {
		linalg.Combine(p.residual, 1, p.b, -1, p.z)
		p.value = linalg.Dot(p.residual, p.residual) / 2
		return
	}
	p.value = 0
	for i, root := range p.rootWeights {
		residual, curvature := p.loss.Derivatives(p.b[i], p.eta(i))
		p.residual[i], p.curvature[i] = root*residual, curvature
		p.value += root * root * p.loss.Deviance(p.b[i], p.eta(i)) / 2
	}
}

// dualGap returns the loss's share of the duality gap at the dual point s·residual.
func (p *lossState) dualGap(s float64) float64 {
	sum := 0.0
	for i := 0; i < len(p.b) && s < 1; i++ {
		root := p.rootWeight(i)
		sum += root * root * p.loss.DualGap(p.b[i], p.residual[i]/root, s)
	}
	return sum
}

// reweight sets rowScales and weightedFree at the present z, for the free columns q.
func (p *lossState) reweight(ctx context.Context, q *linalg.Basis) {
	const minCurvatureShare = 1e-12 // keeps the IRLS target of a badly fitted row finite
	for i, curvature := range p.curvature {
		p.rowScales[i] = math.Sqrt(max(curvature, minCurvatureShare*math.Abs(p.residual[i]/p.rootWeights[i]), minLength))
	}
	p.weightedFree.Start(len(p.b), q.Rank())
	v := make([]float64, len(p.b))
	for k := 0; k < q.Rank() && ctx.Err() == nil; k++ {
		q.Column(v, k)
		floats.Mul(v, p.rowScales)
		p.weightedFree.Add(k, v, minIndependentPart)
	}
}

// fitFreeColumns adds Qu to z, and then minimises the loss over u by Newton's method.
func (p *lossState) fitFreeColumns(ctx context.Context, q *linalg.Basis, u []float64) {
	const (
		maxSteps = 60
		lastMove = 1e-7  // a change in η whose square, the next change, is rounding error
		longMove = 0.1   // a change in η that is too large to be among the last steps to a minimum
		noGain   = 1e-10 // relative to the loss
	)
	q.AddProduct(p.z, u)
	p.evaluate()
	p.unbounded = false
	if q.Rank() == 0 {
		return
	}
	move, unit := linalg.Vector(nil, len(p.b)), floats.Max(p.rootWeights)
	for steps := 0; steps < maxSteps && p.value < math.MaxFloat64 && ctx.Err() == nil; {
		direction := p.newtonStep(ctx, q)
		clear(move)
		q.AddProduct(move, direction)
		gain := linalg.Dot(move, p.residual)
		floats.AddScaled(u, p.backtrack(move), direction)
		// Near a minimum the steps shrink quadratically. If the loss has no minimum, they keep a length
		// near 1 and gain less and less.
		largestMove := floats.Norm(floats.DivTo(move, move, p.rootWeights), math.Inf(1))
		if largestMove < lastMove {
			return
		}
		if gain < noGain*max(p.value, unit*unit) && largestMove > longMove && p.saturated() {
			break
		}
		if !(gain > p.value && p.value > unit*unit) { // steps down a steep exponential are not counted
			steps++
		}
	}
	p.unbounded = true
}

func (p *lossState) newtonStep(ctx context.Context, q *linalg.Basis) []float64 {
	p.reweight(ctx, q)
	coordinates, _ := p.weightedFree.Remove(floats.DivTo(make([]float64, len(p.b)), p.residual, p.rowScales))
	direction := make([]float64, q.Rank())
	for k, v := range p.weightedFree.Coefficients(coordinates) {
		direction[p.weightedFree.Kept[k]] = v
	}
	return direction
}

// backtrack adds to z the first of move, move/2, … that does not raise the loss, and returns the fraction.
func (p *lossState) backtrack(move []float64) float64 {
	const halvings = 60
	from, roundingCeiling := slices.Clone(p.z), p.roundingCeiling(p.value, linalg.Norm(p.z))
	for i, t := 0, 1.0; ; i, t = i+1, t/2 {
		linalg.Combine(p.z, 1, from, t, move)
		p.evaluate()
		if p.value <= roundingCeiling || i == halvings {
			return t
		}
	}
}

// saturated reports whether some row's loss has nearly reached an infimum that it never attains.
func (p *lossState) saturated() bool {
	const vanishing = 1e-9 // a residual, at |η| of about 20
	for i, b := range p.b {
		if p.loss.Recession(b) != 0 && math.Abs(p.residual[i]) < vanishing*p.rootWeights[i] {
			return true
		}
	}
	return false
}

// separated reports whether the loss falls without a minimum along some direction. That is either a
// direction of the free columns, or z itself, if a threshold on z separates the rows whose loss falls as η
// rises from the rows whose loss falls as η falls.
func (p *lossState) separated(intercept bool) bool {
	const minMargin = 1e-9                       // a narrower margin may be a tie
	falling, rising := math.Inf(-1), math.Inf(1) // the highest z of the one kind, and the lowest of the other
	for i, b := range p.b {
		switch p.loss.Recession(b) {
		case 0:
			return p.unbounded
		case 1:
			rising = min(rising, p.z[i]/p.rootWeights[i])
		default:
			falling = max(falling, p.z[i]/p.rootWeights[i])
		}
	}
	if !intercept { // the threshold can then only be 0
		return p.unbounded || falling < 0 && rising > 0
	}
	return p.unbounded || rising-falling > minMargin
}

// roundingCeiling returns an objective plus a bound on its rounding error. terms is the length of the
// vectors from which z was summed.
func (p *lossState) roundingCeiling(objective, terms float64) float64 {
	return objective*(1+roundoff) + productError*linalg.Norm(p.residual)*terms
}
