package selection

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/fit/regress"
	"grouprecover/internal/linalg"
)

func drawClasses(t *rapid.T) regress.Problem {
	b := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 0, 1}), 7, 80).Draw(t, "b")
	return regress.Problem{Matrix: &linalg.Columns{Rows: len(b)}, B: b, Loss: logistic}
}

func TestFoldsAreEvenAndStratified(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawClasses(t)
		folds, err := makeFolds(p, nil, rapid.IntRange(2, 7).Draw(t, "folds"), rapid.Uint64().Draw(t, "seed"))
		var counts [3][]int // each class, then both
		for _, rows := range folds {
			ones := countClass(p, rows, 1)
			counts = [3][]int{append(counts[0], len(rows)-ones), append(counts[1], ones), append(counts[2], len(rows))}
		}
		for _, c := range counts {
			if slices.Max(c)-slices.Min(c) > 1 {
				t.Fatalf("the folds hold %v", counts)
			}
		}
		if ones := countClass(p, usedRows(p), 1); (err != nil) != (min(ones, len(p.B)-ones) < 2) {
			t.Fatalf("the folds hold %v, and the check says %v", counts, err)
		}
	})
}

// Labels are refused only where no way of dealing them leaves both classes in every training set.
func TestALabelStaysInOneFold(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := drawClasses(t)
		labels := rapid.SliceOfN(rapid.IntRange(0, 9), len(p.B), len(p.B)).Draw(t, "labels")
		count := rapid.SampledFrom([]int{0, 2, 3}).Draw(t, "folds")
		holders, all := [2]map[int]bool{{}, {}}, map[int]bool{}
		for i, label := range labels {
			holders[int(p.B[i])][label], all[label] = true, true
		}
		folds, err := makeFolds(p, labels, count, rapid.Uint64().Draw(t, "seed"))
		if possible := len(all) >= count && len(holders[0]) > 1 && len(holders[1]) > 1; possible != (err == nil) {
			t.Fatalf("the labels of each class are %v, and the check says %v", holders, err)
		}
		if err != nil {
			return
		}
		if count > 0 && len(folds) != count || count == 0 && len(folds) != len(all) {
			t.Fatalf("%d folds for %d labels", len(folds), len(all))
		}
		for k, test := range folds {
			train := trainingRows(folds, k)
			if len(train)+len(test) != len(labels) || slices.ContainsFunc(train, func(i int) bool { return labels[i] == labels[test[0]] }) {
				t.Fatalf("the folds are %v", folds)
			}
		}
	})
}
