// Package mtx reads Matrix Market files: coordinate or array; real, complex, integer or
// pattern; general, symmetric, skew-symmetric or Hermitian.
package mtx

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/textenc"
	"grouprecover/internal/linalg"
)

const banner = "%%matrixmarket"

// Is reports whether a text starts with the Matrix Market banner.
func Is(r io.Reader) bool {
	const enough = 1024
	_, ok := (&parser{lines: textenc.NewScanner(io.LimitReader(r, enough), nil)}).banner()
	return ok
}

// Read reads a file of size bytes. Coordinates give a sparse matrix, and repeated ones are
// summed, as SciPy does.
func Read(r io.Reader, size int64) (array.Data, error) {
	p := &parser{lines: textenc.NewScanner(r, nil)}
	err := p.read(size)
	switch {
	case p.lines.Err != nil:
		return array.Data{}, p.lines.Err
	case err != nil:
		return array.Data{}, fmt.Errorf("line %d: %w", max(p.lines.Number, 1), err)
	case p.coordinate:
		return p.sparse.Matrix()
	}
	return array.Data{Matrix: p.dense}, nil
}

type parser struct {
	lines         *textenc.Scanner
	coordinate    bool
	pattern       bool
	complex       bool
	hermitian     bool    // the transposed entry is also conjugated
	symmetrySign  float64 // A[j, i] = symmetrySign·A[i, j], or 0 for a general matrix
	rows, cols    int
	entries       int
	dense         *linalg.Columns
	sparse        *array.SparseBuilder
	seenTriangles [2]bool // an entry was seen below, and above, the diagonal
}

func (p *parser) read(size int64) error {
	if err := p.readBanner(); err != nil {
		return err
	}
	if err := p.allocate(size); err != nil {
		return err
	}
	i, j := p.firstRow(0), 0 // the next entry in array form, which is column-major
	for done := range p.entries {
		var err error
		switch fields := p.nextFields(); {
		case fields == nil:
			err = fmt.Errorf("the file ends after %d of its %d entries; copy or save it again", done, p.entries)
		case p.coordinate:
			err = p.readEntry(fields)
		default:
			err = p.readValue(i, j, fields)
			i++
			if i == p.rows {
				i, j = p.firstRow(j+1), j+1
			}
		}
		if err != nil {
			return err
		}
	}
	if p.nextFields() != nil {
		return fmt.Errorf("there are more than the %d entries that the header claims", p.entries)
	}
	return nil
}

// banner returns the words of the first line, in lower case.
func (p *parser) banner() ([]string, bool) {
	for p.lines.Scan() {
		if words := strings.Fields(strings.ToLower(p.lines.Line)); len(words) > 0 {
			return words[1:], words[0] == banner || words[0] == banner[1:] // printf halves the %%
		}
	}
	return nil, false
}

func (p *parser) readBanner() error {
	words, ok := p.banner()
	if !ok || len(words) < 4 || words[0] != "matrix" {
		return errors.New("expected a banner such as %%MatrixMarket matrix coordinate real general")
	}
	for k, known := range [][]string{
		{"coordinate", "array"},
		{"real", "double", "complex", "integer", "unsigned-integer", "pattern"},
		{"general", "symmetric", "skew-symmetric", "hermitian"},
	} {
		if !slices.Contains(known, words[k+1]) {
			return fmt.Errorf("%.30q in the banner is none of %s", words[k+1], strings.Join(known, ", "))
		}
	}
	p.coordinate, p.pattern = words[1] == "coordinate", words[2] == "pattern"
	p.complex, p.hermitian = words[2] == "complex", words[3] == "hermitian"
	p.symmetrySign = map[string]float64{"symmetric": 1, "hermitian": 1, "skew-symmetric": -1}[words[3]]
	if p.pattern && !p.coordinate {
		return errors.New("a pattern must be in coordinate form")
	}
	return nil
}

