package matlab

import (
	"encoding/binary"

	"grouprecover/internal/input/format/array"
)

// The types of level 5 data elements that hold others.
const (
	miMatrix     = 14
	miCompressed = 15
)

// numberTypes are the types of the data elements that hold numbers. Type 16 is UTF-8, used for names.
var numberTypes = map[uint32]array.NumberType{
	1: {Kind: array.Signed, Size: 1}, 2: {Kind: array.Unsigned, Size: 1},
	3: {Kind: array.Signed, Size: 2}, 4: {Kind: array.Unsigned, Size: 2},
	5: {Kind: array.Signed, Size: 4}, 6: {Kind: array.Unsigned, Size: 4},
	7: {Kind: array.Float, Size: 4}, 9: {Kind: array.Float, Size: 8},
	12: {Kind: array.Signed, Size: 8}, 13: {Kind: array.Unsigned, Size: 8},
	16: {Kind: array.Unsigned, Size: 1},
}

// elementReader reads the data elements of one matrix in turn. Each must be read whole before the next.
type elementReader struct {
	*array.Reader
	order     binary.ByteOrder
	bytesLeft int64 // the most bytes that remain
	padding   int64 // after the latest element, to a multiple of eight
}

const tagSize = 8

func (e *elementReader) word() uint32 { return e.order.Uint32(e.Next(4)) }

// next opens the next element. Its tag is a type and a length; a small element packs both into four bytes,
// and its data into the other four.
func (e *elementReader) next() array.Stream {
	e.Next(int(e.padding))
	e.bytesLeft -= e.padding + tagSize
	kind := e.word()
	size := int64(min(kind>>16, 4))
	if size > 0 {
		e.bytesLeft, e.padding = e.bytesLeft+4-size, 4-size
	} else if size = int64(e.word()); size > e.bytesLeft {
		e.Fail(array.ErrTruncated)
	} else {
		e.bytesLeft, e.padding = e.bytesLeft-size, -size&(tagSize-1)
	}
	number, ok := numberTypes[kind&0xffff]
	if !ok {
		e.Fail(array.Damaged("data of the unknown type %d", kind&0xffff))
	}
	number.Order, number.Size = e.order, max(number.Size, 1)
	return array.Stream{NumberType: number, Reader: e.Reader, Bytes: size}
}

// readAll reads an element, and refuses one of more than limit numbers.
func readAll(stream array.Stream, limit int) []float64 {
	n := stream.Bytes / int64(stream.Size)
	if n > int64(limit) || stream.Bytes%int64(stream.Size) != 0 {
		stream.Fail(array.Damaged("a part of a matrix claims %d bytes", stream.Bytes))
	}
	return stream.Vector(int(n))
}
