package raster

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/gif"
	"maps"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"
)

// tags are a TIFF directory whose values are each one short integer.
type tags map[uint16]uint16

// tiffFile lays out a TIFF 6.0 file. Each page shows the samples as 3 × 2 grey bytes, unless its tags differ.
func tiffFile(order binary.AppendByteOrder, samples string, pages ...tags) []byte {
	file := []byte("II*\x00")
	if order == binary.BigEndian {
		file = []byte("MM\x00*")
	}
	file = append(order.AppendUint32(file, uint32(8+len(samples))), samples...)
	for n, page := range pages {
		all := tags{256: 3, 257: 2, 258: 8, tagCompression: 1, tagPhotometric: 1, 273: 8, 279: uint16(len(samples))}
		maps.Copy(all, page)
		file = order.AppendUint16(file, uint16(len(all)))
		for _, tag := range slices.Sorted(maps.Keys(all)) {
			file = append(order.AppendUint16(order.AppendUint32(order.AppendUint16(order.AppendUint16(file, tag), 3), 1), all[tag]), 0, 0)
		}
		next := len(file) + 4
		if n == len(pages)-1 {
			next = 0
		}
		file = order.AppendUint32(file, uint32(next))
	}
	return file
}

// ramp is 3 × 2 samples, from black to white in fifths.
const ramp = "\x00\x33\x66\x99\xcc\xff"

func rampPicture() *image.Paletted {
	picture := image.NewPaletted(image.Rect(0, 0, 3, 2), nil)
	for k, sample := range []byte(ramp) {
		picture.Pix[k], picture.Palette = byte(k), append(picture.Palette, color.Gray{Y: sample})
	}
	return picture
}

func gifFile(t *testing.T, frames ...*image.Paletted) []byte {
	var file bytes.Buffer
	screen := image.Config{ColorModel: frames[0].Palette, Width: 3, Height: 2}
	if err := gif.EncodeAll(&file, &gif.GIF{Image: frames, Delay: slices.Repeat([]int{5}, len(frames)), Config: screen}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

// animated declares a number of frames, after a PNG's header.
func animated(png []byte, frames byte) []byte {
	chunk := []byte{0, 0, 0, 8, 'a', 'c', 'T', 'L', 0, 0, 0, frames, 0, 0, 0, 0}
	return slices.Insert(png, 33, binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:]))...)
}

func TestEveryFormatGivesTheSamePixels(t *testing.T) {
	const ramp16 = "\x00\x00\x33\x33\x66\x66\x99\x99\xcc\xcc\xff\xff"
	var bitmap bytes.Buffer
	if err := bmp.Encode(&bitmap, rampPicture()); err != nil {
		t.Fatal(err)
	}
	cornerless := rampPicture()
	cornerless.Palette[5] = color.Transparent
	for name, data := range map[string][]byte{
		"TIFF":              tiffFile(binary.LittleEndian, ramp, nil),
		"TIFF, 16 bits":     tiffFile(binary.BigEndian, ramp16, tags{258: 16}),
		"TIFF, 0 is white":  tiffFile(binary.LittleEndian, "\xff\xcc\x99\x66\x33\x00", tags{tagPhotometric: 0}),
		"TIFF, a thumbnail": tiffFile(binary.BigEndian, ramp, nil, tags{tagSubfileType: 1}),
		"TIFF, one plane":   tiffFile(binary.LittleEndian, ramp, tags{tagPlanar: 2}),
		"TIFF from ImageJ":  tiffFile(binary.LittleEndian, ramp+"ImageJ=1.54\nimages=1\n", tags{tagDescription: 14}),
		"PNG of one frame":  animated(encode(t, rampPicture()), 1),
		"BMP":               bitmap.Bytes(),
		"GIF":               gifFile(t, rampPicture()),
		"GIF, transparent":  gifFile(t, cornerless),
		"PGM":               []byte("P5\n# made by\n3 2\n255\n" + ramp),
		"PGM, 16 bits":      []byte("P5 3 2 1000 \x00\x00\x00\xc8\x01\x90\x02\x58\x03\x20\x03\xe8\n"),
		"PGM in text":       []byte("P2\r\n3 2# size\r\n5\r\n0 1 2\r\n3 4 5"),
		"PPM in text":       []byte("P3 3 2 5 0 0 0 1 1 1 2 2 2 3 3 3 4 4 4 5 5 5\n"),
	} {
		pixels, err := read(t, data)
		if err != nil || pixels.Rows != 2 || !slices.Equal(pixels.Values, []float64{0, 0.6, 0.2, 0.8, 0.4, 1}) || !Is("p.pgm", data) {
			t.Errorf("%s: got %v, %v", name, pixels, err)
		}
		if _, err := read(t, data[:len(data)/3]); err == nil {
			t.Errorf("%s: a third of the file was accepted", name)
		}
	}
}

