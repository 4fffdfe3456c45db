package dataset

import (
	"fmt"
	"slices"

	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// input is an open file, which has either rows of cells or arrays.
type input struct {
	label string // what messages call it
	path  string
	part  string // the NAME of FILE:NAME, unless it chose a sheet
	notes []usage.Message

	rows   *grid.Source
	text   *delimited.File // where the rows come from text
	table  *grid.Table     // once it has been found in the rows
	libsvm *indexed        // where the arrays come from that format
	arrays []entry         // one at least
}

// entry is an array in a file. It has no name where the format holds only one.
type entry struct {
	name    string
	numeric bool
	read    func() (values, error)
}

// values is a matrix or a list of strings.
type values struct {
	matrix  *linalg.Columns
	strings []string

	names []string              // of the columns, and
	place func(i, j int) string // where an entry is, if the format has its own way to tell
}

func (in *input) wrap(err error) error {
	if err == nil {
		return nil
	}
	return usage.Messagef("%s: %w", in.label, err)
}

func (in *input) note(format string, args ...any) {
	in.notes = append(in.notes, usage.Messagef(format, args...))
}

func (in *input) names() []string {
	names := make([]string, len(in.arrays))
	for i, e := range in.arrays {
		names[i] = e.name
	}
	return names
}

// readArray reads the array that was named, or else the only numeric one.
func (in *input) readArray() (values, error) {
	e, err := in.choose()
	if err != nil {
		return values{}, in.wrap(err)
	}
	v, err := e.read()
	return v, in.wrap(err)
}

func (in *input) choose() (entry, error) {
	names := in.names()
	if in.part != "" {
		switch found := grid.NewIndex(names).Matches(in.part); {
		case names[0] == "":
			return entry{}, fmt.Errorf("the file holds one array, which has no name; leave out :%s", in.part)
		case len(found) != 1:
			return entry{}, fmt.Errorf("there is no such array; the file holds %s", grid.List(names))
		default:
			return in.arrays[found[0]], nil
		}
	}
	numeric := slices.DeleteFunc(slices.Clone(in.arrays), func(e entry) bool { return !e.numeric })
	switch len(numeric) {
	case 0:
		return entry{}, fmt.Errorf("there is no numeric matrix in the file, which holds %s; save the numbers as a variable of their own", grid.List(names))
	case 1:
		return numeric[0], nil
	}
	return entry{}, fmt.Errorf("it holds several arrays (%s); name one, as in %s:%s", grid.List(names), in.path, numeric[0].name)
}
