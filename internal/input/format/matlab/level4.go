package matlab

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
)

const level4HeaderSize = 20

// The forms of a level 4 matrix.
const (
	level4Full = iota
	level4Text
	level4Sparse
)

// level4Matrix is the header of a matrix: five 32-bit integers.
type level4Matrix struct {
	numberType array.NumberType
	form       uint32
	rows, cols int
	complex    bool
	nameLength int64
}

// parseLevel4 accepts a header whose fields are all in range, since level 4 has no magic number. The
// decimal digits of the first field are the byte order, a zero, the precision and the form.
func parseLevel4(head []byte) (level4Matrix, bool) {
	if len(head) < level4HeaderSize {
		return level4Matrix{}, false
	}
	precisions := []array.NumberType{
		{Kind: array.Float, Size: 8}, {Kind: array.Float, Size: 4}, {Kind: array.Signed, Size: 4},
		{Kind: array.Signed, Size: 2}, {Kind: array.Unsigned, Size: 2}, {Kind: array.Unsigned, Size: 1},
	}
	for machine, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		field := func(k int) uint32 { return order.Uint32(head[4*k:]) }
		digits := field(0) - 1000*uint32(machine)
		if digits/10 >= uint32(len(precisions)) || digits%10 > level4Sparse ||
			max(field(1), field(2)) > math.MaxInt32 || field(3) > 1 || field(4) == 0 || field(4) > maxName {
			continue
		}
		element := precisions[digits/10]
		element.Order = order
		return level4Matrix{element, digits % 10, int(field(1)), int(field(2)), field(3) == 1, int64(field(4))}, true
	}
	return level4Matrix{}, false
}

func listLevel4(file *io.SectionReader) ([]Variable, error) {
	var variables []Variable
	for at := int64(0); at < file.Size(); {
		r := io.NewSectionReader(file, at, file.Size()-at)
		head := make([]byte, level4HeaderSize)
		if err := array.ReadFull(r, head); err != nil {
			return nil, err
		}
		h, ok := parseLevel4(head)
		if !ok {
			return nil, array.Damaged("no matrix starts at byte %d", at)
		}
		name := make([]byte, h.nameLength)
		if err := array.ReadFull(r, name); err != nil {
			return nil, err
		}
		start, width := at+level4HeaderSize+h.nameLength, int64(h.numberType.Size)
		if h.complex {
			width *= 2
		}
		count := int64(h.rows) * int64(h.cols)
		if count > (file.Size()-start)/width {
			return nil, array.ErrTruncated
		}
		v := Variable{Name: strings.TrimRight(string(name), "\x00"), read: func() (*linalg.Columns, error) {
			return h.read(io.NewSectionReader(file, start, count*width))
		}}
		if h.form == level4Text {
			v.NonNumeric = "text"
		}
		variables = append(variables, v)
		if len(variables) > maxVariables {
			return nil, errTooMany
		}
		at = start + count*width
	}
	return variables, nil
}

func (h level4Matrix) read(r *io.SectionReader) (*linalg.Columns, error) {
	stream := array.Stream{NumberType: h.numberType, Reader: r, Bytes: r.Size()}
	if h.form == level4Full {
		return readDense(h.rows, h.cols, h.complex, func() (array.Stream, error) { return stream, nil })
	}
	// A row for each entry holds i, j, the value and perhaps an imaginary part. A last row holds the shape.
	if h.cols != 3 && h.cols != 4 {
		return nil, array.Damaged("a sparse matrix has %d columns of entries", h.cols)
	}
	if err := array.CheckSparse(1, 1, h.rows-1); err != nil {
		return nil, err
	}
	table, err := stream.Vector(h.rows * h.cols)
	if err != nil || h.rows == 0 {
		return nil, cmp.Or(err, array.Damaged("a sparse matrix has no shape"))
	}
	is, js, re, im := table, table[h.rows:], table[2*h.rows:], table[3*h.rows:]
	entries := h.rows - 1
	if !array.IsIndex(is[entries], math.MaxInt32) || !array.IsIndex(js[entries], math.MaxInt32) {
		return nil, array.Damaged("a sparse matrix has the shape %g × %g", is[entries], js[entries])
	}
	sparse, err := array.NewSparseBuilder(int(is[entries]), int(js[entries]), entries, len(im) > 0)
	for k := 0; k < entries && err == nil; k++ {
		err = sparse.Add(is[k]-1, js[k]-1, complexAt(re, im, k))
	}
	if err != nil {
		return nil, err
	}
	return sparse.Matrix(), nil
}
