package dataset

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/input/format/delimited"
	"grouprecover/internal/input/format/libsvm"
	"grouprecover/internal/input/format/matlab"
	"grouprecover/internal/input/format/mtx"
	"grouprecover/internal/input/format/npy"
	"grouprecover/internal/input/format/raster"
	"grouprecover/internal/input/format/xlsx"
)

// unsupportedFormats are recognised by their first bytes, so that the error can name them.
var unsupportedFormats = []struct{ magic, message string }{
	{"\x1f\x8b", "it is compressed with gzip; unpack it first"},
	{"\xfd7zXZ", "it is compressed with xz; unpack it first"},
	{"\x28\xb5\x2f\xfd", "it is compressed with zstd; unpack it first"},
	{"\xd0\xcf\x11\xe0", "it is an old .xls workbook, or one with a password; save it as .xlsx or CSV, with no password"},
	{"\x89HDF", "it is an HDF5 file, which cannot be read; save the matrix as .npy, or from MATLAB or Octave with -v7"},
	{"PAR1\x15", "it is a Parquet file, which cannot be read; save it as CSV"},
	{"# Created by Octave", "it is in Octave's own text format; save it again with -v7"},
}

// detectFormat sets rowSource or arrays from the contents, since an extension may be wrong and a pipe has
// none.
func (in *input) detectFormat(data *io.SectionReader, options delimited.Options) error {
	head := make([]byte, 128)
	n, err := data.ReadAt(head, 0)
	if errors.Is(err, io.EOF) {
		err = nil
	} else if err != nil {
		return err
	}
	head = head[:n]
	for _, format := range unsupportedFormats {
		if bytes.HasPrefix(head, []byte(format.magic)) {
			return errors.New(format.message)
		}
	}
	fromStart := func() io.Reader { return io.NewSectionReader(data, 0, data.Size()) }
	switch extension := strings.ToLower(filepath.Ext(in.path)); {
	case n == 0:
		return errors.New("it is empty")
	case bytes.HasPrefix(head, []byte(npy.Magic)):
		in.arrays = []array.Stored{{Numeric: true, Read: func() (array.Data, error) { return npy.Read(fromStart(), data.Size()) }}}
	case bytes.HasPrefix(head, []byte("PK\x03\x04")), bytes.HasPrefix(head, []byte("PK\x05\x06")):
		return in.openZip(data)
	case raster.Is(in.path, head):
		return errors.New("it is a picture, which can only be the signal of a run, in a file with its format's extension; otherwise save its pixels as .npy or CSV")
	case matlab.Is(head):
		in.arrays, err = matlab.Open(data)
	case extension == ".mtx" || mtx.Is(fromStart()): // a .mtx file with no banner must not be read as a table
		in.arrays = []array.Stored{{Numeric: true, Read: func() (array.Data, error) { return mtx.Read(fromStart(), data.Size()) }}}
	case libsvm.Is(fromStart()):
		if in.libsvm, err = libsvm.Read(fromStart()); err == nil {
			in.arrays = in.libsvm.Arrays()
		}
	case extension == ".npy", extension == ".npz", extension == ".xlsx", bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file")):
		return array.Damaged("it does not start as a %s file does", extension)
	default:
		in.rowSource, err = delimited.Open(data, options)
	}
	return err
}

func (in *input) openZip(data *io.SectionReader) error {
	z, err := zip.NewReader(data, data.Size())
	if err != nil {
		return array.Damaged("%w", err)
	}
	if xlsx.IsWorkbook(z) {
		sheet, err := xlsx.Read(data, in.selector)
		if err == nil {
			in.rowSource, in.selector = sheet.Source(), ""
		}
		return err
	}
	if in.arrays = npy.OpenArchive(z, data.Size()); in.arrays == nil {
		return errors.New("it is a zip file with no NumPy array and no .xlsx sheet; unpack it, or save it as .xlsx or CSV")
	}
	return nil
}
