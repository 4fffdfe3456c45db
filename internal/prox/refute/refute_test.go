package refute

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/prox"
	"grouprecover/internal/sharedtest"
)

const calls = 30_000

func asLambda(nu float64) (lambda, step float64) { return nu, 1 }

// blind is the claim of a formula with only the price to judge it by, as for a user's own.
func blind(p prox.Penalty, formula func(y []float64, nu float64) []float64) Claim {
	return Claim{Formula: Each(formula), Price: Own(p, asLambda).Price}
}

// choosing is the ℓ1,q prox with another rule for choosing among the stationary points.
func choosing(q float64, withZero bool, keep func([]prox.Candidate) []prox.Candidate) Claim {
	p := prox.Power{P: 1, Q: q}
	operator := p.At(1)
	return blind(p, func(y []float64, nu float64) []float64 {
		operator.Set(nu, 1)
		best, least := make([]float64, len(y)), math.Inf(1)
		if withZero {
			least = floats.Dot(y, y) / 2
		}
		for _, c := range keep(operator.Candidates(y)) {
			if c.Objective < least {
				best, least = c.X, c.Objective
			}
		}
		return best
	})
}

func wrongFormulas() map[string]Claim {
	claims := map[string]Claim{}
	for name, q := range map[string]float64{"1/2": 0.5, "2/3": 2.0 / 3} {
		p := prox.Power{P: 1, Q: q}
		right := applier(p, asLambda)
		claims["Hu "+name] = blind(p, applier(prox.Hu{Power: p}, asLambda))
		claims["printed shift "+name] = choosing(q, true, func(list []prox.Candidate) []prox.Candidate {
			return slices.DeleteFunc(list, func(c prox.Candidate) bool { return !c.Printed })
		})
		claims["largest support "+name] = choosing(q, true, func(list []prox.Candidate) []prox.Candidate { return list[max(0, len(list)-1):] })
		claims["no zero "+name] = choosing(q, false, func(list []prox.Candidate) []prox.Candidate { return list })
		claims["threshold 1% high "+name] = blind(p, func(y []float64, nu float64) []float64 {
			if floats.Norm(y, 2) < 1.01*p.At(nu).Threshold() {
				return make([]float64, len(y))
			}
			return right(y, nu)
		})
	}
	for name, factor := range map[string]float64{"low": 0.99, "high": 1.01} {
		for _, p := range []prox.Power{{P: 1, Q: 1}, {P: 2, Q: 1}, {P: 2, Q: 0}} {
			claims[p.String()+" with ν 1% "+name] = blind(p, applier(p, func(nu float64) (float64, float64) { return nu, factor }))
		}
	}
	claims["always zero"] = blind(prox.Power{P: 2, Q: 1}, func(y []float64, _ float64) []float64 { return make([]float64, len(y)) })
	claims["identity"] = blind(prox.Power{P: 2, Q: 0}, func(y []float64, _ float64) []float64 { return y })
	return claims
}

func TestWrongFormulasAreRefutedOnEverySeed(t *testing.T) {
	seeds := uint64(3)
	if sharedtest.Long() {
		seeds = 20
	}
	for name, claim := range wrongFormulas() {
		mostCalls, mostEntries := 0, 0
		for seed := range seeds {
			r, err := Check(t.Context(), claim, Options{Seed: seed, Calls: calls / 3})
			c := r.Counterexample
			if err != nil || c == nil {
				t.Fatalf("%s passes with seed %d: %v", name, seed, err)
			}
			if len(r.Passed) > 0 {
				t.Errorf("%s is wrong at every ν, but passes at %v", name, r.Passed)
			}
			us, _ := claim.Formula([][]float64{c.Y}, []float64{c.Nu})
			prices, _ := claim.Price([][]float64{us[0], c.Better.U}, []float64{c.Nu, c.Nu})
			for i, point := range []Point{{us[0], c.Formula.J}, c.Better} {
				if want := prices[i] + math.Pow(floats.Distance(point.U, c.Y, 2), 2)/2; math.Abs(point.J-want) > 1e-14*want || !(c.Better.J < c.Formula.J) {
					t.Fatalf("%s: %+v does not check out", name, c)
				}
			}
			if slices.ContainsFunc(c.Y, func(v float64) bool { return v < 0 || len(strconv.FormatFloat(v, 'g', -1, 64)) > 7 }) {
				t.Errorf("%s: %v is not plain", name, c.Y)
			}
			mostCalls, mostEntries = max(mostCalls, r.Calls), max(mostEntries, len(c.Y))
		}
		t.Logf("%s: at most %d calls and %d entries", name, mostCalls, mostEntries)
		if mostEntries > 7 {
			t.Errorf("%s needs %d entries", name, mostEntries)
		}
	}
}

