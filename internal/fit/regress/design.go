package regress

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"grouprecover/internal/linalg"
	"grouprecover/internal/usage"
)

// maxDense is the most values in a dense matrix that is made from the columns of a sparse one.
const maxDense = 1 << 23

// Design is a Problem in the form that a Fitter uses: real, without row weights, and with each group's
// columns adjacent. It holds no reference to the Problem, and any number of Fitters may share it.
//
// The free (unpenalised) columns F are the intercept and the groups of weight 0. They are factored as QR
// and projected out of the other columns. That only reparametrises the free coefficients c: Ax + Fc is (A
// − QQᵀA)x + Qu, with u = Rc + QᵀAx. For an intercept alone, the projection is centring.
type Design struct {
	lossTerm
	free    *linalg.QR    // QR of F; Kept has the index of each among the Problem's real columns
	overlap linalg.Blocks // QᵀA
	u       []float64     // the u of the fit with x = 0, for each response in turn

	weights                                 []float64 // of each stored group; 0 for an unpenalised group that is not projected out
	nonNegative, standardized, sizeWeighted bool
	compressed                              func() *lossTerm
	watch                                   func(Progress)

	// For each stored coefficient: its index in Fit.X, the divisor that standardized its column, and the
	// length of the stored column.
	fitIndices      []int
	scales, lengths []float64

	groupOf          []int // the Problem's Group
	parts, responses int
	rowFactors       []float64 // the root of the row's weight, for each value of b
	rowWeight        float64   // the sum of the row weights
	etaRounding      float64   // a change in η of this length is rounding error
}

// NewDesign packs the given rows of p, or all of them for nil. Centring and scaling are
// learned from those rows alone.
func NewDesign(ctx context.Context, p Problem, rows []int) (*Design, error) {
	if err := p.Check(); err != nil {
		return nil, err
	}
	s := newWeightedRows(&p, rows)
	if len(s.rows) == 0 {
		return nil, usage.Errorf("every row that is left to fit has the weight 0")
	}
	d := &Design{free: new(linalg.QR), nonNegative: p.NonNegative, groupOf: p.Group, parts: s.parts, responses: max(p.Responses, 1)}
	d.rowWeight, d.watch, d.standardized, d.sizeWeighted = s.totalWeight, p.Watch, p.Standardize, p.SizeWeighted
	free, penalised, sizes := d.partitionColumns(s)
	d.free.Start(s.height(), len(free))
	v := linalg.Vector(nil, s.height())
	for _, j := range free {
		s.column(v, j)
		if err := cmp.Or(ctx.Err(), s.check(j, v)); err != nil {
			return nil, err
		}
		d.free.Add(j, v, 0)
	}
	if err := d.setResponse(ctx, s.response()); err != nil {
		return nil, err
	}
	disposable := p.Disposable && rows == nil && s.height() == p.Matrix.Rows && !p.Matrix.Complex
	if err := d.pack(ctx, s, penalised, sizes, disposable); err != nil {
		return nil, err
	}
	d.compressed = sync.OnceValue(d.compress)
	return d, nil
}

// partitionColumns lists the real columns to project out, and the others with their groups' sizes.
func (d *Design) partitionColumns(s *weightedRows) (free, penalised, sizes []int) {
	columns, unpenalised := s.usableColumns(), 0
	for _, j := range columns {
		if s.Weights[s.Group[j/s.parts]] == 0 {
			unpenalised++
		}
	}
	for part := 0; part < s.parts && s.Intercept; part++ {
		free = append(free, len(s.Group)*s.parts+part)
	}
	// Projecting would lose the constraint x ≥ 0, and Q and QᵀA are dense even if A is sparse.
	project := !s.NonNegative && (!s.Matrix.Sparse() || unpenalised*(s.height()+len(columns)) <= maxDense)
	last := -1
	for _, j := range columns {
		g := s.Group[j/s.parts]
		if s.Weights[g] == 0 && project {
			free = append(free, j)
			continue
		}
		if g != last {
			last, sizes, d.weights = g, append(sizes, 0), append(d.weights, s.Weights[g])
		}
		penalised = append(penalised, j)
		sizes[len(sizes)-1]++
	}
	return free, penalised, sizes
}

