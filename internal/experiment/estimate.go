package experiment

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"grouprecover/internal/experiment/decode"
	"grouprecover/internal/experiment/runfolder"
	"grouprecover/internal/experiment/settings"
	"grouprecover/internal/synth"
)

const (
	// The sample is drawn from the first surveySolves of what is left, which span the grid.
	sampleSize   = 64
	surveySolves = 200_000
	// Sampling ends with the first problem to finish after sampleTime. All timing ends at timeLimit.
	sampleTime = time.Second
	timeLimit  = 6 * time.Second
	// A sampled problem is first shrunk to smallBytes. One is then doubled, up to largeBytes.
	smallBytes = 5e6
	largeBytes = 150e6
)

// Estimate is the work that a run has left.
type Estimate struct {
	Solves  int
	Seconds float64
	AtLeast bool // not one solve finished in time, so Seconds is a lower bound
	Scaled  bool // it was extrapolated from smaller problems
}

// NewEstimate times a random sample of the run's remaining problems on one worker, and scales
// that by their sizes. It stores nothing, and never makes a large problem unless the
// user's function draws it.
func NewEstimate(ctx context.Context, run *runfolder.Run, workers int) (Estimate, error) {
	estimate := Estimate{Solves: run.Left()}
	if estimate.Solves == 0 {
		return estimate, nil
	}
	sample, meanSize := survey(run)
	limited, cancel := context.WithTimeout(ctx, timeLimit)
	defer cancel()
	watch := stopwatch{limited, run.Request()}

	small := slices.Clone(sample)
	for i := range small {
		small[i].spec = ladder(small[i].spec)[0]
	}
	pace, measured := watch.pace(small...)
	largest := slices.MaxFunc(sample, func(a, b task) int { return cmp.Compare(size(a.spec), size(b.spec)) })
	if sizes := ladder(largest.spec); len(sizes) > 1 {
		pace *= watch.slowdown(sizes, largest.keys)
		estimate.Scaled = true
	}
	busy := min(workers, max(1, estimate.Solves/len(largest.keys)))
	estimate.Seconds, estimate.AtLeast = pace*meanSize*float64(estimate.Solves)/float64(busy), !measured
	return estimate, ctx.Err()
}

// survey returns a random sample of the remaining tasks, and the mean size of a remaining solve.
func survey(run *runfolder.Run) (sample []task, meanSize float64) {
	request := run.Request()
	random := rand.New(rand.NewPCG(request.Seed, 0))
	problems, solves, total := 0, 0, 0.0
	for problem, keys := range run.Work().Pending(run.Records) {
		t := task{request.Spec(problem), keys}
		problems, solves, total = problems+1, solves+len(keys), total+float64(len(keys))*size(t.spec)
		if len(sample) < sampleSize { // reservoir sampling
			sample = append(sample, t)
		} else if i := random.IntN(problems); i < sampleSize {
			sample[i] = t
		}
		if solves >= surveySolves {
			break
		}
	}
	random.Shuffle(len(sample), func(i, j int) { sample[i], sample[j] = sample[j], sample[i] })
	return sample, total / float64(solves)
}

// size is roughly proportional to the cost of one product with A. That of a drawn problem is unknown.
func size(spec synth.Spec) float64 {
	if spec.Drawn {
		return 1
	}
	if spec.Transform() {
		return spec.Bytes() * math.Log2(float64(spec.Cols()))
	}
	return spec.Bytes() * float64(spec.Vectors)
}

// ladder returns problems of the same proportions, from a small one up to spec itself.
func ladder(spec synth.Spec) []synth.Spec {
	half := halve(spec)
	if spec.Drawn || spec.Bytes() <= smallBytes || half.Bytes() >= spec.Bytes() || spec.Transform() && !half.Transform() {
		return []synth.Spec{spec}
	}
	return append(ladder(half), spec)
}

// halve shrinks each dimension that is not yet small. Gaussian values stand in for the user's files.
func halve(spec synth.Spec) synth.Spec {
	const few = 32
	half := func(n int) int { return max(n/2, min(n, few)) }
	spec.Complex, spec.Matrix, spec.Signals = spec.IsComplex(), nil, nil
	spec.M, spec.Vectors = half(spec.M), half(spec.Vectors)
	if groups := half(spec.GroupCount); groups < spec.GroupCount {
		spec.GroupCount, spec.K = groups, max(1, spec.K*groups/spec.GroupCount)
	} else {
		spec.GroupSize = half(spec.GroupSize)
	}
	if spec.Validate() != nil { // such as sparse:D with fewer than D rows
		spec.Kind = synth.Gaussian
	}
	return spec
}

// stopwatch times solves until its context ends.
type stopwatch struct {
	ctx     context.Context
	request settings.Request
}

func (w stopwatch) left() time.Duration {
	deadline, _ := w.ctx.Deadline()
	return time.Until(deadline)
}

// pace returns the seconds that a solve takes for each unit of size, and whether any solve
// finished. It returns on time even if a solver does not.
func (w stopwatch) pace(tasks ...task) (pace float64, measured bool) {
	start, finished := time.Now(), make(chan float64)
	go func() {
		var worker decode.Worker
		defer close(finished)
		defer worker.Close()
		for _, t := range tasks {
			err := t.solve(w.ctx, &worker, w.request, func(decode.Solve) error {
				select {
				case finished <- size(t.spec):
				case <-w.ctx.Done():
				}
				return w.ctx.Err()
			})
			if err != nil || time.Since(start) > sampleTime {
				return
			}
		}
	}()
	work, grace := 0.0, time.After(w.left()+time.Second)
	for more := true; more; {
		var one float64
		select {
		case one, more = <-finished:
			work += one
		case <-grace:
			more = false
		}
	}
	return time.Since(start).Seconds() / max(work, size(tasks[0].spec)), work > 0
}

// slowdown returns the pace at the top of a ladder over that at its foot. It climbs while it has
// the time, and goes on by the last step's ratio: from 1 for a method whose cost follows that of a
// product, to 2 for one that factors A.
func (w stopwatch) slowdown(sizes []synth.Spec, keys []settings.Key) float64 {
	var paces []float64
	for _, spec := range sizes {
		start := time.Now()
		if spec.Bytes() > largeBytes || w.ctx.Err() != nil {
			break
		}
		pace, _ := w.pace(task{spec, keys})
		if w.ctx.Err() != nil {
			break
		}
		paces = append(paces, pace)
		if w.left() < 5*time.Since(start) {
			break
		}
	}
	last := len(paces) - 1
	if last < 1 {
		return 1
	}
	ratio := min(max(paces[last]/paces[last-1], 1), 2)
	return paces[last] / paces[0] * math.Pow(ratio, float64(len(sizes)-len(paces)))
}
