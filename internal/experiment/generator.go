package experiment

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/linalg"
	"grouprecover/internal/synth"
	"grouprecover/internal/usage"
)

// mostSamples is the most points at which the user's function is tried before a run.
const mostSamples = 12

// fingerprint tells problems apart without keeping A.
type fingerprint struct {
	outline         synth.Outline
	x, correlations []float64 // the latter is Aᵀb
}

func fingerprintOf(p *synth.Problem) fingerprint {
	correlations := make([]float64, len(p.X))
	p.A.TransposeProduct(correlations, p.B)
	return fingerprint{*p.Spec().Outline, p.X, correlations}
}

// equals allows for rounding, since a BLAS may sum in an order that depends on addresses.
func (f fingerprint) equals(g fingerprint) bool {
	isClose := func(a, b []float64) bool { return floats.Distance(a, b, 2) <= 1e-9*linalg.Norm(a) }
	return f.outline == g.outline && isClose(f.x, g.x) && isClose(f.correlations, g.correlations)
}

// TryGenerator draws the first trial at some points with the user's function, if the request has
// one, and so learns the sizes of the problems. A second process draws them again in the opposite
// order, and must give the same. Any fault of the function is a usage error.
func TryGenerator(ctx context.Context, request *settings.Request) (warnings []string, err error) {
	if request.Generator() == nil {
		return nil, nil
	}
	var first, second decode.Worker
	defer first.Close()
	defer second.Close()
	draw := func(worker *decode.Worker, point settings.Point, trial int) (*synth.Problem, error) {
		problem := settings.Problem{Point: point, Trial: trial}
		spec := request.Spec(problem)
		spec.Sigma, spec.SNR = 0, nil
		p, err := worker.Load(ctx, *request, spec, problem)
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return p, usage.Wrap(err)
	}
	var (
		points, name  = samplePoints(*request), request.Problem.Base()
		fingerprints  []fingerprint
		samples       []synth.Spec
		uneven, count string // the first warning of each kind
	)
	for _, point := range points {
		p, err := draw(&first, point, 0)
		if err != nil {
			return nil, err
		}
		spec := p.Spec()
		if uneven == "" {
			uneven = settings.UnevenColumns("the A of "+name, spec.Matrix, "scale them there if the model allows")
		}
		if count == "" && spec.Outline.Active != spec.K {
			count = fmt.Sprintf("at k = %d, the x of %s has %d groups that are not zero; the results are listed under k, and methods that are told k get k",
				spec.K, name, spec.Outline.Active)
		}
		spec.Matrix, spec.Signals = nil, nil
		fingerprints, samples = append(fingerprints, fingerprintOf(p)), append(samples, spec)
	}
	first.Close()
	for i, point := range slices.Backward(points) {
		if i == len(points)-1 { // so that even a single point comes after another problem
			p, err := draw(&second, point, 1)
			if err != nil {
				return nil, err
			}
			if fingerprintOf(p).equals(fingerprints[i]) {
				warnings = append(warnings, name+" draws the same problem in trials 0 and 1, so the intervals may claim too much; it must not set a seed of its own")
			}
		}
		p, err := draw(&second, point, 0)
		if err != nil {
			return nil, err
		}
		if !fingerprintOf(p).equals(fingerprints[i]) {
			return nil, usage.Errorf("%s gives two problems for one seed, at %s\nDraw only from rng or the usual generators, and keep nothing random between calls",
				name, request.DescribeProblem(settings.Problem{Point: point}))
		}
	}
	*request = request.WithSamples(samples)
	return slices.DeleteFunc(append(warnings, uneven, count), func(text string) bool { return text == "" }), nil
}

// samplePoints spreads over the points that differ in more than their noise, and has both ends.
func samplePoints(request settings.Request) (samples []settings.Point) {
	seen := map[settings.Point]bool{}
	points := slices.DeleteFunc(request.LargestPoints(), func(p settings.Point) bool {
		p.Sigma, p.SNR, p.Noise = 0, 0, ""
		isSeen := seen[p]
		seen[p] = true
		return isSeen
	})
	for i := range mostSamples {
		samples = append(samples, points[i*(len(points)-1)/(mostSamples-1)])
	}
	return slices.Compact(samples)
}
