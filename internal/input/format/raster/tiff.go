package raster

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
)

// The tags of TIFF 6.0 that checkTIFF reads.
const (
	tagSubfileType     = 254 // bit 0 marks a thumbnail, and bit 2 a mask
	tagCompression     = 259 // 3 and 4 are the fax codes, which the decoder inverts unless 0 is white
	tagPhotometric     = 262
	tagFillOrder       = 266 // 2 reverses the bits of each byte
	tagDescription     = 270
	tagSamplesPerPixel = 277
	tagPlanar          = 284   // 2 stores each colour apart
	tagDepth           = 32997 // the slices of a volume; an extension
)

// stackDescription matches how ImageJ and tifffile describe a stack, which may have only one directory.
var stackDescription = regexp.MustCompile(`^ImageJ=[^\x00]*\nimages=([2-9]|\d\d)|^\{"shape"[^\x00]*"truncated": true`)

// checkTIFF refuses the kinds of TIFF that golang.org/x/image/tiff would misread, or read only in
// part. It passes a file of another format, and leaves a damaged one to the decoder.
func checkTIFF(file io.ReaderAt) error {
	const maxDirectories = 64 // a damaged list of them may be a cycle
	const maxDescription = 1024
	var header [8]byte
	_, _ = file.ReadAt(header[:], 0) // a shorter file is no TIFF
	var order binary.ByteOrder
	switch string(header[:4]) {
	case "II*\x00":
		order = binary.LittleEndian
	case "MM\x00*":
		order = binary.BigEndian
	case "II+\x00", "MM\x00+":
		return unsupportedTIFF("BigTIFF")
	default:
		return nil
	}
	tags, next := readDirectory(file, order, order.Uint32(header[4:]))
	errStack := errors.New("the TIFF holds several pictures; save one page as a file of its own")
	description := io.NewSectionReader(file, int64(tags[tagDescription]), maxDescription)
	isFax := tags[tagCompression] == 3 || tags[tagCompression] == 4
	switch _, hasPhotometric := tags[tagPhotometric]; {
	case tags == nil:
		return nil
	case !hasPhotometric:
		return unsupportedTIFF("no tag says whether 0 is black")
	case tags[tagPlanar] == 2 && tags[tagSamplesPerPixel] > 1:
		return unsupportedTIFF("colours in separate planes")
	case tags[tagDepth] > 1, stackDescription.MatchReader(bufio.NewReader(description)):
		return errStack
	case isFax && tags[tagPhotometric] != 0:
		return unsupportedTIFF("fax compression in which 0 is black")
	case !isFax && tags[tagFillOrder] == 2:
		return unsupportedTIFF("bits in reverse order")
	}
	for n := 0; n < maxDirectories && next != 0; n++ {
		if tags, next = readDirectory(file, order, next); tags != nil && tags[tagSubfileType]&0b101 == 0 {
			return errStack
		}
	}
	return nil
}

// readDirectory reads the directory of one picture. It returns the value of each tag, which is one
// integer or the offset of a text, and the offset of the next directory, or 0. tags is nil if the file ends.
func readDirectory(file io.ReaderAt, order binary.ByteOrder, offset uint32) (tags map[uint16]uint32, next uint32) {
	const entrySize, typeShort = 12, 3 // an entry is a tag, a type, a count and a value
	var count [2]byte
	_, _ = file.ReadAt(count[:], int64(offset)) // if this fails, so does the next
	size := entrySize * int(order.Uint16(count[:]))
	data := make([]byte, size+4)
	if _, err := file.ReadAt(data, int64(offset)+2); err != nil {
		return nil, 0
	}
	tags = map[uint16]uint32{}
	for entry := range slices.Chunk(data[:size], entrySize) {
		value := order.Uint32(entry[8:])
		if order.Uint16(entry[2:]) == typeShort {
			value = uint32(order.Uint16(entry[8:]))
		}
		tags[order.Uint16(entry)] = value
	}
	return tags, order.Uint32(data[size:])
}

func unsupportedTIFF(feature string) error {
	return fmt.Errorf("this kind of TIFF cannot be read (%s); save it as plain grey or RGB, in unsigned integers of 8 or 16 bits, or as a PNG", feature)
}
