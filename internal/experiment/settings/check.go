package settings

import (
	"cmp"
	"fmt"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/usage"
)

// The limits of one request. Within them it must also fit in the machine's memory.
const (
	MaxPoints      = 10_000
	MaxVariants    = 1_000_000
	MaxSolves      = 100_000_000
	MaxTraceLength = 1_000_000
)

// Validate checks settings that did not come from Resolve, such as those of a run.json.
func (r Request) Validate() error {
	if _, err := oneOf(Sweep, Converge).parse(string(r.Mode)); err != nil {
		return fmt.Errorf("mode: %w", err)
	}
	for _, f := range fields {
		if !f.valid(&r) && (f.text(&r) != "" || f.Role&OfStyle == 0 && r.needs(f.Option)) {
			return fmt.Errorf("%s is missing, out of range, out of order or misspelt", f.Option.Key())
		}
	}
	return r.check(usage.Option.Key)
}

// needs reports whether the run must have a value for a setting.
func (r Request) needs(option usage.Option) bool {
	switch option {
	case OptionLambda:
		return r.Protocol != Tuned
	case OptionSigma:
		return len(r.SNR) == 0
	case OptionGroupSize, OptionMatrixKind:
		return r.Matrix.IsZero() && r.Problem.IsZero()
	case OptionK, OptionM, OptionGroupCount, OptionIntra, OptionSignal, OptionVectors:
		return r.Problem.IsZero()
	case OptionBasis:
		return r.HasPicture()
	case OptionProblem, OptionN, OptionBestFrom, OptionSNR, OptionMatrix, OptionGroups, OptionLocate, OptionSolverTimeout:
		return false
	}
	return true
}

// check finds the faults that no single setting shows.
func (r Request) check(origin func(usage.Option) string) error {
	if r.Protocol == Tuned {
		if err := r.checkTuned(origin); err != nil {
			return err
		}
	}
	if err := cmp.Or(r.checkSearch(), r.checkPointCount()); err != nil {
		return err
	}
	for _, p := range r.LargestPoints() {
		if p.K > p.GroupCount && p.GroupCount > 0 {
			return fmt.Errorf("%s: k = %d is above the group count, %d; give a %[4]s from 1 to %[3]d", origin(OptionK), p.K, p.GroupCount, OptionK)
		}
	}
	if r.TraceLength() > MaxTraceLength {
		return fmt.Errorf("%s: converge traces at most %d iterations", origin(OptionIterations), MaxTraceLength)
	}
	return r.checkSolveCount()
}

func (r Request) checkPointCount() error {
	if points := r.pointCount(); points > MaxPoints {
		return fmt.Errorf("the grid has %.0f points besides k, and the limit is %d; shorten a list", points, MaxPoints)
	}
	return nil
}

func (r Request) checkSolveCount() error {
	variants := r.VariantCount()
	if variants > MaxVariants {
		return fmt.Errorf("the methods have %.0f sets of parameters, and the limit is %d; shorten a list", variants, MaxVariants)
	}
	if solves := float64(r.ProblemCount(Shard{})) * variants; solves > MaxSolves && r.Locate == 0 {
		return fmt.Errorf("the run has %.3g solves, and the limit is %d; lower %s or shorten a list", solves, MaxSolves, OptionTrials)
	}
	return nil
}

// Finish completes a request from Resolve, once the user's solvers are loaded and so it is known
// what each method needs and is told. Every error is a usage error.
func (r *Request) Finish() (warnings []string, err error) {
	if err := cmp.Or(r.check(usage.Option.String), r.checkProblems()); err != nil {
		return nil, usage.Wrap(err)
	}
	warnings, err = r.chooseK()
	return warnings, usage.Wrap(err)
}

// checkProblems refuses a run whose problems cannot be made, or solved by one of its methods.
// A stored run is spared this, so that it opens without its files and whatever the limits have become.
func (r Request) checkProblems() error {
	specs := r.LargestSpecs()
	for _, spec := range specs {
		if err := spec.Validate(); err != nil {
			return err
		}
	}
	for _, name := range r.Methods {
		m := r.Lookup(name)
		for _, spec := range specs {
			if err := m.Check(ProblemSize(m, spec)); err != nil {
				return fmt.Errorf("%s: %w; leave it out", OptionMethod, err)
			}
		}
	}
	return nil
}

func (r Request) checkTuned(origin func(usage.Option) string) error {
	for _, p := range proximal.Params {
		_, given := r.Params[p.Name]
		switch option := usage.Option(p.Name); {
		case option == OptionLambda && len(r.Lambda) > 0:
			return fmt.Errorf("%s: the tuned protocol takes λ from the data; leave it out, or use %s paper", origin(option), OptionProtocol)
		case !given:
		case option != OptionIterations:
			return fmt.Errorf("%s: the tuned protocol does not run the paper's iteration; leave it out, or use %s paper", origin(option), OptionProtocol)
		case r.Mode == Sweep || len(r.Params[p.Name]) > 1:
			return fmt.Errorf("%s: the tuned protocol stops by its own rule, so this only sets the length of converge's trace; leave it out", origin(option))
		}
	}
	for _, name := range r.Methods {
		if _, err := r.lookup(string(name), true); err != nil {
			return fmt.Errorf("%s: %w; use %s paper", origin(OptionMethod), err, OptionProtocol)
		}
	}
	return nil
}
