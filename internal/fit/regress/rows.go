package regress

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// The length of the response and of each column is zero or within these limits, so that
// no product of four of them leaves the range of a float64.
const minLength, maxLength = 1e-70, 1e70

// weightedRows reads some rows of a Problem as a real problem without weights. Each row is multiplied by
// the root of its weight. A complex row becomes two, and a complex column a becomes a and i·a.
type weightedRows struct {
	*Problem
	rows        []int
	rootWeights []float64 // the square root of each row's weight
	totalWeight float64   // of the rows
	parts       int
	position    []int32 // the index in rows of each of the Problem's rows, or −1
	scratch     []float64
}

// newWeightedRows keeps the listed rows whose weight is above 0. A nil list stands for all rows.
func newWeightedRows(p *Problem, rows []int) *weightedRows {
	s := &weightedRows{Problem: p, parts: p.Matrix.Parts(), scratch: make([]float64, p.Matrix.Height())}
	s.position = slices.Repeat([]int32{-1}, p.Matrix.Rows)
	if rows == nil {
		rows = linalg.Indices(p.Matrix.Rows)
	}
	for _, i := range rows {
		if weight := p.RowWeight(i); weight > 0 {
			s.position[i] = int32(len(s.rows))
			s.totalWeight += weight
			s.rows, s.rootWeights = append(s.rows, i), append(s.rootWeights, math.Sqrt(weight))
		}
	}
	return s
}

func (s *weightedRows) height() int { return len(s.rows) * s.parts }

// usableColumns lists, group by group, the real columns whose coefficient can be non-zero. It leaves out
// groups of infinite weight, empty groups of a sparse matrix, and the columns i·a if x is real.
func (s *weightedRows) usableColumns() []int {
	filled := make([]bool, len(s.Weights))
	for j, g := range s.Group {
		_, values := s.Matrix.Entries(j)
		filled[g] = filled[g] || len(values) > 0
	}
	var columns []int
	for j, g := range s.Group {
		for part := 0; part < s.FreeParts() && filled[g] && !math.IsInf(s.Weights[g], 1); part++ {
			columns = append(columns, j*s.parts+part)
		}
	}
	slices.SortStableFunc(columns, func(i, j int) int { return cmp.Compare(s.Group[i/s.parts], s.Group[j/s.parts]) })
	return columns
}

// put sets dst to factor times entry k of a column, and times the imaginary unit if part is 1.
func (s *weightedRows) put(dst, column []float64, k int, factor float64, part int) {
	switch {
	case s.parts == 1:
		dst[0] = factor * column[k]
	case part == 0:
		dst[0], dst[1] = factor*column[2*k], factor*column[2*k+1]
	default:
		dst[0], dst[1] = -factor*column[2*k+1], factor*column[2*k]
	}
}

// column sets dst to real column j. The intercept's columns follow the matrix's.
func (s *weightedRows) column(dst []float64, j int) {
	if j/s.parts < s.Matrix.Cols {
		s.Matrix.Column(s.scratch, j/s.parts)
	} else {
		clear(s.scratch)
		for i := range s.Matrix.Rows {
			s.scratch[i*s.parts] = 1
		}
	}
	for i, row := range s.rows {
		s.put(dst[i*s.parts:], s.scratch, row, s.rootWeights[i], j%s.parts)
	}
}

// entries returns real column j of a sparse matrix, in the memory of index and values.
func (s *weightedRows) entries(index []int32, values []float64, j int) ([]int32, []float64) {
	rows, column := s.Matrix.Entries(j / s.parts)
	index, values = index[:0], slices.Grow(values[:0], len(column))[:len(column)]
	for k, row := range rows {
		if i := s.position[row]; i >= 0 {
			s.put(values[len(index):], column, k, s.rootWeights[i], j%s.parts)
			for part := range s.parts {
				index = append(index, i*int32(s.parts)+int32(part))
			}
		}
	}
	return index, values[:len(index)]
}

// response returns the rows' part of the objective.
func (s *weightedRows) response() response {
	r := response{loss: s.Loss}
	for whole := range slices.Chunk(s.B, s.Matrix.Height()) {
		for i, row := range s.rows {
			for part := range s.parts {
				offset := 0.0
				if s.Offset != nil && part == 0 {
					offset = s.Offset[row]
				}
				r.b, r.rootWeights, r.offset = append(r.b, whole[row*s.parts+part]), append(r.rootWeights, s.rootWeights[i]), append(r.offset, offset)
			}
		}
	}
	return r
}

// check refuses the values of real column j if they are out of range.
func (s *weightedRows) check(j int, values []float64) error {
	j /= s.parts
	switch {
	case inRange(values):
		return nil
	case j == s.Matrix.Cols:
		return rangeError("the column of the roots of the row weights", values)
	case s.Names == nil:
		return rangeError(fmt.Sprintf("column %d", j+1), values)
	}
	return rangeError(fmt.Sprintf("the column %.40q", s.Names[j]), values)
}

func inRange(v []float64) bool {
	length := linalg.Norm(v)
	return length == 0 || minLength <= length && length <= maxLength
}

func rangeError(what string, v []float64) error {
	return usage.Errorf("%s has the Euclidean length %.3g, outside the limits of %g to %g; change its units",
		what, linalg.Norm(v), minLength, maxLength)
}