func TestPixelsThatARampCannotShow(t *testing.T) {
	for name, c := range map[string]struct {
		data []byte
		want []float64
	}{
		"a first sample that is a space": {[]byte("P5 2 1 40\n \n"), []float64{0.8, 0.25}},
		"colour":                         {[]byte("P6 2 1 255\n\xff\x00\x00\x00\x00\xff"), []float64{0.299, 0.114}},
		"the low byte of 16 bits":        {tiffFile(binary.LittleEndian, "\x01\x00", tags{256: 1, 257: 1, 258: 16}), []float64{1.0 / 0xFFFF}},
		"a frame within its screen":      {gifFile(t, rampPicture().SubImage(image.Rect(1, 0, 2, 2)).(*image.Paletted)), []float64{1, 1, 0.2, 0.8, 1, 1}},
	} {
		if pixels, err := read(t, c.data); err != nil || !slices.Equal(pixels.Values, c.want) {
			t.Errorf("%s: got %v, %v", name, pixels, err)
		}
	}
}

func TestWhatWouldBeMisreadIsRefusedByName(t *testing.T) {
	little := binary.LittleEndian
	for want, data := range map[string][]byte{
		"several pictures":     tiffFile(binary.BigEndian, ramp, nil, tags{tagSubfileType: 1}, tags{tagSubfileType: 2}),
		"separate planes":      tiffFile(little, ramp, tags{tagPlanar: 2, tagSamplesPerPixel: 3}),
		"save one page":        tiffFile(little, ramp, tags{tagDepth: 2}),
		"fax compression":      tiffFile(little, ramp, tags{258: 1, tagCompression: 4}),
		"reverse order":        tiffFile(little, ramp, tags{tagFillOrder: 2}),
		"(sample format)":      tiffFile(little, ramp, tags{339: 3}),
		"(compression value":   tiffFile(little, ramp, tags{tagCompression: 7}),
		"50000 × 40000 pixels": tiffFile(little, ramp, tags{256: 50_000, 257: 40_000}),
		"TIFF holds several":   tiffFile(little, ramp+"ImageJ=1.54\nimages=12\n", tags{tagDescription: 14}),
		"it is an animation":   animated(encode(t, rampPicture()), 2),
		"BigTIFF":              []byte("II+\x00\x08\x00\x00\x00"),
		"an animation":         gifFile(t, rampPicture(), rampPicture()),
		"kind of BMP":          []byte("BM\x1e\x00\x00\x00\x00\x00\x00\x00\x1a\x00\x00\x00\x0c\x00\x00\x00"),
		"5000 × 4000 pixels":   []byte("P5 5000 4000 255\n"),
		"ends early":           []byte("P5 3 2 255\n\x00"),
		"more data follow":     []byte("P5 1 1 255\n\x00P5 1 1 255\n\x00"),
		"above the maximum":    []byte("P2 1 1 5 6"),
		"no digit":             []byte("P2 1 1 5 -1"),
		"from 1 to 65535":      []byte("P2 1 1 0 0"),
		"CRLF":                 []byte("P5\r\n1 1\r\n255\r\n\n"),
	} {
		if _, err := read(t, data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}
