package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"grouprecover/internal/experiment"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/linalg"
	"grouprecover/internal/machine"
	"grouprecover/internal/method"
	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/usage"
)

// methodFlags let solve run one of a sweep's methods on the user's data. Package settings reads
// them, so they are spelt and refused as in a sweep.
type methodFlags struct {
	settings *settingFlags
	k        int
	sigma    float64
}

// methodOptions are the settings that define a method, besides the iteration's parameters.
var methodOptions = []string{"solver", "prox", "solver-timeout", "param"}

func (o *methodFlags) add(cmd *cobra.Command) {
	const theirs = "Defining that method"
	o.settings = newSettingFlags()
	section(cmd, "Another method", func(f *pflag.FlagSet) {
		f.String("method", "", "`NAME`: one method of a sweep, such as omp, bp or sbl")
		f.IntVar(&o.k, "k", 0, "`K`: the number of active groups, for a method that is told it")
		f.Float64Var(&o.sigma, "sigma", 0, "`X`: likewise, the noise's root mean square")
	})
	o.settings.add(cmd, theirs, func(field settings.Field) bool {
		key := field.Option.Key()
		return slices.Contains(methodOptions, key) || proximal.IsParam(key) && cmd.Flags().Lookup(key) == nil
	})
	seeAlso(cmd, "sweep", theirs)
	complete(cmd, "method", slices.DeleteFunc(method.Names(), func(name string) bool { return name == "oracle" })...)
}

// named reports whether the flags name a method, and refuses those that would then do nothing.
func (o *methodFlags) named(cmd *cobra.Command) (bool, error) {
	if givenFlags(cmd, "method", "solver", "prox") != nil {
		return true, nil
	}
	if unused := givenFlags(cmd, append([]string{"k", "sigma"}, slices.Sorted(maps.Keys(o.settings.Flags))...)...); unused != nil {
		return false, usage.Errorf("%s is for a method named in --method, --solver or --prox; name one, or leave it out", unused[0])
	}
	return false, nil
}

// load returns the one method that the flags name, and the values of its parameters.
func (o *methodFlags) load(a *app, cmd *cobra.Command) (m solver.Method, params solver.Params, err error) {
	for _, key := range []string{"method", proximal.Lambda.Name, proximal.Iterations.Name} { // solve's own flags
		if flag := cmd.Flags().Lookup(key); flag.Changed {
			o.settings.Flags[key] = flag.Value.String()
		}
	}
	if !cmd.Flags().Changed(proximal.Step.Name) { // the paper's suits only its own matrices
		o.settings.Flags[proximal.Step.Name] = "auto"
	}
	if flag, ok := cmd.Flags().Lookup(prox.ShapeOption.Key()).Value.(pflag.SliceValue); ok && len(flag.GetSlice()) > 0 {
		o.settings.Flags[prox.ShapeOption.Key()] = strings.Join(flag.GetSlice(), ",")
	}
	request, warnings, err := o.settings.ResolveMethods()
	if err != nil {
		return m, "", err
	}
	a.warnAll(warnings)
	if err := experiment.LoadSolvers(cmd.Context(), &request, a.stderr, func(text string) { a.warn("%s", text) }); err != nil {
		return m, "", err
	}
	if count := request.VariantCount(); count != 1 {
		return m, "", usage.Errorf("solve runs one method with one value of each parameter, and these flags make %.0f solves; 'sweep --matrix' compares several", count)
	}
	variant := request.Variants()[0]
	m = request.Lookup(variant.Method)
	return m, variant.Given(), o.check(cmd, m)
}

// check refuses a flag that the method lacks, or has no use for.
func (o *methodFlags) check(cmd *cobra.Command, m solver.Method) error {
	given := cmd.Flags().Changed
	for _, p := range proximal.Params {
		if given(p.Name) && !m.Takes(p.Name) {
			return usage.Errorf("%s takes no --%s; leave it out", m.Name, p.Name)
		}
	}
	for _, fact := range []struct {
		told solver.Told
		flag string
	}{{solver.K, "k"}, {solver.Sigma, "sigma"}} {
		if told := m.Told&fact.told != 0; told && !given(fact.flag) {
			return usage.Errorf("%s is told %v; pass --%s", m.Name, fact.told, fact.flag)
		} else if !told && given(fact.flag) {
			return usage.Errorf("%s is not told %v; leave out --%s", m.Name, fact.told, fact.flag)
		}
	}
	switch {
	case m.Told&solver.Support != 0:
		return usage.Errorf("%s is told the true support, which only a sweep knows; give the other groups the weight Inf, and pass --lambda 0", m.Name)
	case m.Takes(proximal.Lambda.Name) && !given(proximal.Lambda.Name):
		return usage.Errorf("%s needs a λ that suits your data; pass --lambda X", m.Name)
	case given("k") && o.k < 1:
		return usage.Errorf("--k is %d; give 1 or more", o.k)
	case !isInScale(o.sigma):
		return usage.Errorf("--sigma is %g; give 0, or a number from %g to %g", o.sigma, minScale, maxScale)
	}
	return nil
}

