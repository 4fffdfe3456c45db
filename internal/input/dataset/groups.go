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

// grouping is the label of each column, and perhaps its weight, as a file gives them.
// A factor is one column.
type grouping struct {
	labels
	weights []float64
	in      *input
}

// readGroups reads the file of groups, or else an archive's own, or returns nil. It removes
// from the matrix, which need not have been read, the factors that a table does not list.
func (l *loader) readGroups(src Source, own *input, matrix *frame) (g *grouping, err error) {
	in := own
	switch {
	case src.GroupSize > 0 && own != nil:
		l.note("%v replaces the groups in %s, whose columns need not be adjacent", GroupSizeOption, own.label)
		return nil, nil
	case src.Groups != "":
		if in, err = l.open(src.Groups, ""); err != nil {
			return nil, err
		}
	case own == nil:
		return nil, nil
	}
	if in.rows == nil {
		g, err = arrayGrouping(in)
	} else {
		g, err = l.textGrouping(in, matrix)
	}
	if err != nil {
		return nil, err
	}
	if len(g.texts) != len(matrix.names) {
		return nil, matrix.in.adviseWidth(usage.Messagef("%s has %s, but the matrix from %s is %d × %d",
			in.label, grid.Count(len(g.texts), "label"), matrix.in.label, matrix.rows, len(matrix.names)).
			Advise("give one for each column (%s), or leave some out with %v", grid.List(matrix.names), IgnoreOption))
	}
	g.in = in
	return g, nil
}

func (l *loader) textGrouping(in *input, matrix *frame) (*grouping, error) {
	if in.part != "" {
		return nil, fmt.Errorf("%s: a text file of groups is read whole; leave out :%s", in.label, in.part)
	}
	rows, err := allRows(in)
	if err != nil {
		return nil, err
	}
	var list listing
	if header := slices.IndexFunc(rows, isGroupHeader); header >= 0 {
		list, err = l.readListing(in, rows[header].Line)
	} else if labels, ok := listLabels(in, rows, len(matrix.names), false); ok {
		if rows[0].Cells[0] == "0" && len(labels.texts) < len(rows) && slices.Contains(labels.texts, "0") && !labels.areEven() {
			return nil, fmt.Errorf("%s has one label too many for %s; if the first 0 is pandas' header, remove it", in.label, grid.Count(len(matrix.names), "column"))
		}
		return &grouping{labels: labels}, nil
	} else {
		list, err = pairListing(in, rows, matrix)
	}
	if err != nil {
		return nil, in.wrap(err)
	}
	g, err := list.arrange(matrix)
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
	case f.values == nil:
		return &grouping{labels: f.words[0]}, nil
	case f.values.Cols > 1 || f.values.Complex:
		return nil, fmt.Errorf("%s is %d × %d, where one row or one column of real labels is needed", in.label, f.rows, f.values.Cols)
	}
	numbers := f.values.Values
	if i := slices.IndexFunc(numbers, func(x float64) bool { return math.Abs(x) >= maxExact }); i >= 0 {
		return nil, fmt.Errorf("%s: %s: %g is too large to serve as a label; save the labels as text", in.label, entryPlace(i), numbers[i])
	}
	return &grouping{labels: numberLabels(numbers, entryPlace)}, nil
}

// assignGroups gives a group to each column of the matrix, whose factors are not yet coded.
func (l *loader) assignGroups(d *Dataset, p *parts, size int) (err error) {
	g, names := p.grouping, p.matrix.names
	if g == nil {
		if size == 0 {
			l.note("each column or factor is a group of its own; %v N or %v FILE joins them", GroupSizeOption, GroupsOption)
		}
		return d.groupInRuns(p.matrix, size)
	}
	if j := slices.Index(g.texts, ""); j >= 0 {
		return fmt.Errorf("%s: %s: the column %.40q has no group; give it one", g.in.label, g.place(j), names[j])
	}
	if d.Group, d.GroupLabels, err = g.number("group"); err != nil {
		return g.in.wrap(err)
	}
	if g.weights != nil {
		return g.in.wrap(d.weigh(g))
	}
	// Other programs take these labels to mean that a column has no group.
	for _, label := range d.GroupLabels {
		if label == "-1" || grid.IsMissing(label) {
			l.note("%s: %q is a group like any other; to leave its columns unpenalised, give %v a table of column,group,weight with the weight 0 for them",
				g.in.label, label, GroupsOption)
		}
	}
	return nil
}

// groupInRuns makes a group of each factor, and of each run of so many other columns. For a
// size of 0 each column is a group that bears its name.
func (d *Dataset) groupInRuns(f *frame, size int) error {
	if others := len(f.names) - len(f.words); size > 0 && others%size != 0 {
		names := pick(f.names, slices.DeleteFunc(linalg.Indices(len(f.names)), f.isWords))
		return f.in.adviseWidth(usage.Messagef("%v %d does not divide the %s of numbers in %s (%s)",
			GroupSizeOption, size, grid.Count(others, "column"), f.in.label, grid.List(names)).Advise("check them, or use %v FILE", GroupsOption))
	}
	if size == 0 && f.table == nil { // an array has no factors and no name twice, and may have millions
		d.Group, d.GroupLabels = linalg.Indices(len(f.names)), f.names
		return nil
	}
	taken := map[string]bool{}
	begin := func(label string) int {
		for taken[label] {
			label = fmt.Sprintf("%s (%d)", label, len(d.GroupLabels)+1)
		}
		taken[label], d.GroupLabels = true, append(d.GroupLabels, label)
		return len(d.GroupLabels) - 1
	}
	run, others := 0, 0
	for k, name := range f.names {
		if size == 0 || f.isWords(k) {
			d.Group = append(d.Group, begin(name))
			continue
		}
		if others%size == 0 {
			run = begin(strconv.Itoa(others/size + 1))
		}
		d.Group, others = append(d.Group, run), others+1
	}
	return nil
}

// weigh gives each group the weight that all of its columns must agree on.
func (d *Dataset) weigh(g *grouping) error {
	d.Weights = make([]float64, len(d.GroupLabels))
	first := map[int]int{}
	for j, weight := range g.weights {
		other, seen := first[d.Group[j]]
		switch {
		case weight < 0:
			return fmt.Errorf("%s: the weight %g is negative; give 0 or more", g.place(j), weight)
		case !seen:
			first[d.Group[j]], d.Weights[d.Group[j]] = j, weight
		case weight != g.weights[other]:
			return fmt.Errorf("the group %.40q has the weight %g on %s and %g on %s; give it one weight",
				g.texts[j], g.weights[other], g.place(other), weight, g.place(j))
		}
	}
	return nil
}
