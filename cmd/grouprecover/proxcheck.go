package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/method/external"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
	"grouprecover/internal/prox/refute"
	"grouprecover/internal/usage"
)

const (
	// usualCalls is twice what the subtlest wrong formula that we know has ever needed.
	usualCalls      = 20_000
	mostCheckedSize = 256
)

// checkFlags are those of prox --check.
type checkFlags struct {
	file string
	refute.Options
}

func (o *checkFlags) add(cmd *cobra.Command) {
	section(cmd, "Checking a formula", func(flags *pflag.FlagSet) {
		flags.StringVar(&o.file, "check", "", "`FILE`: look for a y at which its prox(y, nu) is wrong, and exit 1 if there is one.\n"+
			"The price is its penalty(u), or --penalty: one of ours or a second file")
		flags.IntVar(&o.Calls, "calls", usualCalls, "`N` calls of the formula before it passes")
		flags.IntVar(&o.Size, "group-size", 0, fmt.Sprintf("try only groups of `N` entries (default: 1 to %d)", refute.LargestSize))
		flags.Uint64Var(&o.Seed, "seed", 1, "`N`: of the search")
	})
}

// checkedClaim is a claim, and its J in words.
type checkedClaim struct {
	refute.Claim
	objective string
}

func (o *proxFlags) runCheck(a *app, cmd *cobra.Command) error {
	options := o.check.Options
	if cmd.Flags().Changed("nu") {
		options.Nu = float64(o.nu)
	}
	switch {
	case !(1/lengthLimit <= o.nu && o.nu <= lengthLimit && 1/lengthLimit <= o.step && o.step <= lengthLimit):
		return usage.Errorf("--check needs --nu and --step from %g to %g", 1/lengthLimit, lengthLimit)
	case options.Calls < 1:
		return usage.Errorf("--calls is %d; it must be at least 1", options.Calls)
	case options.Size < 0 || options.Size > mostCheckedSize:
		return usage.Errorf("--group-size is %d; it must be from 1 to %d", options.Size, mostCheckedSize)
	}
	files := formulaFiles{ctx: cmd.Context(), app: a}
	defer files.close()
	claims, err := o.claims(&files, cmd.Flags().Changed("penalty"))
	if err != nil {
		return err
	}
	var shown checkedClaim
	var result refute.Result
	for i, claim := range claims { // it is refuted only if it is wrong under every reading
		r, err := refute.Check(cmd.Context(), claim.Claim, options)
		if err != nil {
			return describeFault(err)
		}
		if i == 0 || r.Counterexample == nil {
			shown, result = claim, r
		}
		if r.Counterexample == nil {
			return printPass(a, shown.objective, result, options)
		}
	}
	return errors.Join(printCounterexample(a, shown.objective, result), fmt.Errorf("%s is not the prox", o.check.file))
}

// claims returns what the formula may be meant to compute. There are two readings of ν only for
// MCP and SCAD, which are not linear in λ.
func (o *proxFlags) claims(files *formulaFiles, hasPenalty bool) ([]checkedClaim, error) {
	step := float64(o.step)
	asLambda := func(nu float64) (float64, float64) { return nu, step }
	var formula refute.Batch[[]float64]
	var priced *external.Formula
	penalty, err := o.shapes.Parse(o.check.file)
	if _, missing := os.Stat(o.check.file); err == nil && missing != nil {
		formula = refute.Own(penalty, asLambda).Formula
	} else {
		if priced, err = files.open("--check", o.check.file); err != nil {
			return nil, err
		}
		if !priced.HasProx {
			return nil, usage.Errorf("--check: %s has no function prox(y, nu)", o.check.file)
		}
		formula, penalty = files.prox(priced), nil
	}
	if hasPenalty && (strings.HasSuffix(o.penalty, ".py") || strings.HasSuffix(o.penalty, ".m")) {
		penalty = nil
		priced, err = files.open("--penalty", o.penalty)
	} else if hasPenalty {
		if penalty, err = o.shapes.Parse(o.penalty); err != nil {
			err = usage.Errorf("--penalty: %w", err)
		}
	}
	factor := ""
	if step != 1 {
		factor = fmt.Sprintf("%g·", step)
	}
	switch {
	case err != nil:
		return nil, err
	case penalty == nil && !priced.HasPenalty:
		return nil, usage.Errorf("there is no price to check against; define penalty(u), or give --penalty with one of ours, such as 1:1/2, or a file that does")
	case penalty == nil:
		return []checkedClaim{{refute.Claim{Formula: formula, Price: files.price(priced, step)}, factor + "ν·penalty(u) + ½‖u − y‖²"}}, nil
	}
	claims := []checkedClaim{{refute.Own(penalty, asLambda), fmt.Sprintf("%sP(u) + ½‖u − y‖², for P = %s at λ = ν", factor, penalty)}}
	if !prox.LinearInLambda(penalty) {
		asStep := func(nu float64) (float64, float64) { return 1, nu * step }
		claims = append(claims, checkedClaim{refute.Own(penalty, asStep), fmt.Sprintf("%sν·P(u) + ½‖u − y‖², for P = %s at λ = 1", factor, penalty)})
	}
	for i := range claims {
		claims[i].Formula = formula
	}
	return claims, nil
}

