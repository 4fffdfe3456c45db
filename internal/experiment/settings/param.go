package settings

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/usage"
)

// paramValues is the domain of a parameter.
func paramValues(p solver.Param) domain[string] {
	d := words(p.Parse, p.Choices...)
	d.order = CompareValues
	return d
}

// ParseValues reads a list of a parameter's values, which may hold ranges.
func ParseValues(p solver.Param, text string) ([]string, error) {
	return paramValues(p).parseList(text)
}

// respell returns a list of values as a parameter spells and orders them.
func respell(values []string, p solver.Param) (spelt []string, err error) {
	spelt = make([]string, len(values))
	for i, value := range values {
		if spelt[i], err = p.Parse(value); err != nil {
			return nil, err
		}
	}
	return paramValues(p).arrange(spelt), nil
}

// WithParam returns the same run with other values under a key of Params. No values remove the key.
func (r Request) WithParam(key string, values ...string) Request {
	params := map[string][]string{}
	maps.Copy(params, r.Params)
	params[key] = values
	isDefault := func(p solver.Param) bool { return p.Name == key && slices.Equal(values, []string{p.Default}) }
	if len(values) == 0 || slices.ContainsFunc(proximal.Params, isDefault) {
		delete(params, key)
	}
	if len(params) == 0 {
		params = nil
	}
	r.Params = params
	return r
}

// Shared returns the run's values of a shared parameter other than λ.
func (r Request) Shared(p solver.Param) []string {
	if values, given := r.Params[p.Name]; given {
		return values
	}
	return []string{p.Default}
}

// sharedParam is the setting of a parameter that has a flag of its own.
type sharedParam struct{ solver.Param }

// lambdaList is the setting of the shared λ.
type lambdaList struct{ several[float64] }

func (v lambdaList) compare(_, _ *Point) int { return 0 }

func (v lambdaList) dimension(r *Request) Dimension {
	d := fieldDimension(Dimension{Symbol: "λ", OfMethod: true}, v.domain, func(key *Key) *float64 { return &key.Lambda })
	d.Shared = true
	return d.having(v.formatAll(r.Lambda))
}

// sharedFields has a setting for each parameter of the paper's iteration.
func sharedFields() (all []Field) {
	for _, p := range proximal.Params {
		f := Field{usage.Option(p.Name), "LIST", p.Help, OfSolver | byProtocol | chooses, sharedParam{p}}
		if f.Option == OptionLambda {
			f.value = lambdaList{list(positive, func(r *Request) *[]float64 { return &r.Lambda })}
		}
		all = append(all, f)
	}
	return all
}

// IsParam reports whether the setting is a parameter of the paper's iteration.
func (f Field) IsParam() bool { return proximal.IsParam(f.Option.Key()) }

func (v sharedParam) Choices() []string { return v.Param.Choices }

func (v sharedParam) text(r *Request) string {
	if _, given := r.Params[v.Name]; !given && r.Protocol == Tuned && v.Name != proximal.Iterations.Name {
		return ""
	}
	return strings.Join(r.Shared(v.Param), ",")
}

func (v sharedParam) set(r *Request, text string) error {
	values, err := paramValues(v.Param).parseList(text)
	*r = r.WithParam(v.Name, values...)
	return err
}

func (v sharedParam) valid(r *Request) bool {
	values, given := r.Params[v.Name]
	return !given || paramValues(v.Param).isList(values)
}

func (v sharedParam) join(r, other *Request) {
	*r = r.WithParam(v.Name, paramValues(v.Param).arrange(slices.Concat(r.Shared(v.Param), other.Shared(v.Param)))...)
}

// paramList is the setting that gives values to the parameters of single methods, and to the
// arguments of the user's problem.
type paramList struct{}

var (
	// A comma starts the next parameter only before NAME.KEY=.
	nextParam = regexp.MustCompile(`,[^,=]+=`)
	paramKey  = regexp.MustCompile(`^(.+)\.([\pL_][\pL\pN_]*)$`)
)

// problemName stands for the user's problem where --param names a method.
const problemName Method = "problem"

func (r Request) isProblem(name Method) bool {
	return !r.Problem.IsZero() && strings.EqualFold(string(name), string(problemName))
}

func paramKeyOf(method Method, name string) string { return string(method) + "." + name }

// paramNames lists, in order, the parameters that are set for one method alone.
func (r Request) paramNames(method Method) (names []string) {
	for _, key := range r.ownKeys() {
		if owner, name := splitKey(key); owner == method {
			names = append(names, name)
		}
	}
	return names
}

