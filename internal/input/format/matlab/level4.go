package matlab

import (
	"cmp"
	"encoding/binary"
	"io"
	"math"
	"strings"

	"grouprecover/internal/input/format/array"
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

// level4Variable returns the variable at the start of rest, and its size in bytes.
func level4Variable(rest *io.SectionReader) (v array.Stored, size int64, err error) {
	r := &array.Reader{Source: rest}
	h, ok := parseLevel4(r.Next(level4HeaderSize))
	if !ok {
		return v, 0, cmp.Or(r.Err, array.Damaged("no matrix starts %d bytes before its end", rest.Size()))
	}
	name, start := strings.TrimRight(string(r.Next(int(h.nameLength))), "\x00"), level4HeaderSize+h.nameLength
	count, width := int64(h.rows)*int64(h.cols), int64(h.numberType.Size*array.Parts(h.complex))
	if count > (rest.Size()-start)/width {
		r.Fail(array.ErrTruncated)
	}
	v = array.Stored{Name: name, Numeric: true, Read: func() (array.Data, error) { return h.read(io.NewSectionReader(rest, start, count*width)) }}
	if h.form == level4Text {
		v = nonNumeric(name, "text")
	}
	return v, start + count*width, r.Err
}

func (h level4Matrix) read(r *io.SectionReader) (array.Data, error) {
	stream := array.Stream{NumberType: h.numberType, Reader: &array.Reader{Source: r}, Bytes: r.Size()}
	if h.form == level4Full {
		m := array.SplitMatrix(h.rows, h.cols, h.complex, func() array.Stream { return stream })
		return array.Data{Matrix: m}, stream.Err
	}
	// A row for each entry holds i, j, the value and perhaps an imaginary part. A last row holds the shape.
	entries := h.rows - 1
	if h.cols != 3 && h.cols != 4 || entries < 0 {
		return array.Data{}, array.Damaged("a sparse matrix has a table of %d × %d for its entries and shape", h.rows, h.cols)
	}
	stream.Fail(array.CheckSparse(1, 1, entries))
	table := stream.Vector(h.rows * h.cols)
	if stream.Err != nil {
		return array.Data{}, stream.Err
	}
	is, js, re, im := table, table[h.rows:], table[2*h.rows:], table[3*h.rows:]
	shape := stream.Dims([]float64{is[entries], js[entries]})
	if stream.Err != nil {
		return array.Data{}, stream.Err
	}
	sparse := array.NewSparseBuilder(shape[0], shape[1], entries, len(im) > 0)
	for k := range entries {
		sparse.Add(is[k]-1, js[k]-1, complexAt(re, im, k))
	}
	return sparse.Matrix()
}
