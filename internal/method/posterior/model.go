package posterior

import (
	"math"
	"slices"

	"grouprecover/internal/linalg"
)

// Model is what is assumed of the noise and of x. The zero Model is the plain one: white noise, and
// independent values of x that are of one size once each column has length 1.
//
// Any other model is the plain one for the problem Wb = (WAK)z + noise, where W whitens the noise
// and x = Kz. So every solver serves every model, and their evidence can be compared.
type Model struct {
	RowLengths       []float64 // the noise in each row grows as its length; nil if it does not
	NoiseCorrelation float64   // between neighbouring rows
	CommonScale      bool      // x is of one size in the caller's units
	EntryCorrelation float64   // between neighbouring entries of a group; needs CommonScale
	PeakWidth        float64   // x is a sum of Gaussian peaks of this standard deviation; needs CommonScale
}

// HasBasis reports whether K is other than the identity.
func (m Model) HasBasis() bool { return m.EntryCorrelation != 0 || m.PeakWidth > 0 }

// whitener returns W and the logarithm of its determinant, or nil for the identity. Noise that is
// a first-order autoregression becomes white when each row loses ρ times the one before. The
// omitted rows of W are zero, and the determinant ignores that.
func (s Setup) whitener(rows, parts int) (w *linalg.Sparse, logDet float64) {
	if s.RowLengths == nil && s.NoiseCorrelation == 0 && s.Omitted == nil {
		return nil, 0
	}
	w, rho, kept := linalg.NewSparse(rows, 2*rows), s.NoiseCorrelation, slices.Repeat([]float64{1}, rows/parts+1)
	for _, i := range s.Omitted {
		kept[i] = 0
	}
	for i := range rows {
		diagonal := 1.0
		if s.RowLengths != nil {
			diagonal /= s.RowLengths[i]
		}
		below := -rho * diagonal
		if i < parts {
			diagonal *= math.Sqrt(1 - rho*rho)
		}
		index, values := []int32{int32(i)}, []float64{diagonal * kept[i/parts]}
		if i+parts < rows {
			index, values = append(index, int32(i+parts)), append(values, below*kept[i/parts+1])
		}
		w.Append(index, values)
		logDet += math.Log(diagonal)
	}
	w.Divide([]int{rows}, false)
	return w, logDet
}

// basis returns K, or nil for the identity.
func (m Model) basis(a linalg.Operator) *linalg.Sparse {
	if !m.HasBasis() {
		return nil
	}
	k, parts := linalg.NewSparse(a.Cols(), 0), a.Parts()
	for j := range a.Cols() {
		lo, hi := a.Span(a.GroupOf(j))
		var first int
		var values []float64
		if m.PeakWidth > 0 {
			first, values = peak(j/parts, a.Cols()/parts, m.PeakWidth)
		} else {
			first, values = lo/parts, cosine((j-lo)/parts, (hi-lo)/parts, m.EntryCorrelation)
		}
		index := make([]int32, len(values))
		for i := range index {
			index[i] = int32((first+i)*parts + j%parts)
		}
		k.Append(index, values)
	}
	k.Divide(a.Sizes(), false)
	return k
}

// peak returns the values of a Gaussian peak among n entries, and the entry at which they begin.
func peak(centre, n int, width float64) (first int, values []float64) {
	reach := int(math.Ceil(5 * width))
	first = max(centre-reach, 0)
	for i := first; i < min(centre+reach+1, n); i++ {
		distance := float64(i-centre) / width
		values = append(values, math.Exp(-distance*distance/2))
	}
	return first, values
}

// cosine returns vector f of the DCT of length n, times the standard deviation that an
// autoregression has along it. These are nearly its principal components, and being orthogonal
// they let the variances of z add up to that of x. A negative ρ alternates the signs.
func cosine(f, n int, rho float64) []float64 {
	r, size := math.Abs(rho), float64(n)
	spectrum := func(f int) float64 { return (1 - r*r) / (1 + r*r - 2*r*math.Cos(math.Pi*float64(f)/size)) }
	variance := 2 * spectrum(f)
	if f == 0 { // the constant has what the others leave
		variance = size
		for other := 1; other < n; other++ {
			variance -= spectrum(other)
		}
	}
	values, amplitude := make([]float64, n), math.Sqrt(variance/size)
	for i := range values {
		values[i] = amplitude * math.Cos(math.Pi*float64(f)*(float64(i)+0.5)/size)
		amplitude *= math.Copysign(1, rho)
	}
	return values
}

// whitened is W·A.
type whitened struct {
	linalg.Operator
	w       *linalg.Sparse
	between []float64
}

func (a whitened) AddProduct(sum, x []float64) {
	clear(a.between)
	a.Operator.AddProduct(a.between, x)
	a.w.AddProduct(sum, a.between)
}

func (a whitened) TransposeProduct(out, r []float64) {
	a.w.TransposeProduct(a.between, r)
	a.Operator.TransposeProduct(out, a.between)
}

// columnsOf returns the columns of A·K. K may be nil.
func columnsOf(a linalg.Operator, k *linalg.Sparse) linalg.ColumnFunc {
	if blocks, stored := a.(linalg.Blocks); stored && k == nil {
		return blocks.Column
	}
	x := make([]float64, a.Cols())
	return func(dst []float64, j int) {
		clear(dst)
		clear(x)
		if x[j] = 1; k != nil {
			k.Column(x, j)
		}
		a.AddProduct(dst, x)
	}
}
