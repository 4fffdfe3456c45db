package dataset

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// grouping is the group label of each column, and optionally the group's weight. A factor is one column.
type grouping struct {
	labels
	weights []float64
	in      *input
}

// readGroups reads src.Groups, or else the archive's array of groups, and returns nil if there is neither.
// It drops from the matrix, which may be unread, the factors that a table of groups omits.
func (l *loader) readGroups(src Source, archiveGroups *input, matrix *frame) (g *grouping, err error) {
	in := archiveGroups
	switch {
	case src.GroupSize > 0 && archiveGroups != nil:
		l.note("%v replaces the groups in %s, whose columns need not be adjacent", GroupSizeOption, archiveGroups.displayName)
		return nil, nil
	case src.Groups != "":
		if in, err = l.open(src.Groups, ""); err != nil {
			return nil, err
		}
	case archiveGroups == nil:
		return nil, nil
	}
	if in.rowSource == nil {
		g, err = arrayGrouping(in)
	} else {
		g, err = l.textGrouping(in, matrix)
	}
	if err != nil {
		return nil, err
	}
	if len(g.texts) != len(matrix.names) {
		return nil, matrix.in.adviseWidth(usage.Messagef("%s has %s, but the matrix from %s is %d × %d",
			in.displayName, grid.Count(len(g.texts), "label"), matrix.in.displayName, matrix.rows, len(matrix.names)).
			Advise("give one for each column (%s), or leave some out with %v", grid.List(matrix.names), IgnoreOption))
	}
	g.in = in
	return g, nil
}

func (l *loader) textGrouping(in *input, matrix *frame) (*grouping, error) {
	if in.selector != "" {
		return nil, fmt.Errorf("%s: a text file of groups is read whole; leave out :%s", in.displayName, in.selector)
	}
	rows, err := allRows(in)
	if err != nil {
		return nil, err
	}
	var list groupTable
	if header := slices.IndexFunc(rows, isGroupHeader); header >= 0 {
		list, err = l.readGroupTable(in, rows[header].Line)
	} else if labels, ok := listLabels(in, rows, len(matrix.names), false); ok {
		if rows[0].Cells[0] == "0" && len(labels.texts) < len(rows) && slices.Contains(labels.texts, "0") && !labels.areBalanced() {
			return nil, fmt.Errorf("%s has one label too many for %s; if the first 0 is pandas' header, remove it", in.displayName, grid.Count(len(matrix.names), "column"))
		}
		return &grouping{labels: labels}, nil
	} else {
		list, err = readGroupPairs(in, rows, matrix)
	}
	if err != nil {
		return nil, in.wrap(err)
	}
	g, err := list.inColumnOrder(matrix)
	return g, in.wrap(err)
}

func arrayGrouping(in *input) (*grouping, error) {
	f, err := arrayFrame(in)
	if err == nil {
		err = f.asVectors(0)
	}
	switch {
	case err != nil:
		return nil, err
	case f.numeric == nil:
		return &grouping{labels: f.labelColumns[0]}, nil
	case f.numeric.Cols > 1 || f.numeric.Complex:
		return nil, fmt.Errorf("%s is %d × %d, where one row or one column of real labels is needed", in.displayName, f.rows, f.numeric.Cols)
	}
	numbers := f.numeric.Values
	if i := slices.IndexFunc(numbers, func(x float64) bool { return math.Abs(x) >= maxExactInteger }); i >= 0 {
		return nil, fmt.Errorf("%s: %s: %g is too large to serve as a label; save the labels as text", in.displayName, entryPosition(i), numbers[i])
	}
	return &grouping{labels: numberLabels(numbers, entryPosition)}, nil
}

// assignGroups gives a group to each column of the matrix, whose factors are not yet coded.
func (l *loader) assignGroups(d *Dataset, p *rawProblem, size int) (err error) {
	g, names := p.grouping, p.matrix.names
	if g == nil {
		if size == 0 {
			l.note("each column or factor is a group of its own; %v N or %v FILE joins them", GroupSizeOption, GroupsOption)
		}
		return d.groupAdjacent(p.matrix, size)
	}
	if j := slices.Index(g.texts, ""); j >= 0 {
		return fmt.Errorf("%s: %s: the column %.40q has no group; give it one", g.in.displayName, g.position(j), names[j])
	}
	if d.Group, d.GroupLabels, err = g.encode("group"); err != nil {
		return g.in.wrap(err)
	}
	if g.weights != nil {
		return g.in.wrap(d.setGroupWeights(g))
	}
	// Other programs take these labels to mean that a column has no group.
	for _, label := range d.GroupLabels {
		if label == "-1" || grid.IsMissing(label) {
			l.note("%s: %q is a group like any other; to leave its columns unpenalised, give %v a table of column,group,weight with the weight 0 for them",
				g.in.displayName, label, GroupsOption)
		}
	}
	return nil
}

// groupAdjacent makes a group of each factor, and of every size consecutive numeric columns. If size is 0,
// each column is a group, named after the column.
func (d *Dataset) groupAdjacent(f *frame, size int) error {
	if numericColumns := len(f.names) - len(f.labelColumns); size > 0 && numericColumns%size != 0 {
		names := gather(f.names, complement(f.labelIndices(), len(f.names)))
		return f.in.adviseWidth(usage.Messagef("%v %d does not divide the %s of numbers in %s (%s)",
			GroupSizeOption, size, grid.Count(numericColumns, "column"), f.in.displayName, grid.List(names)).Advise("check them, or use %v FILE", GroupsOption))
	}
	if size == 0 && f.table == nil { // an array has no factors and no name twice, and may have millions
		d.Group, d.GroupLabels = linalg.Indices(len(f.names)), f.names
		return nil
	}
	taken := map[string]bool{}
	newGroup := func(label string) int {
		for taken[label] {
			label = fmt.Sprintf("%s (%d)", label, len(d.GroupLabels)+1)
		}
		taken[label], d.GroupLabels = true, append(d.GroupLabels, label)
		return len(d.GroupLabels) - 1
	}
	group, numericColumns := 0, 0
	for k, name := range f.names {
		if size == 0 || f.isLabels(k) {
			d.Group = append(d.Group, newGroup(name))
			continue
		}
		if numericColumns%size == 0 {
			group = newGroup(strconv.Itoa(numericColumns/size + 1))
		}
		d.Group, numericColumns = append(d.Group, group), numericColumns+1
	}
	return nil
}

// adviseWidth adds to an error about a matrix that has too few columns for its groups.
func (in *input) adviseWidth(err usage.Message) error {
	if in.libsvm == nil {
		return err
	}
	return err.Advise("if its last columns are all zero, give its width with %v N", ColumnsOption)
}

// setGroupWeights sets each group's weight, on which all the group's columns must agree.
func (d *Dataset) setGroupWeights(g *grouping) error {
	d.Weights = make([]float64, len(d.GroupLabels))
	first := map[int]int{}
	for j, weight := range g.weights {
		other, seen := first[d.Group[j]]
		switch {
		case weight < 0:
			return fmt.Errorf("%s: the weight %g is negative; give 0 or more", g.position(j), weight)
		case !seen:
			first[d.Group[j]], d.Weights[d.Group[j]] = j, weight
		case weight != g.weights[other]:
			return fmt.Errorf("the group %.40q has the weight %g on %s and %g on %s; give it one weight",
				g.texts[j], g.weights[other], g.position(other), weight, g.position(j))
		}
	}
	return nil
}
