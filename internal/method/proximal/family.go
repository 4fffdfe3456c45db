package proximal

import (
	"math"
	"slices"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
)

// Family returns the iteration with a shape that is named without its C, as in 1:log. C is then
// a parameter, so a run can list values for it, and a report chooses the best as it does for λ.
func Family(f prox.Family) solver.Method {
	usual, _ := f.With(f.Usual)
	c := solver.Param{
		Name: solver.ShapeParam, Help: "the shape's C", Default: solver.Spell(f.Usual),
		Parse: func(text string) (string, error) {
			value, ok := solver.ParseNumber(text)
			if !ok {
				value = math.NaN() // the family says what it takes
			}
			_, err := f.With(value)
			return solver.Spell(value), err
		},
	}
	m := Method(usual)
	m.Name, m.Label, m.Params = f.Name, f.Label, append(slices.Clone(m.Params), c)
	if f.Label.Norm == "" { // mcp and scad alone are free for users' solvers
		m.Name = "2:" + f.Name
	}
	return m
}

// PenaltyOf returns the penalty of a solve, with its C if that is a parameter.
func PenaltyOf(o solver.Options) prox.Penalty {
	if c, given := o.Params.Get(solver.ShapeParam); given {
		value, _ := solver.ParseNumber(c) // checked with the settings
		o.Penalty, _ = prox.WithParameter(o.Penalty, value)
	}
	return o.Penalty
}
