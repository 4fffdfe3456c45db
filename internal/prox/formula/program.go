package formula

import (
	"fmt"
	"math"
)

type operation uint8

const (
	opConstant operation = iota
	opVariable
	opAdd
	opSub
	opMul
	opDiv
	opPow
	opMin
	opIfPositive // b if a > 0, and otherwise c
	opExp
	opExpm1
	opLog
	opLog1p
	opSqrt
	opAtan
	opTanh
	opCosh
	opErf
)

var unaryOperations = [...]func(float64) float64{
	opExp: math.Exp, opExpm1: math.Expm1, opLog: math.Log, opLog1p: math.Log1p, opSqrt: math.Sqrt,
	opAtan: math.Atan, opTanh: math.Tanh, opCosh: math.Cosh, opErf: math.Erf,
}

func (op operation) apply(a, b, c float64) float64 {
	switch op {
	case opAdd:
		return a + b
	case opSub:
		return a - b
	case opMul:
		return a * b
	case opDiv:
		return a / b
	case opPow:
		return math.Pow(a, b)
	case opMin:
		return min(a, b)
	case opIfPositive:
		if a > 0 {
			return b
		}
		return c
	}
	return unaryOperations[op](a)
}

// node is an index into a graph, or into the registers of a program.
type node int32

// Every graph begins with these nodes. An operand that an operation does not use is zero.
const (
	zero node = iota
	one
	variable
)

type instruction struct {
	op       operation
	a, b, c  node
	constant float64
}

// graph is arithmetic on t, in which each node follows its operands and none is computed twice.
type graph struct {
	nodes []instruction
	index map[instruction]node

	// These guide the survey. φ can change abruptly where a watched node changes its sign,
	// and has a kink where a gap between the arguments of a min does.
	watched, gaps []node
}

func newGraph() *graph {
	g := &graph{index: map[instruction]node{}}
	g.constant(0)
	g.constant(1)
	g.intern(instruction{op: opVariable})
	return g
}

func (g *graph) intern(in instruction) node {
	n, known := g.index[in]
	if !known {
		n = node(len(g.nodes))
		g.nodes, g.index[in] = append(g.nodes, in), n
	}
	return n
}

func (g *graph) constant(v float64) node { return g.intern(instruction{constant: v}) }
func (g *graph) isConstant(n node) bool  { return g.nodes[n].op == opConstant }

// apply returns the node of an operation, with constants and trivial operands folded away.
func (g *graph) apply(op operation, a, b, c node) node {
	switch {
	case g.isConstant(a) && g.isConstant(b) && g.isConstant(c):
		return g.constant(op.apply(g.nodes[a].constant, g.nodes[b].constant, g.nodes[c].constant))
	case op == opAdd && a == zero, op == opMul && (a == one || b == zero), op == opIfPositive && b == c:
		return b
	case (op == opAdd || op == opSub) && b == zero, (op == opMul || op == opDiv) && (a == zero || b == one):
		return a
	case op == opMul && g.nodes[b].constant == -1:
		return g.sub(zero, a)
	case op == opSub && a == zero && g.nodes[b].op == opSub && g.nodes[b].a == zero:
		return g.nodes[b].b
	}
	return g.intern(instruction{op: op, a: a, b: b, c: c})
}

func (g *graph) add(a, b node) node             { return g.apply(opAdd, a, b, zero) }
func (g *graph) sub(a, b node) node             { return g.apply(opSub, a, b, zero) }
func (g *graph) mul(a, b node) node             { return g.apply(opMul, a, b, zero) }
func (g *graph) div(a, b node) node             { return g.apply(opDiv, a, b, zero) }
func (g *graph) times(k float64, a node) node   { return g.mul(g.constant(k), a) }
func (g *graph) call(op operation, a node) node { return g.apply(op, a, zero, zero) }
func (g *graph) ifPositive(a, b, c node) node   { return g.apply(opIfPositive, a, b, c) }

// ifSmall returns near where |a| < bound, and far elsewhere.
func (g *graph) ifSmall(a node, bound float64, near, far node) node {
	return g.ifPositive(g.sub(g.constant(bound*bound), g.mul(a, a)), near, far)
}

// A program's registers lie on the stack, and must be cleared at each run. Most need few.
const fewRegisters, maxRegisters = 24, 512

var errTooLarge = fmt.Errorf("it needs more than %d operations with its derivatives; simplify it, or %s", maxRegisters, advice)

// program computes two nodes of a graph. Its registers hold t, the constants, and then the
// result of each instruction.
type program struct {
	constants []float64
	code      []instruction
	outputs   [2]node
}

func (p *program) size() int { return 1 + len(p.constants) + len(p.code) }

// program returns the part of the graph that two nodes need.
func (g *graph) program(first, second node) (p program) {
	needed := map[node]bool{first: true, second: true}
	for n := max(first, second); n > variable; n-- {
		if in := g.nodes[n]; needed[n] {
			needed[in.a], needed[in.b], needed[in.c] = true, true, true
		}
	}
	register := make([]node, len(g.nodes))
	for n, in := range g.nodes {
		if needed[node(n)] && in.op == opConstant {
			register[n], p.constants = node(p.size()), append(p.constants, in.constant)
		}
	}
	for n, in := range g.nodes {
		if needed[node(n)] && in.op > opVariable {
			register[n] = node(p.size())
			p.code = append(p.code, instruction{op: in.op, a: register[in.a], b: register[in.b], c: register[in.c]})
		}
	}
	p.outputs = [2]node{register[first], register[second]}
	return p
}

func (p *program) run(t float64) (first, second float64) {
	var r []float64
	if p.size() <= fewRegisters {
		r = make([]float64, fewRegisters)
	} else {
		r = make([]float64, maxRegisters)
	}
	r[0] = t
	for i, constant := range p.constants {
		r[1+i] = constant
	}
	results := r[1+len(p.constants):][:len(p.code)]
	for i := range p.code {
		switch in := &p.code[i]; in.op { // the commonest operations do without apply
		case opAdd:
			results[i] = r[in.a] + r[in.b]
		case opSub:
			results[i] = r[in.a] - r[in.b]
		case opMul:
			results[i] = r[in.a] * r[in.b]
		case opDiv:
			results[i] = r[in.a] / r[in.b]
		case opExp:
			results[i] = math.Exp(r[in.a])
		case opSqrt:
			results[i] = math.Sqrt(r[in.a])
		default:
			results[i] = in.op.apply(r[in.a], r[in.b], r[in.c])
		}
	}
	return r[p.outputs[0]], r[p.outputs[1]]
}
