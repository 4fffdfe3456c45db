package proximal

import (
	"context"
	"testing"
	"time"

	"grouprecover/internal/method/solver"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

// BenchmarkFormulas gives the time of a solve with a formula over that with a built-in shape, on the
// paper's problems with intra = 0.5. The two take turns on each problem.
func BenchmarkFormulas(b *testing.B) {
	for _, pair := range [][2]string{
		{"log", "log(1+t)"}, {"tl1", "-2/(1+t)"}, {"atan", "atan(t)"},
		{"capped", "min(t,1)"}, {"capped-half", "min(sqrt(t),1)"}, {"log", "erf(t)"},
	} {
		shapes, err := prox.NewShapes([]string{"own=" + pair[1]})
		if err != nil {
			b.Fatal(err)
		}
		for _, norm := range []string{"1:", "2:"} {
			b.Run(norm+pair[0]+"/"+pair[1], func(b *testing.B) {
				var drawn synth.Problem
				var spent [2]time.Duration
				it := new(Iteration)
				for trial := 0; b.Loop(); trial++ {
					drawn.Generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: 1 + trial*13%32, Intra: 0.5, Sigma: 0.001, Seed: 1, Trial: trial})
					for turn := range 2 {
						which := (trial + turn) % 2
						penalty, _ := shapes.Parse(norm + []string{pair[0], "own"}[which] + ":1")
						start := time.Now()
						it.Solve(context.Background(), &solver.Problem{A: drawn.A, B: drawn.B}, solver.Options{Penalty: penalty})
						spent[which] += time.Since(start)
					}
				}
				b.ReportMetric(float64(spent[1])/float64(spent[0]), "solve-ratio")
			})
		}
	}
}
