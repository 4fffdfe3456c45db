package array

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"grouprecover/internal/linalg"
)

func TestElements(t *testing.T) {
	for _, c := range []struct {
		kind      Kind
		bigEndian string
		want      float64
	}{
		{Signed, "\xfe", -2}, {Signed, "\xff\xfe", -2}, {Signed, "\xff\xff\xff\xfe", -2}, {Signed, "\x80\x00\x00\x00\x00\x00\x00\x00", -0x1p63},
		{Unsigned, "\xfe", 254}, {Unsigned, "\xff\xfe", 65534}, {Unsigned, "\x80\x00\x00\x00", 0x1p31}, {Unsigned, "\x80\x00\x00\x00\x00\x00\x00\x00", 0x1p63},
		{Float, "\xc1\x00", -2.5}, {Float, "\x00\x01", 0x1p-24}, {Float, "\x7b\xff", 65504}, {Float, "\xfc\x00", math.Inf(-1)},
		{Float, "\x3f\xc0\x00\x00", 1.5}, {Float, "\x3f\xf8\x00\x00\x00\x00\x00\x00", 1.5},
	} {
		data := []byte(c.bigEndian)
		for _, order := range []binary.ByteOrder{binary.BigEndian, binary.LittleEndian} {
			if got := (NumberType{c.kind, len(data), order}).decoder()(data); got != c.want {
				t.Errorf("%c %x, %v: got %v, want %v", c.kind, data, order, got, c.want)
			}
			slices.Reverse(data)
		}
	}
}

func TestLimits(t *testing.T) {
	for _, dims := range [][]int{{0, 3}, {-1}, {MaxSide + 1}, {math.MaxInt, math.MaxInt}, {2, 2, 2}} {
		if _, _, err := MatrixSize(dims); err == nil {
			t.Errorf("%v was accepted", dims)
		}
	}
	for name, err := range map[string]error{
		"dense": CheckDense(20_000, 20_000, false), "complex": CheckDense(20_000, 10_000, true), "sparse": CheckSparse(1e6, 1e6, MaxEntries+1),
	} {
		if err == nil || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("%s: got %v", name, err)
		}
	}
	for _, byColumn := range []bool{false, true} {
		stream := Stream{NumberType{Float, 8, binary.LittleEndian}, new(Reader), 80} // it has no Source to touch
		if stream.Matrix(4000, 4000, byColumn, false) != nil || !strings.Contains(stream.Err.Error(), "at most 10") {
			t.Errorf("got %v", stream.Err)
		}
	}
}

func TestMatrixMustFitInMemory(t *testing.T) {
	defer func(actual func() float64) { memory = actual }(memory)
	memory = func() float64 { return 1e6 }
	if _, err := New(1000, 100, false); err == nil || !strings.Contains(err.Error(), "need 1.6 MB") {
		t.Errorf("got %v", err)
	}
}

func TestCompressedIndexMustBeInOrder(t *testing.T) {
	for _, starts := range [][]float64{{0, 1}, {1, 1, 2}, {0, 2, 1}, {0, 1, 3}, {0, 0.5, 2}, {0, math.NaN(), 2}} {
		var walk Failure
		if walk.WalkCompressed(starts, 2, 2, func(int, int) {}); walk.Err == nil {
			t.Errorf("%v was accepted", starts)
		}
	}
}

func TestSparseEntriesAreSortedAndSummed(t *testing.T) {
	s := NewSparseBuilder(3, 3, 0, false)
	for _, e := range [][3]float64{{2, 2, 1}, {1, 0, 5}, {0, 2, 3}, {2, 2, 1}, {1, 0, -5}, {2, 0, 4}, {1, 1, 0}} {
		s.Add(e[0], e[1], complex(e[2], 0))
	}
	want := &linalg.Columns{Rows: 3, Cols: 3, Starts: []int{0, 1, 1, 3}, Index: []int32{2, 0, 2}, Values: []float64{4, 3, 2}}
	if got, err := s.Matrix(); err != nil || !reflect.DeepEqual(got.Matrix, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestMatrixLargerThanItsBuffers(t *testing.T) {
	const rows, cols = 301, 500
	values := make([]float64, 2*rows*cols)
	for k := range values {
		values[k] = float64(k)
	}
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		t.Fatal(err)
	}
	open := func() Stream {
		return Stream{NumberType{Float, 8, binary.LittleEndian}, &Reader{Source: bytes.NewReader(data)}, int64(len(data))}
	}
	first, second := open(), open()
	byRow, byPart := first.Matrix(rows, cols, false, true), SplitMatrix(rows, cols, true, func() Stream { return second })
	if err := errors.Join(first.Err, second.Err); err != nil {
		t.Fatal(err)
	}
	for k := range rows * cols {
		if byRow.At(k/cols, k%cols) != Entry(values, k, true) || byPart.At(k%rows, k/rows) != complex(values[k], values[rows*cols+k]) {
			t.Fatalf("entry %d is out of place", k)
		}
	}
}
