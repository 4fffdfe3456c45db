package raster

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"grouprecover/internal/linalg"
)

func read(t *testing.T, data []byte) (*linalg.Columns, error) {
	path := filepath.Join(t.TempDir(), "p.png")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return Read(path)
}

func encode(t *testing.T, picture image.Image) []byte {
	var file bytes.Buffer
	if err := png.Encode(&file, picture); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestEveryKindOfPixelBecomesGrey(t *testing.T) {
	bounds, red := image.Rect(0, 0, 3, 2), color.NRGBA{R: 0xFF, A: 0xFF}
	for _, c := range []struct {
		picture draw.Image
		color   color.Color
		want    float64
	}{
		{image.NewGray(bounds), color.Gray{Y: 51}, 0.2},
		{image.NewGray16(bounds), color.Gray16{Y: 1}, 1.0 / 0xFFFF},
		{image.NewNRGBA(bounds), red, 0.299},
		{image.NewNRGBA(bounds), color.NRGBA{A: 51}, 0.8},
		{image.NewPaletted(bounds, color.Palette{color.Black, red}), red, 0.299},
	} {
		c.picture.Set(2, 0, c.color)
		pixels, err := read(t, encode(t, c.picture))
		if err != nil || pixels.Rows != 2 || pixels.Cols != 3 || math.Abs(real(pixels.At(0, 2))-c.want) > 1e-15 {
			t.Errorf("%T of %v: got %v, %v", c.picture, c.color, pixels, err)
		}
	}
}

func TestAJPEGIsKnownByItsContents(t *testing.T) {
	picture := image.NewRGBA(image.Rect(0, 0, 9, 7))
	draw.Draw(picture, picture.Rect, image.NewUniform(color.NRGBA{G: 0xFF, A: 0xFF}), image.Point{}, draw.Src)
	var file bytes.Buffer
	if err := jpeg.Encode(&file, picture, nil); err != nil {
		t.Fatal(err)
	}
	if pixels, err := read(t, file.Bytes()); err != nil || math.Abs(real(pixels.At(6, 8))-0.587) > 0.005 {
		t.Errorf("got %v, %v", pixels, err)
	}
}

func TestBadFilesAreRefusedWithTheCause(t *testing.T) {
	whole := encode(t, image.NewGray(image.Rect(0, 0, 8, 8)))
	huge := bytes.Clone(whole) // only its header is, so a decoder would fail in another way
	binary.BigEndian.PutUint64(huge[16:], 50_000<<32|40_000)
	binary.BigEndian.PutUint32(huge[29:], crc32.ChecksumIEEE(huge[12:29]))
	for want, data := range map[string][]byte{
		"50000 × 40000 pixels": huge, "cannot be decoded": whole[:len(whole)-20], "not a PNG, JPEG": []byte("1,2\n"), "despite its name": nil,
	} {
		if _, err := read(t, data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", want, err)
		}
	}
}
