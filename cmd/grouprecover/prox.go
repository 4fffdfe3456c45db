package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/input/dataset"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

func init() { register(newProx) }

// lengthLimit bounds the scale of a figure or a check, so that J neither overflows nor underflows.
const lengthLimit = 1e50

// proxFlags are those of the command prox.
type proxFlags struct {
	penalty     string
	nu, step    fraction
	all         bool
	definitions []string // of --shape
	shapes      prox.Shapes

	input   string
	reading dataset.Options
	plot    plotFlags
	check   checkFlags
}

func newProx(a *app) *cobra.Command {
	o := proxFlags{nu: 1, step: 1}
	cmd := &cobra.Command{
		Use:   "prox [flags] -- Y",
		Short: "Evaluate, draw or check a proximal operator",
		Long: `Print the u that minimises P(u) + ½‖u − y‖², where P is the penalty with λ = ν. Y is a list
of real or complex numbers, split by commas or spaces. At a tie u is the sparsest minimiser.

mcp and scad are not linear in λ, so the step of a gradient method is given apart, as --step.`,
		GroupID: groupTools,
		Example: `  grouprecover prox --penalty 1:1/2 --nu 1 -- 1.5,0.64
  grouprecover prox --penalty 1:log:1 -- 1.5+2i,0.64
  grouprecover prox --all -- 1.5,0.5
  grouprecover prox --penalty 1:mcp:3 --plot mcp.pdf
  grouprecover prox --shape 'erf=erf(t)' --penalty 1:erf:1 -- 1.5,0.64
  grouprecover prox --check mine.py --penalty 1:1/2`,
		DisableFlagsInUseLine: true,
		RunE:                  func(cmd *cobra.Command, args []string) error { return o.run(a, cmd, args) },
	}
	section(cmd, "Operator", func(flags *pflag.FlagSet) {
		flags.StringVar(&o.penalty, "penalty", "1:1/2", "`NAME`: hu:Q, "+prox.Forms())
		flags.StringArrayVar(&o.definitions, prox.ShapeOption.Key(), nil, prox.ShapeHelp)
		flags.Var(nuList{&o.nu, &o.check.Nus}, "nu", "`X`: the weight ν of the penalty; --check takes a list")
		flags.Var(&o.step, "step", "a factor `S` on the whole penalty")
		flags.BoolVar(&o.all, "all", false, "list every minimiser")
		flags.StringVar(&o.input, "input", "", "`FILE[:NAME]`: a y in each row, in place of Y; - is standard input")
	})
	o.plot.add(cmd)
	o.check.add(cmd)
	readingFlags(cmd, &o.reading)
	seeAlso(cmd, "inspect", "Reading")
	complete(cmd, "penalty", append(prox.Examples(), "hu:1/2", "hu:2/3")...)
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && strings.IndexAny(unknown.GetSpecifiedShortnames(), "0123456789.") == 0 {
			return usage.Errorf("put -- before a y with a minus sign, as in 'grouprecover prox -- -%s'", unknown.GetSpecifiedShortnames())
		}
		return plainFlagError(cmd, err)
	})
	return cmd
}

func (o *proxFlags) run(a *app, cmd *cobra.Command, args []string) error {
	var err error
	if o.shapes, err = readShapes(cmd, o.definitions); err != nil {
		return err
	}
	nu, step := float64(o.nu), float64(o.step)
	switch {
	case !(nu >= 0 && nu <= math.MaxFloat64):
		return usage.Errorf("--nu is %g; it must be finite and at least 0", nu)
	case !(step >= 0 && nu*step <= math.MaxFloat64):
		return usage.Errorf("--step is %g; it must be at least 0, and its product with --nu finite", step)
	case o.check.file != "" && (len(args) > 0 || o.input != "" || o.plot.file != "" || o.all):
		return usage.Errorf("--check chooses each y itself; give it no y, --input, --plot or --all")
	case o.check.file != "":
		return o.runCheck(a, cmd)
	case slices.ContainsFunc([]string{"calls", "group-size", "seed", "param"}, cmd.Flags().Changed) || len(o.check.Nus) > 1:
		return usage.Errorf("--calls, --group-size, --seed, --param and a list for --nu need --check")
	case o.input != "" && len(args) > 0:
		return usage.Errorf("give y on the command line or with --input, not both")
	case o.input == "" && len(args) == 0 && o.plot.file == "":
		return usage.Errorf("give y, as in 'grouprecover prox -- 1.5,0.64', or --input, --plot or --check")
	}
	p, err := o.shapes.Parse(o.penalty)
	if err != nil {
		return usage.Errorf("--penalty: %w", err)
	}
	var groups proxGroups
	if o.input != "" {
		groups, err = o.readGroups(a, cmd)
	} else if len(args) > 0 {
		groups, err = parseGroup(args)
	}
	if err == nil && o.plot.file != "" {
		err = o.plot.write(a, p, nu, step, groups)
	}
	if err != nil || groups.ys == nil {
		return err
	}
	return o.print(a, p, groups)
}

// fraction is a flag that takes one number, which may be a quotient.
type fraction float64

func (f *fraction) String() string { return fmt.Sprint(float64(*f)) }
func (*fraction) Type() string     { return "X" }

func (f *fraction) Set(text string) error {
	value, err := prox.ParseFraction(text)
	if err != nil {
		return errors.New("give one number, such as 0.5 or 2/3")
	}
	*f = fraction(value)
	return nil
}
