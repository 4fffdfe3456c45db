package proximal

import (
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/fista"
	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
	"grouprecover/internal/synth"
)

// BenchmarkArrivalShare gives the success rate of the neutral protocol when λ arrives after other
// shares of the iterations, for penalties near their 50% points. Run it with -benchtime 1x.
func BenchmarkArrivalShare(b *testing.B) {
	const iterations, trials = 1000, 100
	for _, c := range []struct {
		penalty       string
		lambda, intra float64
		k             int
	}{
		{"2:1", 0.001, 1, 13}, {"2:2/3", 0.001, 1, 26}, {"2:log:1", 0.001, 1, 27}, {"mcp:3", 0.05, 1, 26},
		{"1:1/2", 0.001, 0.5, 28}, {"1:2/3", 0.001, 0.5, 31}, {"1:0.8", 0.001, 0.5, 33}, {"1:log:1", 0.001, 0.5, 33},
	} {
		b.Run(c.penalty, func(b *testing.B) {
			penalty, _ := prox.Parse(c.penalty)
			var p synth.Problem
			var s fista.Solver
			rates := map[float64]float64{}
			for trial := range trials {
				p.Generate(synth.Spec{M: 256, GroupCount: 128, GroupSize: 8, K: c.k, Intra: c.intra, Sigma: 0.001, Seed: 1000, Trial: trial})
				s.Load(p.A, p.B)
				norm := linalg.SpectralNorm(p.A, normIterations)
				for _, share := range []float64{0.25, 0.5, ArrivalShare, 0.9, 1} {
					err := s.Start(fista.Settings{Penalty: penalty, Lambda: c.lambda, Step: 1 / (norm * norm), Momentum: fista.Restarted, ArriveAfter: int(share * iterations)})
					for i := 0; err == nil && i < iterations; i++ {
						err = s.Step()
					}
					if rates[share] += 0; err == nil && floats.Distance(s.X(), p.X, 2) < 0.005*floats.Norm(p.X, 2) {
						rates[share] += 100.0 / trials
					}
				}
			}
			for share, rate := range rates {
				b.ReportMetric(rate, fmt.Sprintf("%%-at-%.2f", share))
			}
		})
	}
}
