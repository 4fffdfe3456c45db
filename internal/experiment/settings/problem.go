package settings

import (
	"iter"

	"grouprecover/internal/synth"
)

// Cells lists the request's points with each of their k.
func (r Request) Cells() (cells []Point) {
	for _, p := range r.Points() {
		for _, p.K = range r.KAt(p) {
			cells = append(cells, p)
		}
	}
	return cells
}

// Problems yields a shard's problems trial by trial, so that a run that is cut short has
// sampled the whole grid, and so that more trials only add to each shard.
//
// Problems are dealt out in turn, and the shards' sizes differ by at most one. Each trial
// starts one cell further on; otherwise 32 shards of k = 1-32 would each get a single k,
// and some would cost far more than others.
func (r Request) Problems(shard Shard) iter.Seq[Problem] {
	cells := r.Cells()
	return func(yield func(Problem) bool) {
		for i := shard.Index; i < len(cells)*r.Trials; i += max(shard.Count, 1) {
			trial := i / len(cells)
			if !yield(Problem{cells[(i+trial)%len(cells)], trial}) {
				return
			}
		}
	}
}

// InShard returns a test of whether one of the request's problems falls to a shard.
func (r Request) InShard(shard Shard) func(*Problem) bool {
	places := map[Point]int{}
	if !shard.IsWhole() {
		for i, cell := range r.Cells() {
			places[cell] = i
		}
	}
	return func(p *Problem) bool {
		cells := len(places)
		return shard.IsWhole() || (p.Trial*cells+(places[p.Point]+cells-p.Trial%cells)%cells)%shard.Count == shard.Index // its turn in Problems
	}
}

// ProblemCount returns the number of problems that Problems yields.
func (r Request) ProblemCount(shard Shard) int {
	cells, shards := 0, max(shard.Count, 1)
	for _, p := range r.Points() {
		cells += len(r.KAt(p))
	}
	return (cells*r.Trials - shard.Index + shards - 1) / shards
}

// Spec returns all that a problem's matrix, signal and noise depend on. It has the contents of
// the user's files only if the request comes from Resolve.
func (r Request) Spec(p Problem) synth.Spec {
	spec := synth.Spec{
		M: p.M, GroupCount: p.GroupCount, GroupSize: p.GroupSize, K: p.K, Intra: p.Intra, Sigma: p.Sigma,
		Kind: p.MatrixKind, Signal: p.Signal, Noise: p.Noise, Vectors: p.Vectors, Complex: r.Complex, Seed: r.Seed, Trial: p.Trial,
		Matrix: r.supplied.matrix, Signals: r.supplied.signals[p.Signal], Drawn: !r.Problem.IsZero(),
	}
	if len(r.SNR) > 0 {
		spec.Sigma, spec.SNR = 0, &p.SNR
	}
	if spec.Matrix != nil {
		spec.GroupSize = spec.Matrix.GroupSize()
	}
	if spec.Signals != nil {
		spec.Signal = ""
	}
	return spec
}

// LargestPoints lists the request's points, each at its largest k.
func (r Request) LargestPoints() []Point {
	points := r.Points()
	for i, p := range points {
		ks := r.KAt(p)
		points[i].K = ks[len(ks)-1]
	}
	return points
}

// LargestSpecs returns the first trial at each of LargestPoints. For the user's function it returns
// the samples that have been drawn.
func (r Request) LargestSpecs() (specs []synth.Spec) {
	if !r.Problem.IsZero() {
		return r.supplied.samples
	}
	for _, p := range r.LargestPoints() {
		specs = append(specs, r.Spec(Problem{Point: p}))
	}
	return specs
}