// allocate reads the line of sizes, and makes the matrix if a file of size bytes can hold it.
func (p *parser) allocate(size int64) (err error) {
	counts, expected := []*int{&p.rows, &p.cols}, errors.New("expected the numbers of rows and columns")
	if p.coordinate {
		counts, expected = append(counts, &p.entries), errors.New("expected the numbers of rows, columns and entries")
	}
	fields := p.nextFields()
	if len(fields) != len(counts) {
		return expected
	}
	for k, field := range fields {
		n, err := strconv.Atoi(field)
		if err != nil || n < 0 {
			return expected
		}
		*counts[k] = n
	}
	if err := array.CheckSparse(p.rows, p.cols, p.entries); err != nil {
		return err
	}
	switch {
	case p.symmetrySign != 0 && p.rows != p.cols:
		return fmt.Errorf("a %d × %d matrix cannot be symmetric", p.rows, p.cols)
	case p.coordinate:
	case p.symmetrySign == 0:
		p.entries = p.rows * p.cols
	default:
		p.entries = p.rows * (p.rows + int(p.symmetrySign)) / 2
	}
	switch {
	case int64(p.entries) > size/2: // an entry takes a digit and a line end at least
		err = fmt.Errorf("the header claims %d entries, more than a file of %d bytes can hold", p.entries, size)
	case p.coordinate:
		p.sparse = array.NewSparseBuilder(p.rows, p.cols, p.entries, p.complex)
	default:
		p.dense, err = array.New(p.rows, p.cols, p.complex)
	}
	return err
}

// nextFields returns the fields of the next line that is neither blank nor a comment, or nil.
func (p *parser) nextFields() []string {
	for p.lines.Scan() {
		if fields := strings.Fields(p.lines.Line); len(fields) > 0 && fields[0][0] != '%' {
			return fields
		}
	}
	return nil
}

// firstRow returns where column j of an array starts: symmetry stores the lower triangle.
func (p *parser) firstRow(j int) int {
	switch p.symmetrySign {
	case 1:
		return j
	case -1:
		return j + 1
	}
	return 0
}

func (p *parser) readEntry(fields []string) error {
	if len(fields) < 2 {
		return errors.New("expected a row and a column")
	}
	i, rowErr := strconv.Atoi(fields[0])
	j, colErr := strconv.Atoi(fields[1])
	if rowErr != nil || colErr != nil || i < 1 || i > p.rows || j < 1 || j > p.cols {
		return fmt.Errorf("row %.20s, column %.20s is not in a %d × %d matrix, counting from 1", fields[0], fields[1], p.rows, p.cols)
	}
	p.seenTriangles = [2]bool{p.seenTriangles[0] || i > j, p.seenTriangles[1] || i < j}
	if p.symmetrySign != 0 && p.seenTriangles[0] && p.seenTriangles[1] {
		// Mirroring a file that lists both triangles would double it.
		return errors.New("a symmetric matrix has entries on both sides of the diagonal; keep one side, or call it general")
	}
	if p.pattern && len(fields) == 2 {
		return p.readValue(i-1, j-1, []string{"1"})
	} else if p.pattern {
		return errors.New("an entry of a pattern has a value; call the matrix real")
	}
	return p.readValue(i-1, j-1, fields[2:])
}

var fortranExponent = strings.NewReplacer("D", "e", "d", "e")

func (p *parser) readValue(i, j int, fields []string) error {
	if p.complex && len(fields) != 2 {
		return fmt.Errorf("expected a real and an imaginary part, not %d values", len(fields))
	} else if !p.complex && len(fields) != 1 {
		return fmt.Errorf("expected one value, not %d", len(fields))
	}
	var parts [2]float64
	for k, field := range fields {
		var err error
		if parts[k], err = strconv.ParseFloat(fortranExponent.Replace(field), 64); err != nil {
			return fmt.Errorf("%.40q is not a number", field)
		}
	}
	x, transposed := complex(parts[0], parts[1]), complex(p.symmetrySign*parts[0], p.symmetrySign*parts[1])
	if p.hermitian {
		transposed = cmplx.Conj(transposed)
	}
	switch {
	case i == j && p.symmetrySign < 0 && x != 0:
		return errors.New("a skew-symmetric matrix has a value on its diagonal")
	case i == j || p.symmetrySign == 0:
		return p.set(i, j, x)
	}
	return cmp.Or(p.set(i, j, x), p.set(j, i, transposed))
}

func (p *parser) set(i, j int, x complex128) error {
	if p.coordinate {
		p.sparse.Add(float64(i), float64(j), x)
		return p.sparse.Err
	}
	_, column := p.dense.Entries(j)
	parts := p.dense.Parts()
	copy(column[i*parts:], []float64{real(x), imag(x)}[:parts])
	return nil
}
