// Package delimited reads text whose cells are separated by commas, semicolons, tabs,
// bars or runs of spaces, with the quoting of RFC 4180. It is more forgiving than
// encoding/csv: lines may end in CR alone, and spaces may stand around a quoted cell.
package delimited

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"

	"grouprecover/internal/input/format/grid"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/usage"
)

// EncodingOption names a code page.
const EncodingOption usage.Option = "encoding"

// Delimiter separates cells. *Delimiter is a pflag.Value.
type Delimiter string

const (
	// Space stands for any run of spaces and tabs.
	Space Delimiter = " "
	// none makes each line one cell.
	none Delimiter = "\n"
)

// String implements pflag.Value.
func (d *Delimiter) String() string { return string(*d) }

// Type implements pflag.Value.
func (*Delimiter) Type() string { return "CHAR" }

// Set implements pflag.Value.
func (d *Delimiter) Set(name string) error {
	named := map[string]Delimiter{"comma": ",", "semicolon": ";", "tab": "\t", `\t`: "\t", "space": Space}
	if delimiter, ok := named[name]; ok {
		*d = delimiter
		return nil
	}
	if utf8.RuneCountInString(name) != 1 || strings.ContainsAny(name, "\"\r\n") {
		return errors.New("use comma, semicolon, tab, space or one character")
	}
	*d = Delimiter(name)
	return nil
}

// Options override what would otherwise be detected. Each may be left zero.
type Options struct {
	Delimiter Delimiter
	Decimal   grid.Decimal
	Encoding  encoding.Encoding
}

// File is a text whose delimiter is known.
type File struct {
	text         *io.SectionReader
	encoding     encoding.Encoding
	delimiter    Delimiter
	firstNonUTF8 int // a line number, or 0
}

// Open detects the delimiter of a text.
func Open(text *io.SectionReader, options Options) (*File, error) {
	f := &File{text: text, encoding: options.Encoding, delimiter: options.Delimiter}
	if f.delimiter != "" {
		return f, nil
	}
	lines, err := sampleLines(f.scanner())
	if err != nil {
		return nil, err
	}
	f.delimiter = detect(lines, options.Decimal)
	return f, nil
}

// Source returns the rows.
func (f *File) Source() grid.Source { return grid.Source{Rows: f.rows, Semicolons: f.delimiter == ";"} }

// HasCommas reports whether the delimiter is a comma.
func (f *File) HasCommas() bool { return f.delimiter == "," }

// Notes reports a guess of the code page, once the rows have been read.
func (f *File) Notes() []usage.Message {
	if f.firstNonUTF8 == 0 {
		return nil
	}
	note := usage.Messagef("line %d is not UTF-8 and was read as windows-1252", f.firstNonUTF8)
	return []usage.Message{note.Advise("if names look wrong, pass %v", EncodingOption)}
}

func (f *File) scanner() *textenc.Scanner {
	return textenc.NewScanner(io.NewSectionReader(f.text, 0, f.text.Size()), f.encoding)
}

func (f *File) rows(yield func(grid.Row, error) bool) {
	lines := f.scanner()
	s := splitter{delimiter: f.delimiter, nextLine: func() (string, bool) {
		ok := lines.Scan()
		return string(lines.Bytes()), ok
	}}
	for line, ok := s.nextLine(); ok; line, ok = s.nextLine() {
		number := lines.Number()
		if _, hint := excelHint(line); hint && number == 1 {
			continue
		}
		cells, err := s.split(line)
		if err != nil {
			yield(grid.Row{}, fmt.Errorf("line %d: %w", number, err))
			return
		}
		if f.firstNonUTF8 == 0 {
			f.firstNonUTF8 = lines.FirstNonUTF8()
		}
		if row := (grid.Row{Line: number, Cells: cells, Quoted: s.quoted}); row.Width() > 0 && !yield(row, nil) {
			return
		}
	}
	if err := lines.Err(); err != nil {
		yield(grid.Row{}, err)
	}
}

// excelHint reads a first line such as sep=; which tells Excel the delimiter.
func excelHint(line string) (Delimiter, bool) {
	var delimiter Delimiter
	name, ok := strings.CutPrefix(strings.Trim(line, `"`), "sep=")
	ok = ok && delimiter.Set(name) == nil
	return delimiter, ok
}
