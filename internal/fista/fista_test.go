package fista

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/kernel"
	"grouprecover/internal/linalg/kernel/kerneltest"
	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
	"grouprecover/internal/synth"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 100) }

var paperMethods = penalties("2:1 2:2/3 2:1/2 1:2/3 1:1/2")

func penalties(names string) (list []prox.Penalty) {
	for name := range strings.FieldsSeq(names) {
		penalty, _ := prox.Parse(name)
		list = append(list, penalty)
	}
	return list
}

func paperProblem(k, trial int, intra float64) *synth.Problem {
	p := new(synth.Problem)
	p.Generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: k, Intra: intra, Sigma: 0.001, Seed: 1, Trial: trial})
	return p
}

// plainSolver is the iteration as the paper writes it: every column at every step, with
// no screening and none of the project's kernels.
type plainSolver struct {
	Settings
	columns   [][]float64
	sizes     []int
	b, x, y   []float64
	t, lambda float64
}

func newPlain(a linalg.Blocks, b []float64, settings Settings) *plainSolver {
	p := &plainSolver{
		Settings: settings, sizes: a.Sizes(), b: b[:a.Rows()],
		x: make([]float64, a.Cols()), y: make([]float64, a.Cols()), t: 1, lambda: settings.Lambda,
	}
	for j := range a.Cols() {
		p.columns = append(p.columns, make([]float64, a.Rows()))
		a.Column(p.columns[j], j)
	}
	return p
}

func (p *plainSolver) step() []float64 {
	r := make([]float64, len(p.b))
	for j, column := range p.columns {
		floats.AddScaled(r, p.y[j], column)
	}
	floats.Sub(r, p.b)
	x := make([]float64, len(p.x))
	for j, column := range p.columns {
		x[j] = p.y[j] - p.Step*floats.Dot(column, r)
	}
	operator, rest := p.Penalty.Prox(p.lambda, p.Step), x
	for _, size := range p.sizes {
		operator.Apply(rest[:size], rest[:size])
		rest = rest[size:]
	}
	t, uphill := (1+math.Sqrt(1+4*p.t*p.t))/2, 0.0
	for j := range x {
		uphill += (p.y[j] - x[j]) * (x[j] - p.x[j])
	}
	if p.Momentum == None || p.Momentum == Restarted && uphill > 0 {
		p.t, t = 1, 1
	}
	for j := range x {
		p.y[j] = x[j] + (p.t-1)/t*(x[j]-p.x[j])
	}
	p.x, p.t, p.lambda = x, t, max(p.lambda*p.Continuation, p.Lambda)
	return x
}

func paper(penalty prox.Penalty) Settings {
	return Settings{Penalty: penalty, Lambda: 0.05, Step: 0.05}
}

// neutral is the neutral protocol, with a step that suits the paper's matrix.
func neutral(penalty prox.Penalty) Settings {
	return Settings{Penalty: penalty, Lambda: 0.001, Step: 0.11, Momentum: Restarted, ArriveAfter: 750}
}

func start(t rapid.TB, a linalg.Operator, b []float64, settings Settings) *Solver {
	s := new(Solver)
	s.Load(a, b)
	if err := s.Start(settings); err != nil {
		t.Fatal(err)
	}
	return s
}

// advance takes some steps, and returns the last iterate.
func advance(t rapid.TB, s *Solver, steps int) []float64 {
	for range steps {
		if err := s.Step(); err != nil {
			t.Fatal(err)
		}
	}
	return s.X()
}

// tolerances are the distances from the plain iteration that rounding explains, by Double.
var tolerances = map[bool]float64{true: 1e-9, false: 1e-5}

// follow compares some steps with those of the plain iteration. A penalty that is not convex can
// magnify an error a thousandfold in 100 steps, so in mixed precision each begins from s's own iterates.
func follow(t rapid.TB, s *Solver, a linalg.Blocks, steps int) {
	plain := newPlain(a, s.problem.b, s.settings)
	plain.lambda = s.lambda
	for i := range steps {
		if !s.settings.Double {
			plain.t = s.t
			copy(plain.x, s.x)
			copy(plain.y, s.y)
		}
		if distance := floats.Distance(advance(t, s, 1), plain.step(), 2); !(distance < tolerances[s.settings.Double]) {
			t.Fatalf("%s on %s: %g away at iteration %d", s.settings.Penalty, kernel.Name(), distance, i+1)
		}
	}
}