func TestEveryPenaltyOfOursPasses(t *testing.T) {
	for _, name := range append(prox.Examples(), "1:0", "1:0.1", "2:0.9", "1:atan:0.1", "1:capped:10") {
		p, _ := prox.Parse(name)
		for _, weights := range []func(float64) (float64, float64){asLambda, func(nu float64) (float64, float64) { return 1, nu }} {
			r, err := Check(t.Context(), Own(p, weights), Options{Seed: 1, Calls: calls / 10})
			if err != nil || r.Counterexample != nil || r.Calls < calls/10 {
				t.Errorf("%s: %+v after %d calls, %v", name, r.Counterexample, r.Calls, err)
			}
		}
	}
}

func TestRoundingAndTiesAreNoRefutation(t *testing.T) {
	half, count := prox.Power{P: 1, Q: 0.5}, prox.Power{P: 2, Q: 0}
	right := applier(half, asLambda)
	for name, claim := range map[string]Claim{
		"dust for zeros": blind(half, func(y []float64, nu float64) []float64 {
			return mapped(right(y, nu), func(j int, v float64) float64 { return v + 1e-15*y[j] })
		}),
		"a root to seven digits": blind(half, func(y []float64, nu float64) []float64 {
			return mapped(right(y, nu), func(_ int, v float64) float64 { return rounded(v, 7) })
		}),
		"the denser point at a tie": blind(count, func(y []float64, nu float64) []float64 {
			return mapped(y, func(_ int, v float64) float64 { return v * indicator(floats.Dot(y, y) >= 2*nu*(1-1e-12)) })
		}),
		"projection on a ball": {
			Formula: Each(func(y []float64, _ float64) []float64 {
				return mapped(y, func(_ int, v float64) float64 { return v / max(1, floats.Norm(y, 2)) })
			}),
			Price: Each(func(u []float64, _ float64) float64 { return 1/indicator(floats.Dot(u, u) <= 1) - 1 }),
		},
	} {
		if r, err := Check(t.Context(), claim, Options{Calls: calls}); err != nil || r.Counterexample != nil {
			t.Errorf("%s: %+v, %v", name, r.Counterexample, err)
		}
	}
}

