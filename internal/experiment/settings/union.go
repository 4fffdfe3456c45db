package settings

import (
	"cmp"
	"maps"
	"slices"

	"grouprecover/internal/usage"
)

// Union is several requests whose Differences all grow, as those of one folder do. The latest is
// last. Its solves are those of any request, which may be far fewer than the product of all values.
type Union []Request

// Latest returns the last request.
func (u Union) Latest() Request { return u[len(u)-1] }

// joiner is a setting that holds several values.
type joiner interface {
	// join adds the earlier request's values to those of r. It changes no slice or map that r shares.
	join(r, earlier *Request)
}

// Hull returns the smallest grid that has every solve of the union. Where a grid can have only one
// value of a setting, or one file of a name, it has the latest. The hull describes the union; its
// own solves may be too many to list.
func (u Union) Hull() Request {
	hull := u.Latest()
	for _, earlier := range slices.Backward(u[:len(u)-1]) {
		for _, f := range fields {
			if list, ok := f.value.(joiner); ok {
				list.join(&hull, &earlier)
			}
		}
		hull.Trials, hull.Timing = max(hull.Trials, earlier.Trials), hull.Timing || earlier.Timing
		hull.Locate, hull.Searched = cmp.Or(hull.Locate, earlier.Locate), cmp.Or(hull.Searched, earlier.Searched)
	}
	if len(u) > 1 {
		hull = u.joinOwnParams(hull)
	}
	return hull
}

// joinOwnParams gives the hull each list that some request sets with --param. A request that runs
// the method without that list adds the values that it used instead.
func (u Union) joinOwnParams(hull Request) Request {
	keys := map[string]bool{}
	for _, r := range u {
		for _, key := range r.ownKeys() {
			keys[key] = true
		}
	}
	for key := range keys {
		owner, name := splitKey(key)
		var values []string
		for _, r := range u {
			if given, ok := r.Params[key]; ok {
				values = append(values, given...)
			} else if slices.Contains(r.Methods, owner) {
				p, _ := r.Lookup(owner).Param(name)
				p.Name = name
				values = append(values, r.parameter(owner, p).Values...)
			} else if r.isProblem(owner) {
				values = append(values, "")
			}
		}
		slices.SortFunc(values, CompareValues)
		hull = hull.WithParam(key, slices.Compact(values)...)
	}
	return hull
}

// Excluding is Request.Excluding for the product of the hull's lists.
func (u Union) Excluding() func(*Key) usage.Option {
	hull := u.Hull()
	hull.N, hull.KPercent, hull.MPercent, hull.SignalFiles = nil, nil, nil, nil
	return hull.Excluding()
}

// Points lists, in order and with k = 0, the points that some request has.
func (u Union) Points() (points []Point) {
	for _, r := range u {
		points = append(points, r.Points()...)
	}
	slices.SortFunc(points, Point.Compare)
	return slices.Compact(points)
}

// Variants lists those that some request has: by method in the hull's order, then by the values
// of the parameters, and last by λ.
func (u Union) Variants() (all []Variant) {
	found := map[Method]map[Variant]bool{}
	for _, r := range u {
		for _, v := range r.Variants() {
			if found[v.Method] == nil {
				found[v.Method] = map[Variant]bool{}
			}
			found[v.Method][v] = true
		}
	}
	hull := u.Hull()
	for _, name := range hull.Methods {
		parameters := slices.DeleteFunc(hull.Parameters(name), DimLambda.Is)
		all = append(all, slices.SortedFunc(maps.Keys(found[name]), func(a, b Variant) int {
			for _, d := range parameters {
				if order := CompareValues(d.Of(Key{Variant: a}), d.Of(Key{Variant: b})); order != 0 {
					return order
				}
			}
			return cmp.Compare(a.Lambda, b.Lambda)
		})...)
	}
	return all
}
