package main

import (
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/fit/model"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

func init() { register(newPath) }

// maxPathJSON is the most coefficients that path prints as JSON, which lists the zeros too.
const maxPathJSON = 20_000_000

type pathFlags struct {
	fitFlags
	lambdas []string
}

func newPath(a *app) *cobra.Command {
	var o pathFlags
	cmd := &cobra.Command{
		Use:     "path [TABLE | PROBLEM.npz]",
		GroupID: groupData,
		Short:   "Fit a falling sequence of λ, and show the groups as they enter",
		Long: `Fit a falling sequence of λ, from the first that leaves every group zero, and
show the groups as they enter. Each fit starts from the one before. With --cv or
--folds, each also gets its held-out error.`,
		Example: `  grouprecover path problem.npz --penalty 1:1/2 --out path
  grouprecover path data.csv --response y --groups groups.csv --standardize`,
		Args: atMostOneFile,
		RunE: func(cmd *cobra.Command, args []string) error { return o.run(a, cmd, args) },
	}
	o.addObjective(cmd, "`NAME`: "+prox.Forms()+" (default 2:1)")
	section(cmd, "Solver", func(f *pflag.FlagSet) {
		f.StringSliceVar(&o.lambdas, "lambda", nil, "`LIST`: your own values, in place of the next two flags")
	})
	o.addSolver(cmd, regress.PathTolerance)
	o.addFolds(cmd)
	seeAlso(cmd, "solve", "Cross-validation")
	return cmd
}

func (o *pathFlags) run(a *app, cmd *cobra.Command, args []string) error {
	if err := o.resolve(cmd); err != nil {
		return err
	}
	data, err := o.load(a, cmd, args)
	if err != nil {
		return err
	}
	req := o.request
	if n := req.Grid.Count * len(data.Columns) * o.problem.Width(); a.format == table.JSON && n > maxPathJSON {
		return usage.Errorf("--format json would list %d coefficients, and the limit is %d; use --out, which saves the non-zero ones", n, maxPathJSON)
	}
	result, err := o.fit(a, cmd, "path", model.PathFiles, selection.Path)
	if err != nil {
		return err
	}
	path := &model.Path{Data: data, Problem: o.problem, Penalty: result.Penalty, Points: result.Curves[0].Points, Scored: req.Rule.CrossValidates()}
	return o.finish(a, cmd, path, result.Warnings, func() error {
		if a.format == table.JSON {
			return path.WriteJSON(a.stdout)
		}
		t, notes := path.Printout(a.format)
		return a.print(t, notes...)
	})
}

// resolve turns the flags into a request.
func (o *pathFlags) resolve(cmd *cobra.Command) (err error) {
	req := &o.request
	switch req.Penalties, err = o.check(cmd); {
	case err != nil:
		return err
	case len(req.Penalties) > 1:
		return usage.Errorf("path takes one --penalty; 'solve --cv 5' compares several")
	case req.Penalties == nil:
		req.Penalties = []prox.Penalty{groupLasso}
	}
	if givenFlags(cmd, "cv", "folds") != nil {
		req.Rule = selection.Minimum
	}
	if !cmd.Flags().Changed("lambda") {
		return nil
	}
	if req.Lambdas, err = parseLambdas(o.lambdas); err != nil {
		return err
	}
	if slices.Contains(req.Lambdas, 0) {
		return usage.Errorf("--lambda on a path must be above 0; 'solve --lambda 0' gives the unpenalised fit")
	}
	req.Grid.Count = len(req.Lambdas)
	return checkOneGrid(cmd)
}
