package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"grouprecover/internal/input/format/array"
)

// Magic starts every .npy file.
const Magic = "\x93NUMPY"

// maxHeader is far above the header of any array without fields.
const maxHeader = 1 << 20

// The header is a Python dictionary with these three keys, in any order.
var (
	descrKey = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([a-zA-Z?])(\d{0,9})[^'"]*['"])`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// Open reads the header of a .npy file, of which r holds at most size bytes.
func Open(r io.Reader, size int64) (*Array, error) {
	start := make([]byte, len(Magic)+2)
	if err := array.ReadFull(r, start); err != nil {
		return nil, err
	}
	if string(start[:len(Magic)]) != Magic {
		return nil, array.Damaged("it does not start as a .npy file does")
	}
	var length [4]byte
	field := length[:]
	switch major := start[len(Magic)]; major {
	case 1:
		field = length[:2]
	case 2, 3:
	default:
		return nil, fmt.Errorf("version %d of the .npy format is unknown; versions 1 to 3 can be read", major)
	}
	if err := array.ReadFull(r, field); err != nil {
		return nil, err
	}
	n := int64(binary.LittleEndian.Uint32(length[:]))
	if n > min(size, maxHeader) {
		return nil, array.Damaged("the header claims to be %d bytes long", n)
	}
	text := make([]byte, n)
	if err := array.ReadFull(r, text); err != nil {
		return nil, err
	}
	a, err := parseHeader(string(text))
	if err != nil {
		return nil, err
	}
	a.stream.Reader, a.stream.Bytes = r, size-int64(len(start)+len(field))-n
	return a, nil
}

func parseHeader(text string) (*Array, error) {
	descr, order, shape := descrKey.FindStringSubmatch(text), orderKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return nil, array.Damaged("the header lacks descr, fortran_order or shape")
	}
	element, err := parseType(descr[1], descr[2], descr[3])
	if err != nil {
		return nil, err
	}
	a := &Array{stream: array.Stream{NumberType: element}, byColumn: order[1] == "True", complex: descr[2] == "c"}
	for _, field := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(field, "L")) // Python 2 marks long integers
		if err != nil || n < 0 {
			return nil, array.Damaged("the shape has a dimension of %.30s", field)
		}
		a.dims = append(a.dims, n)
	}
	return a, nil
}

func parseType(order, kind, width string) (array.NumberType, error) {
	size, _ := strconv.Atoi(width) // no digits give 0
	element := array.NumberType{Size: size, Order: binary.LittleEndian}
	if order == ">" {
		element.Order = binary.BigEndian
	}
	switch name := kind + width; name {
	case "f2", "f4", "f8", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8":
		element.Kind = array.Kind(name[0])
		return element, nil
	case "c8", "c16":
		element.Kind, element.Size = array.Float, size/2
		return element, nil
	case "b1", "?":
		element.Kind, element.Size = array.Unsigned, 1
		return element, nil
	}
	switch kind {
	case "S", "U":
		element.Kind = array.Kind(kind[0])
		return element, nil
	case "c":
		return element, fmt.Errorf("its type c%s cannot be read; save it with .astype(complex)", width)
	case "O":
		return element, errors.New("it is an array of Python objects; save it with .astype(float), or .astype(str) for labels")
	case "", "V":
		return element, errors.New("it is an array of records; save a plain array of numbers")
	}
	return element, fmt.Errorf("its type %s%s cannot be read; save it with .astype(float)", kind, width)
}