// recoverer runs the method on the reduced form of a problem, which may be completed later.
func (o *methodFlags) recoverer(m solver.Method, params solver.Params, whole *regress.Problem) selection.Recoverer {
	return func(ctx context.Context, p regress.Reduced) (r selection.Recovered, err error) {
		groups := p.A.Groups()
		if m.Ungrouped {
			groups = p.A.Cols() / p.A.Parts() / p.A.Vectors()
		}
		if o.k > groups {
			return r, usage.Errorf("--k is %d, but only %d groups are to be chosen from; give at most that many", o.k, groups)
		}
		// For a real x, each complex row is two real ones that share its noise.
		problem := &solver.Problem{B: p.B, K: o.k, Sigma: o.sigma * math.Sqrt(float64(whole.FreeParts())/float64(whole.Matrix.Parts()))}
		if problem.A, err = matrixFor(m, p.A, o.k); err != nil {
			return r, err
		}
		s := m.New()
		if closer, ok := s.(io.Closer); ok {
			defer func() { _ = closer.Close() }() // the result is already in
		}
		r.Result = s.Solve(ctx, problem, solver.Options{Penalty: m.Penalty, Params: params, Double: true})
		r.X, r.EstimatedError = slices.Clone(r.X), math.NaN()
		r.Method = &selection.Named{Name: m.Name, Params: string(params), Told: o.told(m)}
		switch {
		case ctx.Err() != nil:
			return r, ctx.Err()
		case r.Status == solver.Failed: // the rest of a traceback has been printed
			lines := strings.Split(strings.TrimSpace(fmt.Sprint(r.Err)), "\n")
			return r, fmt.Errorf("%s failed: %s", m.Name, lines[len(lines)-1])
		case r.Err != nil:
			return r, fmt.Errorf("%s %v: %w", m.Name, r.Status, r.Err)
		case r.X == nil && m.Takes(proximal.Step.Name):
			return r, fmt.Errorf("%s %v; give a smaller --step, or auto", m.Name, r.Status)
		case r.X == nil:
			return r, fmt.Errorf("%s %v on these data; try another method", m.Name, r.Status)
		}
		return r, nil
	}
}

// told spells what the method was told, as in "k = 3, σ = 0.1".
func (o *methodFlags) told(m solver.Method) string {
	var facts []string
	if m.Told&solver.K != 0 {
		facts = append(facts, fmt.Sprintf("k = %d", o.k))
	}
	if m.Told&solver.Sigma != 0 {
		facts = append(facts, fmt.Sprintf("σ = %g", o.sigma))
	}
	return strings.Join(facts, ", ")
}

// matrixFor returns a in the form that the method needs, unless the solve would exceed the memory.
func matrixFor(m solver.Method, a linalg.Operator, k int) (linalg.Operator, error) {
	base, vectors := linalg.Base(a)
	_, dense := base.(*linalg.Dense)
	fill := !dense && m.Needs == solver.Columns
	need := m.Bytes(solver.Shape{
		Rows: base.Rows(), Cols: base.Cols(), Vectors: vectors, Dense: dense || fill,
		Active: max(k, 1) * base.Cols() / base.Groups(),
	})
	if fill {
		need += 8 * float64(base.Rows()) * float64(base.Cols())
	}
	if need > machine.Memory() {
		return nil, usage.Errorf("%s would need %s for this matrix, but the machine allows %s; leave out the method, or give a λ",
			m.Name, machine.FormatBytes(need), machine.FormatBytes(machine.Memory()))
	}
	if !fill {
		return a, nil
	}
	full := new(linalg.Dense)
	full.ReshapeLike(base.Rows(), base)
	full.SetColumns(base.(linalg.Blocks).Column)
	return linalg.Repeat(full, vectors), nil
}
