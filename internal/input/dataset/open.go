package dataset

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// maxPiped is the most bytes taken from standard input or a pipe, which are held in
// memory because a text is read twice.
const maxPiped = 1 << 30

// loader holds the open files and the notes of one call to a Load function.
type loader struct {
	Options
	stdinUsed bool
	files     []*os.File
	inputs    []*input
	notes     []string
}

// result is *Rows or *Dataset.
type result interface{ rows() *Rows }

func (r *Rows) rows() *Rows { return r }

// withLoader calls load, closes the files, and returns the result with its notes, or a usage error.
func withLoader[R result](options Options, load func(*loader) (R, error)) (none R, err error) {
	l := &loader{Options: options}
	defer func() {
		for _, file := range l.files {
			_ = file.Close() // it was only read
		}
	}()
	r, err := load(l)
	if err != nil {
		return none, usage.Wrap(usage.Messagef("%w", cmp.Or(l.findComplex(), err)).ReplaceAdvice(l.advice))
	}
	r.rows().Notes = l.allNotes()
	return r, nil
}

// findComplex returns an error if a table has a complex number near its top. Such a cell is parsed as
// text, so it is the likely cause of any other error.
func (l *loader) findComplex() error {
	const rows, cells = 20, 10_000
	for _, in := range l.inputs {
		if in.rowSource == nil {
			continue
		}
		head, _ := in.rowSource.Head(0, rows, cells) // what cannot be read has its own error
		for _, row := range head {
			if j := slices.IndexFunc(row.Cells, grid.IsComplex); j >= 0 {
				return in.wrap(complexError(in.rowSource.Position(row.Line), row.Cells[j]))
			}
		}
	}
	return nil
}

func complexError(position, cell string) error {
	return fmt.Errorf("%s: %.60q is a complex number, and a text or a sheet can hold only real ones; save the array as .npy (numpy.save) or .mat", position, cell)
}

func (l *loader) note(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// allNotes returns the notes on each file, and then those on the problem.
func (l *loader) allNotes() []string {
	var notes []string
	for _, in := range l.inputs {
		fileNotes := in.notes
		if in.table != nil {
			fileNotes = slices.Concat(in.table.Notes, fileNotes)
		}
		if in.rowSource != nil {
			fileNotes = slices.Concat(in.rowSource.Notes, fileNotes)
		}
		for _, note := range fileNotes {
			notes = append(notes, in.displayName+": "+note.ReplaceAdvice(l.advice).Error())
		}
	}
	return append(notes, l.notes...)
}

// openMatrix opens the matrix's file, the only one to which Delimiter and Columns apply.
func (l *loader) openMatrix(spec string) (*input, error) {
	in, err := l.open(spec, l.Delimiter)
	if err != nil || l.Columns == 0 {
		return in, err
	}
	switch x := in.libsvm; { // the empty columns at its end do not show
	case x == nil:
		err = fmt.Errorf("%v gives the width of a LIBSVM file, and this is none; leave it out", ColumnsOption)
	case l.Columns < x.Cols || l.Columns > array.MaxSide:
		err = fmt.Errorf("%v is %d, and the indices run from %d to %d; give %d to %d", ColumnsOption, l.Columns, x.FirstIndex, x.FirstIndex+x.Cols-1, x.Cols, array.MaxSide)
	default:
		x.Cols = l.Columns
	}
	return in, in.wrap(err)
}

// open opens FILE[:NAME] and detects its format.
func (l *loader) open(spec string, delimiter delimited.Delimiter) (*input, error) {
	in := &input{displayName: spec}
	in.path, in.selector = SplitName(spec)
	if in.path == "-" {
		in.displayName = "standard input" + strings.TrimPrefix(spec, "-")
	}
	data, err := l.contents(in.path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", in.path, pathErr.Err)
	}
	if err == nil {
		err = in.detectFormat(data, delimited.Options{Delimiter: delimiter, Decimal: l.Decimal, Encoding: l.Encoding})
	}
	if err != nil {
		return nil, in.wrap(err)
	}
	l.inputs = append(l.inputs, in)
	return in, nil
}

// SplitName splits FILE[:NAME]. The path is the longest prefix that names a file, so either half may hold
// a colon, as C:\data does.
func SplitName(spec string) (path, selector string) {
	for end := len(spec); end > 0; end = strings.LastIndexByte(spec[:end], ':') {
		if info, err := os.Stat(spec[:end]); spec[:end] == "-" || err == nil && !info.IsDir() {
			return spec[:end], strings.TrimPrefix(spec[end:], ":")
		}
	}
	return spec, ""
}

func (l *loader) contents(path string) (*io.SectionReader, error) {
	if path == "-" {
		if l.stdinUsed || l.Stdin == nil {
			return nil, errors.New("only one file can be read from it")
		}
		l.stdinUsed = true
		return readPiped(l.Stdin)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	l.files = append(l.files, file)
	switch info, err := file.Stat(); {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder; name a file in it")
	case info.Mode().IsRegular():
		return io.NewSectionReader(file, 0, info.Size()), nil
	}
	return readPiped(file)
}

func readPiped(r io.Reader) (*io.SectionReader, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxPiped+1))
	if len(data) > maxPiped {
		return nil, errors.New("it is past the limit of 1 GiB for a pipe; save it as a file")
	}
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), err
}

// arrayNamed returns the array of an archive that has exactly this name, as an input of its own, or nil.
func (in *input) arrayNamed(name string) *input {
	if name == "" || !slices.Contains(in.arrayNames(), name) {
		return nil
	}
	return &input{displayName: strings.TrimSuffix(in.displayName, ":"+in.selector) + ":" + name, path: in.path, selector: name, arrays: in.arrays, libsvm: in.libsvm}
}