func TestTracesEqualThePlainIteration(t *testing.T) {
	problems := []*synth.Problem{paperProblem(13, 0, 1), paperProblem(22, 0, 0.5)}
	if testing.Short() {
		problems = problems[:1]
	}
	for _, problem := range problems {
		for _, penalty := range append(penalties("hu:1/2 1:log:1"), paperMethods...) {
			s := start(t, problem.A, problem.B, paper(penalty))
			follow(t, s, problem.Dense(), 400)
			if penalty == paperMethods[2] && !s.mixed.change.gramFits {
				t.Errorf("%s: the Gram matrix was not exercised", penalty)
			}
		}
		settings := paper(paperMethods[4])
		settings.Double = true
		follow(t, start(t, problem.A, problem.B, settings), problem.Dense(), 400)
	}
}

// The plain iteration goes on, so a stop that came too soon would leave a distance.
func TestARestartedRunStopsOnlyAtItsFixedPoint(t *testing.T) {
	problem := paperProblem(5, 0, 1)
	for double := range tolerances {
		settings := neutral(paperMethods[3])
		settings.ArriveAfter, settings.Double = 100, double
		s := start(t, problem.A, problem.B, settings)
		plain := newPlain(problem.Dense(), problem.B, s.settings)
		plain.lambda = s.lambda
		for range 500 {
			plain.step()
		}
		if advance(t, s, 100); s.atFixedPoint {
			t.Error("the run has stopped while λ falls")
		}
		if distance := floats.Distance(advance(t, s, 400), plain.x, 2); !s.atFixedPoint || !(distance < 1e-13) {
			t.Errorf("stopped: %v, at %g from the plain iteration", s.atFixedPoint, distance)
		}
	}
}

// Buffers grow during a solver's first runs.
func TestAStepAllocatesNothing(t *testing.T) {
	for name, spec := range map[string]synth.Spec{
		"dense":     {M: 64, GroupCount: 24, GroupSize: 8},
		"ragged":    {M: 61, GroupCount: 40, GroupSize: 3, Vectors: 2},
		"complex":   {M: 32, GroupCount: 24, GroupSize: 4, Complex: true},
		"no blocks": {M: 64, GroupCount: 24, GroupSize: 8},
	} {
		var problem synth.Problem
		spec.K, spec.Intra, spec.Sigma = 2, 1, 0.001
		problem.Generate(spec)
		a, b := problem.A, problem.B
		if name == "no blocks" {
			a, b = linalg.Repeat(productsOnly{a}, 2), slices.Repeat(b, 2)
		}
		var s Solver
		s.Load(a, b)
		for _, penalty := range append(penalties(strings.Join(prox.Examples(), " ")), paperMethods...) {
			for _, momentum := range []Momentum{Accelerated, Restarted, None} {
				settings := Settings{Penalty: penalty, Lambda: 0.01, Step: 0.1, Momentum: momentum, ArriveAfter: 30}
				if count := allocationsInSteps(t, &s, settings, 50); count > 0 {
					t.Errorf("%s, %s, %s: %g allocations", name, penalty, momentum, count)
				}
			}
		}
	}
}

// allocationsInSteps counts those of some steps that are taken again, with the same operator.
// The mean of two runs is rounded down, which leaves out a stray allocation by the runtime.
func allocationsInSteps(t *testing.T, s *Solver, settings Settings, steps int) float64 {
	var used prox.Operator
	run := func(steps int) {
		if err := s.Start(settings); err != nil {
			t.Fatal(err)
		}
		if used != nil {
			s.prox, s.screened.prox = used, used
			used.Set(s.lambda, settings.Step)
		}
		advance(t, s, steps)
		used = s.prox
	}
	run(steps)
	return testing.AllocsPerRun(2, func() { run(steps) }) - testing.AllocsPerRun(2, func() { run(0) })
}

