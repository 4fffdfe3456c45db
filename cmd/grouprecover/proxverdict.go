package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox/refute"
	"grouprecover/internal/usage"
)

// verdict is what prox --check found, and what that rests on.
type verdict struct {
	refute.Result // of the last set of parameters, with the calls and points of all
	objective     string
	options       refute.Options
	tried         []string // the sets of parameters, as in "c=1;q=0.5"
	defaults      []string // the parameters that had no value
	unpriced      []string // those that had one, but which the price lacks
}

func (v *verdict) add(params solver.Params, r refute.Result) {
	r.Calls, r.Points = r.Calls+v.Calls, r.Points+v.Points
	if r.Counterexample == nil && v.Single {
		r.Single, r.Tolerance = true, v.Tolerance
	}
	if v.Result = r; params != "" {
		v.tried = append(v.tried, string(params))
	}
}

// lastParams returns the values at which the check ended, as in ", with c=3".
func (v *verdict) lastParams() string {
	if len(v.tried) == 0 {
		return ""
	}
	return ", with " + v.tried[len(v.tried)-1]
}

// passes says where a formula that is wrong somewhere was not found to be.
func (v *verdict) passes() (notes []string) {
	if len(v.Passed) > 0 {
		notes = append(notes, fmt.Sprintf("A shorter search found nothing at ν = %s%s; --nu LIST checks only those.", spellGroup(v.Passed), v.lastParams()))
	}
	if len(v.tried) > 1 {
		notes = append(notes, "It passed with "+strings.Join(v.tried[:len(v.tried)-1], ", ")+".")
	}
	return notes
}

// describe explains an error that ended the check.
func (v *verdict) describe(err error) error {
	fault, isFault := errors.AsType[*refute.Fault](err)
	switch {
	case errors.Is(err, refute.ErrAlwaysInfinite), errors.Is(err, refute.ErrMembership):
		return usage.Errorf("--check%s: %w", v.lastParams(), err)
	case !isFault:
		return err
	case fault.InPrice:
		return fmt.Errorf("the penalty fails at u = %s%s: %w", spellGroup(fault.At), v.lastParams(), fault.Err)
	}
	err = fmt.Errorf("the formula fails at y = %s and ν = %g%s: %w", spellGroup(fault.At), fault.Nu, v.lastParams(), fault.Err)
	for _, note := range v.passes() {
		err = fmt.Errorf("%w\n%s", err, note)
	}
	return err
}

// spellGroup gives every digit, in the form that prox, Python and Octave all read.
func spellGroup(y []float64) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(y), "[]"), " ", ",")
}

// checkResult is the end of a check, as JSON has it.
type checkResult struct {
	Refuted bool          `json:"refuted"`
	J       string        `json:"j"`
	Calls   int           `json:"calls"`
	Points  int           `json:"points"`
	Y       []float64     `json:"y,omitempty"`
	Nu      float64       `json:"nu,omitempty"`
	Formula *checkedPoint `json:"formula,omitempty"`
	Better  *checkedPoint `json:"better,omitempty"`

	PassedNus []float64 `json:"passed_nu,omitempty"`
	Params    []string  `json:"params,omitempty"` // the sets that were tried; a counterexample has the last
	Defaults  []string  `json:"defaults,omitempty"`
	Tolerance float64   `json:"tolerance"`
	Caveats   []string  `json:"caveats,omitempty"`
}

type checkedPoint struct {
	X         []float64  `json:"x"`
	Objective table.Cell `json:"objective"`
}

func (v *verdict) result() checkResult {
	return checkResult{J: v.objective, Calls: v.Calls, Points: v.Points, PassedNus: v.Passed, Params: v.tried, Defaults: v.defaults, Tolerance: v.Tolerance}
}

func (v *verdict) printPass(a *app) error {
	least, most := 1, refute.LargestSize
	if v.options.Size > 0 {
		least, most = v.options.Size, v.options.Size
	}
	t := table.New("calls", "points", "min_size", "max_size", "min_nu", "max_nu")
	t.Add(table.Int(v.Calls), table.Int(v.Points), table.Int(least), table.Int(most), table.Float(slices.Min(v.Passed)), table.Float(slices.Max(v.Passed)))
	notes := []string{
		"No counterexample was found. That is no proof; --calls and --seed try more.",
		fmt.Sprintf("In %d calls on real groups, none of %d other points beat the formula's by %g of the size of", v.Calls, v.Points, v.Tolerance),
		fmt.Sprintf("J(u) = %s. It tried ν = %s.", v.objective, spellGroup(v.Passed)),
	}
	if v.Single {
		notes = append(notes, "That margin is wider than usual, since the formula or the penalty returns float32.")
	}
	if len(v.tried) > 0 {
		notes = append(notes, "It tried "+strings.Join(v.tried, ", ")+".")
	}
	for _, key := range v.defaults {
		notes = append(notes, fmt.Sprintf("It tried only the default of %s; --param %[1]s=LIST tries others.", key))
	}
	return a.printResult(v.result(), t, notes...)
}

// caveats says why a counterexample may be no fault of the formula.
func (v *verdict) caveats() (notes []string) {
	if note, ok := map[refute.Caveat]string{
		refute.ZeroOrOne:  "The penalty gave only 0 and 1. If it stands for a constraint, return 0 inside and inf outside.",
		refute.Infeasible: "The penalty is inf at the formula's point. If that misses the constraint only by rounding, allow it 1e-12.",
		refute.EdgeTolerance: "The better point is just past the formula's, at the edge of the constraint. " +
			"The likely cause is a tolerance in the penalty; make that 1e-12.",
		refute.Rounding: "The gain is so small that float32 anywhere in the formula or the penalty would explain it.",
	}[v.Caveat]; ok {
		notes = append(notes, note)
	}
	for _, key := range v.unpriced {
		notes = append(notes, fmt.Sprintf("The price has no argument %s, so it is the same at each value.", key))
	}
	return notes
}

func (v *verdict) printCounterexample(a *app) error {
	c := v.Counterexample
	t := table.New(slices.Concat([]string{"point", "nu"}, proxGroups{ys: [][]float64{c.Y}}.columns())...)
	add := func(name string, p refute.Point) *checkedPoint {
		t.Add(slices.Concat([]table.Cell{table.Text(name)}, table.Floats(c.Nu, p.J), table.Floats(p.U...))...)
		return &checkedPoint{p.U, table.Float(p.J)}
	}
	add("y", refute.Point{U: c.Y, J: math.NaN()})
	result := v.result()
	result.Refuted, result.Y, result.Nu, result.Caveats = true, c.Y, c.Nu, v.caveats()
	result.Formula, result.Better = add("formula", c.Formula), add("better", c.Better)
	digits := int(min(12, max(5, 3+math.Log10(math.Abs(c.Better.J)/(c.Formula.J-c.Better.J))))) // enough to tell them apart
	return a.printResult(result, t, slices.Concat([]string{
		fmt.Sprintf("Refuted at y = %s and ν = %g%s, where J(u) = %s.", spellGroup(c.Y), c.Nu, v.lastParams(), v.objective),
		fmt.Sprintf("The formula's point has J = %.*g, and the better one J = %.*g.", digits, c.Formula.J, digits, c.Better.J),
	}, result.Caveats, v.passes())...)
}
