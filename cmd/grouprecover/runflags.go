package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/configs"
	"grouprecover/internal/experiment"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/experiment/slurm"
	"grouprecover/internal/machine"
	"grouprecover/internal/method/external"
	"grouprecover/internal/usage"
)

// settingFlags collects the flags that a config can also set. They stay text until
// resolve, so that a flag and a key are read, and refused, in the same way.
type settingFlags struct{ settings.Source }

func newSettingFlags() *settingFlags {
	return &settingFlags{settings.Source{Config: settings.DefaultConfig, Flags: map[string]string{}}}
}

// addProblem declares the config and what a problem depends on.
func (f *settingFlags) addProblem(cmd *cobra.Command) {
	config := settings.OptionConfig.Key()
	section(cmd, "Problems", func(flags *pflag.FlagSet) {
		flags.StringVar(&f.Config, config, f.Config, "`NAME`: an embedded config, or a TOML file")
	})
	// Files are offered too, once no name matches.
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(config, cobra.FixedCompletions(configs.Names(), cobra.ShellCompDirectiveDefault)))
	f.add(cmd, "Problems", func(field settings.Field) bool { return field.Role&settings.OfProblem != 0 })
}

// addAll declares every setting of an experiment.
func (f *settingFlags) addAll(cmd *cobra.Command) {
	f.addProblem(cmd)
	f.add(cmd, "Problems", func(field settings.Field) bool {
		return field.Role&(settings.OfProblem|settings.OfSolver|settings.OfStyle) == 0
	})
	f.add(cmd, "Solvers", func(field settings.Field) bool { return field.Role&settings.OfSolver != 0 })
	f.add(cmd, "Figures", func(field settings.Field) bool { return field.Role&settings.OfStyle != 0 })
}

func (f *settingFlags) add(cmd *cobra.Command, heading string, wanted func(settings.Field) bool) {
	for _, field := range settings.Fields() {
		if !wanted(field) {
			continue
		}
		section(cmd, heading, func(flags *pflag.FlagSet) {
			flag := flags.VarPF(settingValue{field, f.Flags}, field.Option.Key(), "", field.Help)
			if field.Placeholder == "" {
				flag.NoOptDefVal = settings.On
			}
		})
		if choices := field.Choices(); len(choices) > 0 {
			complete(cmd, field.Option.Key(), choices...)
		}
	}
}

// resolve also loads and tries the user's function that draws the problems, if there is one.
func (f *settingFlags) resolve(ctx context.Context, a *app, mode settings.Mode, log io.Writer) (settings.Request, error) {
	f.OpenProblem = func(path string, given []string) (*external.Generator, error) {
		return external.OpenGenerator(ctx, path, external.Options{Given: given, Log: log})
	}
	request, warnings, err := f.Resolve(mode)
	if err != nil {
		return request, cmp.Or(ctx.Err(), err)
	}
	a.warnAll(warnings)
	warnings, err = experiment.TryGenerator(ctx, &request)
	a.warnAll(warnings)
	return request, err
}

// resolveRun is resolve for a command that solves. It also takes the values of --best-from, and
// loads the user's solvers.
func (f *settingFlags) resolveRun(ctx context.Context, a *app, mode settings.Mode, log io.Writer) (settings.Request, error) {
	request, err := f.resolve(ctx, a, mode, log)
	if err == nil && request.BestFrom != "" {
		err = a.takeBest(&request)
	}
	if err == nil {
		err = experiment.LoadSolvers(ctx, &request, log, func(text string) { a.warn("%s", text) })
	}
	if err != nil {
		return request, err
	}
	warnings, err := request.Finish()
	if err == nil {
		a.warnAll(append(warnings, experiment.Cautions(ctx, request)...))
	}
	return request, err
}

// settingValue is the pflag.Value of one setting.
type settingValue struct {
	settings.Field
	given map[string]string
}

func (v settingValue) String() string { return v.given[v.Option.Key()] }
func (v settingValue) Type() string   { return cmp.Or(v.Placeholder, "bool") }

func (v settingValue) Set(text string) error {
	if earlier, ok := v.given[v.Option.Key()]; ok && v.Role&settings.Repeats != 0 {
		text = earlier + "," + text
	}
	v.given[v.Option.Key()] = text
	return nil
}

// redoList is the methods that --redo names.
type redoList []string

func (r *redoList) add(flags *pflag.FlagSet) {
	flags.StringArrayVar((*[]string)(r), runfolder.OptionRedo.Key(), nil, "`NAME`: compute this method again, whatever is stored")
}

func (r *redoList) methods(request settings.Request) ([]settings.Method, error) {
	if len(*r) == 0 {
		return nil, nil
	}
	methods, err := request.Choose(strings.Join(*r, ","))
	if err != nil {
		return nil, usage.Errorf("%s: %w", runfolder.OptionRedo, err)
	}
	return methods, nil
}

// workerCount is the value of --workers. Zero stands for every core.
type workerCount int

const maxWorkers = 4096

func (w *workerCount) add(flags *pflag.FlagSet) {
	flags.Var(boundedInt{(*int)(w), 1, maxWorkers}, slurm.OptionWorkers.Key(), "solves at a time (default: every core)")
}

func (w *workerCount) count() int { return cmp.Or(int(*w), machine.Cores()) }

// boundedInt is the pflag.Value of a whole number within a range.
type boundedInt struct {
	n           *int
	least, most int
}

func (b boundedInt) String() string { return strconv.Itoa(*b.n) }
func (boundedInt) Type() string     { return "N" }

func (b boundedInt) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < b.least || n > b.most {
		return fmt.Errorf("give a whole number from %d to %d", b.least, b.most)
	}
	*b.n = n
	return nil
}

// outFolder is the pflag.Value of --out. It refuses the empty text of an unset shell
// variable, with which hours of results would go nowhere.
type outFolder string

func (o *outFolder) add(flags *pflag.FlagSet, help string) {
	flags.Var(o, runfolder.OptionOut.Key(), help)
	if err := cobra.MarkFlagDirname(flags, runfolder.OptionOut.Key()); err != nil {
		panic(err)
	}
}

func (o *outFolder) String() string { return string(*o) }
func (*outFolder) Type() string     { return "DIR" }

func (o *outFolder) Set(text string) error {
	if text == "" {
		return errors.New("name a folder")
	}
	*o = outFolder(text)
	return nil
}
