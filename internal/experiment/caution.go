package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/linalg"
	"grouprecover/internal/machine"
	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/synth"
)

// The weight of λ is the penalty of the true signal over ½‖Ax̄‖², which is the objective at zero.
// In the paper's experiment it is about 0.03. Beyond these bounds the paper's penalties leave
// errors of a fifth or more where a usual weight leaves a hundredth.
const (
	leastWeight = 1e-4
	usualWeight = 1e-2
	mostWeight  = 0.2
)

const (
	// leastStep is the share of 1/‖A‖² below which a step is too short. The paper's is 0.45.
	leastStep = 0.02
	// mostNoise is the multiple of λ above which the noise in a correlation with a column is fitted.
	mostNoise = 10
	// surveyBytes is the largest problem that is made only to measure its scale.
	surveyBytes = 100e6
	// surveyTrials of a drawn signal are pooled, since one group may be tiny by chance.
	surveyTrials = 4
	// surveyKinds is the most kinds of problem that are measured.
	surveyKinds = 8
)

// scale is what the settings of the iteration must suit.
type scale struct {
	groups  [][]float64     // the non-zero groups of some true signals
	gain    float64         // about ‖Ax̄‖²/‖x̄‖²
	sigma   float64         // of the noise; 0 if it is unknown
	problem *solver.Problem // one of the problems; nil if it is too large to make
}

func measureScale(ctx context.Context, worker *decode.Worker, request settings.Request, point settings.Point) (s scale) {
	for trial := 0; trial < surveyTrials && (trial == 0 || s.problem != nil); trial++ {
		problem := settings.Problem{Point: point, Trial: trial}
		spec := request.Spec(problem)
		if spec.Drawn {
			p, err := worker.Load(ctx, request, spec, problem)
			if err != nil { // the run reports it, if it has that trial
				break
			}
			spec = p.Spec()
		}
		if s.groups = append(s.groups, spec.TrueGroups()...); trial > 0 {
			continue
		}
		if s.gain = spec.Gain(); spec.Bytes() <= surveyBytes {
			var p synth.Problem
			p.Generate(spec)
			s.problem, s.sigma = &solver.Problem{A: p.A, B: p.B}, p.Sigma
		}
	}
	return s
}

// Cautions warns of settings of the iteration that cannot suit the problems, and would give 0%
// in silence. It tries each signal and kind of matrix at the largest k and noise, and gives each warning for
// the first method that it concerns. The printed settings are known not to suit.
func Cautions(ctx context.Context, request settings.Request) (warnings []string) {
	methods := slices.DeleteFunc(slices.Clone(request.Methods), func(name settings.Method) bool { return !request.Lookup(name).Takes(proximal.Lambda.Name) })
	if len(methods) == 0 || request.Protocol == settings.AsPrinted {
		return nil
	}
	var worker decode.Worker
	defer worker.Close()
	measured := map[settings.Point]bool{}
	points := request.LargestPoints() // the least SNR comes first already
	slices.SortStableFunc(points, func(p, q settings.Point) int { return cmp.Compare(q.Sigma, p.Sigma) })
	for _, p := range points {
		kind := settings.Point{Signal: p.Signal, MatrixKind: p.MatrixKind, Arguments: p.Arguments}
		if measured[kind] || len(measured) == surveyKinds || request.Spec(settings.Problem{Point: p}).Bytes() > machine.Memory() { // the budget refuses that
			continue
		}
		measured[kind] = true
		s, where := measureScale(ctx, &worker, request, p), ""
		if s.groups == nil {
			continue
		}
		if file, isFile := request.SignalFile(p.Signal); isFile {
			where = " on " + file.Base()
		}
		for _, check := range []func(solver.Method, []settings.Variant) fault{s.checkLambda, s.checkNoise, s.checkStep, s.checkContinuation} {
			for _, name := range methods {
				if f := check(request.Lookup(name), request.VariantsOf(name)); f.text != "" {
					if text := fmt.Sprintf("for %s%s, %s; try %s", name, where, f.text, request.Flag(name, f.param, f.better)); !slices.Contains(warnings, text) {
						warnings = append(warnings, text)
					}
					break
				}
			}
		}
	}
	return warnings
}

