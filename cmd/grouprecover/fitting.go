package main

import (
	"cmp"
	"context"
	"math"
	"os"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/model"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/machine"
	"grouprecover/internal/output/table"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

const (
	maxPathLength = 10_000
	// λ and the weights are zero or within these limits, so that their product is a float64.
	minScale, maxScale = 1e-150, 1e150
	largeMatrix        = 1 << 19 // in stored values
	// maxGammaInflation is where a note warns of long columns. There, MCP with γ = 3 is within 3% of the
	// lasso over the range in which it should turn flat.
	maxGammaInflation = 10
	sqrtSize          = "sqrt-size"
)

// fitFlags are what solve and path share.
type fitFlags struct {
	source         dataset.Source
	problem        regress.Problem // the flags fill it in part, and load completes it
	loss           string
	penalties      []string
	definitions    []string    // of --shape
	shapes         prox.Shapes // compiled from the definitions by check
	weights        string
	request        selection.Request
	out            string
	force          bool
	hasNamedMethod bool // --method, --solver or --prox replaces the penalised fit
}

func atMostOneFile(cmd *cobra.Command, args []string) error {
	if len(args) > 1 {
		return usage.Errorf("%s takes one file, not %d; name others with --matrix, --rhs and --groups", cmd.Name(), len(args))
	}
	return nil
}

func (o *fitFlags) addObjective(cmd *cobra.Command, penaltyUsage string) {
	inputFlags(cmd, &o.source)
	section(cmd, "Objective", func(f *pflag.FlagSet) {
		f.StringSliceVar(&o.penalties, "penalty", nil, penaltyUsage)
		f.StringArrayVar(&o.definitions, prox.ShapeOption.Key(), nil, prox.ShapeHelp)
		f.StringVar(&o.loss, dataset.LossOption.Key(), loss.Names()[0], "`NAME`: "+strings.Join(loss.Names(), ", "))
		f.StringVar(&o.source.Positive, dataset.PositiveOption.Key(), "", "`VALUE`: the positive class (default: the larger or later)")
		f.BoolVar(&o.problem.Intercept, selection.InterceptOption.Key(), false, "fit an intercept (default: for a TABLE; =false for none)")
		f.BoolVar(&o.problem.Standardize, selection.StandardizeOption.Key(), false, "penalise in units of each column's standard deviation")
		f.BoolVar(&o.problem.NonNegative, "nonnegative", false, "hold every coefficient at 0 or above")
		f.BoolVar(&o.problem.Real, "real", false, "x is real though the data are complex (implied by --nonnegative)")
		f.StringVar(&o.weights, "weights", "", "`sqrt-size`: weigh each group by the root of its size")
	})
	complete(cmd, "penalty", prox.Examples()...)
	complete(cmd, "loss", loss.Names()...)
	complete(cmd, "weights", sqrtSize)
}

func (o *fitFlags) addFolds(cmd *cobra.Command) {
	section(cmd, "Cross-validation", func(f *pflag.FlagSet) {
		f.IntVar(&o.request.Folds, selection.CVOption.Key(), 0, "cross-validate on `N` folds")
		f.StringVar(&o.source.Folds, selection.FoldsOption.Key(), "", "`NAME`: a column or file of labels; each is a fold, or stays in one")
		f.Uint64Var(&o.request.Seed, "seed", 1, "`S`: seed of the folds")
		f.IntVar(&o.request.Workers, "workers", 0, "`N`: folds at a time (default: one for each core)")
	})
}

func (o *fitFlags) addSolver(cmd *cobra.Command, tolerance float64) {
	section(cmd, "Solver", func(f *pflag.FlagSet) {
		f.IntVar(&o.request.Grid.Count, "lambdas", regress.DefaultCount, "`N`: how many values of λ a path has")
		f.Float64Var(&o.request.Grid.Ratio, selection.RatioOption.Key(), 0, "`X`: the last λ over the first (default: from the shape)")
		f.Float64Var(&o.request.Limits.Tolerance, "tolerance", tolerance, "stop at a relative gap of `X`")
		f.IntVar(&o.request.Limits.Iterations, selection.IterationsOption.Key(), regress.DefaultIterations, "`N`: the most at each λ")
	})
	section(cmd, "Output", func(f *pflag.FlagSet) {
		f.StringVar(&o.out, model.OutOption.Key(), "", "save the coefficients and figures in `DIR`")
		f.BoolVar(&o.force, model.ForceOption.Key(), false, "replace the results that it holds")
	})
}

// check refuses bad flags before any file is read, and returns the penalties, if any were given.
func (o *fitFlags) check(cmd *cobra.Command) (penalties []prox.Penalty, err error) {
	if o.problem.Loss, err = loss.Parse(o.loss); err != nil {
		return nil, usage.Errorf("--loss: %w", err)
	}
	if o.shapes, err = readShapes(cmd, o.definitions); err != nil {
		return nil, err
	}
	responses, given := o.problem.Loss.Responses(), cmd.Flags().Changed
	o.source.TwoValued, o.source.Counts = responses == loss.Classes, responses == loss.Counts
	switch {
	case given("weights") && o.weights != sqrtSize:
		return nil, usage.Errorf("--weights takes only %s; give other weights in a weight column of --groups FILE", sqrtSize)
	case given("positive") && !o.source.TwoValued:
		return nil, usage.Errorf("--positive names a class, so it needs --loss logistic")
	case o.request.Grid.Count < 2 || o.request.Grid.Count > maxPathLength:
		return nil, usage.Errorf("--lambdas is %d; give 2 to %d", o.request.Grid.Count, maxPathLength)
	case given("lambda-ratio") && !(o.request.Grid.Ratio >= 1e-30 && o.request.Grid.Ratio < 1):
		return nil, usage.Errorf("--lambda-ratio is %g; give a number from 1e-30 to below 1", o.request.Grid.Ratio)
	case !(o.request.Limits.Tolerance >= 1e-15 && o.request.Limits.Tolerance < 1):
		return nil, usage.Errorf("--tolerance is %g; give a number from 1e-15 to below 1", o.request.Limits.Tolerance)
	case o.request.Limits.Iterations < 1:
		return nil, usage.Errorf("--iterations is %d; give 1 or more", o.request.Limits.Iterations)
	case given("cv") && o.request.Folds < 2:
		return nil, usage.Errorf("--cv is %d; give 2 or more folds", o.request.Folds)
	case given("folds") && o.source.Folds == "":
		return nil, usage.Errorf("--folds is empty; name a column or a file")
	case o.request.Workers < 0:
		return nil, usage.Errorf("--workers is %d; give 1 or more", o.request.Workers)
	case given("out") && o.out == "":
		return nil, usage.Errorf("--out is empty; name a folder")
	case o.penalties != nil && len(o.penalties) == 0:
		return nil, usage.Errorf("--penalty is empty; give P:Q, such as 1:1/2")
	}
	for _, text := range o.penalties {
		penalty, err := o.shapes.Parse(text)
		if hu, ok := penalty.(prox.Hu); ok {
			return nil, usage.Errorf("--penalty %v is an inexact formula, kept for experiments; use %v", hu, hu.Power)
		}
		switch {
		case err != nil:
			return nil, usage.Errorf("--penalty: %w", err)
		case !slices.Contains(penalties, penalty):
			penalties = append(penalties, penalty)
		}
	}
	return penalties, nil
}

// readShapes compiles the values of --shape. Without a flag to use them, a default penalty would
// silently run in their place.
func readShapes(cmd *cobra.Command, definitions []string) (prox.Shapes, error) {
	shapes, err := prox.NewShapes(definitions)
	if err == nil && definitions != nil && givenFlags(cmd, "penalty", "method", "check") == nil {
		name, _, _ := strings.Cut(definitions[0], "=")
		err = usage.Errorf("%s only defines a shape; to use it, add --penalty 1:%s:1 or 2:%[2]s:1", prox.ShapeOption, strings.TrimSpace(name))
	}
	return shapes, err
}

// load reads the data, and completes the problem and the request.
func (o *fitFlags) load(a *app, cmd *cobra.Command, args []string) (*dataset.Dataset, error) {
	data, err := a.loadDataset(cmd, args, o.source)
	if err != nil {
		return nil, err
	}
	p := &o.problem
	p.Matrix, p.Names, p.Group, p.Weights = data.Matrix, data.Columns, data.Group, data.Weights
	p.B, p.Responses, p.RowWeights, p.Offset = data.Response, len(data.ResponseNames), data.RowWeights, data.Offset
	if err := p.Check(); err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("intercept") {
		p.Intercept = data.FromTable
	}
	if data.Weights != nil && o.weights != "" {
		return nil, usage.Errorf("--weights %s and the weight column of %s both set the weights; use one", o.weights, o.source.Groups)
	}
	if g := slices.IndexFunc(p.Weights, func(w float64) bool { return !isInScale(w) && !math.IsInf(w, 1) }); g >= 0 {
		return nil, usage.Errorf("the group %.40q has the weight %g; give 0, Inf, or %g to %g", data.GroupLabels[g], p.Weights[g], minScale, maxScale)
	}
	if o.weights == sqrtSize {
		p.Weights, p.SizeWeighted = regress.RootSizes(p.Group, len(data.GroupLabels)), true
	} else if p.Weights == nil {
		p.Weights = slices.Repeat([]float64{1}, len(data.GroupLabels))
	}
	if o.source.TwoValued && a.format != table.Aligned { // the aligned table's heading names the class already
		a.note("note: the positive class is %s = %s", data.ResponseNames[0], data.Levels[1])
	}
	// A generated problem, which holds the true x, never has an intercept.
	if !p.Intercept && !cmd.Flags().Changed("intercept") && data.Truth == nil {
		a.showNotes(model.InterceptNotes(data, *p))
	}
	req := &o.request
	req.Labels, req.Workers = data.Fold, cmp.Or(req.Workers, machine.Cores())
	for _, factor := range data.Factors {
		req.Factors = append(req.Factors, selection.Factor{First: factor.First, Levels: len(factor.Levels)})
	}
	return data, req.Prepare(*p)
}

func isInScale(x float64) bool { return x == 0 || minScale <= x && x <= maxScale }

// parseLambdas returns the values of --lambda, falling and without repeats.
func parseLambdas(texts []string) ([]float64, error) {
	if len(texts) == 0 || len(texts) > maxPathLength {
		return nil, usage.Errorf("--lambda has %d values; give 1 to %d", len(texts), maxPathLength)
	}
	var lambdas []float64
	for _, text := range texts {
		lambda, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil {
			return nil, usage.Errorf("--lambda: %.40q is not a number; give numbers with commas between, as in 1,0.5,0.1", text)
		}
		if !isInScale(lambda) {
			return nil, usage.Errorf("--lambda is %g; give 0, or a number from %g to %g", lambda, minScale, maxScale)
		}
		lambdas = append(lambdas, math.Abs(lambda)) // −0 is 0
	}
	slices.Sort(lambdas)
	slices.Reverse(lambdas)
	return slices.Compact(lambdas), nil
}

// checkOneGrid refuses the flags of a grid beside a list of λ.
func checkOneGrid(cmd *cobra.Command) error {
	if grid := givenFlags(cmd, "lambdas", "lambda-ratio"); grid != nil {
		return usage.Errorf("--lambda and %s both set the values of λ; give one of them", grid[0])
	}
	return nil
}

// selectFunc is selection.Choose or selection.Path.
type selectFunc func(context.Context, regress.Problem, *regress.Design, selection.Request) (*selection.Result, error)

// fit prepares the output folder for the files, and runs the request under a progress meter with this
// label. The design overwrites the matrix, unless cross-validation still needs it.
func (o *fitFlags) fit(a *app, cmd *cobra.Command, label string, files []string, run selectFunc) (*selection.Result, error) {
	if o.out != "" {
		if err := model.Prepare(o.out, files, o.force); err != nil {
			return nil, err
		}
	}
	if len(o.problem.Matrix.Values) > largeMatrix && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(20) // the heap holds few pointers, so collecting is cheap, and garbage would double it
	}
	o.problem.Disposable = !o.request.Rule.CrossValidates()
	ctx, req := cmd.Context(), o.request
	watch := a.watchFits(label, req.Steps())
	defer watch.meter.Close()
	req.Done, o.problem.Watch = watch.finished, watch.iterated
	design, err := regress.NewDesign(ctx, o.problem, nil)
	if err != nil {
		return nil, err
	}
	for _, penalty := range req.Penalties {
		if times := design.GammaInflation(penalty); times > maxGammaInflation {
			a.say("note: the γ of %v is meant for columns of length 1, and these have a median squared length of %.3g, which leaves it nearly %v; pass %v for the published penalty",
				penalty, times, penalty.Relaxed(), selection.StandardizeOption)
		}
	}
	if o.hasNamedMethod { // a named method watches the context itself, and may have a process to end
		return run(ctx, o.problem, design, req)
	}
	// A large factorisation ignores the context, so Ctrl-C must not wait for it.
	return interruptible(ctx, func() (*selection.Result, error) { return run(ctx, o.problem, design, req) })
}

// givenFlags returns those of the flags that are on the command line, as they are typed.
func givenFlags(cmd *cobra.Command, names ...string) []string {
	var given []string
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			given = append(given, "--"+name)
		}
	}
	return given
}

// saver is a result that can fill a folder.
type saver interface {
	Save(ctx context.Context, dir string) error
	FigureWarnings() []string
}

// finish saves a result, prints it and gives its warnings. Saving comes first, since a closed
// pipe ends the process, but a result that could not be saved is still printed.
func (o *fitFlags) finish(a *app, cmd *cobra.Command, result saver, warnings []string, show func() error) error {
	var saveErr error
	if o.out != "" {
		saveErr = result.Save(cmd.Context(), o.out)
		warnings = slices.Concat(warnings, result.FigureWarnings())
	}
	err := show()
	a.warnAll(warnings)
	if o.out != "" && saveErr == nil {
		a.note("saved in %s", o.out)
	}
	return cmp.Or(saveErr, err)
}
