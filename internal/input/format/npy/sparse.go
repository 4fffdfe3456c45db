package npy

import (
	"cmp"
	"fmt"

	"grouprecover/internal/input/format/array"
)

// sparseReader fills a matrix from the arrays of SciPy's sparse .npz.
type sparseReader struct {
	*array.SparseBuilder
	archive  archive
	isVector bool // one dimension, which gives a column
	data     *storedArray
	values   []float64 // of data
}

// readSparse reads any layout that SciPy saves.
func (a archive) readSparse() (none array.Data, err error) {
	format, err := a.open("format").read()
	if err != nil || format.Strings == nil {
		return none, cmp.Or(err, errNotStrings)
	}
	s := &sparseReader{SparseBuilder: new(array.SparseBuilder), archive: a, data: a.open("data")}
	fill := map[string]func(){"csr": s.csr, "csc": s.csc, "bsr": s.bsr, "coo": s.coo, "dia": s.dia}[format.Strings[0]]
	if fill == nil {
		return none, fmt.Errorf("the sparse layout %.20q is unknown; save the matrix with .tocsr()", format.Strings[0])
	}
	shape := s.Dims(s.readIndices("shape"))
	if len(shape) > 2 {
		s.Fail(fmt.Errorf("the sparse array has %d dimensions; reshape it to a matrix", len(shape)))
	}
	rows, cols, err := array.MatrixSize(shape)
	if s.Fail(cmp.Or(err, s.data.Err, array.CheckSparse(rows, cols, s.data.size()))) {
		return none, s.Err
	}
	if s.values, err = s.data.readFlat(); err != nil {
		return none, err
	}
	s.SparseBuilder, s.isVector = array.NewSparseBuilder(rows, cols, s.data.size(), s.data.complex), len(shape) == 1
	fill()
	return s.Matrix()
}

// add puts entry k of data in row i and column j.
func (s *sparseReader) add(i, j float64, k int) {
	s.Add(i, j, array.Entry(s.values, k, s.data.complex))
}

func (s *sparseReader) readIndices(name string) []float64 {
	values, err := s.archive.open(name).readFlat()
	s.Fail(err)
	return values
}

// require fails unless the parts match, and reports whether all is well so far.
func (s *sparseReader) require(partsMatch bool) bool {
	if !partsMatch {
		s.Fail(array.Damaged("the parts of the sparse matrix do not match"))
	}
	return s.Err == nil
}

// walkCompressed visits each value of CSR, CSC or BSR storage. Each entry has block values.
func (s *sparseReader) walkCompressed(lines, block int, visit func(line, index float64, k int)) {
	indices, starts := s.readIndices("indices"), s.readIndices("indptr")
	s.require(s.data.size()%block == 0 && s.data.size()/block == len(indices))
	s.WalkCompressed(starts, lines, len(indices), func(line, entry int) {
		for k := range block {
			visit(float64(line), indices[entry], entry*block+k)
		}
	})
}

func (s *sparseReader) csr() {
	if s.isVector {
		s.csc()
	} else {
		s.walkCompressed(s.Rows, 1, s.add)
	}
}

func (s *sparseReader) csc() {
	s.walkCompressed(s.Cols, 1, func(j, i float64, k int) { s.add(i, j, k) })
}

// bsr is csr whose entries are dense blocks.
func (s *sparseReader) bsr() {
	if dims := s.data.dims; s.require(len(dims) == 3 && min(dims[1], dims[2]) > 0 && s.Rows%dims[1] == 0 && s.Cols%dims[2] == 0) {
		height, width := dims[1], dims[2]
		s.walkCompressed(s.Rows/height, height*width, func(i, j float64, k int) {
			s.add(i*float64(height)+float64(k/width%height), j*float64(width)+float64(k%width), k)
		})
	}
}

// coo has its indices in row and col, or stacked in coords.
func (s *sparseReader) coo() {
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
	if s.require(len(is) == s.data.size() && len(js) == len(is)) {
		for k := range is {
			s.add(is[k], js[k], k)
		}
	}
}

// dia holds A[j − offsets[d], j] at data[d, j]. What falls outside A is padding.
func (s *sparseReader) dia() {
	offsets, dims := s.readIndices("offsets"), s.data.dims
	s.require(len(dims) == 2 && dims[0] == len(offsets))
	for k := 0; k < s.data.size() && s.Err == nil; k++ {
		j := float64(k % dims[1])
		if i := j - offsets[k/dims[1]]; array.IsIndex(j, s.Cols) && array.IsIndex(i, s.Rows) {
			s.add(i, j, k)
		}
	}
}
