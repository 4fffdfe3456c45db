package main

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/input/format/array"
	"grouprecover/internal/output/atomicfile"
	"grouprecover/internal/output/table"
	"grouprecover/internal/synth"
	"grouprecover/internal/synth/problemfile"
	"grouprecover/internal/usage"
)

func init() { register(newGenerate) }

func newGenerate(a *app) *cobra.Command {
	var (
		given    = newSettingFlags()
		trial    int
		out      string
		force    bool
		adjacent bool
	)
	cmd := &cobra.Command{
		Use:     "generate --k K --out FILE.npz",
		GroupID: groupData,
		Short:   "Save one problem of a sweep for NumPy, MATLAB or Octave",
		Long: `Save one problem of a sweep as a .npz or a .mat file, with the arrays A, b, x and groups.
It is the very problem that sweep solves with the same settings, k and trial.
Each setting takes one value here. With --vectors L, b is m × L and x is n × L.
Groups count from 0 in a .npz, and from 1 in a .mat.`,
		Example: `  grouprecover generate --k 13 --out problem.npz
  grouprecover generate --config intra --k 20 --trial 7 --adjacent --out hard.mat
  grouprecover generate --k 5 --matrix-kind fourier --vectors 4 --snr 20 --out array.npz`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			request, err := given.resolve(cmd.Context(), a, settings.Sweep, a.stderr)
			if err != nil {
				return err
			}
			only, err := onlyProblem(cmd, request, trial)
			if err != nil {
				return err
			}
			if err := checkWritable(request.LargestSpecs()[0]); err != nil {
				return err
			}
			write, err := problemWriter(out, force)
			if err != nil {
				return err
			}
			var worker decode.Worker
			defer worker.Close()
			problem, err := worker.Load(cmd.Context(), request, request.Spec(only), only)
			if err != nil {
				return err
			}
			spec := problem.Spec()
			if err := checkWritable(spec); err != nil { // a drawn problem may be larger than its sample
				return err
			}
			order := problem.Positions
			if adjacent {
				order = problem.Adjacent()
			}
			if err := atomicfile.Write(out, func(w io.Writer) error { return write(w, problem, order) }); err != nil {
				return err
			}
			t := table.New("file", "rows", "cols", "groups", "k", "trial", "sigma")
			t.Add(table.Text(out), table.Int(spec.M), table.Int(spec.Cols()), table.Int(spec.GroupCount), table.Int(spec.K), table.Int(trial),
				table.Float(problem.Sigma))
			return a.print(t)
		},
	}
	given.addProblem(cmd)
	given.add(cmd, "Problems", func(field settings.Field) bool { return field.Option == settings.OptionParam })
	cmd.Flags().Lookup(settings.OptionParam.Key()).Usage = "a value for an argument of --problem, such as problem.F=10"
	addTrialNumber(cmd, &trial)
	section(cmd, "Output", func(f *pflag.FlagSet) {
		f.StringVar(&out, "out", "", "the .npz or .mat `FILE` to write")
		f.BoolVar(&adjacent, "adjacent", false, "put each group's columns side by side, as a solver gets them")
		f.BoolVar(&force, "force", false, "replace the file if it exists")
	})
	return cmd
}

func checkWritable(spec synth.Spec) error {
	if err := array.CheckDense(spec.M, spec.Cols(), spec.IsComplex()); err != nil {
		return usage.Errorf("%w; lower --m, --group-count or --group-size", err)
	}
	return nil
}

// addTrialNumber declares --trial, for a command that takes one problem of a sweep.
func addTrialNumber(cmd *cobra.Command, trial *int) {
	cmd.Flags().Lookup("k").Usage = "`K` active groups" // the default of a sweep, a list, does not apply
	section(cmd, "Problems", func(f *pflag.FlagSet) {
		f.IntVar(trial, "trial", 0, "trial `T`, counted from 0 as in trials.csv")
	})
}

// onlyProblem returns the problem of a request that holds no list of problems.
func onlyProblem(cmd *cobra.Command, request settings.Request, trial int) (settings.Problem, error) {
	varied := slices.DeleteFunc(request.Dimensions(), func(d settings.Dimension) bool { return !d.Varies() })
	switch {
	case len(request.K) > 1 && len(request.SignalFiles) < 2:
		return settings.Problem{}, usage.Errorf("%s makes one problem; give one value of --k, such as --k 13", cmd.Name())
	case len(varied) > 0 && varied[0].Option == settings.OptionParam:
		return settings.Problem{}, usage.Errorf("%s makes one problem; give one value of --param %s", cmd.Name(), varied[0].Name)
	case len(varied) > 0:
		return settings.Problem{}, usage.Errorf("%s makes one problem; give one value of %s", cmd.Name(), varied[0].Option)
	case trial < 0:
		return settings.Problem{}, usage.Errorf("--trial is %d; trials count from 0", trial)
	}
	return settings.Problem{Point: request.Cells()[0], Trial: trial}, nil
}

// problemWriter checks that the file can be written, and chooses its format by its name.
func problemWriter(path string, force bool) (problemfile.Writer, error) {
	write, known := problemfile.Writers[strings.ToLower(filepath.Ext(path))]
	if !known {
		return nil, usage.Errorf("give --out the name of a .npz file or a .mat file, such as problem.npz")
	}
	if _, err := os.Lstat(path); err == nil && !force {
		return nil, usage.Errorf("%s exists; choose another --out, or pass --force to replace it", path)
	}
	return write, atomicfile.PrepareDir(filepath.Dir(path))
}
