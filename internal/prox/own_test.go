package prox

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/sharedtest"
	"grouprecover/internal/usage"
)

// twin is a formula, and its φ(t) − φ(0) written out in Go so that nothing cancels.
type twin struct {
	text string
	phi  func(t float64) float64
}

var twins = []twin{
	{"erf(t)", math.Erf},
	{"tanh(t)", math.Tanh},
	{"2*atan(t)/pi", func(t float64) float64 { return 2 * math.Atan(t) / math.Pi }},
	{"log(1+t)", math.Log1p},
	{"t", func(t float64) float64 { return t }},
	{"t**0.3", func(t float64) float64 { return math.Pow(t, 0.3) }},
	{"t/(1+t)", func(t float64) float64 { return t / (1 + t) }},
	{"1-exp(-t)", func(t float64) float64 { return -math.Expm1(-t) }},
	{"1-2^-t", func(t float64) float64 { return -math.Expm1(-t * math.Ln2) }},
	{"1-exp(-t^0.7)", func(t float64) float64 { return -math.Expm1(-math.Pow(t, 0.7)) }},
	{"log(1+2*t+t^2)", func(t float64) float64 { return 2 * math.Log1p(t) }},
	{"log(1+t^0.5)", func(t float64) float64 { return math.Log1p(math.Sqrt(t)) }},
	{"sqrt(log(1+t))", func(t float64) float64 { return math.Sqrt(math.Log1p(t)) }},
	{"(t+0.1)^0.5", func(t float64) float64 { return t / (math.Sqrt(t+0.1) + math.Sqrt(0.1)) }},
	{"atan(t+0.2)", func(t float64) float64 { return math.Atan(t / (1 + 0.2*(t+0.2))) }},
	{"atan(sqrt(t))^2", func(t float64) float64 { return math.Pow(math.Atan(math.Sqrt(t)), 2) }},
	{"erf(9*atan(sqrt(t))^2)", func(t float64) float64 { return math.Erf(9 * math.Pow(math.Atan(math.Sqrt(t)), 2)) }},
	{"t/sqrt(1+t^2)", func(t float64) float64 { return t / math.Hypot(1, t) }},
	{"-1/(1+exp(t))", func(t float64) float64 { return math.Tanh(t/2) / 2 }}, // overflows once it is flat
	{"erf(10*t)+erf(t/3)", func(t float64) float64 { return math.Erf(10*t) + math.Erf(t/3) }},
	{"atan(100*t)/50+tanh(3*t)+3*erf(t/9)", func(t float64) float64 { return math.Atan(100*t)/50 + math.Tanh(3*t) + 3*math.Erf(t/9) }},
	{"min(t,1)", func(t float64) float64 { return min(t, 1) }},
	{"min(sqrt(t),1+t/10,2)", func(t float64) float64 { return min(math.Sqrt(t), 1+t/10, 2) }},
	{"min(t,3)-min(t,3)^2/6", func(t float64) float64 { return min(t, 3) * (1 - min(t, 3)/6) }},
	{"min(t,tanh(t))", math.Tanh},
	{"min(t,0.5*t+0.601,0.602+0.4999*t)", func(t float64) float64 { return min(t, 0.5*t+0.601, 0.602+0.4999*t) }},
	// A kink that is rounded off over a millionth of t.
	{"min(t,2)-sqrt((min(t,2)-1.1)^2+1e-12)", func(t float64) float64 {
		t = min(t, 2)
		return t + t*(2.2-t)/(math.Hypot(t-1.1, 1e-6)+math.Hypot(1.1, 1e-6))
	}},
}

func ownPenalty(t *testing.T, text string, p int, c float64) Penalty {
	shapes, err := NewShapes([]string{"own=" + text})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	penalty, err := shapes.Parse(fmt.Sprintf("%d:own:%v", p, c))
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return penalty
}

// twinCase is J for a twin, computed without the compiled formula.
type twinCase struct {
	twin
	p     int
	c, nu float64
	y     []float64
}

func (c twinCase) objective(u []float64) float64 {
	return c.nu*c.phi(floats.Norm(u, float64(c.p))/c.c) + math.Pow(floats.Distance(u, c.y, 2), 2)/2
}

