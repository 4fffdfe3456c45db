package settings

import (
	"cmp"
	"fmt"
	"slices"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// Point is a value for each dimension of the problems.
type Point struct {
	K, M, GroupCount int
	GroupSize        int // 0 where a file gives the groups
	Intra            float64
	Sigma, SNR       float64    // the one that the run does not use is +Inf
	MatrixKind       synth.Kind // "" for the user's own matrix
	Signal           synth.Signal
	Vectors          int
	Noise            synth.Noise
	Arguments        solver.Params // of the user's function that draws the problems
}

// Problem names one random problem of a run. Every method solves it.
type Problem struct {
	Point
	Trial int // from 0
}

// Variant is a method with a value for each of its parameters.
type Variant struct {
	Method Method
	Lambda float64       // 0 if the method takes none; it is apart since files give it a column
	Params solver.Params // the others, less those at their default, so that a variant is the same in every run
}

// Key names one solve of a run.
type Key struct {
	Problem
	Variant
}

// Compare orders points by their dimensions as the table of settings lists them, but with k last.
func (p Point) Compare(q Point) int { return cmp.Or(comparePointsButK(&p, &q), cmp.Compare(p.K, q.K)) }

func comparePointsButK(p, q *Point) int {
	for _, list := range pointLists {
		if order := list.compare(p, q); order != 0 {
			return order
		}
	}
	return compareParams(p.Arguments, q.Arguments)
}

// CompareKeys is the order of the rows of trials.csv: by point, λ, k, trial, and the spelling of the
// method and its parameters.
func CompareKeys(a, b *Key) int {
	if a.Point != b.Point {
		if order := comparePointsButK(&a.Point, &b.Point); order != 0 {
			return order
		}
	}
	return cmp.Or(cmp.Compare(a.Lambda, b.Lambda), cmp.Compare(a.K, b.K), cmp.Compare(a.Trial, b.Trial),
		cmp.Compare(a.Method, b.Method), cmp.Compare(a.Params, b.Params))
}

// String spells the variant without its λ, as in "mine (eps=0.01;p=0.5)".
func (v Variant) String() string {
	if v.Params == "" {
		return string(v.Method)
	}
	return string(v.Method) + " (" + string(v.Params) + ")"
}

// Given returns the values that the method's solver is given.
func (v Variant) Given() solver.Params {
	if v.Lambda == 0 {
		return v.Params
	}
	return v.Params.With(proximal.Lambda.Name, solver.Spell(v.Lambda))
}

// Describe names a solve in a message, with the dimensions that the request varies.
func (r Request) Describe(key Key) string {
	text := fmt.Sprintf("k %d, trial %d, method %s", key.K, key.Trial, key.Variant)
	for _, d := range append(r.Dimensions(), r.Parameters(key.Method)...) {
		if d.Varies() && !d.Is(DimK) && (!d.OfMethod || d.Is(DimLambda)) {
			text += fmt.Sprintf(", %s %s", d.Name, d.Of(key))
		}
	}
	return text
}

// DescribeProblem names a problem in a message, with its k and the dimensions that the request varies.
func (r Request) DescribeProblem(p Problem) (text string) {
	for _, d := range r.Dimensions() {
		if value := d.Of(Key{Problem: p}); value != "" && (d.Varies() || d.Is(DimK)) {
			text += fmt.Sprintf("%s %s, ", d.Name, value)
		}
	}
	return text + fmt.Sprint("trial ", p.Trial)
}

// Excluding returns a function that gives the setting which leaves a solve out of the request's
// grid, or "" if the grid has the solve. It never lists the grid.
func (r Request) Excluding() func(*Key) usage.Option {
	dimensions := r.Dimensions()
	ofPoint := memoize(func(p Point) usage.Option {
		option := firstLacking(dimensions, Key{Problem: Problem{Point: p}})
		switch {
		case option != "":
			return option
		case !slices.Contains(r.rowsAt(p), p.M):
			return OptionM
		case !slices.Contains(r.KAt(p), p.K):
			return OptionK
		}
		return ""
	})
	parameters := memoize(r.Parameters)
	ofVariant := memoize(func(v Variant) usage.Option {
		if !slices.Contains(r.Methods, v.Method) {
			return OptionMethod
		}
		return firstLacking(parameters(v.Method), Key{Variant: v})
	})
	return func(key *Key) usage.Option {
		if option := ofVariant(key.Variant); option != "" {
			return option
		}
		if key.Trial >= r.Trials {
			return OptionTrials
		}
		return ofPoint(key.Point)
	}
}

// firstLacking returns the option of the first dimension that lacks the key's value. It returns
// --param if the key has a parameter that is none of the dimensions.
func firstLacking(dimensions []Dimension, key Key) usage.Option {
	rest := key
	for _, d := range dimensions {
		if _, found := slices.BinarySearchFunc(d.Values, d.Of(key), d.compare); !found {
			return d.Option
		}
		rest = d.With(rest, "")
	}
	if rest.Params != "" || rest.Arguments != "" {
		return OptionParam
	}
	return ""
}

func memoize[K comparable, V any](f func(K) V) func(K) V {
	known := map[K]V{}
	return func(key K) V {
		value, ok := known[key]
		if !ok {
			value = f(key)
			known[key] = value
		}
		return value
	}
}
