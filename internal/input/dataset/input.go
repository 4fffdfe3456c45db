package dataset

import (
	"fmt"
	"slices"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/input/format/libsvm"
	"grouprecover/internal/usage"
)

// input is an open file. A text or a sheet has a rowSource, and any other format has arrays.
type input struct {
	displayName string // the file as messages name it
	path        string
	selector    string // the NAME of FILE:NAME, unless it chose a sheet
	notes       []usage.Message

	rowSource *grid.Source
	table     *grid.Table    // set by openTable
	libsvm    *libsvm.File   // nil for another format
	arrays    []array.Stored // at least one, unless rowSource is set
}

// wrap puts the file's name before an error. It returns nil for nil.
func (in *input) wrap(err error) error {
	if err == nil {
		return nil
	}
	return usage.Messagef("%s: %w", in.displayName, err)
}

func (in *input) note(format string, args ...any) {
	in.notes = append(in.notes, usage.Messagef(format, args...))
}

func (in *input) arrayNames() []string {
	names := make([]string, len(in.arrays))
	for i, e := range in.arrays {
		names[i] = e.Name
	}
	return names
}

// readArray reads the array that was named, or else the only numeric one.
func (in *input) readArray() (none array.Data, err error) {
	names := in.arrayNames()
	if in.selector != "" {
		switch found := grid.NewIndex(names).Matches(in.selector); {
		case names[0] == "":
			return none, fmt.Errorf("the file holds one array, which has no name; leave out :%s", in.selector)
		case len(found) != 1:
			return none, fmt.Errorf("there is no such array; the file holds %s", grid.List(names))
		default:
			return in.arrays[found[0]].Read()
		}
	}
	numeric := slices.DeleteFunc(slices.Clone(in.arrays), func(e array.Stored) bool { return !e.Numeric })
	switch len(numeric) {
	case 0:
		return none, fmt.Errorf("there is no numeric matrix in the file, which holds %s; save the numbers as a variable of their own", grid.List(names))
	case 1:
		return numeric[0].Read()
	}
	return none, fmt.Errorf("it holds several arrays (%s); name one, as in %s:%s", grid.List(names), in.path, numeric[0].Name)
}
