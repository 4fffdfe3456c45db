package array

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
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
	Reader io.Reader
	Bytes  int64 // the most that Reader can supply
}

// chunkLength is the number of values read at a time: few enough to be checksummed and decoded in the cache.
const chunkLength = 1 << 14

// Matrix reads rows × cols entries, stored by row or by column. A complex entry is two numbers.
func (s Stream) Matrix(rows, cols int, byColumn, isComplex bool) (*linalg.Columns, error) {
	m, err := s.NewMatrix(rows, cols, Parts(isComplex), isComplex)
	switch {
	case err != nil:
		return nil, err
	case byColumn || rows == 1 || cols == 1:
		err = s.fill(m.Values)
	default:
		err = s.fillByRow(m)
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// NewMatrix returns a matrix of zeros, if the stream holds at least rows·cols·parts numbers.
func (s Stream) NewMatrix(rows, cols, parts int, isComplex bool) (*linalg.Columns, error) {
	if err := cmp.Or(CheckDense(rows, cols, isComplex), s.checkHolds(rows*cols*parts)); err != nil {
		return nil, err
	}
	return linalg.NewColumns(rows, cols, isComplex), nil
}

// fillByRow transposes a band of rows at a time, so that it writes long runs of each column.
func (s Stream) fillByRow(m *linalg.Columns) error {
	const bands, maxHeight = 16, 128 // a band adds at most a sixteenth to the memory
	parts := m.Parts()
	width, height := m.Cols*parts, min(maxHeight, max(1, m.Rows/bands))
	band := make([]float64, height*width)
	for top := 0; top < m.Rows; top += height {
		height = min(height, m.Rows-top)
		if err := s.fill(band[:height*width]); err != nil {
			return err
		}
		for k := range width {
			column := m.Values[k/parts*m.Height()+top*parts+k%parts:]
			for from, to := k, 0; from < height*width; from, to = from+width, to+parts {
				column[to] = band[from]
			}
		}
	}
	return nil
}

// ReadPart reads one part of every entry of m, by column: 0 is the real part, and 1 the imaginary.
func (s Stream) ReadPart(m *linalg.Columns, part int) error {
	if err := s.checkHolds(m.Rows * m.Cols); err != nil {
		return err
	}
	if !m.Complex {
		return s.fill(m.Values)
	}
	buffer := make([]float64, min(chunkLength, m.Rows*m.Cols))
	for pairs := range slices.Chunk(m.Values, 2*chunkLength) {
		values := buffer[:len(pairs)/2]
		if err := s.fill(values); err != nil {
			return err
		}
		for k, x := range values {
			pairs[2*k+part] = x
		}
	}
	return nil
}

// Vector reads n numbers.
func (s Stream) Vector(n int) ([]float64, error) {
	if err := cmp.Or(s.checkHolds(n), checkMemory(fmt.Sprintf("%d values", n), 2*8*float64(n))); err != nil {
		return nil, err
	}
	values := make([]float64, n)
	return values, s.fill(values)
}

func (s Stream) checkHolds(n int) error {
	if n < 0 || n > MaxValues {
		return fmt.Errorf("an array of %d values is past the limit of %d million", n, MaxValues/1_000_000)
	}
	if int64(n)*int64(s.Size) > s.Bytes {
		return fmt.Errorf("the header claims %d values but the file holds at most %d; it is damaged, so copy or save it again",
			n, max(s.Bytes, 0)/int64(s.Size))
	}
	return nil
}

// buffers are reused, since fillByRow calls fill once for each band.
var buffers = sync.Pool{New: func() any { return new([8 * chunkLength]byte) }}

func (s Stream) fill(dst []float64) error {
	buffer := buffers.Get().(*[8 * chunkLength]byte)
	defer buffers.Put(buffer)
	decode := s.decoder()
	for values := range slices.Chunk(dst, chunkLength) {
		data := buffer[:len(values)*s.Size]
		if err := ReadFull(s.Reader, data); err != nil {
			return err
		}
		if s.NumberType == (NumberType{Float, 8, binary.LittleEndian}) { // nearly every large file
			for k := range values {
				values[k] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*k:]))
			}
			continue
		}
		for k := range values {
			values[k] = decode(data[k*s.Size:])
		}
	}
	return nil
}

// ReadFull is io.ReadFull with errors worded for the user.
func ReadFull(r io.Reader, data []byte) error {
	_, err := io.ReadFull(r, data)
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return ErrTruncated
	}
	return Damaged("%w", err)
}

// VerifyChecksum reads a decompressor to its end, which is where it tests its checksum.
func VerifyChecksum(r io.Reader) error {
	const slack = 1 << 20 // far more than any padding
	if _, err := io.Copy(io.Discard, io.LimitReader(r, slack)); err != nil {
		return Damaged("%w", err)
	}
	return nil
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

// decodeFloat16 decodes IEEE 754 binary16: a sign, five bits of exponent and ten of fraction.
func decodeFloat16(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
