package settings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/usage"
)

// Parameters lists a method's dimensions with the request's values: λ if it takes one, and then by
// name its other shared parameters and those of its own that are set.
func (r Request) Parameters(name Method) (all []Dimension) {
	m := r.Lookup(name)
	for _, p := range m.Params {
		if p.Shared {
			all = append(all, r.parameter(name, p))
		}
	}
	for _, key := range r.paramNames(name) {
		if p, _ := m.Param(key); !p.Shared {
			p.Name = key // a stored run does not load the user's solver
			all = append(all, r.parameter(name, p))
		}
	}
	sortName := func(d Dimension) string {
		if d.Is(DimLambda) {
			return ""
		}
		return d.Name
	}
	slices.SortFunc(all, func(a, b Dimension) int { return strings.Compare(sortName(a), sortName(b)) })
	return all
}

// SharedLambda returns the dimension of λ with the values of --lambda.
func (r Request) SharedLambda() Dimension { return fieldOf(OptionLambda).dimensionIn(&r) }

// parameter returns one dimension of a method. Values for that method alone replace the shared ones.
func (r Request) parameter(method Method, p solver.Param) Dimension {
	own, isOwn := r.Params[paramKeyOf(method, p.Name)]
	d := paramDimension(p, func(key *Key) *solver.Params { return &key.Params }).having(own)
	d.OfMethod = true
	switch {
	case p.Shared && p.Name == OptionLambda.Key():
		d = r.SharedLambda()
		if isOwn {
			d.Values, _ = respell(own, d.Param) // checked with the settings
			d.Option = OptionParam
		}
	case isOwn:
	case p.Shared:
		d.Values, d.Option = r.Shared(p), usage.Option(p.Name)
	default:
		d.Values = []string{p.Default}
	}
	return d
}

// Flag spells the flag that would give a method another value of one of the iteration's parameters.
func (r Request) Flag(name Method, p solver.Param, value string) string {
	if key := paramKeyOf(name, p.Name); r.Params[key] != nil {
		return fmt.Sprintf("%s %s=%s", OptionParam, key, value)
	}
	return fmt.Sprintf("%s %s", usage.Option(p.Name), value)
}

// Argument returns the dimension problem.KEY, without values.
func Argument(key string) Dimension {
	d := paramDimension(solver.Param{Name: key}, func(key *Key) *solver.Params { return &key.Arguments })
	d.Name = paramKeyOf(problemName, key)
	return d
}

// Arguments lists, by name, the dimensions that the request gives the user's problem.
func (r Request) Arguments() (all []Dimension) {
	if r.Problem.IsZero() { // the name is then free for a solver
		return nil
	}
	for _, key := range r.paramNames(problemName) {
		d := Argument(key)
		all = append(all, d.having(r.Params[d.Name]))
	}
	return all
}

// VariantsOf returns the product of the lists of a method's parameters. λ changes fastest.
func (r Request) VariantsOf(name Method) (variants []Variant) {
	parameters := r.Parameters(name)
	if len(parameters) > 0 && parameters[0].Is(DimLambda) {
		parameters = append(parameters[1:], parameters[0])
	}
	for _, key := range product(Key{Variant: Variant{Method: name}}, parameters) {
		variants = append(variants, key.Variant)
	}
	return variants
}

// Variants lists those of every method, in the order of the methods.
func (r Request) Variants() (all []Variant) {
	for _, name := range r.Methods {
		all = append(all, r.VariantsOf(name)...)
	}
	return all
}

// VariantCount is len(Variants), for a request that may be too large to list.
func (r Request) VariantCount() (total float64) {
	for _, name := range r.Methods {
		total += productSize(r.Parameters(name))
	}
	return total
}

// variantsByLambda is Variants in ascending order of λ. A method that takes none goes with the
// least. Stored shards of a search were dealt out in this order.
func (r Request) variantsByLambda() []Variant {
	variants := r.Variants()
	if len(r.Lambda) > 0 {
		slices.SortStableFunc(variants, func(a, b Variant) int {
			return cmp.Compare(cmp.Or(a.Lambda, r.Lambda[0]), cmp.Or(b.Lambda, r.Lambda[0]))
		})
	}
	return variants
}