// fault says what is wrong with a parameter, and which value is better. The zero fault is none.
type fault struct {
	text   string
	param  solver.Param
	better string
}

// checkLambda finds fault if every variant's λ is too large, or every one too small, and names the
// power of ten that would have the usual weight.
func (s scale) checkLambda(m solver.Method, variants []settings.Variant) fault {
	if m.Penalty == nil {
		return fault{}
	}
	weight := func(v settings.Variant) float64 {
		penalty := proximal.PenaltyOf(solver.Options{Penalty: m.Penalty, Params: v.Params})
		var price, squares float64
		for _, group := range s.groups {
			price, squares = price+penalty.Value(group, v.Lambda), squares+floats.Dot(group, group)
		}
		return price / (s.gain * squares / 2)
	}
	first, excess := variants[0], "large for the scale of the problem, and will shrink much of the signal away"
	if slices.ContainsFunc(variants, func(v settings.Variant) bool { return weight(v) <= mostWeight }) {
		excess = "small for the scale of the problem, and may barely act before the iterations end"
		acts := func(v settings.Variant) bool { // a continuation starts from a large λ
			return weight(v) >= leastWeight || proximal.Continuation.In(v.Params) != proximal.Continuation.Default
		}
		if slices.ContainsFunc(variants, acts) {
			return fault{}
		}
		first = variants[len(variants)-1]
	}
	const decades = 300
	power := sort.Search(2*decades, func(i int) bool {
		return weight(settings.Variant{Params: first.Params, Lambda: math.Pow10(i - decades)}) > usualWeight/3
	}) - decades
	return fault{fmt.Sprintf("λ = %g is too %s", first.Lambda, excess), proximal.Lambda, fmt.Sprint(math.Pow10(power))}
}

// checkNoise finds fault if every variant's λ is far below the noise.
func (s scale) checkNoise(m solver.Method, variants []settings.Variant) fault {
	largest := slices.MaxFunc(variants, func(a, b settings.Variant) int { return cmp.Compare(a.Lambda, b.Lambda) }).Lambda
	noise := s.sigma * math.Sqrt(s.gain)
	if m.Penalty == nil || noise <= mostNoise*largest {
		return fault{}
	}
	return fault{fmt.Sprintf("λ = %g is far below the noise, σ = %.2g, which it will then fit", largest, s.sigma), proximal.Lambda, fmt.Sprintf("%g,%.1g", largest, noise)}
}

// checkStep finds fault if every variant's step is far below 1/‖A‖².
func (s scale) checkStep(_ solver.Method, variants []settings.Variant) fault {
	longest := 0.0
	for _, v := range variants {
		step := proximal.Step.Number(v.Params)
		if step == 0 || s.problem == nil { // 0 is auto
			return fault{}
		}
		longest = max(longest, step)
	}
	const normIterations = 5 // which find ‖A‖ to a few percent
	base, _ := linalg.Base(s.problem.A)
	if best := math.Pow(linalg.SpectralNorm(base, normIterations), -2); longest < leastStep*best {
		return fault{fmt.Sprintf("the step %g is far below 1/‖A‖², about %.2g, so the iterations may end far from a solution", longest, best), proximal.Step, "auto"}
	}
	return fault{}
}

// checkContinuation finds fault with the first variant whose λ is still falling at the last iteration.
func (s scale) checkContinuation(m solver.Method, variants []settings.Variant) fault {
	if s.problem == nil || m.Penalty == nil {
		return fault{}
	}
	var iteration proximal.Iteration
	for _, v := range variants {
		factor, iterations := proximal.Continuation.Number(v.Params), proximal.Iterations.Number(v.Params)
		if factor == 0 { // none, or auto
			continue
		}
		last := iteration.FirstLambda(s.problem, solver.Options{Penalty: m.Penalty, Params: v.Given()}) * math.Pow(factor, iterations-1)
		if last > v.Lambda {
			return fault{fmt.Sprintf("λ falls only to about %.2g in %.0f iterations, and never reaches %g", last, iterations, v.Lambda), proximal.Continuation, proximal.AutoContinuation}
		}
	}
	return fault{}
}
