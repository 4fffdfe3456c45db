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

	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/usage"
)

// maxPiped is the most bytes taken from standard input or a pipe, which are held in
// memory because a text is read twice.
const maxPiped = 1 << 30

// loader holds what the files of one call share.
type loader struct {
	Options
	stdinUsed bool
	files     []*os.File
	inputs    []*input
	notes     []string
}

// result is *Rows, or what embeds them.
type result interface{ rows() *Rows }

func (r *Rows) rows() *Rows { return r }

// run gives load a loader, and marks its error or adds its notes.
func run[R result](options Options, load func(*loader) (R, error)) (none R, err error) {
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

// findComplex looks for a complex number at the top of each table. It passes for a word, so it is
// the likely cause of an error that names another.
func (l *loader) findComplex() error {
	const rows, cells = 20, 10_000
	for _, in := range l.inputs {
		if in.rows == nil {
			continue
		}
		head, _ := in.rows.Head(rows, cells) // what cannot be read has its own error
		for _, row := range head {
			if j := slices.IndexFunc(row.Cells, grid.IsComplex); j >= 0 {
				return in.wrap(complexError(in.rows.Place(row.Line), row.Cells[j]))
			}
		}
	}
	return nil
}

func complexError(place, cell string) error {
	return fmt.Errorf("%s: %.60q is a complex number, and a text or a sheet can hold only real ones; save the array as .npy (numpy.save) or .mat", place, cell)
}

func (l *loader) note(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// allNotes returns the notes on each file, and then those on the whole.
func (l *loader) allNotes() []string {
	var notes []string
	for _, in := range l.inputs {
		own := in.notes
		if in.table != nil {
			own = slices.Concat(in.table.Notes, own)
		}
		if in.text != nil {
			own = append(in.text.Notes(), own...)
		}
		for _, note := range own {
			notes = append(notes, in.label+": "+note.ReplaceAdvice(l.advice).Error())
		}
	}
	return append(notes, l.notes...)
}

// openMatrix is open for the file that the options of reading are about.
func (l *loader) openMatrix(spec string) (*input, error) {
	in, err := l.open(spec, l.Delimiter)
	if err != nil || l.Columns == 0 {
		return in, err
	}
	return in, in.wrap(in.libsvm.widen(l.Columns))
}

// open finds the format of FILE[:NAME].
func (l *loader) open(spec string, delimiter delimited.Delimiter) (*input, error) {
	in := &input{label: spec}
	in.path, in.part = SplitName(spec)
	if in.path == "-" {
		in.label = "standard input" + strings.TrimPrefix(spec, "-")
	}
	data, err := l.contents(in.path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, fmt.Errorf("cannot read %s: %w", in.path, pathErr.Err)
	}
	if err == nil {
		err = in.detect(data, delimited.Options{Delimiter: delimiter, Decimal: l.Decimal, Encoding: l.Encoding})
	}
	if err != nil {
		return nil, in.wrap(err)
	}
	l.inputs = append(l.inputs, in)
	return in, nil
}

// SplitName cuts FILE[:NAME] in two. It takes the longest start of spec that is a file, so that a colon may also
// stand in a path, as in C:\data, or in a name.
func SplitName(spec string) (path, part string) {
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

// member returns the array of an archive with exactly this name, or nil.
func (in *input) member(name string) *input {
	if name == "" || !slices.Contains(in.names(), name) {
		return nil
	}
	return &input{label: strings.TrimSuffix(in.label, ":"+in.part) + ":" + name, path: in.path, part: name, arrays: in.arrays, libsvm: in.libsvm}
}
