package regress

import (
	"slices"
	"testing"

	"grouprecover/internal/linalg"

	"gonum.org/v1/gonum/floats"
)

// The lasso's Hessian is constant, so an old factor must give the very step that a new one does.
func TestAFactorServesAfterCoefficientsAreDropped(t *testing.T) {
	const damping = 1e-14
	s := NewFitter(t.Context(), design(t, gaussian(60, 5, 2, 1, 0.1)), parse(t, "1:1"), defaults)
	s.WarmStart(Fit{Lambda: 0.01, Support: linalg.Indices(40), Values: slices.Repeat([]float64{1, -2, 3, 0.5}, 10)})
	d := &s.newton.cholesky
	step := func(fresh bool) []float64 {
		s.refresh(t.Context())
		s.newton.reset(false)
		if fresh && !d.factor(damping) || !fresh && !d.canReuse(len(s.newton.moving)) {
			t.Fatalf("no factor for %d values", len(s.newton.moving))
		}
		d.solve()
		return slices.Clone(s.newton.step)
	}
	step(true)
	s.x[3] = 0
	step(false)
	clear(s.x[16:24])
	if reused, fresh := step(false), step(true); !floats.EqualApprox(reused, fresh, 1e-9) || fresh[0] == 0 {
		t.Errorf("got %v, want %v", reused, fresh)
	}
	if d.canReuse(31) || d.canReuse(23) {
		t.Error("the factor serves with nothing dropped, or with over a quarter")
	}
}

// Six digits cannot tell these columns apart, and float32 could not hold them.
func TestALargeFitIsExactWhereItsRoundedCopyIsNot(t *testing.T) {
	p, penalty := gaussian(400, 100, 45, 1, 0.05), parse(t, "2:1")
	for j := 0; j < p.Matrix.Cols; j += 2 {
		_, first := p.Matrix.Entries(j)
		_, second := p.Matrix.Entries(j + 1)
		floats.Scale(1e50, first)
		floats.AddScaledTo(second, first, 1e42, second)
	}
	last := path(t, p, penalty, Grid{Count: 3, Ratio: 0.01}, 1e-11)[2]
	if last.Gap > 1e-11 || 400*len(last.Support) < minRoundedEntries {
		t.Errorf("the gap is %g, on %d columns", last.Gap, len(last.Support))
	}
	verify(t, p, penalty, last)
}
