package main

import (
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/model"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/method/auto"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

func init() { register(newSolve) }

var groupLasso prox.Penalty = prox.Power{P: 2, Q: 1}

type solveFlags struct {
	fitFlags
	rule        string
	lambdas     string
	namedMethod methodFlags
}

func newSolve(a *app) *cobra.Command {
	var o solveFlags
	cmd := &cobra.Command{
		Use:     "solve [TABLE | PROBLEM.npz]",
		GroupID: groupData,
		Short:   "Fit a group penalty to your data, or recover a sparse signal",
		Long: `Minimise Σ loss + λ Σ w‖x_g‖_p^q, or the same with another penalty. With no flag
that settles λ, recover a sparse x that explains the response, and estimate its
error: by auto, or with --penalty P:Q by the tuned search.`,
		Example: `  grouprecover solve problem.npz
  grouprecover solve data.csv --response y --groups groups.csv --cv 5 --out fit
  grouprecover solve --matrix A.npy --rhs b.npy --group-size 8 --lambda 0.1`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(a, cmd, args) },
	}
	o.addObjective(cmd, "`NAME`: "+prox.Forms()+";\nor a list to compare (default: 2:1 with a λ, auto without)")
	section(cmd, "Choosing λ", func(f *pflag.FlagSet) {
		f.StringVar(&o.lambdas, regress.LambdaOption.Key(), "", "`X`: fit at exactly this λ; with --cv or --select, a list to try")
		f.StringVar(&o.rule, selection.SelectOption.Key(), "", "`RULE`: min (default) or 1se with --cv; bic or ebic without")
		f.IntVar(&o.request.Groups, selection.ActiveGroupsOption.Key(), 0, "a fit with exactly `K` groups")
		f.BoolVar(&o.request.Refit, "refit", false, "then refit the chosen columns with no penalty")
	})
	o.addFolds(cmd)
	o.addSolver(cmd, regress.DefaultTolerance)
	o.namedMethod.add(cmd)
	seeAlso(cmd, "path", "Solver")
	complete(cmd, "select", string(selection.Minimum), string(selection.OneError), string(selection.BIC), string(selection.EBIC))
	return cmd
}

func (o *solveFlags) run(a *app, cmd *cobra.Command, args []string) error {
	var err error
	if o.hasNamedMethod, err = o.namedMethod.named(cmd); o.hasNamedMethod {
		err = o.resolveNamedMethod(a, cmd)
	} else if err == nil {
		err = o.resolve(cmd)
	}
	if err != nil {
		return err
	}
	data, err := o.load(a, cmd, args)
	if err != nil {
		return err
	}
	if o.request.Rule == selection.Recovery {
		if err := o.checkRecovery(data); err != nil {
			return err
		}
	}
	result, err := o.fit(a, cmd, "fitting", model.SolutionFiles, selection.Choose)
	if err != nil {
		return err
	}
	solution := model.New(data, o.problem, o.request, result)
	solution.Shapes = o.shapes.Definitions()
	t, notes := solution.Printout(a.format)
	return o.finish(a, cmd, solution, result.Warnings, func() error { return a.printResult(solution.Model, t, notes...) })
}

// resolve turns the flags into a request.
func (o *solveFlags) resolve(cmd *cobra.Command) (err error) {
	req, given := &o.request, cmd.Flags().Changed
	auto := len(o.penalties) == 1 && strings.EqualFold(o.penalties[0], "auto")
	if auto {
		o.penalties = nil
	}
	if req.Penalties, err = o.check(cmd); err != nil {
		return err
	}
	if given("lambda") {
		if req.Lambdas, err = parseLambdas(strings.Split(o.lambdas, ",")); err != nil {
			return err
		}
	}
	if req.Rule, err = o.chooseRule(cmd); err != nil {
		return err
	}
	switch {
	case auto && req.Rule != selection.Recovery:
		return usage.Errorf("--penalty auto has no λ; leave out the flag that settles one, or name a penalty such as 2:1")
	case len(req.Lambdas) > 1 && !req.Rule.Scores():
		return usage.Errorf("--lambda lists %d values; pass --cv 5 or --select bic to choose one, or fit them all with 'path'", len(req.Lambdas))
	case given("active-groups") && req.Groups < 1:
		return usage.Errorf("--active-groups is %d; give 1 or more", req.Groups)
	case len(req.Penalties) > 1 && !req.Rule.Scores():
		return usage.Errorf("--penalty lists %d penalties; pass --cv 5 or --select bic to compare them, or give one", len(req.Penalties))
	case req.Penalties == nil && req.Rule == selection.Recovery:
		req.Penalties = []prox.Penalty{nil}
	case req.Penalties == nil:
		req.Penalties = []prox.Penalty{groupLasso}
	}
	switch {
	case req.Rule == selection.Recovery:
		return o.resolveRecovery(cmd)
	case req.Rule.Scores() && req.Lambdas != nil:
		return checkOneGrid(cmd)
	}
	return nil
}