// formulaFiles are the user's files that are open.
type formulaFiles struct {
	ctx    context.Context
	app    *app
	opened []*external.Formula
}

func (f *formulaFiles) open(flag, file string) (*external.Formula, error) {
	formula, err := external.OpenFormula(f.ctx, file, external.Options{Log: f.app.stderr})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	f.opened = append(f.opened, formula)
	return formula, nil
}

func (f *formulaFiles) close() {
	for _, formula := range f.opened {
		_ = formula.Close() // its answers are in
	}
}

func (f *formulaFiles) prox(formula *external.Formula) refute.Batch[[]float64] {
	return func(ys [][]float64, nus []float64) ([][]float64, error) {
		return formula.Prox(f.ctx, ys, nus)
	}
}

func (f *formulaFiles) price(formula *external.Formula, step float64) refute.Batch[float64] {
	return func(us [][]float64, nus []float64) ([]float64, error) {
		prices, err := formula.Penalty(f.ctx, us)
		for i := range prices {
			prices[i] *= step * nus[i]
		}
		return prices, err
	}
}

func describeFault(err error) error {
	fault, ok := errors.AsType[*refute.Fault](err)
	switch {
	case !ok:
		return err
	case fault.InPrice:
		return fmt.Errorf("the penalty fails at u = %s: %w", spellGroup(fault.At), fault.Err)
	}
	return fmt.Errorf("the formula fails at y = %s and ν = %g: %w", spellGroup(fault.At), fault.Nu, fault.Err)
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
}

type checkedPoint struct {
	X         []float64  `json:"x"`
	Objective table.Cell `json:"objective"`
}

func printPass(a *app, objective string, r refute.Result, o refute.Options) error {
	least, most := 1, refute.LargestSize
	if o.Size > 0 {
		least, most = o.Size, o.Size
	}
	t := table.New("calls", "points", "min_size", "max_size", "min_nu", "max_nu")
	t.Add(table.Int(r.Calls), table.Int(r.Points), table.Int(least), table.Int(most), table.Float(r.LeastNu), table.Float(r.GreatestNu))
	return a.printResult(checkResult{J: objective, Calls: r.Calls, Points: r.Points}, t,
		"No counterexample was found. That is no proof; --calls and --seed try more.",
		fmt.Sprintf("In %d calls on real groups, none of %d other points beat the formula's by %g of the size of", r.Calls, r.Points, refute.Tolerance),
		"J(u) = "+objective+".")
}

func printCounterexample(a *app, objective string, r refute.Result) error {
	c := r.Counterexample
	t := table.New(slices.Concat([]string{"point", "nu"}, proxGroups{ys: [][]float64{c.Y}}.columns())...)
	add := func(name string, p refute.Point) *checkedPoint {
		t.Add(slices.Concat([]table.Cell{table.Text(name)}, table.Floats(c.Nu, p.J), table.Floats(p.U...))...)
		return &checkedPoint{p.U, table.Float(p.J)}
	}
	add("y", refute.Point{U: c.Y, J: math.NaN()})
	result := checkResult{true, objective, r.Calls, r.Points, c.Y, c.Nu, add("formula", c.Formula), add("better", c.Better)}
	digits := int(min(12, max(5, 3+math.Log10(math.Abs(c.Better.J)/(c.Formula.J-c.Better.J))))) // enough to tell them apart
	return a.printResult(result, t,
		fmt.Sprintf("Refuted at y = %s and ν = %g, where J(u) = %s.", spellGroup(c.Y), c.Nu, objective),
		fmt.Sprintf("The formula's point has J = %.*g, and the better one J = %.*g.", digits, c.Formula.J, digits, c.Better.J))
}
