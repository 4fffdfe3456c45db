package raster

import (
	"bufio"
	"errors"
	"math"
	"regexp"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
)

// netpbmMagic starts a PGM (P2 in text, P5 in binary) or a PPM (P3, P6).
var netpbmMagic = regexp.MustCompile(`^P[2356][\s#]`)

// readNetpbm reads a PGM or a PPM: the magic, the width, the height, the sample that stands for
// white, and then the samples row by row.
func readNetpbm(stream *bufio.Reader) (*linalg.Columns, error) {
	_, _ = stream.ReadByte() // the P
	r := &netpbmReader{stream: stream}
	kind, width, height, white := r.decimal(), int(r.decimal()), int(r.decimal()), r.decimal()
	if r.err != nil || white < 1 || white > math.MaxUint16 {
		return nil, array.Damaged("its header lacks a width, a height, or a maximum from 1 to 65535")
	}
	pixels, err := newPixels(width, height)
	if err != nil {
		return nil, err
	}
	if r.endedInCRLF && kind > 3 {
		return nil, array.Damaged("its header ends in CRLF, as when a binary file is copied as text")
	}
	sample := r.byte
	if kind <= 3 {
		sample = r.decimal
	} else if white > math.MaxUint8 {
		sample = func() uint32 { return r.byte()<<8 | r.byte() }
	}
	for k := 0; k < len(pixels.Values) && r.err == nil; k++ {
		red := sample()
		green, blue := red, red
		if kind == 3 || kind == 6 {
			green, blue = sample(), sample()
		}
		if most := max(red, green, blue); most > white {
			return nil, array.Damaged("a sample is %d, above the maximum of %d", most, white)
		}
		pixels.Values[k%width*height+k/width] = luma(red, green, blue, white)
	}
	if r.err != nil {
		return nil, r.err
	}
	if r.skipSpace() {
		return nil, errors.New("more data follow the pixels that its header declares; save one picture to a file, or as a PNG")
	}
	return pixels, nil
}

// netpbmReader keeps an error in err, so that a caller checks once.
type netpbmReader struct {
	stream      *bufio.Reader
	err         error
	endedInCRLF bool // the latest decimal did, where binary samples allow one byte of space
}

func (r *netpbmReader) byte() uint32 {
	b, err := r.stream.ReadByte()
	if err != nil && r.err == nil {
		r.err = array.ErrTruncated
	}
	return uint32(b)
}

// skipSpace skips white space and comments, and reports whether anything follows.
func (r *netpbmReader) skipSpace() bool {
	for inComment := false; ; {
		b, err := r.stream.ReadByte()
		if err != nil {
			return false
		}
		if inComment = b == '#' || inComment && b != '\n' && b != '\r'; !inComment && !isSpace(b) {
			return r.stream.UnreadByte() == nil
		}
	}
}

// decimal reads a whole number in text, and the one space that ends it.
func (r *netpbmReader) decimal() (n uint32) {
	if !r.skipSpace() {
		return r.byte() // which fails
	}
	for {
		switch b, err := r.stream.ReadByte(); {
		case err != nil || isSpace(b):
			next, _ := r.stream.Peek(1)
			r.endedInCRLF = b == '\r' && string(next) == "\n"
			return n
		case b == '#':
			_, _ = r.stream.ReadString('\n')
			return n
		case b < '0' || b > '9' || n > MaxPixels:
			r.err = array.Damaged("a number is too large, or has a character that is no digit")
			return 0
		default:
			n = 10*n + uint32(b-'0')
		}
	}
}

func isSpace(b byte) bool { return strings.IndexByte(" \t\n\v\f\r", b) >= 0 }