// scan returns the least J over y scaled or soft-thresholded. It refines every dip of a grid that
// is even, and also geometric toward both ends.
func (c twinCase) scan() float64 {
	u, largest := make([]float64, len(c.y)), floats.Norm(c.y, math.Inf(1))
	at := func(shrink float64) float64 {
		for j, v := range c.y {
			if u[j] = v * (1 - shrink); c.p == 1 {
				u[j] = math.Copysign(max(0, math.Abs(v)-shrink*largest), v)
			}
		}
		return c.objective(u)
	}
	grid := floats.Span(make([]float64, 151), 0, 1)
	for step := 5e-3; step > 1e-9; step /= 2 {
		grid = append(grid, step, 1-step)
	}
	slices.Sort(grid)
	values := make([]float64, len(grid))
	for i, shrink := range grid {
		values[i] = at(shrink)
	}
	least := floats.Min(values)
	for i := range grid {
		before, after := max(i-1, 0), min(i+1, len(grid)-1)
		if values[i] > min(values[before], values[after]) || values[before] == values[after] {
			continue
		}
		for low, high := grid[before], grid[after]; high-low > 1e-10; {
			left, right := low+0.45*(high-low), low+0.55*(high-low)
			if a, b := at(left), at(right); a < b {
				high, least = right, min(least, a)
			} else {
				low, least = left, min(least, b)
			}
		}
	}
	return least
}

// holdToScan draws C and ν within e^±spread and a clustered y. It compares the prox with a scan
// there, and on both sides of the largest jump along y's ray. It returns the worst excess of J.
func holdToScan(t *testing.T, f twin, p int, spread float64, rng *rand.Rand) (worst float64) {
	size := func() float64 { return math.Exp(spread * (2*rng.Float64() - 1)) }
	c := twinCase{f, p, size(), size(), make([]float64, 1+rng.IntN(6))}
	penalty := ownPenalty(t, f.text, p, c.c)
	o, ray := penalty.Prox(c.nu, 1), make([]float64, len(c.y))
	centre, width := 1.1*o.Threshold()*rng.Float64(), math.Pow(10, -3*rng.Float64())*float64(rng.IntN(3))
	for j := range ray {
		ray[j] = math.Copysign(centre*(1+width*rng.NormFloat64()), rng.NormFloat64())
	}
	ray[0] = []float64{ray[0], o.Threshold() * (0.7 + rng.Float64()), c.c * 2 * rng.Float64(), c.c + o.Threshold()*rng.Float64()}[rng.IntN(4)]
	at := func(factor float64) []float64 {
		u := make([]float64, len(ray))
		o.Apply(u, floats.ScaleTo(c.y, factor, ray))
		return u
	}
	low, high := 0.5, 2.0
	for range 50 {
		if middle := (low + high) / 2; maxDistance(at(low), at(middle)) > maxDistance(at(middle), at(high)) {
			high = middle
		} else {
			low = middle
		}
	}
	for _, factor := range []float64{1, low, high} {
		u := at(factor)
		got, least := c.objective(u), c.scan()
		if !(got <= least*(1+1e-11)) {
			t.Fatalf("%s with p = %d, C = %v, ν = %v, y = %v: J = %v at %v, but a scan reaches %v", f.text, p, c.c, c.nu, c.y, got, u, least)
		}
		if value := Objective(penalty, u, c.y, c.nu, 1); !(math.Abs(value-got) <= 1e-11*got) {
			t.Fatalf("%s with p = %d, C = %v, ν = %v, y = %v: J is given as %v, and is %v", f.text, p, c.c, c.nu, c.y, value, got)
		}
		worst = max(worst, got/least-1)
	}
	return worst
}

func TestNoFormulaIsWorseThanAScan(t *testing.T) {
	rng, worst := rand.New(rand.NewPCG(3, 4)), 0.0
	for _, f := range twins {
		for _, spread := range []float64{1, 3, 20, 100} {
			for i := range 16 {
				worst = max(worst, holdToScan(t, f, 1+i%2, spread, rng))
			}
		}
	}
	t.Logf("J exceeds the scan's by at most %.2g of itself", worst)
}

// drawTwin composes by rules that keep a function concave and rising: sums, minima, and one of another.
func drawTwin(rng *rand.Rand, depth int) twin {
	k := []float64{1, 0.1, 0.3, 2, 7, 40}[rng.IntN(6)]
	if depth == 0 {
		return twin{fmt.Sprintf("%v*t", k), func(t float64) float64 { return k * t }}
	}
	a := drawTwin(rng, depth-1)
	switch rng.IntN(5) {
	case 0:
		b := drawTwin(rng, depth-1)
		return twin{fmt.Sprintf("%s+%v*(%s)", a.text, k, b.text), func(t float64) float64 { return a.phi(t) + k*b.phi(t) }}
	case 1:
		b := drawTwin(rng, depth-1)
		return twin{fmt.Sprintf("min(%s,%v/8+%s)", a.text, k, b.text), func(t float64) float64 { return min(a.phi(t), k/8+b.phi(t)) }}
	}
	outers := []twin{
		{"erf(#)", math.Erf}, {"tanh(#)", math.Tanh}, {"atan(#)", math.Atan}, {"log(1+#)", math.Log1p}, {"sqrt(#)", math.Sqrt},
		{"(#)^0.8", func(t float64) float64 { return math.Pow(t, 0.8) }},
		{"1-exp(-(#))", func(t float64) float64 { return -math.Expm1(-t) }},
		{"1-1/(1+#)", func(t float64) float64 { return t / (1 + t) }},
		{"min(#,1)", func(t float64) float64 { return min(t, 1) }},
	}
	outer := outers[rng.IntN(len(outers))]
	return twin{strings.Replace(outer.text, "#", a.text, 1), func(t float64) float64 { return outer.phi(a.phi(t)) }}
}

