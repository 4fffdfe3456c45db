package settings

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/method/ungrouped"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// Solver is the user's own solver or prox, which is a method by its Name.
type Solver struct {
	File
	// What it declares is stored, so that a report need not run it.
	ToldK     bool `json:"told_k"`
	ToldSigma bool `json:"told_sigma"`
	Callback  bool `json:"callback,omitempty"`
	Prox      bool `json:"prox,omitempty"` // the file has a prox for the paper's iteration

	loaded *solver.Method
}

func (own Solver) option() usage.Option {
	if own.Prox {
		return OptionProx
	}
	return OptionSolver
}

func (own Solver) method() solver.Method {
	if own.loaded != nil {
		return *own.loaded
	}
	m := solver.Method{Name: own.Name, Label: prox.Label{Text: own.Name}, Revision: own.SHA256, FinalOnly: !own.Prox && !own.Callback}
	if own.Prox {
		m.Params = proximal.Params
	}
	if own.ToldK {
		m.Told |= solver.K
	}
	if own.ToldSigma {
		m.Told |= solver.Sigma
	}
	return m
}

// Define loads each of the user's solvers, so that the methods can be run.
func (r *Request) Define(load func(Solver) (solver.Method, error)) error {
	r.Solvers = slices.Clone(r.Solvers)
	for i, own := range r.Solvers {
		if own.Prox && r.Protocol == Tuned {
			return usage.Errorf("%s runs in the paper's iteration, which %s %s does not use", OptionProx, OptionProtocol, Tuned)
		}
		m, err := load(own)
		if err != nil {
			return err
		}
		if m.Revision != own.SHA256 {
			return usage.Errorf("%s changed while it was being read; give the command again", own.Path)
		}
		own.ToldK, own.ToldSigma = m.Told&solver.K != 0, m.Told&solver.Sigma != 0
		own.Callback, own.loaded = !own.Prox && !m.FinalOnly, &m
		r.Solvers[i] = own
	}
	return usage.Wrap(r.respellParams())
}

// OwnParams lists the parameters that the request sets for one of the user's solvers, grouped or not.
func (r Request) OwnParams(own Solver) (names []string) {
	for _, name := range r.methodsOf(own) {
		for _, d := range r.Parameters(name) {
			if !d.Shared && !slices.Contains(names, d.Name) {
				names = append(names, d.Name)
			}
		}
	}
	return names
}

// methodsOf lists the methods that run one of the user's solvers.
func (r Request) methodsOf(own Solver) []Method {
	return slices.DeleteFunc(slices.Clone(r.Methods), func(name Method) bool {
		inner, _ := ungrouped.Cut(string(name))
		return inner != own.Name
	})
}

var (
	solverName = regexp.MustCompile(`^[A-Za-z][\w.+-]{0,39}$`)
	// A comma starts the next solver only before NAME=, so that a path may hold one.
	nextSolver = regexp.MustCompile(`,\s*[A-Za-z][\w.+-]*=`)
)

// Solver returns the user's solver that a method runs, by its name in any letter case.
func (r Request) Solver(name Method) (Solver, bool) {
	inner, _ := ungrouped.Cut(string(name))
	for _, own := range r.Solvers {
		if strings.EqualFold(own.Name, inner) {
			return own, true
		}
	}
	return Solver{}, false
}

// IsOwn reports whether a method is the user's solver or prox, even if a built-in one has its name.
func (r Request) IsOwn(name Method) bool {
	_, isOwn := r.Solver(name)
	return isOwn
}

// solverList is the setting that defines the user's solvers, or the proxes.
type solverList struct{ prox bool }

func (solverList) Choices() []string { return nil }

func (v solverList) text(r *Request) string {
	var entries []string
	for _, own := range r.Solvers {
		if own.Prox == v.prox {
			entries = append(entries, own.Name+"="+own.Path)
		}
	}
	return strings.Join(entries, ",")
}

func (v solverList) set(r *Request, text string) error {
	for _, entry := range splitEntries(text, nextSolver) {
		name, path, _ := strings.Cut(entry, "=")
		name, path = strings.TrimSpace(name), strings.TrimSpace(path)
		switch {
		case path == "":
			return fmt.Errorf("%q is not NAME=FILE, such as mine=mine.py", entry)
		case !solverName.MatchString(name):
			return fmt.Errorf("%q is no name for a solver; use a letter, then up to 39 letters, digits and _.+-", name)
		case r.IsOwn(Method(name)):
			return fmt.Errorf("there is already a method named %s; choose another name", name)
		}
		r.Solvers = append(r.Solvers, Solver{File: File{Name: name, Path: path}, Prox: v.prox})
	}
	return nil
}

func (solverList) valid(r *Request) bool {
	return !slices.ContainsFunc(r.Solvers, func(own Solver) bool { return !solverName.MatchString(own.Name) || !own.valid() })
}

func (solverList) join(r, earlier *Request) {
	for _, own := range earlier.Solvers {
		if _, known := r.Solver(Method(own.Name)); !known {
			r.Solvers = append(slices.Clip(r.Solvers), own)
			slices.SortFunc(r.Solvers, compareSolvers)
		}
	}
}

func compareSolvers(a, b Solver) int { return strings.Compare(a.Name, b.Name) }

// methodList is the setting that chooses among the built-in methods and the user's solvers.
type methodList struct{ several[Method] }

func (v methodList) set(r *Request, text string) error { return v.among(r).set(r, text) }
func (v methodList) valid(r *Request) bool             { return v.among(r).valid(r) }

func (v methodList) among(r *Request) several[Method] { return list(words(r.parseMethod), v.at) }

// Choose reads a list of the run's methods.
func (r Request) Choose(text string) ([]Method, error) {
	methods, err := words(r.parseMethod).parseList(text)
	for _, name := range methods {
		if !slices.Contains(r.Methods, name) {
			return nil, fmt.Errorf("%s is not among the methods of the run, %s", name, strings.Join(Names(r.Methods), ", "))
		}
	}
	return methods, err
}

// enlistSolvers makes each of the user's solvers one of the methods. Where the methods were chosen
// with the solvers in view, it drops the solvers that were left out.
func (r *Request) enlistSolvers(chosen bool) (warnings []string) {
	r.Solvers = slices.DeleteFunc(r.Solvers, func(own Solver) bool {
		switch {
		case len(r.methodsOf(own)) > 0:
		case chosen:
			warnings = append(warnings, fmt.Sprintf("the solver %s is not among %s, so it is not run", own.Name, OptionMethod))
			return true
		default:
			r.Methods = append(r.Methods, Method(own.Name))
		}
		if builtIn, err := ParseMethod(own.Name); err == nil {
			warnings = append(warnings, fmt.Sprintf("your %s hides the built-in method %s; choose another name to run both", own.Base(), builtIn))
		}
		return false
	})
	slices.SortFunc(r.Solvers, compareSolvers)
	if len(r.Solvers) == 0 {
		r.Solvers, r.SolverTimeout = nil, 0
	}
	return warnings
}
