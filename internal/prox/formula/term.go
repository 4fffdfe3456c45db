package formula

import "math"

// term is a part of a formula, f(t), as nodes of a graph.
//
// Its rise, f(t) − f(0), has rules of its own, since subtracting would lose every digit at a
// small t. They make 1 − exp(−t) as accurate as −expm1(−t).
type term struct {
	origin, value, rise node // f(0), which is a constant, f(t), and their difference
	first, second       node // f′(t) and f″(t)
}

func (g *graph) number(v float64) term { return term{origin: g.constant(v), value: g.constant(v)} }

// sum returns a + b or a − b.
func (g *graph) sum(op operation, a, b term) term {
	of := func(a, b node) node { return g.apply(op, a, b, zero) }
	return term{
		origin: of(a.origin, b.origin), value: of(a.value, b.value), rise: of(a.rise, b.rise),
		first: of(a.first, b.first), second: of(a.second, b.second),
	}.anchored()
}

// anchored takes the rise, which is the more accurate, for the value of a term that starts at zero.
func (f term) anchored() term {
	if f.origin == zero {
		f.value = f.rise
	}
	return f
}

// riseOf returns the rise of f: by a rule near its origin, and by subtracting where that loses little.
func (g *graph) riseOf(f term, rule node) node {
	if f.origin == zero {
		return f.value
	}
	difference := g.sub(f.value, f.origin)
	return g.ifSmall(g.div(difference, f.origin), 0.25, rule, difference)
}

func (g *graph) product(a, b term) term {
	f := term{origin: g.mul(a.origin, b.origin), value: g.mul(a.value, b.value)}
	f.rise = g.add(g.mul(a.rise, b.value), g.mul(a.origin, b.rise))
	if a.rise != zero && b.rise != zero {
		f.rise = g.riseOf(f, f.rise)
	}
	f.first = g.add(g.mul(a.first, b.value), g.mul(a.value, b.first))
	f.second = g.add(g.add(g.mul(a.second, b.value), g.mul(a.value, b.second)), g.times(2, g.mul(a.first, b.first)))
	return f
}

func (g *graph) quotient(a, b term) term {
	f := term{origin: g.div(a.origin, b.origin), value: g.div(a.value, b.value)}
	f.rise = g.div(g.sub(a.rise, g.mul(f.origin, b.rise)), b.value)
	if b.rise != zero {
		f.rise = g.riseOf(f, f.rise)
	}
	f.first = g.div(g.sub(a.first, g.mul(f.value, b.first)), b.value)
	f.second = g.div(g.sub(g.sub(a.second, g.mul(f.value, b.second)), g.mul(f.first, g.times(2, b.first))), b.value)
	return f
}

// minimum returns min(a, b), whose derivatives are those of the smaller.
func (g *graph) minimum(a, b term) term {
	f := term{origin: g.apply(opMin, a.origin, b.origin, zero), value: g.apply(opMin, a.value, b.value, zero)}
	riseOfA, riseOfB := g.add(g.sub(a.origin, f.origin), a.rise), g.add(g.sub(b.origin, f.origin), b.rise)
	f.rise = g.apply(opMin, riseOfA, riseOfB, zero)
	gap := g.sub(riseOfB, riseOfA)
	f.first, f.second = g.ifPositive(gap, a.first, b.first), g.ifPositive(gap, a.second, b.second)
	g.gaps, g.watched = append(g.gaps, gap), append(g.watched, g.sub(b.first, a.first))
	return f
}

// chain completes f = h(a) by the chain rule, from h′ and h″ at a.
func (g *graph) chain(f, a term, first, second node) term {
	f.first = g.mul(first, a.first)
	f.second = g.add(g.mul(second, g.mul(a.first, a.first)), g.mul(first, a.second))
	return f
}

