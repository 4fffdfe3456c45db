// Package textenc turns text as editors and spreadsheets save it into UTF-8: with a
// byte-order mark, in UTF-16 or UTF-32, or in a legacy code page.
package textenc

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sniffSize is how much of a file's start decides its encoding.
const sniffSize = 4096

var (
	utf8BOM = []byte("\xef\xbb\xbf")

	errBinary = errors.New("this is not a text file: it has NUL bytes")
)

// Decode returns data as UTF-8 with no byte-order mark. It recognises UTF-16 with or
// without a mark and UTF-32 with one. It guesses no code page: other bytes that are
// not UTF-8 give an error naming the line, which the caller prefixes with the file.
func Decode(data []byte) ([]byte, error) {
	if wide := detectUTF16Or32(data[:min(len(data), sniffSize)]); wide != nil {
		var err error
		if data, err = wide.NewDecoder().Bytes(data); err != nil {
			return nil, err
		}
	}
	data = trimBOMs(data)
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, errBinary
	}
	number := 0
	for line := range bytes.Lines(data) {
		number++
		if !utf8.Valid(line) {
			return nil, fmt.Errorf("line %d is not UTF-8; save the file as UTF-8", number)
		}
	}
	return data, nil
}

// Unmarked reads a file that this program wrote, and that an editor may have saved again
// with a byte-order mark, in UTF-8 or UTF-16.
func Unmarked(r io.Reader) io.Reader {
	return transform.NewReader(r, unicode.BOMOverride(transform.Nop))
}

// detectUTF16Or32 returns the encoding of a text of 16- or 32-bit units, and otherwise nil.
// Its decoder passes a byte-order mark on, for trimBOMs to remove.
func detectUTF16Or32(head []byte) encoding.Encoding {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch {
	case bytes.HasPrefix(head, []byte{0xff, 0xfe, 0, 0}):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0, 0, 0xfe, 0xff}):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(head, []byte{0xff, 0xfe}):
		return little
	case bytes.HasPrefix(head, []byte{0xfe, 0xff}):
		return big
	}
	// UTF-16 with no mark is recognised by its ASCII characters, whose high byte is zero.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch enough := len(head) / 8; {
	case zeros[1] > enough && zeros[1] > 4*zeros[0]:
		return little
	case zeros[0] > enough && zeros[0] > 4*zeros[1]:
		return big
	}
	return nil
}

// trimBOMs removes every leading byte-order mark, since some tools add a second.
func trimBOMs(text []byte) []byte {
	for bytes.HasPrefix(text, utf8BOM) {
		text = text[len(utf8BOM):]
	}
	return text
}