// resolveNamedMethod is resolve where the flags name a method.
func (o *solveFlags) resolveNamedMethod(a *app, cmd *cobra.Command) error {
	if _, err := o.check(cmd); err != nil {
		return err
	}
	unused := givenFlags(cmd, "penalty", "cv", "folds", "select", "active-groups", "refit", "weights", "lambdas", "lambda-ratio", "tolerance")
	if o.problem.Loss.Responses() != loss.Numbers {
		unused = append(unused, "--loss "+o.loss)
	}
	if unused != nil {
		return usage.Errorf("%s is for a penalised fit, and %s runs another method; give one of them", unused[0], givenFlags(cmd, "method", "solver", "prox")[0])
	}
	m, params, err := o.namedMethod.load(a, cmd)
	if err != nil {
		return err
	}
	o.request.Rule, o.request.Penalties = selection.Recovery, []prox.Penalty{nil}
	switch {
	case m.Name == auto.Method.Name && m.Algorithm == auto.Method.Algorithm: // ours, which can then use all that is known of the data, and estimate its error
		o.request.Recover, err = recoverer(nil)
	case o.problem.NonNegative:
		err = usage.Errorf("%s cannot hold x ≥ 0; leave out --nonnegative, or the method", m.Name)
	default:
		o.request.Recover = o.namedMethod.recoverer(m, params, &o.problem)
	}
	return err
}

func (o *solveFlags) chooseRule(cmd *cobra.Command) (selection.Rule, error) {
	given, rule := cmd.Flags().Changed, selection.Rule(strings.ToLower(o.rule))
	var lambdaFlags []string
	folds := givenFlags(cmd, "cv", "folds")
	if folds != nil {
		lambdaFlags = append(lambdaFlags, folds[0])
	}
	if given("select") && !rule.CrossValidates() {
		lambdaFlags = append(lambdaFlags, "--select "+o.rule)
	}
	if lambdaFlags == nil { // with --cv or --select, --lambda only lists the candidates
		lambdaFlags = givenFlags(cmd, "lambda")
	}
	lambdaFlags = append(lambdaFlags, givenFlags(cmd, "active-groups")...)
	switch {
	case given("select") && !rule.Scores():
		return "", usage.Errorf("--select is %.40q; use min or 1se with --cv, or bic or ebic", o.rule)
	case rule.CrossValidates() && folds == nil:
		return "", usage.Errorf("--select %s is a rule for cross-validation; pass --cv 5 too", rule)
	case len(lambdaFlags) > 1:
		return "", usage.Errorf("%s each settle λ; give one of them", strings.Join(lambdaFlags, " and "))
	case given("select"):
		return rule, nil
	case folds != nil:
		return selection.Minimum, nil
	case given("active-groups"):
		return selection.ActiveGroups, nil
	case given("lambda"):
		return selection.Given, nil
	}
	return selection.Recovery, nil
}

func needsLambda(what string) error {
	return usage.Errorf("%s needs a λ;\n%s", what, selection.Advice)
}

// resolveRecovery refuses the settings that a recovery has no use for, and picks its method.
func (o *solveFlags) resolveRecovery(cmd *cobra.Command) (err error) {
	if o.problem.Loss.Responses() != loss.Numbers {
		return needsLambda("the " + o.problem.Loss.String() + " loss")
	}
	if unused := givenFlags(cmd, "weights", "lambdas", "lambda-ratio", "tolerance", "iterations"); unused != nil {
		return needsLambda(unused[0])
	}
	o.request.Recover, err = recoverer(o.request.Penalties[0])
	return err
}

// checkRecovery refuses the problems that are regressions, whose response no sparse x explains.
func (o *solveFlags) checkRecovery(data *dataset.Dataset) error {
	switch {
	case slices.ContainsFunc(data.Weights, func(w float64) bool { return w != 0 && w != 1 && !math.IsInf(w, 1) }):
		return needsLambda("a group weight other than 0, 1 or Inf")
	case !o.hasNamedMethod && data.FromTable && data.Matrix.Rows >= data.Matrix.Cols:
		return needsLambda("a table with no more columns than rows")
	}
	return nil
}
