package refute

import "grouprecover/internal/prox"

// Own returns the claim that one of this program's operators is the prox of step·P_λ. weights
// gives λ and the step for a ν. Put another formula in its place to hold that to the penalty.
func Own(p prox.Penalty, weights func(nu float64) (lambda, step float64)) Claim {
	exact := p
	if hu, ok := p.(prox.Hu); ok {
		exact = hu.Power
	}
	return Claim{
		Formula: Each(applier(p, weights)),
		Exact:   applier(exact, weights),
		Price: Each(func(u []float64, nu float64) float64 {
			lambda, step := weights(nu)
			return step * p.Value(u, lambda)
		}),
	}
}

// Linear returns the claim that a formula is the prox of step·ν·penalty(u). The penalty ignores its ν.
func Linear(formula Batch[[]float64], penalty Batch[float64], step float64) Claim {
	return Claim{Formula: formula, penalty: penalty, Price: func(us [][]float64, nus []float64) ([]float64, error) {
		prices, err := penalty(us, nus)
		for i := range prices {
			prices[i] *= step * nus[i]
		}
		return prices, err
	}}
}

func applier(p prox.Penalty, weights func(nu float64) (lambda, step float64)) func([]float64, float64) []float64 {
	operator := p.Prox(1, 1)
	return func(y []float64, nu float64) []float64 {
		u := make([]float64, len(y))
		operator.Set(weights(nu))
		operator.Apply(u, y)
		return u
	}
}

// Each returns the batch that calls f on each group.
func Each[T any](f func(group []float64, nu float64) T) Batch[T] {
	return func(groups [][]float64, nus []float64) ([]T, error) {
		answers := make([]T, len(groups))
		for i, group := range groups {
			answers[i] = f(group, nus[i])
		}
		return answers, nil
	}
}