// drawProblem gives ragged groups, any number of rows, and a step that converges.
func drawProblem(t *rapid.T) (a *linalg.Dense, b []float64, step float64) {
	sizes := rapid.SliceOfN(rapid.IntRange(1, 19), 1, 14).Draw(t, "sizes")
	a = linalg.NewDense(rapid.IntRange(1, 70).Draw(t, "rows"), sizes)
	var source synth.Problem
	source.Generate(synth.Spec{
		M: a.Rows(), GroupCount: a.Cols(), GroupSize: 1, K: min(3, a.Cols()), Intra: 1, Sigma: 0.01,
		Seed: rapid.Uint64().Draw(t, "seed"),
	})
	column := make([]float64, a.Rows())
	for j := range a.Cols() {
		source.Dense().Column(column, j)
		a.SetColumn(j, column)
	}
	return a, source.B, 0.5 / math.Pow(1+math.Sqrt(float64(a.Cols())/float64(a.Rows())), 2)
}

// productsOnly hides an Operator's blocks.
type productsOnly struct{ linalg.Operator }

func TestAnyShapeEqualsThePlainIteration(t *testing.T) {
	var s Solver // reused, as a worker's is
	kerneltest.Each(t, func(string) {
		rapid.Check(t, func(t *rapid.T) {
			dense, b, step := drawProblem(t)
			vectors := rapid.SampledFrom([]int{1, 1, 2, 3}).Draw(t, "vectors")
			a, b := linalg.Repeat(dense, vectors), slices.Repeat(b, vectors)
			floats.AddConst(0.05, b[dense.Rows():])
			settings := Settings{
				Penalty:      penalties(rapid.SampledFrom(prox.Examples()).Draw(t, "penalty"))[0],
				Lambda:       rapid.SampledFrom([]float64{0.005, 0.03, 0.3, 1}).Draw(t, "lambda"),
				Step:         step,
				Momentum:     rapid.SampledFrom([]Momentum{Accelerated, Accelerated, Restarted, None}).Draw(t, "momentum"),
				Continuation: rapid.SampledFrom([]float64{0, 0, 0.5, 0.95}).Draw(t, "continuation"),
				Double:       rapid.IntRange(0, 4).Draw(t, "form") > 2,
			}
			blocks := a.(linalg.Blocks)
			if rapid.IntRange(0, 5).Draw(t, "products") == 5 {
				a = productsOnly{a}
			}
			s.Load(a, b)
			if err := s.Start(settings); err != nil {
				t.Fatal(err)
			}
			follow(t, &s, blocks, 160)
		})
	})
}

func TestALongStepIsReportedAsDivergenceAtOneIteration(t *testing.T) {
	problem := paperProblem(5, 0, 1)
	for step, want := range map[float64]bool{0.1: false, 0.16: true, 0.2: true, 1e300: true} {
		steps := map[bool]int{}
		for double := range tolerances {
			s := start(t, problem.Dense(), problem.B, Settings{Penalty: paperMethods[0], Lambda: 0.001, Step: step, Double: double})
			for steps[double] < 400 && s.Step() == nil {
				steps[double]++
			}
		}
		if steps[true] < 400 != want || steps[true] != steps[false] {
			t.Errorf("step %g: %d steps in double precision, and %d in mixed", step, steps[true], steps[false])
		}
	}
}

func TestARunDoesNotDependOnThoseBefore(t *testing.T) {
	var used Solver
	for _, problem := range []*synth.Problem{paperProblem(19, 1, 1), paperProblem(4, 2, 1)} {
		used.Load(problem.Dense(), problem.B)
		for _, penalty := range paperMethods {
			if err := used.Start(paper(penalty)); err != nil {
				t.Fatal(err)
			}
			if !slices.Equal(advance(t, &used, 403), advance(t, start(t, problem.Dense(), problem.B, paper(penalty)), 403)) {
				t.Errorf("%s differs in a solver that was used", penalty)
			}
		}
	}
}

// BenchmarkTrial times the paper protocol's five solves of one problem.
func BenchmarkTrial(b *testing.B) {
	var s Solver
	for _, k := range []int{5, 13, 21, 29} {
		problem := paperProblem(k, 0, 1)
		b.Run(fmt.Sprint("k=", k), func(b *testing.B) {
			for b.Loop() {
				s.Load(problem.Dense(), problem.B)
				for _, penalty := range paperMethods {
					if err := s.Start(paper(penalty)); err != nil {
						b.Fatal(err)
					}
					advance(b, &s, 1000)
				}
			}
		})
	}
}
