package external

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/method/proximal"
	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

// erfProx is the prox of erf(‖u‖₁) for a small ν, where the shift is the fixed point of a contraction.
// Lists are faster than NumPy on so few entries.
const erfProx = `import math
import numpy as np

def prox(y, nu):
    sizes = [abs(v) for v in y.tolist()]
    shift = top = nu * 2 / math.sqrt(math.pi)
    if max(sizes) <= top:
        return 0 * y
    while True:
        last, shift = shift, top * math.exp(-sum(v - shift for v in sizes if v > shift) ** 2)
        if last - shift <= 1e-12 * top:
            return y - np.minimum(np.maximum(y, -shift), shift)
`

// BenchmarkFormulaAgainstProx gives how many times as fast a solve is with erf(t) as a formula as with
// its prox in Python, and checks that the two agree.
func BenchmarkFormulaAgainstProx(b *testing.B) {
	shapes, err := prox.NewShapes([]string{"erf=erf(t)"})
	if err != nil {
		b.Fatal(err)
	}
	penalty, _ := shapes.Parse("1:erf:1")
	solvers := [2]solver.Solver{proximal.Method(penalty).New(), openProx(b, write(b, "mine.py", erfProx))}
	var spent [2]time.Duration
	for trial := 0; b.Loop(); trial++ {
		p, _ := generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 1 + trial*13%32, Intra: 0.5, Sigma: 0.001, Trial: trial})
		var results [2]solver.Result
		for i, s := range solvers {
			start := time.Now()
			results[i] = s.Solve(b.Context(), p, solver.Options{Penalty: penalty})
			if trial > 0 { // the first starts Python
				spent[i] += time.Since(start)
			}
		}
		if results[1].Err != nil || !floats.EqualApprox(results[0].X, results[1].X, 1e-3) {
			b.Fatalf("the two differ in trial %d: %v", trial, results[1].Err)
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[0]), "speedup")
}
