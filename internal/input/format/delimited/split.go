package delimited

import (
	"errors"
	"fmt"
	"strings"

	"grouprecover/internal/input/format/array"
)

// maxQuoted bounds a quoted cell, so that a stray quote cannot swallow a large file.
const maxQuoted = 1 << 20

var errOpenQuote = errors.New(`a quote (") is never closed; close or remove it`)

// splitter cuts lines into cells.
type splitter struct {
	delimiter  Delimiter
	nextLine   func() (string, bool) // the next line, for a quoted cell that spans lines
	cells      []string
	quoted     []bool // for each cell: it was wholly in quotes
	strayQuote bool   // the line had a quote that neither opened nor closed a cell
}

// split returns the cells without surrounding spaces. The next call reuses the slice.
func (s *splitter) split(line string) ([]string, error) {
	// R's write.table escapes a quote as \", but in CSV a cell may end in a backslash. Only
	// one of the two readings leaves no stray quote.
	if strings.Contains(line, `\"`) {
		escaped := splitter{delimiter: s.delimiter, nextLine: func() (string, bool) { return "", false }}
		doubled := strings.ReplaceAll(line, `\"`, `""`)
		if _, err := escaped.splitCSV(doubled); err == nil && !escaped.strayQuote {
			line = doubled
		}
	}
	return s.splitCSV(line)
}

func (s *splitter) splitCSV(line string) ([]string, error) {
	s.cells, s.quoted = s.cells[:0], s.quoted[:0]
	hasQuote := strings.Contains(line, `"`)
	marker := ""
	if s.delimiter == Space {
		// A comment's # stays in the first cell.
		line = strings.TrimSpace(line)
		if strings.HasPrefix(line, "# ") {
			marker, line = "# ", line[2:]
		}
	}
	for more := true; more; {
		var quoted, cell string
		line = s.skipSpaces(line)
		opened := strings.HasPrefix(line, `"`)
		if opened {
			var err error
			if quoted, line, err = s.unquote(line[1:]); err != nil {
				return nil, err
			}
		}
		cell, line, more = s.cut(line)
		cell = strings.TrimSpace(cell)
		s.quoted = append(s.quoted, opened && cell == "")
		s.strayQuote = s.strayQuote || hasQuote && cell != "" && (opened || strings.Contains(cell, `"`))
		if cell == "" {
			cell = strings.TrimSpace(quoted)
		} else if quoted != "" {
			cell = `"` + quoted + `"` + cell // so that "1"2 is no number
		}
		s.cells = append(s.cells, cell)
		if len(s.cells) > array.MaxSide {
			return nil, fmt.Errorf("it has more than the limit of %d million cells", array.MaxSide/1_000_000)
		}
	}
	s.cells[0] = marker + s.cells[0]
	return s.cells, nil
}

func (s *splitter) skipSpaces(line string) string {
	for line != "" && (line[0] == ' ' || line[0] == '\t' && s.delimiter != "\t") {
		line = line[1:]
	}
	return line
}

func (s *splitter) cut(line string) (cell, rest string, more bool) {
	if s.delimiter != Space {
		return strings.Cut(line, string(s.delimiter))
	}
	for i := range len(line) {
		if line[i] == ' ' || line[i] == '\t' {
			rest = s.skipSpaces(line[i:])
			return line[:i], rest, rest != ""
		}
	}
	return line, "", false
}

// unquote reads up to the closing quote. Two quotes stand for one.
func (s *splitter) unquote(line string) (cell, rest string, err error) {
	var text strings.Builder
	for text.Len() < maxQuoted {
		before, after, closed := strings.Cut(line, `"`)
		text.WriteString(before)
		switch {
		case closed && !strings.HasPrefix(after, `"`):
			return text.String(), after, nil
		case closed:
			text.WriteByte('"')
			line = after[1:]
		default:
			var ok bool
			if line, ok = s.nextLine(); !ok {
				return "", "", errOpenQuote
			}
			text.WriteByte('\n')
		}
	}
	return "", "", errOpenQuote
}
