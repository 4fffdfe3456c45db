package matlab

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"io"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/input/format/array/arraytest"
	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/linalgtest"
)

// builder writes MAT-files as MathWorks' "MAT-File Format" lays them out.
type builder struct{ order binary.ByteOrder }

func (b builder) pack(values ...any) []byte {
	var data bytes.Buffer
	for _, value := range values {
		if err := binary.Write(&data, b.order, value); err != nil {
			panic(err)
		}
	}
	return data.Bytes()
}

func (b builder) element(kind uint32, value any) []byte {
	data := b.pack(value)
	if n := uint32(len(data)); 0 < n && n <= 4 {
		return b.pack(n<<16|kind, data, make([]byte, 4-n))
	}
	return b.pack(kind, uint32(len(data)), data, make([]byte, -len(data)&7))
}

func (b builder) matrix(flags uint32, rows, cols int32, parts ...[]byte) []byte {
	head := slices.Concat(b.element(6, []uint32{flags, 0}), b.element(5, []int32{rows, cols}), b.element(1, []byte("A")))
	return b.element(miMatrix, append(head, slices.Concat(parts...)...))
}

func (b builder) compressed(element []byte) []byte {
	var data bytes.Buffer
	z := zlib.NewWriter(&data)
	_, _ = z.Write(element) // a bytes.Buffer cannot fail
	_ = z.Close()
	return b.pack(uint32(miCompressed), uint32(data.Len()), data.Bytes())
}

func (b builder) level5(elements ...[]byte) []byte {
	return b.pack(bytes.Repeat([]byte(" "), versionAt), uint16(level5Version), uint16('M'<<8|'I'), slices.Concat(elements...))
}

func (b builder) level4(kind, rows, cols int32, values any) []byte {
	if b.order == binary.BigEndian {
		kind += 1000
	}
	return b.pack([]int32{kind, rows, cols, 0, 2}, []byte("A\x00"), values)
}

const classDouble = 6

// samples are files whose last variable is [1 0 1; 0 1 0].
func (b builder) samples() map[string][]byte {
	full := b.matrix(classDouble, 2, 3, b.element(9, []float64{1, 0, 0, 1, 1, 0}))
	rows, starts := b.element(5, []int32{0, 1, 0}), b.element(5, []int32{0, 1, 2, 3})
	return map[string][]byte{
		"v4":            b.level4(10, 2, 3, []float32{1, 0, 0, 1, 1, 0}),
		"v4 after text": append(b.level4(51, 1, 2, []byte("hi")), b.level4(30, 2, 3, []int16{1, 0, 0, 1, 1, 0})...),
		"v4 sparse":     b.level4(2, 4, 3, []float64{1, 2, 1, 2, 1, 2, 3, 3, 1, 1, 1, 0}),
		"v6":            b.level5(full),
		"v6 1 × 2 × 3": b.level5(b.element(miMatrix, slices.Concat(b.element(6, []uint32{classDouble, 0}), b.element(5, []int32{1, 2, 3}),
			b.element(1, []byte("A")), b.element(9, []float64{1, 0, 0, 1, 1, 0})))),
		"v6 narrowed":    b.level5(b.matrix(classDouble, 2, 3, b.element(2, []uint8{1, 0, 0, 1, 1, 0}))),
		"v7":             b.level5(b.compressed(b.matrix(4, 1, 2, b.element(4, []uint16{'h', 'i'}))), b.compressed(full)),
		"sparse":         b.level5(b.matrix(classSparse, 2, 3, rows, starts, b.element(9, []float64{1, 1, 1}))),
		"sparse logical": b.level5(b.matrix(classSparse|flagLogical, 2, 3, rows, starts, b.element(9, []uint8{1, 1, 1}))),
	}
}

func readLast(data []byte) (*linalg.Columns, error) {
	variables, err := Open(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil {
		return nil, err
	}
	last, err := variables[len(variables)-1].Read()
	return last.Matrix, err
}

func TestEveryFormInBothByteOrders(t *testing.T) {
	want := linalgtest.FromRows(2, 3, []float64{1, 0, 1, 0, 1, 0})
	for _, b := range []builder{{binary.LittleEndian}, {binary.BigEndian}} {
		for name, data := range b.samples() {
			if got, err := readLast(data); !Is(data) || err != nil || !arraytest.Equal(got, want) {
				t.Errorf("%s, %v: got %v, %v", name, b.order, got, err)
			}
			for n := range data {
				if _, err := readLast(data[:n]); err == nil {
					t.Errorf("%s, %v: accepted when cut to %d bytes", name, b.order, n)
				}
			}
		}
	}
}

func TestComplexForms(t *testing.T) {
	b := builder{binary.BigEndian}
	rows, starts := b.element(5, []int32{0, 1}), b.element(5, []int32{0, 1, 2})
	for name, data := range map[string][]byte{
		"v4":        b.pack([]int32{1000, 2, 2, 1, 2}, []byte("A\x00"), []float64{1, 0, 0, 0, 2, 0, 0, -3}),
		"v4 sparse": b.level4(2, 3, 4, []float64{1, 2, 2, 1, 2, 2, 1, 0, 0, 2, -3, 0}),
		"v6":        b.level5(b.matrix(classDouble|flagComplex, 2, 2, b.element(2, []uint8{1, 0, 0, 0}), b.element(9, []float64{2, 0, 0, -3}))),
		"sparse":    b.level5(b.matrix(classSparse|flagComplex, 2, 2, rows, starts, b.element(9, []float64{1, 0}), b.element(1, []int8{2, -3}))),
	} {
		got, err := readLast(data)
		if err != nil || !slices.Equal(arraytest.ByRow(got), []complex128{1 + 2i, 0, 0, -3i}) || got.Sparse() != strings.Contains(name, "sparse") {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	b := builder{binary.LittleEndian}
	one := b.element(9, 1.0)
	flipped := b.samples()["v7"]
	flipped[len(flipped)-1]++
	for want, data := range map[string][]byte{
		"checksum":          flipped,
		"holds at most 0":   b.level5(b.matrix(classDouble|flagComplex, 1, 1, one, b.element(9, []float64{}))),
		"a cell array":      b.level5(b.matrix(1, 1, 1)),
		"claims 16000000":   b.level5(b.compressed(b.matrix(classDouble, 4000, 4000, one))),
		"past the limit":    b.level5(b.matrix(classSparse, 1<<24, 1<<20)),
		"ends early":        b.level4(0, 1<<30, 1<<30, 1.0),
		"outside its 1 × 1": b.level5(b.matrix(classSparse, 1, 1, b.element(5, int32(1)), b.element(5, []int32{0, 1}), one)),
		"has 16 bytes":      b.level5(b.matrix(classDouble, 1, 1, b.element(9, []float64{1, 2}))),
	} {
		if _, err := readLast(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzOpen(f *testing.F) {
	for _, data := range (builder{binary.LittleEndian}).samples() {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if m, err := readLast(data); err == nil && (m == nil || !Is(data)) {
			t.Errorf("got %v from a file for which Is gives %v", m, Is(data))
		}
	})
}