func (g *graph) power(a, b term) term {
	p := g.nodes[b.origin].constant
	switch {
	case !g.isConstant(b.value):
		return g.function(opExp, g.product(b, g.function(opLog, a)))
	case g.isConstant(a.value) || p == 0:
		return g.number(math.Pow(g.nodes[a.origin].constant, p))
	case p == 1:
		return a
	case p == math.Trunc(p) && 1 < p && p <= 8: // products also serve where a is zero
		return g.product(a, g.power(a, g.number(p-1)))
	}
	f := term{origin: g.apply(opPow, a.origin, b.origin, zero), value: g.apply(opPow, a.value, b.origin, zero)}
	if p == 0.5 {
		f.value = g.call(opSqrt, a.value)
	}
	f.rise = f.value
	if a.origin != zero {
		change := g.div(a.rise, a.origin)
		rule := g.mul(f.origin, g.call(opExpm1, g.times(p, g.call(opLog1p, change))))
		f.rise = g.ifSmall(change, 0.5, rule, g.sub(f.value, f.origin))
	}
	// This form of the chain rule needs one power, and is the last to overflow.
	growth := g.div(a.first, a.value)
	f.first = g.mul(g.times(p, f.value), growth)
	f.second = g.add(g.mul(g.times(p-1, f.first), growth), g.mul(g.times(p, f.value), g.div(a.second, a.value)))
	return f
}

// function returns h(a), for the operation h.
func (g *graph) function(h operation, a term) term {
	if h == opSqrt {
		return g.power(a, g.number(0.5))
	}
	f := term{origin: g.call(h, a.origin), value: g.call(h, a.value)}
	first, second := g.derivativesOf(h, a.value)
	switch {
	case a.origin == zero && f.origin == zero:
		f.rise = f.value
	case h == opExp || h == opExpm1:
		f.rise = g.mul(g.call(opExp, a.origin), g.call(opExpm1, a.rise))
		if a.origin != zero { // one factor can overflow or underflow where their product does not
			f.rise = g.ifSmall(a.rise, 1, f.rise, g.sub(g.call(opExp, a.value), g.call(opExp, a.origin)))
		}
	case h == opLog || h == opLog1p:
		slope, _ := g.derivativesOf(h, a.origin)
		change := g.mul(slope, a.rise)
		f.rise = g.ifPositive(g.add(change, g.constant(0.5)), g.call(opLog1p, change), g.sub(f.value, f.origin))
	default:
		f.rise = g.ifSmall(a.rise, 0.01, g.integral(h, a), g.sub(f.value, f.origin))
	}
	return g.chain(f.anchored(), a, first, second)
}

// integral returns the rise of h(a) by Gauss's three-point rule for h′, which is exact to
// rounding while a rises by less than 0.01.
func (g *graph) integral(h operation, a term) node {
	offset, sum := math.Sqrt(0.15), zero
	for _, point := range [][2]float64{{0.5 - offset, 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + offset, 5.0 / 18}} {
		slope, _ := g.derivativesOf(h, g.add(a.origin, g.times(point[0], a.rise)))
		sum = g.add(sum, g.times(point[1], slope))
	}
	return g.mul(sum, a.rise)
}

// derivativesOf returns h′(x) and h″(x).
func (g *graph) derivativesOf(h operation, x node) (first, second node) {
	switch h {
	case opExp, opExpm1:
		first = g.call(opExp, x)
		return first, first
	case opLog1p:
		return g.derivativesOf(opLog, g.add(one, x))
	case opLog:
		first = g.div(one, x)
		return first, g.sub(zero, g.mul(first, first))
	case opAtan:
		first = g.div(one, g.add(one, g.mul(x, x)))
		return first, g.mul(g.mul(g.times(-2, x), first), first)
	case opTanh: // 1 − tanh² would cancel
		cosh := g.call(opCosh, x)
		first = g.div(one, g.mul(cosh, cosh))
		return first, g.mul(g.times(-2, g.call(opTanh, x)), first)
	default: // opErf
		first = g.times(2/math.SqrtPi, g.call(opExp, g.sub(zero, g.mul(x, x))))
		return first, g.mul(g.times(-2, x), first)
	}
}
