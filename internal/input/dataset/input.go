package dataset

import (
	"fmt"
	"slices"

	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// input is an open file. A text or a sheet has a rowSource, and any other format has arrays.
type input struct {
	displayName string // the file as messages name it
	path        string
	selector    string // the NAME of FILE:NAME, unless it chose a sheet
	notes       []usage.Message

	rowSource *grid.Source
	text      *delimited.File // nil unless the file is delimited text
	table     *grid.Table     // set by openTable
	libsvm    *libsvmFile     // nil for another format
	arrays    []storedArray   // at least one, unless rowSource is set
}

// storedArray is an array in a file, not yet read. Its name is empty if the format holds only one.
type storedArray struct {
	name    string
	numeric bool // it can be the matrix when no NAME is given
	read    func() (arrayData, error)
}

// arrayData is a matrix or a list of strings.
type arrayData struct {
	matrix  *linalg.Columns
	strings []string

	names    []string              // optional: of the columns
	position func(i, j int) string // optional: where an entry is, for a message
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
		names[i] = e.name
	}
	return names
}

// readArray reads the array that was named, or else the only numeric one.
func (in *input) readArray() (arrayData, error) {
	e, err := in.chooseArray()
	if err != nil {
		return arrayData{}, in.wrap(err)
	}
	v, err := e.read()
	return v, in.wrap(err)
}

func (in *input) chooseArray() (storedArray, error) {
	names := in.arrayNames()
	if in.selector != "" {
		switch found := grid.NewIndex(names).Matches(in.selector); {
		case names[0] == "":
			return storedArray{}, fmt.Errorf("the file holds one array, which has no name; leave out :%s", in.selector)
		case len(found) != 1:
			return storedArray{}, fmt.Errorf("there is no such array; the file holds %s", grid.List(names))
		default:
			return in.arrays[found[0]], nil
		}
	}
	numeric := slices.DeleteFunc(slices.Clone(in.arrays), func(e storedArray) bool { return !e.numeric })
	switch len(numeric) {
	case 0:
		return storedArray{}, fmt.Errorf("there is no numeric matrix in the file, which holds %s; save the numbers as a variable of their own", grid.List(names))
	case 1:
		return numeric[0], nil
	}
	return storedArray{}, fmt.Errorf("it holds several arrays (%s); name one, as in %s:%s", grid.List(names), in.path, numeric[0].name)
}
