package selection

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"grouprecover/internal/fit/loss"
	"grouprecover/internal/fit/regress"
	"grouprecover/internal/usage"
)

// cluster is a set of rows that stay in one fold: the rows of one label, or else a single row.
type cluster struct {
	rows          []int
	positiveShare float64 // the share of the rows that are in class 1, if the response is of classes
}

// makeFolds returns the rows of each fold. It shuffles the clusters, sorts them by class and size, and
// deals them out in turn, so that the folds are stratified. If count is 0, each label is a fold.
func makeFolds(p regress.Problem, labels []int, count int, seed uint64) ([][]int, error) {
	clusters := makeClusters(p, labels)
	switch {
	case labels != nil && len(clusters) < 2:
		return nil, usage.Errorf("%v has a single label, which leaves no rows to fit; give two or more", FoldsOption)
	case labels != nil && count > len(clusters):
		return nil, usage.Errorf("%v %d asks for more folds than %v has labels (%d); give at most that many", CVOption, count, FoldsOption, len(clusters))
	case count > len(clusters):
		return nil, usage.Errorf("%v %d asks for more folds than the data has rows (%d); give at most that many", CVOption, count, len(clusters))
	case count == 0:
		count = len(clusters)
	default:
		rand.New(rand.NewPCG(seed, 0)).Shuffle(len(clusters), func(i, j int) { clusters[i], clusters[j] = clusters[j], clusters[i] })
		slices.SortStableFunc(clusters, func(a, b cluster) int {
			return cmp.Or(cmp.Compare(a.positiveShare, b.positiveShare), cmp.Compare(len(a.rows), len(b.rows)))
		})
	}
	folds := make([][]int, count)
	for k, u := range clusters {
		folds[k%count] = append(folds[k%count], u.rows...)
	}
	for _, rows := range folds {
		slices.Sort(rows)
	}
	return folds, checkClasses(p, folds, labels != nil)
}

func makeClusters(p regress.Problem, labels []int) []cluster {
	clusters := make([]cluster, p.Matrix.Rows)
	if labels != nil {
		clusters = make([]cluster, slices.Max(labels)+1)
	}
	for _, i := range usedRows(p) {
		k := i
		if labels != nil {
			k = labels[i]
		}
		clusters[k].rows = append(clusters[k].rows, i)
	}
	clusters = slices.DeleteFunc(clusters, func(u cluster) bool { return u.rows == nil })
	if p.Loss.Responses() == loss.Classes {
		for k, u := range clusters {
			clusters[k].positiveShare = float64(countClass(p, u.rows, 1)) / float64(len(u.rows))
		}
	}
	return clusters
}

func countClass(p regress.Problem, rows []int, class float64) int {
	n := 0
	for _, i := range rows {
		if p.B[i] == class {
			n++
		}
	}
	return n
}

// checkClasses refuses folds if one of them holds every row of a class. Since the folds are stratified, a
// single cluster must hold that class, so no other seed or number of folds would help.
func checkClasses(p regress.Problem, folds [][]int, labelled bool) error {
	if p.Loss.Responses() != loss.Classes {
		return nil
	}
	for _, class := range []float64{0, 1} {
		all := countClass(p, usedRows(p), class)
		switch {
		case !slices.ContainsFunc(folds, func(rows []int) bool { return countClass(p, rows, class) == all }):
		case labelled:
			return usage.Errorf("%v: one label holds every row of a class, so the fit to the others would lack it; use other labels, %v bic or %v",
				FoldsOption, SelectOption, regress.LambdaOption)
		default:
			return usage.Errorf("%v: one class has a single row, so the fit to the others would lack it; use %v bic or %v", CVOption, SelectOption, regress.LambdaOption)
		}
	}
	return nil
}

// trainingRows returns the rows of the folds other than k, ascending.
func trainingRows(folds [][]int, k int) []int {
	rows := slices.Concat(slices.Concat(folds[:k]...), slices.Concat(folds[k+1:]...))
	slices.Sort(rows)
	return rows
}
