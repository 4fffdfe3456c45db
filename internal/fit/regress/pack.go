package regress

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
)

// packer centres and scales the penalised columns, one after another.
type packer struct {
	*weightedRows
	free            *linalg.QR
	overlap         *linalg.Sparse
	scales, lengths []float64
}

// pack builds the stored matrix from the listed real columns, in groups of the given sizes. If the
// Problem's matrix is disposable and dense, pack reuses its memory.
func (d *Design) pack(ctx context.Context, s *weightedRows, columns, sizes []int, disposable bool) error {
	p, isComplex := packer{weightedRows: s, free: d.free}, s.FreeParts() == 2
	p.overlap = linalg.NewSparse(d.free.Rank(), d.free.Rank()*len(columns))
	repeat := func(a linalg.Blocks) linalg.Blocks { return linalg.Repeat(a, d.responses).(linalg.Blocks) }
	if s.Matrix.Sparse() {
		a, pending, err := p.sparse(ctx, columns)
		if err != nil {
			return err
		}
		a.Divide(sizes, isComplex)
		pending.Divide(sizes, isComplex)
		d.a, d.stored, d.entries = repeat(a), repeat(a), a.Len()
		if pending.Len() > 0 {
			d.a, d.deferredOverlap = repeat(linalg.NewCentred(a, &d.free.Basis, pending)), repeat(pending)
		}
	} else {
		values, err := p.dense(ctx, columns, disposable)
		if err != nil {
			return err
		}
		a := values.Pack(columns, sizes)
		a.Divide(sizes, isComplex)
		d.a, d.stored, d.entries = repeat(a), repeat(a), a.Rows()*a.Cols()
	}
	p.overlap.Divide(sizes, isComplex)
	d.overlap = repeat(p.overlap)
	d.groupNorms = d.a.Norms()
	for g := range sizes {
		lo, hi := p.overlap.Span(g)
		for response := range d.responses {
			for _, j := range columns[lo:hi] {
				d.fitIndices = append(d.fitIndices, d.fitIndex(j, response))
			}
			d.scales, d.lengths = append(d.scales, p.scales[lo:hi]...), append(d.lengths, p.lengths[lo:hi]...)
		}
	}
	return nil
}

func (p *packer) dense(ctx context.Context, columns []int, disposable bool) (*linalg.Columns, error) {
	a := p.Matrix
	if !disposable {
		a = linalg.NewColumns(p.height(), p.Matrix.Cols*p.parts, false)
	}
	for _, j := range columns {
		_, v := a.Entries(j)
		if !disposable || p.RowWeights != nil {
			p.column(v, j)
		}
		if err := cmp.Or(ctx.Err(), p.check(j, v)); err != nil {
			return nil, err
		}
		overlap, length := p.free.Remove(v)
		p.scale(v, overlap, length)
	}
	return a, nil
}

// sparse defers the projection of each column, which would fill it, and returns the column's coordinates
// in Q as pending. A column that lies almost wholly in the span of Q would lose digits that way, so it is
// projected at once.
func (p *packer) sparse(ctx context.Context, columns []int) (a, pending *linalg.Sparse, err error) {
	const cancelled = 0.01 // the least share of the squared length that must lie outside Q
	q := make([][]float64, p.free.Rank())
	for k := range q {
		q[k] = make([]float64, p.height())
		p.free.Column(q[k], k)
	}
	a, pending = linalg.NewSparse(p.height(), len(p.Matrix.Values)*p.parts), linalg.NewSparse(len(q), len(q)*len(columns))
	whole, overlap := make([]float64, p.height()), make([]float64, len(q))
	var index []int32
	var values []float64
	for _, j := range columns {
		index, values = p.entries(index, values, j)
		if err := cmp.Or(ctx.Err(), p.check(j, values)); err != nil {
			return nil, nil, err
		}
		for k := range q {
			overlap[k] = 0
			for at, i := range index {
				overlap[k] += q[k][i] * values[at]
			}
		}
		squares := linalg.Dot(values, values)
		if left := squares - linalg.Dot(overlap, overlap); left >= cancelled*squares {
			p.scale(values, overlap, math.Sqrt(left))
			a.Append(index, values)
			pending.Append(nil, overlap)
			continue
		}
		p.column(whole, j)
		coordinates, length := p.free.Remove(whole)
		p.scale(whole, coordinates, length)
		a.Append(nil, whole)
		pending.Append(nil, nil)
	}
	return a, pending, nil
}

// scale standardizes a column and records it, given its coordinates in Q and the length of its projection.
func (p *packer) scale(values, overlap []float64, length float64) {
	scale := 1.0
	if p.Standardize && length > 0 {
		spread := overlap
		if p.Intercept {
			spread = spread[p.parts:]
		}
		scale = math.Hypot(length, floats.Norm(spread, 2)) / math.Sqrt(p.totalWeight)
		linalg.Scale(1/scale, values)
		floats.Scale(1/scale, overlap)
	}
	p.overlap.Append(nil, overlap)
	p.scales, p.lengths = append(p.scales, scale), append(p.lengths, length/scale)
}
