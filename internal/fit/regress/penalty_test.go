package regress

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/prox"
)

// On orthogonal standardized columns the fit is Zhang's firm threshold of the least-squares one, or
// Fan and Li's rule, at λ/n. That holds whatever the columns' units, and however the rows are counted.
func TestStandardizedMCPAndSCADAreTheirThresholdingRules(t *testing.T) {
	const rows, unit = 16, 50
	z := []float64{0.5, -1.5, 2.5, 3.5, -5}
	p := Problem{Matrix: linalg.NewColumns(rows, 5, false), B: make([]float64, rows), Group: linalg.Indices(5), Loss: squared, Intercept: true, Standardize: true}
	p.Weights = []float64{1, 1, 1, 1, 1}
	for j := range z { // columns of a Hadamard matrix
		editColumn(p, j, func(i int, _ float64) float64 { return unit * float64(1-bits.OnesCount(uint(i&(j+1)))%2*2) })
	}
	p.Matrix.AddProduct(p.B, floats.ScaleTo(make([]float64, 5), 1.0/unit, z))
	for name, want := range map[string][]float64{
		"mcp:3":    {0, -0.75, 2.25, 3.5, -5},
		"1:mcp:3":  {0, -0.75, 2.25, 3.5, -5},
		"scad:3.7": {0, -0.5, (2.7*2.5 - 3.7) / 1.7, (2.7*3.5 - 3.7) / 1.7, -5},
	} {
		for _, weight := range []float64{1, 0.01, 7} {
			p.RowWeights = slices.Repeat([]float64{weight}, rows)
			x := solve(t, p, parse(t, name), weight*rows).X(5)
			if floats.Scale(unit, x); !floats.EqualApprox(x, want, 1e-7) {
				t.Errorf("%s, rows of weight %g: got %v, want %v", name, weight, x, want)
			}
		}
	}
}

// The threshold of these shapes is linear in λ where λ is small, and grows as its root where it is
// large. A scan over each zero coefficient must find nothing better.
func TestNoFitOnAPathLeavesOutAColumnThatWouldGain(t *testing.T) {
	p := gaussian(40, 8, 2, 1, 0.3)
	p.Group, p.Weights, p.Intercept = linalg.Indices(64), slices.Repeat([]float64{1, 0.5, 2, 1}, 16), false
	for name, c := range map[string]float64{"log": 0.3, "exp": 1, "atan": 0.1, "capped": 0.5} {
		penalty := parse(t, "2:"+name+":"+prox.Power{Q: c}.Exponent())
		for _, f := range path(t, p, penalty, Grid{Count: DefaultCount}, PathTolerance) {
			verify(t, p, penalty, f)
			residual := floats.SubTo(make([]float64, 40), p.B, p.Predict(f))
			for j, x := range f.X(64) {
				_, column := p.Matrix.Entries(j)
				slope, curvature := math.Abs(floats.Dot(column, residual)), floats.Dot(column, column)
				for share := 0.02; x == 0 && share <= 1; share += 0.02 {
					step := share * slope / curvature
					if cost, _ := price(name, c, f.Lambda*p.Weights[j], step); cost+curvature*step*step/2 < slope*step-1e-9 {
						t.Fatalf("%v at λ = %g: column %d would gain at %g", penalty, f.Lambda, j, step)
					}
				}
			}
		}
	}
}

func TestEveryShapeFitsEveryKindOfData(t *testing.T) {
	for i, name := range prox.Examples() {
		for _, kind := range []shape{{complex: true}, {responses: 3}, {}} {
			p, penalty := kind.random(uint64(i), 30, inGroups(12, 3), squared), parse(t, name)
			p.NonNegative, p.Standardize = kind == shape{}, i%2 == 0
			fits := path(t, p, penalty, Grid{Count: 8}, PathTolerance)
			for _, f := range fits {
				verify(t, p, penalty, f)
			}
			if len(fits[0].Active) > 0 || len(fits[7].Active) == 0 {
				t.Errorf("%s, %+v: the path runs from the groups %v to %v", name, kind, fits[0].Active, fits[7].Active)
			}
		}
	}
}

func TestARealXIsTheFitToTheStackedRows(t *testing.T) {
	for _, name := range penalties {
		p := shape{complex: true, responses: 2}.random(3, 12, inGroups(18, 3), squared)
		p.Intercept, p.Real = false, true
		stacked := p
		stacked.Matrix = &linalg.Columns{Rows: 24, Cols: 18, Values: p.Matrix.Values}
		got, want := solve(t, p, parse(t, name), 2).X(18), solve(t, stacked, parse(t, name), 2).X(18)
		for k, v := range want {
			if math.Abs(got[2*k]-v) > 1e-9 || got[2*k+1] != 0 || linalg.IsZero(want) {
				t.Fatalf("%s: got %v, want %v", name, got, want)
			}
		}
	}
}

func TestEmptySparseGroupsAreNotStored(t *testing.T) {
	p := shape{zeros: 0.3}.random(4, 20, inGroups(12, 2), squared)
	for _, j := range []int{2, 3, 4, 10, 11} {
		editColumn(p, j, func(int, float64) float64 { return 0 })
	}
	if cols := design(t, sparse(p)).a.Cols(); cols != 8 {
		t.Errorf("%d columns are stored", cols)
	}
	agree(t, solve(t, sparse(p), parse(t, "sgl:0.5"), 0.5), solve(t, p, parse(t, "sgl:0.5"), 0.5))
}

func TestEachIterationIsWatched(t *testing.T) {
	p := gaussian(40, 8, 2, 1, 0.3)
	var seen []Progress
	p.Watch = func(now Progress) { seen = append(seen, now) }
	f := must(NewFitter(t.Context(), design(t, p), parse(t, "1:1"), defaults).Next(t.Context(), 0.1))(t)
	last := seen[len(seen)-1]
	if len(seen) != f.Iterations || last.Iterations != f.Iterations || last.Lambda != 0.1 || last.Groups < len(f.Active) || !(last.Gap < seen[0].Gap) {
		t.Errorf("%d reports of %d iterations, from %+v to %+v", len(seen), f.Iterations, seen[0], last)
	}
}
