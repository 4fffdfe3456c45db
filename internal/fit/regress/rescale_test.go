package regress

import (
	"math"
	"testing"
)

// Rescaling must save passes, and its gap must still bound the distance from the minimum. On
// correlated columns it must give way.
func TestALooseToleranceIsMetByRescaling(t *testing.T) {
	const loose = 1e-6
	correlated := gaussian(400, 150, 45, 1, 0.05)
	_, common := correlated.Matrix.Entries(0)
	for j := 1; j < correlated.Matrix.Cols; j++ {
		editColumn(correlated, j, func(i int, v float64) float64 { return v + 5*common[i] })
	}
	for name, p := range map[string]Problem{"plain": gaussian(400, 150, 45, 1, 0.05), "two": gaussian(400, 150, 45, 2, 0.05), "correlated": correlated} {
		d, lasso := design(t, p), parse(t, "2:1")
		rescaled, plain := NewFitter(t.Context(), d, lasso, Limits{loose, DefaultIterations}), NewFitter(t.Context(), d, lasso, Limits{loose, DefaultIterations})
		plain.rescaler.convergesSlowly = true
		exact, passes, plainPasses := NewFitter(t.Context(), d, lasso, defaults), 0, 0
		var last Fit
		for _, lambda := range must(exact.Lambdas(Grid{Count: 40, Ratio: 0.03}))(t) {
			f, best := must(rescaled.Next(t.Context(), lambda))(t), must(exact.Next(t.Context(), lambda))(t)
			passes, plainPasses = passes+f.Iterations, plainPasses+must(plain.Next(t.Context(), lambda))(t).Iterations
			if excess := 1 - best.Objective/f.Objective; f.Status != Converged || f.Gap > loose || excess > f.Gap+1e-13 {
				t.Fatalf("%s at λ = %g: the gap is %g, and the objective %g too high", name, lambda, f.Gap, excess)
			}
			last = f
		}
		if _, loss, _ := rowTerms(p, numbers(p, last.X(p.Matrix.Cols)), numbers(p, last.Intercepts)); math.Abs(loss/last.Loss-1) > 1e-12 {
			t.Errorf("%s: the loss is %.15g, but the fit says %.15g", name, loss, last.Loss)
		}
		if gaveWay := rescaled.rescaler.convergesSlowly; gaveWay != (name == "correlated") || !gaveWay && 3*passes > 2*plainPasses {
			t.Errorf("%s: %d passes against %d; it gave way: %v", name, passes, plainPasses, gaveWay)
		}
	}
}
