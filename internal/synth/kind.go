package synth

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// Kind names a family of matrices. Columns are scaled to unit length in all of them.
type Kind string

// The kinds of matrix.
const (
	Gaussian   Kind = "gaussian"   // independent N(0, 1) entries
	Rademacher Kind = "rademacher" // independent ±1 entries
	DCT        Kind = "dct"        // random rows of the orthonormal DCT-II
	Correlated Kind = "correlated" // Gaussian, with the columns of a group correlated
)

// correlation is that between neighbouring columns of a group in a Correlated matrix;
// columns d apart have correlation^d.
const correlation = 0.8

// Kinds returns every kind of matrix.
func Kinds() []Kind { return []Kind{Gaussian, Rademacher, DCT, Correlated} }

// ParseKind reads the name of a kind, in any letter case.
func ParseKind(name string) (Kind, error) {
	if kind := Kind(strings.ToLower(strings.TrimSpace(name))); slices.Contains(Kinds(), kind) {
		return kind, nil
	}
	return "", fmt.Errorf("matrix-kind %q is unknown; use one of %v", name, Kinds())
}

// columnSource fills in column j, unscaled. It is called for j = 0, 1, … with the same
// slice, which still holds the column before.
type columnSource func(column []float64, j int)

func (s Spec) columnSource(rng *rand.Rand, positions []int) columnSource {
	switch s.Kind {
	case Rademacher:
		return func(column []float64, _ int) {
			for i := range column {
				column[i] = float64(2*rng.IntN(2) - 1)
			}
		}
	case DCT:
		return dctColumns(rng.Perm(s.Cols())[:s.M], positions)
	case Correlated:
		return correlatedColumns(rng, s.GroupSize)
	default:
		return func(column []float64, _ int) {
			for i := range column {
				column[i] = rng.NormFloat64()
			}
		}
	}
}

func correlatedColumns(rng *rand.Rand, groupSize int) columnSource {
	return func(column []float64, j int) {
		kept := correlation
		if j%groupSize == 0 {
			kept = 0
		}
		fresh := math.Sqrt(1 - float64(kept*kept))
		for i := range column {
			column[i] = float64(kept*column[i]) + float64(fresh*rng.NormFloat64())
		}
	}
}

// dctColumns gives cos(π·f·(2t+1)/2n) for the frequencies f of the rows, where t is the
// column's position before the partition.
func dctColumns(frequencies, positions []int) columnSource {
	n := len(positions)
	cosines := make([]float64, 4*n)
	for i := range cosines {
		cosines[i] = math.Cos(math.Pi * float64(i) / float64(2*n))
	}
	return func(column []float64, j int) {
		for i, f := range frequencies {
			if column[i] = cosines[f*(2*positions[j]+1)%(4*n)]; f == 0 {
				column[i] = math.Sqrt2 / 2
			}
		}
	}
}
