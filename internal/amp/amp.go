// Package amp is approximate message passing.
package amp

import (
	"math"

	"grouprecover/internal/kernel"
)

var (
	Damping = 0.7
	Iterations = 1000
)

// Recover returns the posterior mean, or nil if the iteration diverged.
func Recover(a *kernel.Matrix, b []float64, observe func(x []float64) bool) []float64 {
	m, n := float64(a.Rows()), a.Cols()
	energy := kernel.Dot(b, b)
	x, r, mean := kernel.Vector(nil, n), kernel.Vector(nil, n), kernel.Vector(nil, n)
	z, next := kernel.Vector(nil, a.Rows()), kernel.Vector(nil, a.Rows())
	copy(z, b)
	p := newPrior(a, energy)
	onsager := 0.0
	for range Iterations {
		noise := kernel.Dot(z, z) / m
		if !(noise*m <= 1e4*energy) {
			return nil
		}
		a.TransposeProduct(r, z)
		kernel.Combine(r, 1, r, 1, x)
		variance := p.denoise(a, mean, r, noise)
		onsager = variance / noise / m
		clear(next)
		a.AddProduct(next, mean)
		kernel.Combine(next, -1, next, 1, b)
		kernel.Combine(next, 1, next, onsager, z)
		kernel.Combine(z, Damping, next, 1-Damping, z)
		kernel.Combine(r, 1, mean, -1, x)
		kernel.Combine(x, Damping, mean, 1-Damping, x)
		if !observe(x[:n]) || math.Sqrt(kernel.Dot(r, r)/kernel.Dot(x, x)) < 1e-6 {
			break
		}
	}
	return x[:n]
}
