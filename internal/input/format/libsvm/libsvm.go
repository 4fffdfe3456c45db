// Package libsvm reads the sparse text of LIBSVM and SVMlight: on each line a label, and
// then INDEX:VALUE for each entry of the row that is not zero.
package libsvm

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/linalg"
)

// firstEntry matches a label, or several with commas between, and an entry or the number of a query.
var firstEntry = regexp.MustCompile(`^\s*[-+.\d][-+.,\deE]*\s+(qid:\d+|\d+:[-+.\d]+([eE][-+]?\d+)?)(\s|$)`)

// Is reports whether the first line of a text that has more than a label looks like a LIBSVM row.
func Is(r io.Reader) bool {
	const enough = 1 << 16
	for lines := textenc.NewScanner(io.LimitReader(r, enough), nil); lines.Scan(); {
		if line := content(lines); len(strings.Fields(line)) > 1 {
			return firstEntry.MatchString(line)
		} else if _, err := strconv.ParseFloat(line, 64); line != "" && err != nil {
			break
		}
	}
	return false
}

func content(lines *textenc.Scanner) string {
	line, _, _ := strings.Cut(string(lines.Bytes()), "#")
	return strings.TrimSpace(line)
}

// File is the contents of a file.
type File struct {
	Matrix  *linalg.Columns // column j has the index j, so column 0 is empty unless HasZero
	HasZero bool            // LIBSVM counts from 1, and scikit-learn from 0
	Labels  []float64
	Lines   []int // each row's line in the file
}

// Read reads a file.
func Read(r io.Reader) (*File, error) {
	entries, err := array.NewSparseBuilder(array.MaxSide, array.MaxSide, 0, false)
	if err != nil {
		return nil, err
	}
	p, lines := parser{entries: entries}, textenc.NewScanner(r, nil)
	for lines.Scan() {
		if line := content(lines); line != "" {
			if err := p.readRow(strings.Fields(line)); err != nil {
				return nil, fmt.Errorf("line %d: %w", lines.Number(), err)
			}
			p.Lines = append(p.Lines, lines.Number())
		}
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	entries.Rows, entries.Cols = len(p.Lines), p.maxIndex+1
	p.Matrix = entries.Matrix()
	return new(p.File), nil
}

type parser struct {
	File
	entries  *array.SparseBuilder
	maxIndex int
}

func (p *parser) readRow(fields []string) error {
	row := len(p.Labels)
	if row == array.MaxSide {
		return fmt.Errorf("it is past the limit of %d million rows", array.MaxSide/1_000_000)
	}
	label, err := strconv.ParseFloat(fields[0], 64)
	if err != nil {
		return fmt.Errorf("the label %.40q is not one number", fields[0])
	}
	p.Labels = append(p.Labels, label)
	previous := -1
	for _, field := range fields[1:] {
		if strings.HasPrefix(field, "qid:") {
			continue
		}
		index, value, _ := strings.Cut(field, ":")
		j, indexErr := strconv.Atoi(index)
		x, valueErr := strconv.ParseFloat(value, 64)
		switch {
		case errors.Join(indexErr, valueErr) != nil || j < 0:
			return fmt.Errorf("%.40q is not INDEX:VALUE, as in 3:0.5", field)
		case j >= array.MaxSide:
			return fmt.Errorf("the index %d is past the limit of %d million columns", j, array.MaxSide/1_000_000)
		case j <= previous:
			return fmt.Errorf("the index %d follows %d; list each once, in rising order", j, previous)
		}
		previous, p.maxIndex, p.HasZero = j, max(p.maxIndex, j), p.HasZero || j == 0
		if err := p.entries.Add(float64(row), float64(j), complex(x, 0)); err != nil {
			return err
		}
	}
	return nil
}
