package matlab

import (
	"bytes"
	"encoding/binary"
	"io"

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
	r         io.Reader
	order     binary.ByteOrder
	bytesLeft int64 // the most bytes that remain
	padding   int64 // after the latest element, to a multiple of eight
}

const tagSize = 8

// next opens the next element. Its tag is a type and a length; a small element packs both into four bytes,
// and its data into the other four.
func (e *elementReader) next() (array.Stream, error) {
	tag := make([]byte, e.padding+tagSize)
	if err := array.ReadFull(e.r, tag); err != nil {
		return array.Stream{}, err
	}
	e.bytesLeft -= int64(len(tag))
	tag, e.padding = tag[e.padding:], 0

	stream := array.Stream{Reader: e.r, Bytes: int64(e.order.Uint32(tag[4:]))}
	kind := e.order.Uint32(tag)
	if small := kind >> 16; small > 0 {
		kind, stream.Reader, stream.Bytes = kind&0xffff, bytes.NewReader(tag[4:]), int64(min(small, 4))
	} else if stream.Bytes > e.bytesLeft {
		return stream, array.ErrTruncated
	} else {
		e.bytesLeft, e.padding = e.bytesLeft-stream.Bytes, -stream.Bytes&(tagSize-1)
	}
	var ok bool
	if stream.NumberType, ok = numberTypes[kind]; !ok {
		return stream, array.Damaged("data of the unknown type %d", kind)
	}
	stream.Order = e.order
	return stream, nil
}

// vector reads the next element, and refuses one of more than limit numbers.
func (e *elementReader) vector(limit int) ([]float64, error) {
	stream, err := e.next()
	if err != nil {
		return nil, err
	}
	return readAll(stream, limit)
}

func readAll(stream array.Stream, limit int) ([]float64, error) {
	n := stream.Bytes / int64(stream.Size)
	if n > int64(limit) || stream.Bytes%int64(stream.Size) != 0 {
		return nil, array.Damaged("a part of a matrix claims %d bytes", stream.Bytes)
	}
	return stream.Vector(int(n))
}
