package matlab

import (
	"bufio"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"io"
	"math"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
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

func listLevel5(file *io.SectionReader, order binary.ByteOrder) ([]Variable, error) {
	var variables []Variable
	for at := int64(level5HeaderSize); at < file.Size(); {
		tag := make([]byte, tagSize)
		if err := array.ReadFull(io.NewSectionReader(file, at, tagSize), tag); err != nil {
			return nil, err
		}
		start, kind, size := at+tagSize, order.Uint32(tag), int64(order.Uint32(tag[4:]))
		at = start + size
		if at > file.Size() {
			return nil, array.ErrTruncated
		}
		open := func() (*level5Matrix, error) { return openLevel5(io.NewSectionReader(file, start, size), kind, order) }
		m, err := open()
		if err != nil {
			return nil, err
		}
		if m.name == "" {
			continue // MATLAB's own store for the contents of objects
		}
		variables = append(variables, Variable{Name: m.name, NonNumeric: m.className(), read: func() (*linalg.Columns, error) {
			m, err := open()
			if err != nil {
				return nil, err
			}
			return m.read()
		}})
		if len(variables) > maxVariables {
			return nil, errTooMany
		}
	}
	return variables, nil
}

// level5Matrix is a variable whose flags, dimensions and name have been read, and whose values have not.
type level5Matrix struct {
	elementReader
	flags uint32
	dims  []int
	name  string
}

func openLevel5(body *io.SectionReader, kind uint32, order binary.ByteOrder) (*level5Matrix, error) {
	m := &level5Matrix{elementReader: elementReader{r: bufio.NewReader(body), order: order, bytesLeft: body.Size()}}
	if kind == miCompressed {
		var err error
		if m.r, err = zlib.NewReader(m.r); err != nil {
			return nil, array.Damaged("%w", err)
		}
		tag := make([]byte, tagSize)
		if err := array.ReadFull(m.r, tag); err != nil {
			return nil, err
		}
		kind, m.bytesLeft = order.Uint32(tag), min(int64(order.Uint32(tag[4:])), array.MaxInflated(body.Size()))
	}
	if kind != miMatrix {
		return nil, array.Damaged("a variable has the unknown type %d", kind)
	}
	return m, m.readHeader()
}

func (m *level5Matrix) readHeader() error {
	flags, err := m.vector(2)
	if err != nil || len(flags) == 0 {
		return cmp.Or(err, array.Damaged("a variable has no class"))
	}
	m.flags = uint32(flags[0])
	if m.class() != classOpaque {
		dims, err := m.vector(maxDims)
		if err != nil {
			return err
		}
		for _, dim := range dims {
			if !array.IsIndex(dim, math.MaxInt32) {
				return array.Damaged("a variable has a dimension of %g", dim)
			}
			m.dims = append(m.dims, int(dim))
		}
	}
	letters, err := m.vector(maxName)
	name := make([]byte, len(letters))
	for k, letter := range letters {
		name[k] = byte(int(letter))
	}
	m.name = string(name)
	return err
}

func (m *level5Matrix) class() uint32 { return m.flags & 0xff }

func (m *level5Matrix) className() string {
	if classSparse <= m.class() && m.class() <= classUint64 {
		return ""
	}
	return cmp.Or(classNames[m.class()], "an object")
}

func (m *level5Matrix) read() (*linalg.Columns, error) {
	rows, cols, err := array.MatrixSize(m.dims)
	if err != nil {
		return nil, err
	}
	var matrix *linalg.Columns
	if isComplex := m.flags&flagComplex != 0; m.class() == classSparse {
		matrix, err = m.readSparse(rows, cols, isComplex)
	} else {
		matrix, err = readDense(rows, cols, isComplex, func() (array.Stream, error) { return m.part(rows, cols) })
	}
	if err != nil {
		return nil, err
	}
	return matrix, array.VerifyChecksum(m.r)
}

// part opens the real or the imaginary part of a full matrix. Its type may be narrower than the class.
func (m *level5Matrix) part(rows, cols int) (array.Stream, error) {
	stream, err := m.next()
	if err == nil && stream.Bytes > int64(rows)*int64(cols)*int64(stream.Size) {
		err = array.Damaged("a %d × %d matrix has %d bytes of data", rows, cols, stream.Bytes)
	}
	return stream, err
}

// readSparse reads compressed columns: the rows, where each column starts, the values.
func (m *level5Matrix) readSparse(rows, cols int, isComplex bool) (*linalg.Columns, error) {
	stream, err := m.next()
	if err != nil {
		return nil, err
	}
	sparse, err := array.NewSparseBuilder(rows, cols, int(stream.Bytes)/stream.Size, isComplex)
	if err != nil {
		return nil, err
	}
	indices, err := readAll(stream, array.MaxEntries)
	if err != nil {
		return nil, err
	}
	starts, err := m.vector(cols + 1)
	if err != nil {
		return nil, err
	}
	var parts [2][]float64
	entries := len(indices)
	for part := range array.Parts(isComplex) {
		if stream, err = m.next(); err != nil {
			return nil, err
		}
		if m.flags&flagLogical != 0 && stream.Bytes <= int64(len(indices)) {
			stream.Kind, stream.Size = array.Unsigned, 1 // MATLAB writes bytes, but tags them as doubles
		}
		if parts[part], err = readAll(stream, array.MaxEntries); err != nil {
			return nil, err
		}
		entries = min(entries, len(parts[part]))
	}
	err = array.WalkCompressed(starts, cols, entries, func(j, entry int) error {
		return sparse.Add(indices[entry], float64(j), complexAt(parts[0], parts[1], entry))
	})
	if err != nil {
		return nil, err
	}
	return sparse.Matrix(), nil
}
