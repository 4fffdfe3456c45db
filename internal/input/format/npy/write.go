package npy

import (
	"archive/zip"
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

// Value is an array to write.
type Value struct {
	descr, shape string
	count        int
	bits         func(k int) uint64 // element k in C order
}

// Numbers is an array of float64, or complex128, of any shape. at gives value k in C order,
// where the last index runs fastest and an imaginary part follows its real part.
func Numbers(shape []int, isComplex bool, at func(k int) float64) Value {
	v := Value{descr: "<f8", count: 1, bits: func(k int) uint64 { return math.Float64bits(at(k)) }}
	if isComplex {
		v.descr, v.count = "<c16", 2
	}
	dims := make([]string, len(shape))
	for d, n := range shape {
		dims[d] = strconv.Itoa(n)
		v.count *= n
	}
	if len(dims) == 1 {
		dims[0] += ","
	}
	v.shape = "(" + strings.Join(dims, ", ") + ")"
	return v
}

// Ints is a one-dimensional array of int64.
func Ints(values []int) Value {
	return Value{"<i8", fmt.Sprintf("(%d,)", len(values)), len(values), func(k int) uint64 { return uint64(values[k]) }}
}

// Strings is a one-dimensional array of Unicode text, which NumPy loads without pickle.
func Strings(texts []string) Value {
	runes, words := make([][]rune, len(texts)), 1 // a word of eight bytes holds two characters
	for i, text := range texts {
		runes[i] = []rune(text)
		words = max(words, (len(runes[i])+1)/2)
	}
	return Value{fmt.Sprintf("<U%d", 2*words), fmt.Sprintf("(%d,)", len(texts)), len(texts) * words, func(k int) uint64 {
		var pair [2]rune
		text := runes[k/words]
		copy(pair[:], text[min(2*(k%words), len(text)):])
		return uint64(pair[0]) | uint64(pair[1])<<32
	}}
}

// Write writes a .npy file.
func Write(w io.Writer, v Value) error {
	const alignment = 64 // of the first value, as the format asks
	const prefix = len(Magic) + 4
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", v.descr, v.shape)
	header += strings.Repeat(" ", alignment-1-(prefix+len(header))%alignment) + "\n"

	out := bufio.NewWriter(w) // it keeps the first error for Flush
	_, _ = out.Write(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header))))
	_, _ = out.WriteString(header)
	var word [8]byte
	for k := range v.count {
		binary.LittleEndian.PutUint64(word[:], v.bits(k))
		_, _ = out.Write(word[:])
	}
	return out.Flush()
}

// Named is an array of an archive.
type Named struct {
	Name  string
	Value Value
}

// WriteArchive writes a .npz file, uncompressed as numpy.savez does. The same arrays
// always give the same bytes.
func WriteArchive(w io.Writer, arrays ...Named) error {
	zipEpoch := time.Date(1980, time.January, 1, 0, 0, 0, 0, time.UTC)
	z := zip.NewWriter(w)
	for _, a := range arrays {
		member, err := z.CreateHeader(&zip.FileHeader{Name: a.Name + ".npy", Modified: zipEpoch})
		if err != nil {
			return err
		}
		if err := Write(member, a.Value); err != nil {
			return err
		}
	}
	return z.Close()
}