func TestAFaultComesWithItsInput(t *testing.T) {
	lasso := prox.Power{P: 1, Q: 1}
	right, isBad := applier(lasso, asLambda), func(y []float64) bool { return len(y) == 5 }
	spoilt := func(answer []float64) Claim {
		return blind(lasso, func(y []float64, nu float64) []float64 {
			if isBad(y) {
				return answer
			}
			return right(y, nu)
		})
	}
	throws, badPrice := blind(lasso, right), blind(lasso, right)
	throws.Formula = func(ys [][]float64, nus []float64) ([][]float64, error) {
		if i := slices.IndexFunc(ys, isBad); i >= 0 {
			return nil, &CallError{i, errors.New("thrown")}
		}
		return Each(right)(ys, nus)
	}
	badPrice.Price = Each(func(u []float64, _ float64) float64 { return 0 / indicator(!isBad(u)) })
	for name, claim := range map[string]Claim{
		"NaN": spoilt([]float64{0, 0, math.NaN(), 0, 0}), "shape": spoilt([]float64{0}), "exception": throws, "price": badPrice,
	} {
		_, err := Check(t.Context(), claim, Options{Calls: calls})
		if fault, ok := errors.AsType[*Fault](err); !ok || !isBad(fault.At) || fault.InPrice != (name == "price") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func userClaim(formula func(v, nu float64) float64, penalty func(u []float64) float64) Claim {
	return Linear(Each(func(y []float64, nu float64) []float64 {
		return mapped(y, func(_ int, v float64) float64 { return formula(v, nu) })
	}), Each(func(u []float64, _ float64) float64 { return penalty(u) }), 1)
}

func TestAVerdictSaysWhatItRestsOn(t *testing.T) {
	narrow := func(v float64) float64 { return float64(float32(v)) }
	clip := func(edge float64) func(v, _ float64) float64 {
		return func(v, _ float64) float64 { return max(-edge, min(edge, v)) }
	}
	inBox := func(u []float64, edge float64) float64 { return indicator(floats.Norm(u, math.Inf(1)) <= edge) }
	box := func(edge float64) func([]float64) float64 {
		return func(u []float64) float64 { return 1/inBox(u, edge) - 1 }
	}
	l1, singleL1 := func(u []float64) float64 { return floats.Norm(u, 1) }, func(u []float64) float64 { return narrow(floats.Norm(u, 1)) }
	type verdict struct {
		refuted, single bool
		caveat          Caveat
		err             error
	}
	for name, c := range map[string]struct {
		Claim
		verdict
	}{
		"a float32 penalty":     {userClaim(softened, singleL1), verdict{single: true}},
		"a float32 formula":     {userClaim(func(v, nu float64) float64 { return narrow(clip(0.1)(v, nu)) }, box(0.1)), verdict{single: true}},
		"float32 and 1% off":    {userClaim(func(v, nu float64) float64 { return softened(v, 1.01*nu) }, singleL1), verdict{refuted: true, single: true}},
		"float32 within":        {userClaim(softened, func(u []float64) float64 { return singleL1(u) * (1 + 1e-12) }), verdict{refuted: true, caveat: Rounding}},
		"a count is no float32": {userClaim(func(v, nu float64) float64 { return v * indicator(v*v > 2*nu) }, func(u []float64) float64 { return float64(floats.Count(func(v float64) bool { return v != 0 }, u)) }), verdict{}},
		"a box":                 {userClaim(clip(1), box(1)), verdict{}},
		"a box with tolerance":  {userClaim(clip(1), box(1.0001)), verdict{refuted: true, caveat: EdgeTolerance}},
		"half the box":          {userClaim(clip(0.5), box(1)), verdict{refuted: true}},
		"twice the box":         {userClaim(clip(2), box(1)), verdict{refuted: true, caveat: Infeasible}},
		"true inside":           {userClaim(clip(1), func(u []float64) float64 { return inBox(u, 1) }), verdict{err: ErrMembership}},
		"true outside":          {userClaim(clip(1), func(u []float64) float64 { return 1 - inBox(u, 1) }), verdict{refuted: true, caveat: ZeroOrOne}},
		"always inf":            {userClaim(softened, box(-1)), verdict{err: ErrAlwaysInfinite}},
		"the wrong threshold":   {userClaim(func(v, nu float64) float64 { return softened(v, 2*nu) }, l1), verdict{refuted: true}},
	} {
		for seed := range uint64(5) {
			r, err := Check(t.Context(), c.Claim, Options{Seed: seed, Calls: 2000})
			if got := (verdict{r.Counterexample != nil, r.Single, r.Caveat, err}); got != c.verdict {
				t.Errorf("%s, seed %d: got %+v at %+v", name, seed, got, r.Counterexample)
			}
		}
	}
}

// MCP's usual formula needs ν < γ = 3, and divides by zero there.
func TestARefutationNamesTheNusThatPassed(t *testing.T) {
	claim := userClaim(func(v, nu float64) float64 {
		if math.Abs(v) > 3 {
			return v
		}
		return softened(v, nu) / (1 - nu/3)
	}, func(u []float64) float64 {
		return floats.Sum(mapped(u, func(_ int, v float64) float64 { return min(3, math.Abs(v)) - min(9, v*v)/6 }))
	})
	for _, c := range []struct{ nus, want []float64 }{
		{nil, []float64{0.001, 0.01, 0.1, 0.3, 0.5, 1, 2}}, {[]float64{10, 2, 0.5}, []float64{0.5, 2}},
	} {
		r, err := Check(t.Context(), claim, Options{Nus: c.nus, Calls: calls})
		if r.Counterexample == nil && err == nil || !slices.Equal(r.Passed, c.want) {
			t.Errorf("%v: got %+v and %v", c.nus, r, err)
		}
	}
}
