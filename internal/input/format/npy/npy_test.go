package npy

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/array/arraytest"
	"grouprecover/internal/linalg"
	"grouprecover/internal/linalg/linalgtest"
	"grouprecover/internal/sharedtest"
)

func TestMain(m *testing.M) { sharedtest.SeededMain(m, 200) }

// file spells out a .npy file of version 1.
func file(descr, order, shape, data string) string {
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, order, shape)
	return string(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header)))) + header + data
}

// small is an array of int8.
func small(shape, data string) string { return file("'|i1'", "False", shape, data) }

func readMatrix(data string) (*linalg.Columns, error) {
	a, err := Read(strings.NewReader(data), int64(len(data)))
	return a.Matrix, err
}

// openBytes returns a zip file's first member and its first array.
func openBytes(t testing.TB, data []byte) (*zip.File, array.Stored) {
	z, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	return z.File[0], OpenArchive(z, int64(len(data)))[0]
}

func npz(t testing.TB, members map[string]string) (*zip.File, array.Stored) {
	var data bytes.Buffer
	z := zip.NewWriter(&data)
	for name, contents := range members {
		w, err := z.CreateHeader(&zip.FileHeader{Name: name + ".npy"})
		if err != nil {
			t.Fatal(err)
		}
		_, _ = w.Write([]byte(contents)) // Close reports a failure
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return openBytes(t, data.Bytes())
}

var twoByThree = linalgtest.FromRows(2, 3, []float64{1, 0, 2, 0, 3, 0})

func TestHeaders(t *testing.T) {
	const reordered = `{"shape":(2L,3L),"fortran_order":False,"descr":"u1"}`
	for name, data := range map[string]string{
		"C order":       small("2, 3", "\x01\x00\x02\x00\x03\x00"),
		"Fortran order": file("'>i2'", "True", "2, 3", "\x00\x01\x00\x00\x00\x00\x00\x03\x00\x02\x00\x00"),
		"1 × 2 × 3":     small("1, 2, 3", "\x01\x00\x02\x00\x03\x00"),
		"2 × 1 × 3 × 1": file("'|i1'", "True", "2, 1, 3, 1", "\x01\x00\x00\x03\x02\x00"),
		"version 3":     Magic + "\x03\x00" + string(rune(len(reordered))) + "\x00\x00\x00" + reordered + "\x01\x00\x02\x00\x03\x00",
	} {
		if got, err := readMatrix(data); err != nil || !arraytest.Equal(got, twoByThree) {
			t.Errorf("%s: got %v, %v", name, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for data, want := range map[string]string{
		small("4000, 4000", "\x01"):               "claims 16000000 values",
		small("4294967296, 4294967296", ""):       "past the limit",
		small("0, 3", ""):                         "empty",
		small("2, 1, 2, 2", ""):                   "more than two dimensions (3)",
		small("-1,", ""):                          "dimension",
		file("'<c32'", "False", "1,", ""):         ".astype(complex)",
		file("'<M8[ns]'", "False", "1,", ""):      "M8",
		file("[('a', '<f8')]", "False", "1,", ""): "records",
		file("'|S1'", "False", "2, 2", "abcd"):    "not a list of strings",
		Magic + "\x02\x00\xff\xff\xff\x7f":        "header claims",
		Magic + "\x04\x00":                        "version 4",
		Magic:                                     "ends early",
	} {
		if _, err := readMatrix(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

func TestStrings(t *testing.T) {
	_, a := npz(t, map[string]string{"s": file("'>U2'", "False", "2,", "\x00\x00\x03\xbb\x00\x00\x00\x00\x00\x00\x00a\x00\x00\x00b")})
	if got, err := a.Read(); err != nil || got.Matrix != nil || !slices.Equal(got.Strings, []string{"λ", "ab"}) {
		t.Errorf("got %q, %v", got.Strings, err)
	}
}

func TestArchiveCannotClaimMoreThanItCanHold(t *testing.T) {
	member, a := npz(t, map[string]string{"A": small("4000, 4000", "")})
	member.UncompressedSize64, member.CompressedSize64 = 1<<40, 1<<40
	if _, err := a.Read(); err == nil || !strings.Contains(err.Error(), "header claims") {
		t.Errorf("got %v", err)
	}
}

func TestArchiveChecksumIsTested(t *testing.T) {
	member, a := npz(t, map[string]string{"A": small("1,", "\x01")})
	member.CRC32++
	if _, err := a.Read(); err == nil || !strings.Contains(err.Error(), "checksum") {
		t.Errorf("got %v", err)
	}
}

// layout is a sparse matrix: its values and two arrays of indices, under every name
// that some layout gives them.
type layout struct{ format, data, first, second string }

func (l layout) read(t testing.TB, shape string) (*linalg.Columns, error) {
	_, a := npz(t, map[string]string{
		"format": file("'|S3'", "False", "", l.format), "shape": small(fmt.Sprint(len(shape), ","), shape), "data": l.data,
		"indices": l.first, "row": l.first, "offsets": l.first, "indptr": l.second, "col": l.second,
	})
	data, err := a.Read()
	return data.Matrix, err
}

var layouts = []layout{
	{"csr", small("3,", "\x01\x02\x03"), small("3,", "\x00\x02\x01"), small("3,", "\x00\x02\x03")},
	{"csc", small("3,", "\x01\x03\x02"), small("3,", "\x00\x01\x00"), small("4,", "\x00\x01\x02\x03")},
	{"coo", small("4,", "\x01\x02\x01\x02"), small("4,", "\x00\x00\x01\x01"), small("4,", "\x00\x02\x01\x01")},
	{"dia", small("2, 3", "\x01\x03\x09\x09\x09\x02"), small("2,", "\x00\x02"), ""},
	{"bsr", file("'|i1'", "True", "3, 2, 1", "\x01\x00\x02\x00\x03\x00"), small("3,", "\x00\x01\x02"), small("2,", "\x00\x03")},
}

func TestSparseLayouts(t *testing.T) {
	for _, l := range layouts {
		if got, err := l.read(t, "\x02\x03"); err != nil || !arraytest.Equal(got, twoByThree) {
			t.Errorf("%s: got %v, %v", l.format, got, err)
		}
		if _, err := l.read(t, "\x02\x02"); err == nil && l.format != "dia" {
			t.Errorf("%s: an entry outside the shape was accepted", l.format)
		}
	}
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		rows, cols := rapid.IntRange(1, 12).Draw(r, "rows"), rapid.IntRange(1, 12).Draw(r, "cols")
		isComplex := rapid.Bool().Draw(r, "complex")
		count := rows * cols * array.Parts(isComplex)
		values := rapid.SliceOfN(rapid.Float64(), count, count).Draw(r, "values")
		want := make([]complex128, rows*cols)
		for k := range want {
			want[k] = array.Entry(values, k, isComplex)
		}
		var data bytes.Buffer
		if err := WriteArchive(&data, Named{"A", Numbers([]int{rows, cols}, isComplex, func(k int) float64 { return values[k] })}); err != nil {
			r.Fatal(err)
		}
		member, a := openBytes(t, data.Bytes())
		if header := int(member.UncompressedSize64) - 8*count; header%64 != 0 {
			r.Errorf("the values start at byte %d", header)
		}
		if got, err := a.Read(); err != nil || got.Matrix.Rows != rows || !slices.Equal(arraytest.ByRow(got.Matrix), want) {
			r.Fatalf("got %v, %v", got, err)
		}
	})
}

func FuzzArray(f *testing.F) {
	f.Add(small("2, 3", "abcdef"))
	f.Add(Magic + "\x01\x00\xff\x7f")
	f.Add(file("'>f2'", "True", "1, 2", "abcd"))
	f.Add(file("'<U1'", "False", "1,", "a\x00\x00\x00"))
	f.Fuzz(func(t *testing.T, data string) {
		a, err := Read(strings.NewReader(data), int64(len(data)))
		if err == nil && (len(a.Strings) > len(data) || a.Strings == nil && len(a.Matrix.Values) > len(data)) {
			t.Error("more values or strings than bytes")
		}
	})
}

func FuzzSparse(f *testing.F) {
	for _, l := range layouts {
		f.Add(l.format, l.data, l.first, l.second, "\x02\x03")
	}
	f.Fuzz(func(t *testing.T, format, data, first, second, shape string) {
		if m, err := (layout{format, data, first, second}).read(t, shape); (m == nil) == (err == nil) {
			t.Errorf("got %v and %v", m, err)
		}
	})
}
