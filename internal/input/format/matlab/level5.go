package matlab

import (
	"bufio"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"io"

	"grouprecover/internal/input/format/array"
)

const (
	level5HeaderSize = 128
	versionAt        = 124
	level5Version    = 0x0100
	hdf5Version      = 0x0200

	maxName = 4096
	maxDims = 1024
)

// The first word of a matrix's flags holds its class and these bits.
const (
	classMask   = 0xff
	classSparse = 5
	classUint64 = 15 // the last numeric class
	classOpaque = 17 // strings, tables and other objects; it has no dimensions

	flagLogical = 0x0200
	flagComplex = 0x0800
)

var classNames = map[uint32]string{1: "a cell array", 2: "a struct", 4: "text", 16: "a function"}

// level5Order returns the byte order that a header declares, or nil if it is none.
func level5Order(head []byte) binary.ByteOrder {
	if len(head) < level5HeaderSize {
		return nil
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		version, mark := order.Uint16(head[versionAt:]), order.Uint16(head[versionAt+2:])
		if mark == 'M'<<8|'I' && (version == level5Version || version == hdf5Version) {
			return order
		}
	}
	return nil
}

type level5File struct{ order binary.ByteOrder }

// variable returns the variable at the start of rest, and its size in bytes.
func (f level5File) variable(rest *io.SectionReader) (v array.Stored, size int64, err error) {
	m := f.open(rest)
	switch class := m.flags & classMask; {
	case m.name == "": // MATLAB's own store for the contents of objects
	case class < classSparse || class > classUint64:
		v = nonNumeric(m.name, cmp.Or(classNames[class], "an object"))
	default:
		v = array.Stored{Name: m.name, Numeric: true, Read: func() (array.Data, error) { return f.open(rest).read() }}
	}
	return v, tagSize + m.size, m.Err
}

// level5Matrix is a variable whose flags, dimensions and name have been read, and whose values have not.
type level5Matrix struct {
	elementReader
	size  int64 // in the file, without its tag
	flags uint32
	dims  []int
	name  string
}

func (f level5File) open(rest *io.SectionReader) *level5Matrix {
	m := &level5Matrix{elementReader: elementReader{Reader: &array.Reader{Source: io.NewSectionReader(rest, 0, tagSize)}, order: f.order}}
	kind := m.word()
	if m.size = int64(m.word()); tagSize+m.size > rest.Size() {
		m.Fail(array.ErrTruncated)
	}
	m.Source, m.bytesLeft = bufio.NewReader(io.NewSectionReader(rest, tagSize, m.size)), m.size
	if kind == miCompressed {
		var err error
		if m.Source, err = zlib.NewReader(m.Source); err != nil {
			m.Fail(array.Damaged("%w", err))
		}
		kind, m.bytesLeft = m.word(), min(int64(m.word()), array.MaxInflated(m.size))
	}
	if kind != miMatrix {
		m.Fail(array.Damaged("a variable has the unknown type %d", kind))
	}
	if flags := readAll(m.next(), 2); len(flags) > 0 {
		m.flags = uint32(flags[0])
	} else {
		m.Fail(array.Damaged("a variable has no class"))
	}
	if m.flags&classMask != classOpaque {
		m.dims = m.Dims(readAll(m.next(), maxDims))
	}
	var name []byte
	for _, letter := range readAll(m.next(), maxName) {
		name = append(name, byte(int(letter)))
	}
	m.name = string(name)
	return m
}

func (m *level5Matrix) read() (array.Data, error) {
	rows, cols, err := array.MatrixSize(m.dims)
	m.Fail(err)
	isComplex := m.flags&flagComplex != 0
	if m.flags&classMask == classSparse {
		return m.readSparse(rows, cols, isComplex)
	}
	matrix := array.SplitMatrix(rows, cols, isComplex, func() array.Stream {
		part := m.next() // its type may be narrower than the class
		if part.Bytes > int64(rows)*int64(cols)*int64(part.Size) {
			m.Fail(array.Damaged("a %d × %d matrix has %d bytes of data", rows, cols, part.Bytes))
		}
		return part
	})
	return array.Data{Matrix: matrix}, m.Finish()
}

// readSparse reads compressed columns: the rows, where each column starts, the values.
func (m *level5Matrix) readSparse(rows, cols int, isComplex bool) (array.Data, error) {
	stream := m.next()
	m.Fail(array.CheckSparse(rows, cols, int(stream.Bytes)/stream.Size))
	indices, starts := readAll(stream, array.MaxEntries), readAll(m.next(), cols+1)
	var parts [2][]float64
	entries := len(indices)
	for part := range array.Parts(isComplex) {
		if stream = m.next(); m.flags&flagLogical != 0 && stream.Bytes <= int64(len(indices)) {
			stream.Kind, stream.Size = array.Unsigned, 1 // MATLAB writes bytes, but tags them as doubles
		}
		parts[part] = readAll(stream, array.MaxEntries)
		entries = min(entries, len(parts[part]))
	}
	if err := m.Finish(); err != nil {
		return array.Data{}, err
	}
	sparse := array.NewSparseBuilder(rows, cols, entries, isComplex)
	sparse.WalkCompressed(starts, cols, entries, func(j, entry int) {
		sparse.Add(indices[entry], float64(j), complexAt(parts[0], parts[1], entry))
	})
	return sparse.Matrix()
}
