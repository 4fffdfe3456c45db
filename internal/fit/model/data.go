package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/fit/selection"
	"grouprecover/internal/input/dataset"
	"grouprecover/internal/input/format/grid"
)

func describeData(data *dataset.Dataset, p regress.Problem) string {
	text := fmt.Sprintf("%s × %s in %s", grid.Count(len(data.RowNumbers), "row"), grid.Count(len(data.Columns), "column"), grid.Count(len(data.GroupLabels), "group"))
	if data.Matrix.Complex {
		text += ", complex"
	}
	text += fmt.Sprintf("; %v loss for %s", p.Loss, joinNames(data.ResponseNames, 4))
	if data.Levels != nil {
		text += fmt.Sprintf(", with %s positive and %s negative", data.Levels[1], data.Levels[0])
	}
	return text
}

// describeTerms lists the model's terms besides Ax. It always says whether there is an intercept.
func describeTerms(data *dataset.Dataset, p regress.Problem) string {
	terms := []string{"no intercept"}
	if p.Intercept {
		terms[0] = "an intercept"
	}
	if p.Offset != nil {
		terms = append(terms, "offset "+cmp.Or(data.OffsetName, "from a file"))
	}
	if p.RowWeights != nil {
		terms = append(terms, "row weights "+cmp.Or(data.RowWeightsName, "from a file"))
	}
	if p.NonNegative {
		terms = append(terms, "x ≥ 0")
	} else if p.FreeParts() < p.Matrix.Parts() {
		terms = append(terms, "x real")
	}
	return strings.Join(terms, ", ")
}

// InterceptNotes returns advice if the mean of a response is far from what x = 0 predicts without
// an intercept: by over half a standard deviation, and by more than chance allows.
func InterceptNotes(data *dataset.Dataset, p regress.Problem) []string {
	const standardErrors = 4
	l := layoutOf(data)
	rows, residual := l.byRow(p.B), make([]float64, len(data.RowNumbers))
	for k := range l.width() {
		for i := range residual {
			residual[i] = l.row(rows, i)[k]
			switch {
			case k%l.parts == 1:
			case p.Offset != nil:
				residual[i] -= p.Loss.Mean(p.Offset[i])
			default:
				residual[i] -= p.Loss.Mean(0)
			}
		}
		mean, deviation := stat.PopMeanStdDev(residual, p.RowWeights)
		if n := float64(len(residual)); math.Abs(mean) > deviation*max(0.5, standardErrors/math.Sqrt(n-1)) {
			return []string{fmt.Sprintf("the fit has no intercept, and %s is on average %.4g away from what x = 0 predicts; pass %v if it should have one",
				l.responses[k/l.parts], math.Abs(mean), selection.InterceptOption)}
		}
	}
	return nil
}

// sortByGroup sorts column indices by their groups.
func sortByGroup(columns []int, data *dataset.Dataset) {
	slices.SortStableFunc(columns, func(i, j int) int { return cmp.Compare(data.Group[i], data.Group[j]) })
}

// groupNorms returns the Euclidean norm of each group of x, which may be nil.
func groupNorms(data *dataset.Dataset, x []float64) []float64 {
	norms, width := make([]float64, len(data.GroupLabels)), layoutOf(data).width()
	for k, v := range x {
		g := data.Group[k/width]
		norms[g] = math.Hypot(norms[g], v)
	}
	return norms
}