// setResponse stores the response, and fits the free columns alone. For a quadratic loss it keeps only the
// residual of that fit as b.
func (d *Design) setResponse(ctx context.Context, r response) error {
	d.response, d.rowFactors = r, r.rootWeights
	b := floats.MulTo(make([]float64, len(r.b)), r.rootWeights, r.b)
	if r.quadratic() {
		floats.Mul(floats.SubTo(b, r.b, r.offset), r.rootWeights)
	}
	if !inRange(b) {
		return rangeError("the response", b)
	}
	if r.quadratic() {
		whole := linalg.Norm(b)
		d.u = d.project(b)
		d.response = response{loss: r.loss, b: b}
		d.residualScale, d.etaRounding = linalg.Norm(b), productError*whole+linalg.Dependent*linalg.Norm(b)
		return nil
	}
	d.residualScale, d.etaRounding = linalg.Norm(b)+linalg.Norm(r.rootWeights), 10*roundoff*linalg.Norm(r.rootWeights) // for |η| up to about 10
	p := newLossState(&d.response)
	d.u = d.project(floats.MulTo(b, r.rootWeights, r.offset)) // start by cancelling the offset's part in F
	floats.Scale(-1, d.u)
	p.fitFreeColumns(ctx, &d.free.Basis, d.u)
	if !(p.value < maxLength*maxLength) {
		return usage.Errorf("the %v loss overflows at the offset; an offset is added to the linear predictor, so give an exposure as its logarithm", r.loss)
	}
	return ctx.Err()
}

// project takes the free columns out of each response's part of v, and returns the coordinates.
func (d *Design) project(v []float64) (u []float64) {
	for part := range slices.Chunk(v, len(v)/d.responses) {
		coordinates, _ := d.free.Remove(part)
		u = append(u, coordinates...)
	}
	return u
}

// Rows returns the number of the Problem's rows that count: those with a weight above 0.
func (d *Design) Rows() int { return d.a.Rows() / d.width() }

// Cols returns the number of the Problem's columns.
func (d *Design) Cols() int { return len(d.groupOf) }

// HasUnevenColumns reports whether some penalised column is over ten times as long as another, so that
// standardizing could make the fit easier.
func (d *Design) HasUnevenColumns() bool {
	shortest, _, longest := d.lengthRange()
	return !d.standardized && longest > 10*shortest
}

// lengthRange describes the lengths of the penalised columns that are not zero.
func (d *Design) lengthRange() (shortest, median, longest float64) {
	lengths := slices.DeleteFunc(slices.Clone(d.lengths), func(length float64) bool { return length == 0 })
	if len(lengths) == 0 {
		return 0, 0, 0
	}
	slices.Sort(lengths)
	return lengths[0], lengths[len(lengths)/2], lengths[len(lengths)-1]
}

func (d *Design) hasIntercept() bool { return slices.Contains(d.free.Kept, d.Cols()*d.parts) }

func (d *Design) width() int { return d.parts * d.responses }

// fitIndex returns the index in Fit.X of real column j's coefficient for a response. The intercepts count
// as a last row.
func (d *Design) fitIndex(j, response int) int {
	return j/d.parts*d.width() + response*d.parts + j%d.parts
}

// dropRounding zeroes the coefficients whose whole effect on η is rounding error. Fits without a penalty
// need it, since nothing else gives them exact zeros.
func (d *Design) dropRounding(x []float64) {
	for at, v := range x {
		if math.Abs(v)*d.lengths[at] <= d.etaRounding {
			x[at] = 0
		}
	}
}

// toFit turns the stored coefficients x and the coordinates u into the Problem's terms. A free
// coefficient that is only rounding error becomes zero.
func (d *Design) toFit(x, u []float64) Fit {
	width, rank := d.width(), d.free.Rank()
	type placed struct {
		place int
		value float64
	}
	var values []placed
	for at, v := range x {
		if v != 0 {
			values = append(values, placed{d.fitIndices[at], v / d.scales[at]})
		}
	}
	rest := make([]float64, len(u))
	d.overlap.AddProduct(rest, x)
	floats.SubTo(rest, u, rest)
	for response := range d.responses {
		for k, v := range d.free.Coefficients(rest[response*rank:][:rank]) {
			if math.Abs(v)*d.free.Length(k) > d.etaRounding {
				values = append(values, placed{d.fitIndex(d.free.Kept[k], response), v})
			}
		}
	}
	slices.SortFunc(values, func(a, b placed) int { return cmp.Compare(a.place, b.place) })
	f := Fit{Support: []int{}, Values: []float64{}, Intercepts: make([]float64, width)}
	for _, v := range values {
		j := v.place / width
		if j == d.Cols() {
			f.Intercepts[v.place%width] = v.value
			continue
		}
		if len(f.Support) == 0 || f.Support[len(f.Support)-1] != j {
			f.Support, f.Values, f.Active = append(f.Support, j), append(f.Values, make([]float64, width)...), append(f.Active, d.groupOf[j])
		}
		f.Values[len(f.Values)-width+v.place%width] = v.value
	}
	slices.Sort(f.Active)
	f.Support, f.Values, f.Active = slices.Clone(f.Support), slices.Clone(f.Values), slices.Clone(slices.Compact(f.Active))
	return f
}

// fromFit returns the stored coefficients of a fit.
func (d *Design) fromFit(f Fit) []float64 {
	x, given := linalg.Vector(nil, d.a.Cols()), f.X(d.Cols())
	for at := range x {
		x[at] = given[d.fitIndices[at]] * d.scales[at]
	}
	return x
}