// splitKey splits a key of Params into its method and its parameter. A shared one has no method.
func splitKey(key string) (method Method, name string) {
	if parts := paramKey.FindStringSubmatch(key); parts != nil {
		return Method(parts[1]), parts[2]
	}
	return "", key
}

// ownKeys lists the keys of Params that belong to one method, in order.
func (r Request) ownKeys() []string {
	return slices.DeleteFunc(sortedKeys(r.Params), func(key string) bool { return !paramKey.MatchString(key) })
}

func (paramList) Choices() []string { return nil }

func (paramList) text(r *Request) string {
	var entries []string
	for _, key := range r.ownKeys() {
		values := slices.Clone(r.Params[key])
		if i := slices.Index(values, ""); i >= 0 { // only in a Hull
			values[i] = "(default)"
		}
		entries = append(entries, key+"="+strings.Join(values, ","))
	}
	return strings.Join(entries, ",")
}

func (paramList) set(r *Request, text string) error {
	for _, entry := range splitEntries(text, nextParam) {
		key, list, _ := strings.Cut(entry, "=")
		typed, name := splitKey(strings.TrimSpace(key))
		if typed == "" || list == "" {
			return fmt.Errorf("%q is not NAME.KEY=LIST, such as mine.p=0.5,0.8", entry)
		}
		method, err := r.parseMethod(string(typed))
		if r.isProblem(typed) {
			method, err = problemName, nil
		} else if err != nil && typed == problemName {
			err = fmt.Errorf("%s needs %s FILE", key, OptionProblem)
		}
		if err != nil {
			return err
		}
		p, err := r.declaration(method, name)
		if err != nil {
			return err
		}
		values, err := paramValues(p).parseList(strings.TrimSpace(list))
		if err != nil {
			return fmt.Errorf("%s.%s: %w", method, name, err)
		}
		key = paramKeyOf(method, name)
		*r = r.WithParam(key, paramValues(p).arrange(append(values, r.Params[key]...))...)
	}
	return nil
}

// declaration returns a parameter that is set for one method. Until the user's file is loaded,
// it may have any.
func (r Request) declaration(method Method, name string) (solver.Param, error) {
	m, generator := r.Lookup(method), r.supplied.generator
	if r.isProblem(method) && generator != nil {
		m = solver.Method{Params: generator.Params}
	}
	p, declared := m.Param(name)
	if declared {
		return p, nil
	}
	if own, isOwn := r.Solver(method); isOwn && own.loaded == nil || r.isProblem(method) && generator == nil {
		return solver.Param{Name: name, Parse: solver.AsTyped}, nil
	}
	var names []string
	for _, p := range m.Params {
		names = append(names, p.Name)
	}
	return p, fmt.Errorf("%s has no parameter %s; it has %s", method, name, cmp.Or(strings.Join(names, ", "), "none"))
}

// respellParams holds each list of --param to its declaration, once the user's files are loaded.
func (r *Request) respellParams() error {
	for _, key := range r.ownKeys() {
		p, err := r.declaration(splitKey(key))
		if err != nil {
			return fmt.Errorf("%s: %w", OptionParam, err)
		}
		values, err := respell(r.Params[key], p)
		if err != nil {
			return fmt.Errorf("%s: %s: %w", OptionParam, key, err)
		}
		*r = r.WithParam(key, values...)
	}
	return nil
}

// Understands reports whether a method, as r defines it, reads the parameters that an earlier request
// gave it just as they are stored. An edit may remove one, and a release once passed 1/2 as text.
func (r Request) Understands(earlier Request, method Method) bool {
	return !slices.ContainsFunc(earlier.paramNames(method), func(name string) bool {
		p, err := r.declaration(method, name)
		return err != nil || !paramValues(p).isList(earlier.Params[paramKeyOf(method, name)])
	})
}

func (paramList) valid(r *Request) bool {
	for key, values := range r.Params {
		method, name := splitKey(key)
		if p, err := r.declaration(method, name); !proximal.IsParam(key) && (err != nil || !paramValues(p).isList(values)) {
			return false
		}
	}
	return true
}

// dropUnusedParams removes the values for methods that the run does not have.
func (r *Request) dropUnusedParams() (warnings []string) {
	for _, key := range r.ownKeys() {
		if method, _ := splitKey(key); !slices.Contains(r.Methods, method) && !r.isProblem(method) {
			warnings = append(warnings, fmt.Sprintf("%s is not among %s, so %s %s does nothing", method, OptionMethod, OptionParam, key))
			*r = r.WithParam(key)
		}
	}
	return warnings
}
