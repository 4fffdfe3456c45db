package settings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// dimensionList is a setting whose list of values is a dimension.
type dimensionList interface {
	dimension(*Request) Dimension // with the request's values
	compare(p, q *Point) int
}

// pointList is the dimensionList of one field of Point.
type pointList[T cmp.Ordered] struct {
	several[T]
	declaration Dimension
	of          func(*Point) *T
}

// along returns such a setting. The declaration needs only a symbol, and perhaps Unit and Success.
func along[T cmp.Ordered](declaration Dimension, d domain[T], at func(*Request) *[]T, of func(*Point) *T) pointList[T] {
	return pointList[T]{list(d, at), fieldDimension(declaration, d, func(key *Key) *T { return of(&key.Point) }), of}
}

func (v pointList[T]) compare(p, q *Point) int { return v.order(*v.of(p), *v.of(q)) }

func (v pointList[T]) dimension(r *Request) Dimension {
	if len(*v.at(r)) == 0 {
		return v.declaration.having([]string{""})
	}
	return v.declaration.having(v.formatAll(*v.at(r)))
}

// pointLists has the setting of each field of Point but k, in the order of the table.
var pointLists = func() (lists []dimensionList) {
	for _, f := range fields {
		if list, ok := f.value.(dimensionList); ok && f.Role&OfProblem != 0 && f.Option != OptionK {
			lists = append(lists, list)
		}
	}
	return lists
}()

// Dimension returns the setting's dimension without values, if it has one of its own column.
func (f Field) Dimension() (Dimension, bool) {
	if _, ok := f.value.(dimensionList); !ok {
		return Dimension{}, false
	}
	return f.dimensionIn(&Request{}).having(nil), true
}

func (f Field) dimensionIn(r *Request) Dimension {
	d := f.value.(dimensionList).dimension(r)
	d.Name, d.Option = strings.ReplaceAll(f.Option.Key(), "-", "_"), f.Option
	return d
}

// Dimensions lists those of the problems with the request's values, in the order of Point.Compare.
func (r Request) Dimensions() (all []Dimension) {
	for _, f := range fields {
		if _, ok := f.value.(dimensionList); ok && f.Role&OfProblem != 0 && f.Option != OptionK {
			d := f.dimensionIn(&r)
			d.Derived = f.Option == OptionGroupCount && r.N != nil || f.Option == OptionM && len(r.MPercent) == 1 && r.Searched != d.Name ||
				f.Option == OptionSignal && r.hasFileK() && len(r.K) == len(r.Signal)
			all = append(all, d)
		} else if f.Option == OptionN && r.N != nil {
			all = append(all, DimN.having(counts.formatAll(r.N)))
		}
	}
	return slices.Concat(all, r.Arguments(), []Dimension{fieldOf(OptionK).dimensionIn(&r)})
}

// independent returns the dimensions that Points multiplies: all but k, m, n and the group count.
func (r Request) independent() []Dimension {
	return slices.DeleteFunc(r.Dimensions(), func(d Dimension) bool {
		return slices.ContainsFunc([]Dimension{DimK, DimM, DimN, DimGroupCount}, d.Is)
	})
}

// Points lists the request's points in order, each with k = 0. KAt gives the values of k.
func (r Request) Points() (points []Point) {
	for _, key := range product(Key{}, r.independent()) {
		p := key.Point
		for _, p.GroupCount = range r.groupCountsAt(p) {
			for _, p.M = range r.rowsAt(p) {
				points = append(points, p)
			}
		}
	}
	slices.SortFunc(points, Point.Compare)
	return points
}

// pointCount is about len(Points), for a grid that may be too large to list.
func (r Request) pointCount() float64 {
	return productSize(r.independent()) * float64(cmp.Or(len(r.N), len(r.GroupCount), 1)) * float64(cmp.Or(len(r.MPercent), len(r.M), 1))
}

func (r Request) groupCountsAt(p Point) (groupCounts []int) {
	if r.N == nil {
		return orUnset(r.GroupCount)
	}
	for _, n := range r.N {
		groupCounts = append(groupCounts, n/max(p.GroupSize, 1))
	}
	return groupCounts
}

func (r Request) rowsAt(p Point) []int {
	if r.MPercent == nil {
		return orUnset(r.M)
	}
	return shares(r.MPercent, p.GroupCount*p.GroupSize, r.Searched == OptionM.Key())
}

// KAt returns the request's values of k at a point, in ascending order.
func (r Request) KAt(p Point) []int {
	if file, _ := r.SignalFile(p.Signal); file.K > 0 {
		return []int{file.K}
	}
	if r.KPercent == nil {
		return orUnset(r.K)
	}
	return shares(r.KPercent, p.GroupCount, r.Searched == OptionK.Key())
}

// orUnset gives a list that the user's function decides the one value 0, which a row shows as empty.
func orUnset(counts []int) []int {
	if counts == nil {
		return []int{0}
	}
	return counts
}

// shares rounds ascending percentages of a whole to counts of at least 1. With filled it returns
// every count between the least and the greatest.
func shares(percents []float64, whole int, filled bool) (counts []int) {
	for _, percent := range percents {
		counts = append(counts, max(1, int(math.Round(percent*float64(whole)/100))))
	}
	if filled {
		return span(counts[0], min(counts[len(counts)-1], counts[0]+maxList), 1) // checkSearch refuses more
	}
	return slices.Compact(counts)
}

// listWholeNumbers sets the lists of k, m and group counts to the values that some point has.
func (r *Request) listWholeNumbers() error {
	for _, n := range r.N {
		for _, size := range r.GroupSize {
			if n%size != 0 {
				return fmt.Errorf("%s: %d columns make no whole number of groups of %d; change it or %s", OptionN, n, size, OptionGroupSize)
			}
		}
	}
	if err := r.checkPointCount(); err != nil {
		return err
	}
	ks, rows, groupCounts := map[int]bool{}, map[int]bool{}, map[int]bool{}
	for _, p := range r.Points() {
		rows[p.M], groupCounts[p.GroupCount] = true, true
		for _, k := range r.KAt(p) {
			ks[k] = true
		}
	}
	delete(ks, 0)
	delete(rows, 0)
	delete(groupCounts, 0)
	r.K, r.M, r.GroupCount = sortedKeys(ks), sortedKeys(rows), sortedKeys(groupCounts)
	return nil
}

// shareList is a list of counts that may instead be given as percentages.
type shareList struct {
	pointList[int]
	percents several[float64]
}

func (v shareList) text(r *Request) string {
	if percents := *v.percents.at(r); percents != nil {
		return strings.Join(v.percents.formatAll(percents), "%,") + "%"
	}
	return v.pointList.text(r)
}

func (v shareList) set(r *Request, text string) error {
	if !strings.Contains(text, "%") {
		return v.pointList.set(r, text)
	}
	for entry := range strings.SplitSeq(text, ",") {
		if !strings.Contains(entry, "%") {
			return fmt.Errorf("%q has both counts and percentages; give only one kind", text)
		}
	}
	return v.percents.set(r, strings.ReplaceAll(text, "%", ""))
}

func (v shareList) valid(r *Request) bool {
	return v.pointList.valid(r) && (*v.percents.at(r) == nil || v.percents.valid(r))
}

func (v shareList) join(r, earlier *Request) {
	v.pointList.join(r, earlier)
	v.percents.joinIfBoth(r, earlier)
}
