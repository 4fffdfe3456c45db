// Package prox holds the group penalties P_λ and their proximal operators. For one group y,
// prox(y) is the set of minimisers of
//
//	J(u) = step·P_λ(u) + ½‖u − y‖².
//
// Most are a norm and a shape: a price of t = ‖x‖₁ or ‖x‖₂. [Power] is the paper's shape, with
// its own operator for the sake of speed; every other is a [shape], and shares one. [Shapes] adds the
// shapes that the user defines by a formula.
//
// Lemmas and theorems are those of Lin, Chen, Feng and Liu, arXiv:2409.14156.
package prox

// Penalty is the price P_λ(x) of one group. λ includes the group's weight. Penalties hold no
// state, and can be compared with ==.
type Penalty interface {
	// String gives the one spelling, which Parse reads back exactly.
	String() string
	Label() Label
	Value(x []float64, lambda float64) float64
	// Prox returns the operator of step·P_λ, for λ and step of at least 0.
	Prox(lambda, step float64) Operator
	// Convex reports whether the penalty is λ times a norm.
	Convex() bool
	// Relaxed returns the convex penalty nearest in kind.
	Relaxed() Penalty

	// Subgradient sets dst to the subgradient at a non-zero x that is nearest to c. With c for
	// minus the gradient of the loss, c − dst is the distance from optimality.
	Subgradient(dst, x, c []float64, lambda float64)
	// Hessian sets h to the second derivatives at a non-zero x. Those in an entry that sits at
	// a kink have no meaning.
	Hessian(h *Hessian, x []float64, lambda float64)
	// Kink returns how many adjacent values vanish together where the penalty is not smooth:
	// 1 for single entries, 2 for complex ones, and 0 for the whole group.
	Kink() int
}

// Operator is a penalty's prox at one λ and step. It is not safe for concurrent use.
type Operator interface {
	// Apply sets dst to the sparsest minimiser of J and reports whether it is non-zero. dst may
	// be y. An input that is not finite is passed on, so that a solver sees its own divergence.
	Apply(dst, y []float64) bool
	// Set moves to another λ and step, without allocating.
	Set(lambda, step float64)
	// Threshold and Gauge are the bound that screening needs: the output is zero whenever
	// Gauge(y) is below Threshold. The gauge is subadditive, and at most the Euclidean norm.
	// For a convex penalty it is the dual norm, and the threshold is λ·step. For any
	// other the threshold never falls as λ grows, but need be no power of it.
	Threshold() float64
	Gauge(y []float64) float64
}

// Label is a penalty's name in a legend: ℓ with the subscript Norm, if there is one, then Text.
type Label struct{ Norm, Text string }

// Objective returns J(u) = step·P_λ(u) + ½‖u − y‖².
func Objective(p Penalty, u, y []float64, lambda, step float64) float64 {
	squares := 0.0
	for i := range u {
		squares += (u[i] - y[i]) * (u[i] - y[i])
	}
	return step*p.Value(u, lambda) + squares/2
}

// SharpGauge is a gauge like the operator's own and never above it, which holds only at its
// present step, and its present λ or a lower one.
func SharpGauge(o Operator, y []float64) float64 {
	if sharp, ok := o.(interface{ sharpGauge([]float64) float64 }); ok {
		return sharp.sharpGauge(y)
	}
	return o.Gauge(y)
}

// Minimizers returns every minimiser of J, sparsest first, so the first is what Apply gives.
// Values of J that agree to rounding count as a tie.
func Minimizers(o Operator, y []float64) [][]float64 {
	if ties, ok := o.(interface{ Minimizers([]float64) [][]float64 }); ok {
		return ties.Minimizers(y)
	}
	u := make([]float64, len(y))
	o.Apply(u, y)
	return [][]float64{u}
}
