package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/method/external"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/prox/refute"
	"grouprecover/internal/usage"
)

const (
	// usualCalls is twice what the subtlest wrong formula that we know has ever needed.
	usualCalls      = 20_000
	mostCheckedSize = 256
	mostCheckedSets = 1000 // of parameters
)

// checkFlags are those of prox --check.
type checkFlags struct {
	file   string
	params []string // each is KEY=LIST
	refute.Options
}

func (o *checkFlags) add(cmd *cobra.Command) {
	section(cmd, "Checking a formula", func(flags *pflag.FlagSet) {
		flags.StringVar(&o.file, "check", "", "`FILE`: look for a y at which its prox(y, nu) is wrong, and exit 1 if there is one.\n"+
			"The price is its penalty(u), or --penalty: one of ours or a second file")
		flags.StringArrayVar(&o.params, "param", nil, "`KEY=LIST`: check at each value of that argument of prox and penalty; may be repeated")
		flags.IntVar(&o.Calls, "calls", usualCalls, "`N` calls of the formula before it passes")
		flags.IntVar(&o.Size, "group-size", 0, fmt.Sprintf("try only groups of `N` entries (default: 1 to %d)", refute.LargestSize))
		flags.Uint64Var(&o.Seed, "seed", 1, "`N`: of the search")
	})
}

// nuList is the flag --nu. It sets one ν, which is the first of its list.
type nuList struct {
	*fraction
	all *[]float64
}

func (l nuList) Set(text string) error {
	if l.fraction.Set(text) == nil {
		*l.all = []float64{float64(*l.fraction)}
		return nil
	}
	values, err := settings.ParseValues(solver.Param{Parse: solver.Numbers("a number, such as 0.5 or 2/3", func(float64) bool { return true })}, text)
	if err != nil {
		return err
	}
	*l.all = make([]float64, len(values))
	for i, value := range values {
		(*l.all)[i], _ = solver.ParseNumber(value)
	}
	*l.fraction = fraction((*l.all)[0])
	return nil
}

// checkedClaim is a claim, and its J in words.
type checkedClaim struct {
	refute.Claim
	objective string
}

func (o *proxFlags) runCheck(a *app, cmd *cobra.Command) error {
	options := o.check.Options
	isExtreme := func(x float64) bool { return !(1/lengthLimit <= x && x <= lengthLimit) }
	switch {
	case isExtreme(float64(o.step)) || slices.ContainsFunc(options.Nus, isExtreme):
		return usage.Errorf("--check needs --nu and --step from %g to %g", 1/lengthLimit, lengthLimit)
	case len(options.Nus) > refute.MostNus:
		return usage.Errorf("--nu has %d values; the limit is %d", len(options.Nus), refute.MostNus)
	case options.Calls < 1:
		return usage.Errorf("--calls is %d; it must be at least 1", options.Calls)
	case options.Size < 0 || options.Size > mostCheckedSize:
		return usage.Errorf("--group-size is %d; it must be from 1 to %d", options.Size, mostCheckedSize)
	}
	files := formulaFiles{ctx: cmd.Context(), app: a}
	defer files.close()
	for _, entry := range o.check.params {
		key, _, _ := strings.Cut(entry, "=")
		files.keys = append(files.keys, key)
	}
	claims, err := o.claims(&files, cmd.Flags().Changed("penalty"))
	if err != nil {
		return err
	}
	sets, err := files.paramSets(o.check.params)
	if err != nil {
		return err
	}
	var first verdict
	for i, claim := range claims { // it is refuted only if it is wrong under every reading
		v := verdict{objective: claim.objective, options: options, defaults: files.defaults(), unpriced: files.unpriced()}
		for _, files.params = range sets {
			r, err := refute.Check(cmd.Context(), claim.Claim, options)
			if v.add(files.params, r); err != nil {
				return v.describe(err)
			}
			if r.Counterexample != nil {
				break
			}
		}
		if v.Counterexample == nil {
			return v.printPass(a)
		}
		if i == 0 {
			first = v
		}
	}
	return errors.Join(first.printCounterexample(a), fmt.Errorf("%s is not the prox", o.check.file))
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
		formula, penalty, files.proxParams = files.prox(priced), nil, priced.ProxParams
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
		files.penaltyParams = priced.PenaltyParams
		return []checkedClaim{{refute.Linear(formula, files.penalty(priced), step), factor + "ν·penalty(u) + ½‖u − y‖²"}}, nil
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

	proxParams, penaltyParams []solver.Param // as the two functions declare them
	keys                      []string       // those of --param
	params                    solver.Params  // the values that are being checked
}

func (f *formulaFiles) open(flag, file string) (*external.Formula, error) {
	formula, err := external.OpenFormula(f.ctx, file, flag == "--penalty", external.Options{Log: f.app.stderr, Given: f.keys})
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
		return formula.Prox(f.ctx, f.params, ys, nus)
	}
}

func (f *formulaFiles) penalty(formula *external.Formula) refute.Batch[float64] {
	return func(us [][]float64, _ []float64) ([]float64, error) { return formula.Penalty(f.ctx, f.params, us) }
}

// paramSets returns every combination of the values of --param.
func (f *formulaFiles) paramSets(entries []string) ([]solver.Params, error) {
	sets, declared := []solver.Params{""}, solver.Method{Params: slices.Concat(f.proxParams, f.penaltyParams)}
	for i, entry := range entries {
		key, list, _ := strings.Cut(entry, "=")
		p, isDeclared := declared.Param(key)
		switch {
		case list == "" || slices.Contains(f.keys[:i], key):
			return nil, usage.Errorf("--param %s: give each key once, as KEY=LIST, such as c=1,3", entry)
		case !isDeclared:
			return nil, usage.Errorf("--param: neither prox nor penalty has an argument %s; they have %s", key,
				cmp.Or(strings.Join(paramNames(declared.Params, nil), ", "), "none"))
		}
		values, err := settings.ParseValues(p, list)
		if err != nil {
			return nil, usage.Errorf("--param %s: %w", key, err)
		}
		if len(sets)*len(values) > mostCheckedSets {
			return nil, usage.Errorf("--param gives over %d sets of values; give fewer", mostCheckedSets)
		}
		var wider []solver.Params
		for _, set := range sets {
			for _, value := range values {
				wider = append(wider, set.With(key, value))
			}
		}
		sets = wider
	}
	return sets, nil
}

// defaults returns the parameters that --param leaves alone.
func (f *formulaFiles) defaults() []string {
	return paramNames(slices.Concat(f.proxParams, f.penaltyParams), f.keys)
}

// unpriced returns the keys of --param on which the price does not depend.
func (f *formulaFiles) unpriced() []string {
	return paramNames(f.proxParams, append(f.defaults(), paramNames(f.penaltyParams, nil)...))
}

// paramNames returns each name once, but for some.
func paramNames(params []solver.Param, except []string) (names []string) {
	for _, p := range params {
		if !slices.Contains(names, p.Name) && !slices.Contains(except, p.Name) {
			names = append(names, p.Name)
		}
	}
	return names
}
