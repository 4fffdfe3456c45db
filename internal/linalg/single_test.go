package linalg_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/kernel/kerneltest"
)

// randomSingles returns values that a float32 holds exactly, and then zeros.
func randomSingles(rng *rand.Rand, n int) []float64 {
	values := make([]float64, linalg.Padded(n))
	for i := range n {
		values[i] = float64(float32(rng.NormFloat64()))
	}
	return values
}

func pack(m *linalg.Single, x []float64) []float32 {
	packed := linalg.Singles(len(x))
	m.Narrow(packed, 1, x, make([]float64, len(x)))
	return packed
}

func unpack(m *linalg.Single, packed []float32) []float64 {
	x := make([]float64, len(packed))
	m.Widen(x, x, 1, x, 1, packed)
	return x
}

func expectSingles[T float32 | float64](t *rapid.T, name string, got []T, want []float64) {
	scale := 1 + linalg.Norm(want)
	for i := range want {
		if !(math.Abs(float64(got[i])-want[i]) < 1e-5*scale) {
			t.Fatalf("%s[%d] is %v, not %v", name, i, got[i], want[i])
		}
	}
}

// drawSingle returns a matrix, some of its panels in any order, and the same with the others zero.
func drawSingle(t *rapid.T, m *linalg.Single, rng *rand.Rand) (panels []int, listed *mat.Dense) {
	a, listed := randomMatrix(rng, rapid.IntRange(1, 40).Draw(t, "rows"), rapid.SliceOfN(rapid.IntRange(1, 20), 1, 6).Draw(t, "sizes"))
	m.Round(a, 0.25)
	for _, i := range rng.Perm(linalg.Padded(a.Cols()) / linalg.Panel) {
		if rng.IntN(3) > 0 {
			panels = append(panels, i*linalg.Panel)
		}
	}
	listed.Apply(func(_, j int, v float64) float64 {
		if slices.Contains(panels, j-j%linalg.Panel) {
			return 0.25 * v
		}
		return 0
	}, listed)
	return panels, listed
}

func TestAGramMatrixGrowsShrinksAndMultiplies(t *testing.T) {
	var m linalg.Single
	kerneltest.Each(t, func(string) {
		rapid.Check(t, func(t *rapid.T) {
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 4))
			panels, listed := drawSingle(t, &m, rng)
			rows, cols := listed.Dims()
			var used, fresh linalg.SingleGram
			for range 3 {
				others := rng.Perm(linalg.Padded(cols) / linalg.Panel)
				for i := range others {
					others[i] *= linalg.Panel
				}
				m.Select(others[rng.IntN(len(others)):])
				used.Update(&m)
			}
			m.Select(panels)
			used.Update(&m)
			fresh.Update(&m)

			x, want := randomSingles(rng, cols), make([]float64, linalg.Padded(cols))
			for _, j := range panels {
				want[j] = 1
			}
			base, got, again := pack(&m, want), pack(&m, x), linalg.Singles(len(x))
			image := plusProduct(make([]float64, rows), listed, x[:cols])
			expectSingles(t, "squares", []float32{used.Product(got, base, pack(&m, x))}, []float64{linalg.Dot(image, image)})
			expectSingles(t, "product", unpack(&m, got), plusProduct(want[:cols], listed.T(), image))
			if fresh.Product(again, base, pack(&m, x)); !slices.Equal(got, again) {
				t.Fatal("the bits depend on what the matrix held before")
			}
		})
	})
}

func TestConversionsTouchOnlyTheSelectedPanels(t *testing.T) {
	var m linalg.Single
	kerneltest.Each(t, func(string) {
		rapid.Check(t, func(t *rapid.T) {
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 6))
			panels, listed := drawSingle(t, &m, rng)
			m.Select(panels)
			n := linalg.Padded(listed.RawMatrix().Cols)
			x, y := randomSingles(rng, n), randomSingles(rng, n)
			h, got, want := linalg.Singles(n), make([]float64, n), make([]float64, n)
			for j := range n {
				if slices.Contains(panels, j-j%linalg.Panel) {
					want[j] = y[j] + 2*(x[j]-5*3*(x[j]-y[j]))
				}
			}
			m.Narrow(h, 3, x, y)
			m.Widen(got, y, 2, x, -5, h)
			expectSingles(t, "the round trip", got, want)
		})
	})
}

func TestSingleProductsReadTheListedPanels(t *testing.T) {
	var m linalg.Single
	kerneltest.Each(t, func(string) {
		rapid.Check(t, func(t *rapid.T) {
			rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 5))
			panels, listed := drawSingle(t, &m, rng)
			rows, cols := listed.Dims()
			x, u, exactU := randomSingles(rng, cols), linalg.Singles(linalg.Padded(rows)), randomSingles(rng, rows)[:rows]
			for i, value := range exactU {
				u[i] = float32(value)
			}
			m.Select(panels[len(panels)/2:])
			m.Select(panels)
			h, packed := pack(&m, x), pack(&m, x)
			for j := len(panels) * linalg.Panel; j < len(packed); j++ {
				packed[j] = 7 // as an earlier selection can leave
			}
			for range 1 + rng.IntN(2) { // in each direction
				m.Normal(h, u, packed)
				exactU = plusProduct(exactU, listed, x[:cols])
			}
			expectSingles(t, "u", u, exactU)
			expectSingles(t, "h", unpack(&m, h), plusProduct(make([]float64, cols), listed.T(), exactU))
		})
	})
}
