package npy

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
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

// open reads the header of a .npy file, of which source holds at most size bytes.
func open(source io.Reader, size int64) *storedArray {
	a := &storedArray{Stream: array.Stream{Reader: &array.Reader{Source: source}}}
	start, lengthSize := a.Next(len(Magic)+2), 4
	switch major := start[len(Magic)]; {
	case string(start[:len(Magic)]) != Magic:
		a.Fail(array.Damaged("it does not start as a .npy file does"))
	case major == 1:
		lengthSize = 2
	case major != 2 && major != 3:
		a.Fail(fmt.Errorf("version %d of the .npy format is unknown; versions 1 to 3 can be read", major))
	}
	n := int64(binary.LittleEndian.Uint32(append(a.Next(lengthSize), 0, 0)))
	if n > min(size, maxHeader) {
		a.Fail(array.Damaged("the header claims to be %d bytes long", n))
	} else {
		a.Fail(a.parseHeader(string(a.Next(int(n)))))
	}
	a.Bytes = size - int64(len(start)+lengthSize) - n
	return a
}

func (a *storedArray) parseHeader(text string) (err error) {
	descr, order, shape := descrKey.FindStringSubmatch(text), orderKey.FindStringSubmatch(text), shapeKey.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return array.Damaged("the header lacks descr, fortran_order or shape")
	}
	a.byColumn, a.complex = order[1] == "True", descr[2] == "c"
	a.NumberType, err = parseType(descr[1], descr[2], descr[3])
	for _, field := range strings.Fields(strings.ReplaceAll(shape[1], ",", " ")) {
		n, notNumber := strconv.Atoi(strings.TrimSuffix(field, "L")) // Python 2 marks long integers
		if notNumber != nil || n < 0 {
			return cmp.Or(err, array.Damaged("the shape has a dimension of %.30s", field))
		}
		a.dims = append(a.dims, n)
	}
	return err
}

func parseType(order, kind, width string) (element array.NumberType, err error) {
	element.Size, _ = strconv.Atoi(width) // no digits give 0
	element.Order = binary.LittleEndian
	if order == ">" {
		element.Order = binary.BigEndian
	}
	switch name := kind + width; {
	case kind == "S", kind == "U", slices.Contains(strings.Fields("f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8"), name):
		element.Kind = array.Kind(kind[0])
	case name == "c8", name == "c16":
		element.Kind, element.Size = array.Float, element.Size/2
	case name == "b1", name == "?":
		element.Kind, element.Size = array.Unsigned, 1
	case kind == "c":
		err = fmt.Errorf("its type %s cannot be read; save it with .astype(complex)", name)
	case kind == "O":
		err = errors.New("it is an array of Python objects; save it with .astype(float), or .astype(str) for labels")
	case kind == "", kind == "V":
		err = errors.New("it is an array of records; save a plain array of numbers")
	default:
		err = fmt.Errorf("its type %s cannot be read; save it with .astype(float)", name)
	}
	return element, err
}
