// Package raster reads a picture as grey pixels: a PNG, JPEG, TIFF, BMP, GIF, PGM or PPM.
package raster

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/color"
	_ "image/gif"  // for image.Decode
	_ "image/jpeg" // for image.Decode
	_ "image/png"  // for image.Decode
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/image/bmp"
	"golang.org/x/image/tiff"

	"grouprecover/internal/linalg"
)

// MaxPixels is the most pixels in a picture: 4096 × 4096.
const MaxPixels = 1 << 24

// Formats lists the formats that Read decodes, for a message.
const Formats = "PNG, JPEG, TIFF, BMP, GIF, PGM or PPM"

var extensions = strings.Fields(".png .jpg .jpeg .tif .tiff .bmp .gif .pgm .ppm .pnm")

// HasExtension reports whether path ends in the extension of one of the Formats.
func HasExtension(path string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// Is reports whether the file at path, which starts with head, is a picture. A PGM or a PPM needs
// its extension too, since a table may start with the name P2.
func Is(path string, head []byte) bool {
	_, _, err := image.DecodeConfig(bytes.NewReader(head))
	return !errors.Is(err, image.ErrFormat) || HasExtension(path) && netpbmMagic.Match(head)
}

// Read returns a picture's pixels from 0 for black to 1 for white, with row 0 at the top. The
// contents decide the format. The size in the header is checked before any pixel is decoded.
func Read(path string) (*linalg.Columns, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	stream := bufio.NewReader(file)
	if head, _ := stream.Peek(3); netpbmMagic.Match(head) {
		return readNetpbm(stream)
	}
	if err := checkTIFF(file); err != nil {
		return nil, err
	}
	header, format, err := image.DecodeConfig(stream)
	if err != nil {
		return nil, decodeError(err)
	}
	pixels, err := newPixels(header.Width, header.Height)
	if err != nil {
		return nil, err
	}
	if _, err := file.Seek(0, io.SeekStart); err != nil {
		return nil, err
	}
	stream.Reset(file)
	picture, _, err := image.Decode(stream)
	if err != nil {
		return nil, decodeError(err)
	}
	if format == "gif" && hasNextFrame(stream) || format == "png" && countFrames(file) > 1 {
		return nil, errors.New("it is an animation; save one frame as a file of its own")
	}
	for k := range pixels.Values {
		pixels.Values[k] = 1 // a GIF's frame may leave a transparent margin
		if at := image.Pt(k/pixels.Rows, k%pixels.Rows); at.In(picture.Bounds()) {
			pixels.Values[k] = grey(picture.At(at.X, at.Y))
		}
	}
	return pixels, nil
}

// newPixels does without linalg.NewColumns, whose padding would take eight times the memory for one row.
func newPixels(width, height int) (*linalg.Columns, error) {
	if min(width, height) < 1 || float64(width)*float64(height) > MaxPixels {
		return nil, fmt.Errorf("the picture has %d × %d pixels, and may have from 1 to %d in all; scale it down or cut out a part", width, height, MaxPixels)
	}
	return &linalg.Columns{Rows: height, Cols: width, Values: make([]float64, width*height)}, nil
}

func decodeError(err error) error {
	switch feature, isTIFF := errors.AsType[tiff.UnsupportedError](err); {
	case isTIFF:
		return unsupportedTIFF(string(feature))
	case errors.Is(err, bmp.ErrUnsupported):
		return errors.New("this kind of BMP cannot be read; save it with 8 or 24 bits a pixel and no compression, or as a PNG")
	case errors.Is(err, image.ErrFormat):
		return errors.New("despite its name it is not a " + Formats + "; convert it to one")
	}
	return fmt.Errorf("the picture cannot be decoded (%w); save it again as a PNG", err)
}

// hasNextFrame reports whether another frame follows in a GIF, which the decoder has read to the end
// of its first.
func hasNextFrame(stream *bufio.Reader) bool {
	const extension, frame = 0x21, 0x2C // the first byte of a block
	for {
		if kind, _ := stream.ReadByte(); kind != extension {
			return kind == frame
		}
		// An extension is a label of one byte, and then sub-blocks that each start with their length.
		for length := byte(1); length > 0; length, _ = stream.ReadByte() {
			_, _ = stream.Discard(int(length)) // at the end of the file the next length is 0
		}
	}
}

// countFrames returns the number of frames that a PNG's acTL chunk declares, or 1 if it has none.
func countFrames(file io.ReaderAt) uint32 {
	const signatureSize = 8
	var chunk [12]byte // the length of its data, its type, and the data's start; as long as an empty chunk
	for at := int64(signatureSize); ; at += int64(len(chunk)) + int64(binary.BigEndian.Uint32(chunk[:])) {
		switch _, err := file.ReadAt(chunk[:], at); {
		case err != nil || string(chunk[4:8]) == "IDAT":
			return 1
		case string(chunk[4:8]) == "acTL":
			return binary.BigEndian.Uint32(chunk[8:])
		}
	}
}

// grey returns the luma of a colour, composited on white.
func grey(c color.Color) float64 {
	const full = 0xFFFF
	if c, ok := c.(color.YCbCr); ok { // a JPEG stores the luma itself
		return float64(c.Y) / 0xFF
	}
	red, green, blue, alpha := c.RGBA() // premultiplied by alpha
	return luma(red+full-alpha, green+full-alpha, blue+full-alpha, full)
}

// luma weighs samples that run from 0 to white as ITU-R BT.601 does.
func luma(red, green, blue, white uint32) float64 {
	return float64(299*red+587*green+114*blue) / float64(1000*white)
}
