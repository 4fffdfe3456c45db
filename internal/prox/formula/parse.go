package formula

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// The limits of a formula: its characters, and its parentheses within one another.
const maxLength, maxNesting = 500, 20

// Syntax lists what a formula may hold.
const Syntax = "t, numbers, pi, + - * / ^, exp, expm1, log, log1p, sqrt, atan, tanh, erf and min"

var functions = map[string]operation{
	"exp": opExp, "expm1": opExpm1, "log": opLog, "log1p": opLog1p, "sqrt": opSqrt,
	"atan": opAtan, "tanh": opTanh, "erf": opErf, "min": opMin,
}

// foreign matches what is no arithmetic. The parser would take // and /* for comments.
var foreign = regexp.MustCompile(`[^A-Za-z0-9\s.,()^*/+-]|/[/*]`)

// parse returns the graph of a formula and its term. Only expr's parser is used, never its evaluator.
func parse(text string) (*graph, term, error) {
	if strings.TrimSpace(text) == "" {
		return nil, term{}, errors.New("the formula is empty; write one of t, such as log(1+t)")
	}
	if length := utf8.RuneCountInString(text); length > maxLength {
		return nil, term{}, fmt.Errorf("the formula has %d characters, and the limit is %d", length, maxLength)
	}
	p := reader{graph: newGraph(), text: text}
	if at := foreign.FindStringIndex(text); at != nil {
		return nil, term{}, p.errorAt(at[0], "%q has no meaning; a formula has %s", text[at[0]:at[1]], Syntax)
	}
	for i := range text {
		if strings.Count(text[:i+1], "(")-strings.Count(text[:i], ")") > maxNesting {
			return nil, term{}, p.errorAt(i, "parentheses are nested more than %d deep", maxNesting)
		}
	}
	tree, err := parser.Parse(text + " ") // an early end is then reported after the last character
	if syntax, ok := errors.AsType[*file.Error](err); ok {
		err = p.errorAt(syntax.From, "bad syntax (%s)", syntax.Message)
	}
	if err != nil {
		return nil, term{}, err
	}
	f, err := p.read(tree.Node)
	return p.graph, f, err
}

// reader turns a syntax tree into terms.
type reader struct {
	*graph
	text string
}

// errorAt returns an error that shows its place in the text, which is ASCII up to there.
func (p *reader) errorAt(place int, format string, args ...any) error {
	place = min(place, len(p.text))
	return fmt.Errorf("at character %d, %q: %s", place+1, p.text[:place]+"▸"+p.text[place:], fmt.Sprintf(format, args...))
}

func (p *reader) read(n ast.Node) (term, error) {
	name, operands := split(n)
	args := make([]term, len(operands))
	for i, operand := range operands {
		var err error
		if args[i], err = p.read(operand); err != nil {
			return term{}, err
		}
	}
	f, err := p.combine(n, name, args)
	if err != nil {
		return term{}, p.errorAt(place(n), "%v", err)
	}
	if origin := p.nodes[f.origin].constant; math.IsNaN(origin) || math.IsInf(origin, 0) {
		return term{}, p.errorAt(place(n), "this part is not finite at t = 0; rewrite it, or %s", advice)
	}
	p.watched = append(p.watched, f.value, f.first)
	return f, nil
}

// place returns where a node's operator or name begins.
func place(n ast.Node) int {
	if call, ok := n.(*ast.CallNode); ok {
		n = call.Callee
	}
	return n.Location().From
}

// split returns the operator or function of a node, and its operands. A sign is taken as 0 ± x.
func split(n ast.Node) (name string, operands []ast.Node) {
	switch n := n.(type) {
	case *ast.UnaryNode:
		return n.Operator, []ast.Node{&ast.IntegerNode{}, n.Node}
	case *ast.BinaryNode:
		return n.Operator, []ast.Node{n.Left, n.Right}
	case *ast.BuiltinNode:
		return n.Name, n.Arguments
	case *ast.CallNode:
		return n.Callee.String(), n.Arguments
	}
	return n.String(), nil
}

func (p *reader) combine(n ast.Node, name string, args []term) (term, error) {
	switch n := n.(type) {
	case *ast.IntegerNode:
		return p.number(float64(n.Value)), nil
	case *ast.FloatNode:
		return p.number(n.Value), nil
	case *ast.IdentifierNode:
		switch name {
		case "t":
			return term{value: variable, rise: variable, first: one}, nil
		case "pi":
			return p.number(math.Pi), nil
		}
	}
	switch op, isFunction := functions[name]; {
	case name == "+":
		return p.sum(opAdd, args[0], args[1]), nil
	case name == "-":
		return p.sum(opSub, args[0], args[1]), nil
	case name == "*":
		return p.product(args[0], args[1]), nil
	case name == "/":
		return p.quotient(args[0], args[1]), nil
	case name == "^" || name == "**":
		return p.power(args[0], args[1]), nil
	case !isFunction:
		return term{}, fmt.Errorf("%q is unknown; a formula has %s", name, Syntax)
	case op != opMin && len(args) == 1:
		return p.function(op, args[0]), nil
	case op != opMin:
		return term{}, fmt.Errorf("%s takes one argument, as in %[1]s(t)", name)
	case len(args) < 2:
		return term{}, errors.New("min takes two arguments or more, as in min(t,1)")
	}
	for _, other := range args[1:] {
		args[0] = p.minimum(args[0], other)
	}
	return args[0], nil
}
