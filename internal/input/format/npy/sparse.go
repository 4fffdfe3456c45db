package npy

import (
	"fmt"
	"math"

	"grouprecover/internal/input/format/array"
	"grouprecover/internal/linalg"
)

var errSparseParts = array.Damaged("the parts of the sparse matrix do not match")

// IsSparse reports whether the archive is one matrix, written by scipy.sparse.save_npz.
func (a *Archive) IsSparse() bool {
	return a.members["format"] != nil && a.members["shape"] != nil && a.members["data"] != nil
}

// Sparse reads an archive for which IsSparse holds, in any layout that SciPy saves.
func (a *Archive) Sparse() (*linalg.Columns, error) {
	format, err := a.Open("format")
	if err != nil {
		return nil, err
	}
	layout, err := format.Strings()
	if err != nil {
		return nil, err
	}
	s := &sparseReader{archive: a}
	fill := map[string]func() error{"csr": s.csr, "csc": s.csc, "bsr": s.bsr, "coo": s.coo, "dia": s.dia}[layout[0]]
	if fill == nil {
		return nil, fmt.Errorf("the sparse layout %.20q is unknown; save the matrix with .tocsr()", layout[0])
	}
	if err := s.allocate(); err != nil {
		return nil, err
	}
	if err := fill(); err != nil {
		return nil, err
	}
	return s.Matrix(), nil
}

// sparseReader fills a matrix from the arrays of SciPy's sparse .npz. err keeps the first failure of
// readIndices.
type sparseReader struct {
	*array.SparseBuilder
	archive  *Archive
	isVector bool // one dimension, which gives a column
	data     *Array
	values   []float64 // of data
	err      error
}

func (s *sparseReader) value(k int) complex128 { return array.Entry(s.values, k, s.data.complex) }

// readIndices reads an array of indices.
func (s *sparseReader) readIndices(name string) (values []float64) {
	if s.err != nil {
		return nil
	}
	var part *Array
	if part, s.err = s.archive.Open(name); s.err == nil {
		values, s.err = part.readFlat()
	}
	return values
}

func (s *sparseReader) allocate() error {
	shape := s.readIndices("shape")
	if s.err != nil {
		return s.err
	}
	if len(shape) > 2 {
		return fmt.Errorf("the sparse array has %d dimensions; reshape it to a matrix", len(shape))
	}
	var dims []int
	for _, dim := range shape {
		if !array.IsIndex(dim, math.MaxInt) {
			return array.Damaged("the shape has a dimension of %g", dim)
		}
		dims = append(dims, int(dim))
	}
	rows, cols, err := array.MatrixSize(dims)
	if err != nil {
		return err
	}
	if s.data, err = s.archive.Open("data"); err != nil {
		return err
	}
	if err := array.CheckSparse(rows, cols, s.data.size()); err != nil {
		return err
	}
	if s.values, err = s.data.readFlat(); err != nil {
		return err
	}
	s.isVector = len(dims) == 1
	s.SparseBuilder, err = array.NewSparseBuilder(rows, cols, s.data.size(), s.data.complex)
	return err
}

// walkCompressed visits the entries of CSR, CSC or BSR storage. Each entry has block values.
func (s *sparseReader) walkCompressed(lines, block int, visit func(line, index float64, entry int) error) error {
	indices, starts := s.readIndices("indices"), s.readIndices("indptr")
	if s.err != nil {
		return s.err
	}
	if s.data.size()%block != 0 || s.data.size()/block != len(indices) {
		return errSparseParts
	}
	return array.WalkCompressed(starts, lines, len(indices), func(line, entry int) error {
		return visit(float64(line), indices[entry], entry)
	})
}

func (s *sparseReader) csr() error {
	if s.isVector {
		return s.csc()
	}
	return s.walkCompressed(s.Rows, 1, func(i, j float64, k int) error { return s.Add(i, j, s.value(k)) })
}

func (s *sparseReader) csc() error {
	return s.walkCompressed(s.Cols, 1, func(j, i float64, k int) error { return s.Add(i, j, s.value(k)) })
}

// bsr is csr whose entries are dense blocks.
func (s *sparseReader) bsr() error {
	if len(s.data.dims) != 3 {
		return errSparseParts
	}
	height, width := s.data.dims[1], s.data.dims[2]
	if height == 0 || width == 0 || s.Rows%height != 0 || s.Cols%width != 0 {
		return errSparseParts
	}
	return s.walkCompressed(s.Rows/height, height*width, func(i, j float64, block int) error {
		for k := range height * width {
			if err := s.Add(i*float64(height)+float64(k/width), j*float64(width)+float64(k%width), s.value(block*height*width+k)); err != nil {
				return err
			}
		}
		return nil
	})
}

// coo has its indices in row and col, or stacked in coords.
func (s *sparseReader) coo() error {
	var is, js []float64
	switch stacked := s.archive.members["coords"] != nil; {
	case stacked && s.isVector:
		is = s.readIndices("coords")
		js = make([]float64, len(is))
	case stacked:
		both := s.readIndices("coords")
		is, js = both[:len(both)/2], both[len(both)/2:]
	case s.isVector:
		is, js = s.readIndices("col"), s.readIndices("row")
	default:
		is, js = s.readIndices("row"), s.readIndices("col")
	}
	if s.err == nil && (len(is) != s.data.size() || len(js) != len(is)) {
		return errSparseParts
	}
	for k := 0; k < len(is) && s.err == nil; k++ {
		s.err = s.Add(is[k], js[k], s.value(k))
	}
	return s.err
}

// dia holds A[j − offsets[d], j] at data[d, j]. What falls outside A is padding.
func (s *sparseReader) dia() error {
	offsets, dims := s.readIndices("offsets"), s.data.dims
	if s.err == nil && (len(dims) != 2 || dims[0] != len(offsets)) {
		return errSparseParts
	}
	for k := 0; k < s.data.size() && s.err == nil; k++ {
		j := float64(k % dims[1])
		if i := j - offsets[k/dims[1]]; array.IsIndex(j, s.Cols) && array.IsIndex(i, s.Rows) {
			s.err = s.Add(i, j, s.value(k))
		}
	}
	return s.err
}
