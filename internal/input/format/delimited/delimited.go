// Package delimited reads text whose cells are separated by commas, semicolons, tabs,
// bars or runs of spaces, with the quoting of RFC 4180. It is more forgiving than
// encoding/csv: lines may end in CR alone, and spaces may stand around a quoted cell.
package delimited

import (
	"cmp"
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

// Delimiter separates cells.
type Delimiter string

const (
	// Space stands for any run of spaces and tabs.
	Space Delimiter = " "
	// none makes each line one cell.
	none Delimiter = "\n"
)

// ParseDelimiter reads a delimiter as the user names it.
func ParseDelimiter(name string) (Delimiter, error) {
	named := map[string]Delimiter{"comma": ",", "semicolon": ";", "tab": "\t", `\t`: "\t", "space": Space}
	if named[name] == "" && (utf8.RuneCountInString(name) != 1 || strings.ContainsAny(name, "\"\r\n")) {
		return "", errors.New("use comma, semicolon, tab, space or one character")
	}
	return cmp.Or(named[name], Delimiter(name)), nil
}

// Options override what would otherwise be detected. Each may be left zero.
type Options struct {
	Delimiter Delimiter
	Decimal   grid.Decimal
	Encoding  encoding.Encoding
}

// Open detects the delimiter of a text, and returns its rows. Reading them may add a note on the code page.
func Open(text *io.SectionReader, options Options) (*grid.Source, error) {
	fromStart := func() *textenc.Scanner {
		return textenc.NewScanner(io.NewSectionReader(text, 0, text.Size()), options.Encoding)
	}
	if options.Delimiter == "" {
		lines, err := sampleLines(fromStart())
		if err != nil {
			return nil, err
		}
		options.Delimiter = detect(lines, options.Decimal)
	}
	source := &grid.Source{Delimiter: string(options.Delimiter)}
	source.Rows = func(yield func(grid.Row, error) bool) { readRows(source, fromStart(), yield) }
	return source, nil
}

func readRows(source *grid.Source, lines *textenc.Scanner, yield func(grid.Row, error) bool) {
	s := splitter{delimiter: Delimiter(source.Delimiter), nextLine: func() (string, bool) {
		ok := lines.Scan()
		return lines.Line, ok
	}}
	for lines.Scan() {
		number := lines.Number
		if _, hint := excelHint(lines.Line); hint && number == 1 {
			continue
		}
		cells, err := s.split(lines.Line)
		if err != nil {
			yield(grid.Row{}, fmt.Errorf("line %d: %w", number, err))
			return
		}
		if lines.FirstNonUTF8 > 0 && source.Notes == nil {
			note := usage.Messagef("line %d is not UTF-8 and was read as windows-1252", lines.FirstNonUTF8)
			source.Notes = []usage.Message{note.Advise("if names look wrong, pass %v", EncodingOption)}
		}
		if row := (grid.Row{Line: number, Cells: cells, Quoted: s.quoted}); row.Width() > 0 && !yield(row, nil) {
			return
		}
	}
	if lines.Err != nil {
		yield(grid.Row{}, lines.Err)
	}
}

// excelHint reads a first line such as sep=; which tells Excel the delimiter.
func excelHint(line string) (Delimiter, bool) {
	name, ok := strings.CutPrefix(strings.Trim(line, `"`), "sep=")
	if !ok {
		return "", false
	}
	delimiter, err := ParseDelimiter(name)
	return delimiter, err == nil
}