func TestRandomConcaveFormulasAreAcceptedAndExact(t *testing.T) {
	count, rng := 60, rand.New(rand.NewPCG(5, 6))
	if sharedtest.Long() {
		count = 400
	}
	for n := range count {
		f := drawTwin(rng, 1+n%3)
		for i := range 24 {
			holdToScan(t, f, 1+i%2, []float64{1, 3, 30}[i%3], rng)
		}
	}
}

func TestFormulasGiveTheBuiltInResults(t *testing.T) {
	formulas := map[string]string{
		"log": "log(1+t)", "exp": "-expm1(-t)", "tl1": "t/(1+t)", "atan": "atan(t)", "capped": "min(t,1)", "capped-half": "min(sqrt(t),1)",
	}
	for _, spread := range []float64{1, 3, 20} {
		eachShape(100, spread, func(c shapeCase, _ *rand.Rand) {
			text, lambda := formulas[c.penalty.family.name], c.lambda
			if text == "" {
				return
			}
			if c.penalty.family.name == "tl1" {
				lambda *= c.penalty.c + 1
			}
			got, own := make([]float64, len(c.y)), ownPenalty(t, text, c.penalty.p, c.penalty.c)
			own.Prox(lambda, c.step).Apply(got, c.y)
			if want := c.prox(); !(maxDistance(got, want) <= 1e-13*floats.Norm(c.y, 1)) {
				t.Fatalf("%v: got %v, want %v", c, got, want)
			}
			if got, want := own.Value(c.y, lambda), c.penalty.Value(c.y, c.lambda); !(math.Abs(got-want) <= 2e-15*want) {
				t.Fatalf("%v: the value is %v, want %v", c, got, want)
			}
		})
	}
}

func TestAFormulaChangesLambdaWithoutAllocating(t *testing.T) {
	for _, f := range twins {
		o, y := ownPenalty(t, f.text, 1, 1).Prox(0, 1), gaussian(8, 2)
		u := make([]float64, len(y))
		if allocations := testing.AllocsPerRun(1, func() {
			for lambda := 100.0; lambda > 1e-3; lambda /= 2 {
				o.Set(lambda, 1)
				o.Apply(u, y)
			}
		}); allocations != 0 {
			t.Errorf("%s: %v allocations", f.text, allocations)
		}
	}
}

func TestOneNameCanHaveTwoFormulas(t *testing.T) {
	first, second := ownPenalty(t, "t ** 0.5", 1, 2), ownPenalty(t, "erf(t)", 1, 2)
	if first == second || first != ownPenalty(t, " t^0.5", 1, 2) {
		t.Error("penalties must be equal just when their canonical formulas are")
	}
	moved, err := WithParameter(first, 3)
	if got := fmt.Sprintln(moved, err, Definition(moved), Formula(second)); got != "1:own:3 <nil> own=t^0.5 erf(t)\n" {
		t.Errorf("got %s", got)
	}
	if _, err := Parse("1:own:1"); err == nil || Definition(mustParse(t, "1:exp:1")) != "" {
		t.Error("the built-in shapes know of a formula")
	}
}

func TestBadDefinitionsAreRefused(t *testing.T) {
	for _, list := range []string{"erf(t)", "=t", "1=t", "0.5=t", "hu=t", "SGL=t", "ungrouped=t", "log=t", "mcp=t", "inf=t", "nan=t", "a:b=t", "a.c=t", "a=t^2", "a=t A=erf(t)"} {
		if _, err := NewShapes(strings.Fields(list)); !usage.Is(err) {
			t.Errorf("%s: %v", list, err)
		}
	}
	if shapes, err := NewShapes([]string{"A = min(t, 1)", "a=min(t,1)"}); err != nil || !slices.Equal(shapes.Definitions(), []string{"a=min(t,1)"}) {
		t.Errorf("got %v and %v", shapes.Definitions(), err)
	}
}

// BenchmarkSet times a change of λ, as continuation makes at every step, where J is convex and where it is not.
func BenchmarkSet(b *testing.B) {
	shapes, _ := NewShapes([]string{"erf=erf(t)", "root=1-exp(-t^0.7)"})
	for _, name := range []string{"1:1/2", "1:log:1", "1:capped:1", "1:exp:1", "1:erf:1", "1:root:1"} {
		for _, nu := range []float64{0.001, 3} {
			b.Run(fmt.Sprint(name, "/", nu), func(b *testing.B) {
				p, _ := shapes.Parse(name)
				for o := p.Prox(1, 1); b.Loop(); {
					o.Set(nu, 1)
				}
			})
		}
	}
}
