package array

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"

	"grouprecover/internal/linalg"
)

// Kind is a family of binary numbers, by NumPy's letter for it.
type Kind byte

// The kinds. Integers have 1, 2, 4 or 8 bytes and floats 2, 4 or 8.
const (
	Float    Kind = 'f'
	Signed   Kind = 'i'
	Unsigned Kind = 'u'
)

// NumberType is the binary encoding of one number.
type NumberType struct {
	Kind  Kind
	Size  int
	Order binary.ByteOrder
}

// Stream is a sequence of binary numbers of one type.
type Stream struct {
	NumberType
	*Reader
	Bytes int64 // the most that Reader can supply
}

// chunkLength is the number of values read at a time: few enough to be checksummed and decoded in the cache.
const chunkLength = 1 << 14

// Matrix reads rows × cols entries, stored by row or by column. A complex entry is two numbers.
func (s Stream) Matrix(rows, cols int, byColumn, isComplex bool) *linalg.Columns {
	if s.Fail(CheckDense(rows, cols, isComplex)) || !s.holds(rows*cols*Parts(isComplex)) {
		return nil
	}
	m := linalg.NewColumns(rows, cols, isComplex)
	if byColumn || rows == 1 || cols == 1 {
		s.fill(m.Values, 1)
	} else {
		s.fillByRow(m)
	}
	return m
}

// SplitMatrix reads the real parts of a matrix, by column, and then any imaginary parts. next opens each.
func SplitMatrix(rows, cols int, isComplex bool, next func() Stream) (m *linalg.Columns) {
	for part := range Parts(isComplex) {
		s := next()
		if s.Fail(CheckDense(rows, cols, isComplex)) || !s.holds(rows*cols) {
			return nil
		}
		if part == 0 {
			m = linalg.NewColumns(rows, cols, isComplex)
		}
		s.fill(m.Values[part:], m.Parts())
	}
	return m
}

// fillByRow transposes a band of rows at a time, so that it writes long runs of each column.
func (s Stream) fillByRow(m *linalg.Columns) {
	const bands, maxHeight = 16, 128 // a band adds at most a sixteenth to the memory
	parts := m.Parts()
	width, height := m.Cols*parts, min(maxHeight, max(1, m.Rows/bands))
	band := make([]float64, height*width)
	for top := 0; top < m.Rows && s.Err == nil; top += height {
		height = min(height, m.Rows-top)
		s.fill(band[:height*width], 1)
		for k := range width {
			column := m.Values[k/parts*m.Height()+top*parts+k%parts:]
			for from, to := k, 0; from < height*width; from, to = from+width, to+parts {
				column[to] = band[from]
			}
		}
	}
}

// Vector reads n numbers.
func (s Stream) Vector(n int) []float64 {
	if !s.holds(n) || s.Fail(checkMemory(fmt.Sprintf("%d values", n), 2*8*float64(n))) {
		return nil
	}
	values := make([]float64, n)
	s.fill(values, 1)
	return values
}

// holds reports whether n numbers can be read, and otherwise fails.
func (s Stream) holds(n int) bool {
	if n < 0 || n > MaxValues {
		s.Fail(fmt.Errorf("an array of %d values is past the limit of %d million", n, MaxValues/1_000_000))
	} else if s.Err == nil && int64(n)*int64(s.Size) > s.Bytes {
		s.Fail(fmt.Errorf("the header claims %d values but the file holds at most %d; it is damaged, so copy or save it again",
			n, max(s.Bytes, 0)/int64(s.Size)))
	}
	return s.Err == nil
}

// buffers are reused, since fillByRow calls fill once for each band.
var buffers = sync.Pool{New: func() any { return new([8 * chunkLength]byte) }}

// fill reads dst[0], dst[stride], and so on.
func (s Stream) fill(dst []float64, stride int) {
	buffer := buffers.Get().(*[8 * chunkLength]byte)
	defer buffers.Put(buffer)
	decode := s.decoder()
	for values := range slices.Chunk(dst, chunkLength*stride) {
		n := (len(values) + stride - 1) / stride
		switch data := s.readInto(buffer[:n*s.Size]); {
		case s.Err != nil:
			return
		case s.NumberType == NumberType{Float, 8, binary.LittleEndian}: // nearly every large file
			for k := range n {
				values[k*stride] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*k:]))
			}
		default:
			for k := range n {
				values[k*stride] = decode(data[k*s.Size:])
			}
		}
	}
}

func (e NumberType) decoder() func([]byte) float64 {
	switch {
	case e.Kind == Unsigned:
		return func(b []byte) float64 { return float64(e.bits(b)) }
	case e.Kind == Signed:
		unused := 64 - 8*e.Size
		return func(b []byte) float64 { return float64(int64(e.bits(b)<<unused) >> unused) }
	case e.Size == 2:
		return func(b []byte) float64 { return decodeFloat16(e.Order.Uint16(b)) }
	case e.Size == 4:
		return func(b []byte) float64 { return float64(math.Float32frombits(e.Order.Uint32(b))) }
	}
	return func(b []byte) float64 { return math.Float64frombits(e.Order.Uint64(b)) }
}

func (e NumberType) bits(b []byte) uint64 {
	switch e.Size {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(e.Order.Uint16(b))
	case 4:
		return uint64(e.Order.Uint32(b))
	}
	return e.Order.Uint64(b)
}

// decodeFloat16 decodes IEEE 754 binary16 by moving its fields into those of a float32.
func decodeFloat16(bits uint16) float64 {
	const exponent16, exponent32, rebias = 0x7c00, 0x7f800000, 0x1p112
	wide := uint32(bits&0x8000)<<16 | uint32(bits&0x7fff)<<13
	if bits&exponent16 == exponent16 { // an infinity or NaN
		wide |= exponent32
	}
	return float64(math.Float32frombits(wide)) * rebias
}
