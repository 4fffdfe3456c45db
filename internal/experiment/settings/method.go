package settings

import (
	"slices"

	"grouprecover/internal/method"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/method/ungrouped"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

// Method is a decoder in its one canonical spelling: a penalty such as "1:1/2" or
// "hu:2/3", a name from the table of methods, or that of a user's solver.
type Method string

// The methods that a reproduction names.
const (
	AMP    Method = "amp"    // approximate message passing
	Oracle Method = "oracle" // least squares on the true support
)

// PaperMethods lists the five penalties that the paper compares.
func PaperMethods() []Method { return []Method{"2:1", "2:2/3", "2:1/2", "1:2/3", "1:1/2"} }

// CommonMethods lists the methods to offer in shell completion.
func CommonMethods() []Method {
	var methods []Method
	for _, penalty := range append(prox.Examples(), "hu:2/3", "hu:1/2") {
		methods = append(methods, Method(penalty))
	}
	for _, name := range method.Names() {
		methods = append(methods, Method(name))
	}
	return methods
}

// ParseMethod reads the name of a built-in method.
func ParseMethod(text string) (Method, error) { return Request{}.parseMethod(text) }

// parseMethod reads the name of a method, which may use the user's solvers and shapes.
func (r Request) parseMethod(text string) (Method, error) {
	m, err := r.lookup(text, false)
	return Method(m.Name), err
}

// Lookup returns the row of the table for one of the request's methods, and the zero row for a name
// that it cannot read. The row of a user's solver only describes it, until Define has loaded it.
func (r Request) Lookup(name Method) method.Method {
	m, _ := r.lookup(string(name), r.Protocol == Tuned)
	return m
}

func (r Request) lookup(text string, isTuned bool) (m method.Method, err error) {
	inner, isUngrouped := ungrouped.Cut(text)
	if own, isOwn := r.Solver(Method(text)); isOwn { // which hides a built-in method of its name
		m = own.method()
	} else {
		shapes, _ := prox.NewShapes(r.Shapes) // checked with the settings
		m, err = method.Lookup(inner, shapes, isTuned)
	}
	if err == nil && isUngrouped {
		m = ungrouped.Method(m)
	}
	return m, err
}

// Without returns the same request without one of its methods.
func (r Request) Without(name Method) Request {
	r.Methods = slices.DeleteFunc(slices.Clone(r.Methods), func(m Method) bool { return m == name })
	r.Solvers = slices.Clone(r.Solvers)
	r.dropUnused(true)
	return r
}

// dropUnused removes the solvers, shapes and parameters that no method uses. Unless the methods were
// chosen with the solvers in view, each solver first becomes a method.
func (r *Request) dropUnused(chosen bool) (warnings []string) {
	return slices.Concat(r.enlistSolvers(chosen), r.dropUnusedShapes(), r.dropUnusedParams())
}

// WritesOut reports whether a method needs the entries of a matrix that is a fast transform.
func WritesOut(m method.Method, spec synth.Spec) bool {
	return m.Needs == solver.Columns && spec.Transform()
}

// ProblemSize returns the size of a problem in the form that a method is given.
func ProblemSize(m method.Method, spec synth.Spec) solver.Shape {
	parts := 1
	if spec.IsComplex() {
		parts = 2
	}
	return solver.Shape{
		Rows: parts * spec.M, Cols: parts * spec.Cols(), Vectors: spec.Vectors,
		Active: parts * min(spec.K*spec.GroupSize, spec.Cols()),
		Dense:  !spec.Transform() || WritesOut(m, spec) && spec.CheckDense() == nil,
	}
}
