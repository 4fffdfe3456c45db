package synth

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// Outline is the size and kind of a problem that the user's function drew, without its values.
type Outline struct {
	Rows, Cols        int
	Groups, GroupSize int // the size is that of the largest
	Vectors           int
	Active            int // the groups that are not zero
	Complex           bool
	SparseEntries     int // those of an A that stays sparse, and otherwise 0
}

// A real, sparse A stays sparse if it is large, and no more than this share of it is stored.
const sparseShare = 0.1

// DrawSeed returns the seed for the user's function. Like that of a built-in matrix it ignores the
// noise and intra, and also the function's own parameters.
func (s Spec) DrawSeed() uint64 { return s.stream("drawn").Uint64() }

// Adopt replaces p with the problem that the user's function drew, and adds the spec's noise. The
// arrays are A, x, groups and perhaps b, and p uses them until its next problem. If the spec's K is
// 0, it is the number of groups that are not zero. The error says what is wrong with the arrays.
func (p *Problem) Adopt(spec Spec, arrays []*linalg.Columns) error {
	a, x := arrays[0], asColumn(arrays[1], arrays[0].Cols)
	outline := Outline{Rows: a.Rows, Cols: a.Cols, Vectors: x.Cols, Complex: a.Complex || x.Complex}
	var b *linalg.Columns
	if len(arrays) > 3 {
		b = asColumn(arrays[3], a.Rows)
		outline.Complex = outline.Complex || b.Complex
	}
	group, err := checkDrawn(a, x, arrays[2], b)
	if err != nil {
		return err
	}
	spec.Matrix, spec.Signals = groupColumns(a, group), &Signals{columns: x}
	outline.Groups, outline.GroupSize, outline.Active = spec.Matrix.Groups(), spec.Matrix.GroupSize(), activeGroups(x, group)
	if entries := float64(a.Rows) * float64(a.Cols); a.Sparse() && !outline.Complex && entries > denseEntries && float64(len(a.Index)) <= sparseShare*entries {
		outline.SparseEntries = len(a.Index)
	}
	spec.Outline, spec.Complex, spec.Vectors, spec.Intra = &outline, outline.Complex, outline.Vectors, 1
	spec.M, spec.GroupCount, spec.GroupSize, spec.K = outline.Rows, outline.Groups, outline.GroupSize, cmp.Or(spec.K, outline.Active)
	if spec.K > spec.GroupCount {
		return fmt.Errorf("k is %d, but there are only %d groups", spec.K, spec.GroupCount)
	}
	if err := cmp.Or(spec.checkRanges(), spec.checkSize()); err != nil {
		return err
	}
	p.generateNoiseless(spec)
	if b != nil {
		for l, column := range slices.Collect(slices.Chunk(p.B, len(p.B)/b.Cols)) {
			readColumn(column, b, l)
		}
	}
	p.addNoise()
	return nil
}

// Spec returns the spec of the problem. That of a drawn one has its true sizes.
func (p *Problem) Spec() Spec { return p.spec }

// asColumn takes a row of so many entries for a column.
func asColumn(c *linalg.Columns, entries int) *linalg.Columns {
	if c.Rows != 1 || c.Cols != entries {
		return c
	}
	return &linalg.Columns{Rows: entries, Cols: 1, Complex: c.Complex, Values: c.Values}
}

// checkDrawn returns each column's group, counted from 0 in the order of the labels. b may be nil.
func checkDrawn(a, x, groups, b *linalg.Columns) ([]int, error) {
	switch {
	case a.Rows == 0 || a.Cols == 0:
		return nil, fmt.Errorf("A is %d × %d, which is empty", a.Rows, a.Cols) //nolint:staticcheck // A is a name
	case x.Rows != a.Cols || x.Cols == 0:
		return nil, fmt.Errorf("x is %d × %d, but A is %d × %d; x needs a row for each column of A", x.Rows, x.Cols, a.Rows, a.Cols)
	case b != nil && (b.Rows != a.Rows || b.Cols != x.Cols):
		return nil, fmt.Errorf("b is %d × %d, but Ax is %d × %d", b.Rows, b.Cols, a.Rows, x.Cols)
	}
	for i, c := range []*linalg.Columns{a, x, b} {
		if c == nil {
			continue
		}
		if err := checkValues(c.Values); err != nil {
			return nil, fmt.Errorf("%c %w", "Axb"[i], err)
		}
	}
	return groupsOf(asColumn(groups, a.Cols), a.Cols)
}

// checkValues is checkScale with the cause, and faster where there is none.
func checkValues(values []float64) error {
	switch squares := linalg.Dot(values, values); {
	case squares > 2*leastNorm*leastNorm && squares < mostNorm*mostNorm/2:
		return nil
	case slices.ContainsFunc(values, math.IsNaN):
		return errors.New("has NaN in it")
	case linalg.IsZero(values):
		return errors.New("is all zero")
	}
	return checkScale(values)
}

// groupsOf reads a label for each column, or one number: the size of each run of adjacent columns.
func groupsOf(given *linalg.Columns, cols int) ([]int, error) {
	labels, group := given.Values, make([]int, cols)
	switch {
	case given.Complex || slices.ContainsFunc(labels, func(label float64) bool { return label != math.Trunc(label) || math.IsInf(label, 0) }):
		return nil, errors.New("groups must hold whole numbers")
	case given.Rows == cols && given.Cols == 1:
		distinct := slices.Compact(slices.Sorted(slices.Values(labels)))
		for j, label := range labels {
			group[j], _ = slices.BinarySearch(distinct, label)
		}
	case len(labels) != 1:
		return nil, fmt.Errorf("groups is %d × %d; it must be a label for each of the %d columns of A, or one size", given.Rows, given.Cols, cols)
	case labels[0] < 1 || math.Mod(float64(cols), labels[0]) != 0:
		return nil, fmt.Errorf("groups is the size %g, which does not divide the %d columns of A", labels[0], cols)
	default:
		for j := range group {
			group[j] = j / int(labels[0])
		}
	}
	return group, nil
}

// activeGroups counts the groups that are not zero in some column of x.
func activeGroups(x *linalg.Columns, group []int) int {
	active := map[int]bool{}
	for i, value := range x.Values {
		if value != 0 {
			active[group[i/x.Parts()%x.Rows]] = true
		}
	}
	return len(active)
}

// sparseForm returns the drawn A as an operator that reads only its entries.
func (p *Problem) sparseForm() *linalg.Sparse {
	a := linalg.NewSparse(p.spec.M, p.spec.Outline.SparseEntries)
	for _, j := range p.Positions {
		a.Append(p.spec.Matrix.columns.Entries(j))
	}
	a.Divide(p.groups.Sizes(), false)
	return a
}
