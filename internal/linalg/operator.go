// Package linalg holds the matrices that solvers work on, and the linear algebra that they share.
//
// Everything here is real. A complex number is two adjacent values, its real and imaginary
// parts, in x and in b alike, and a complex matrix is the real operator on those; its
// transpose is then the adjoint. Several right-hand sides are one problem on a [Repeated].
package linalg

// Operator is a linear map whose columns fall into consecutive groups.
type Operator interface {
	Grouping
	Rows() int
	// AddProduct adds A·x to sum.
	AddProduct(sum, x []float64)
	// TransposeProduct sets out = Aᵀr.
	TransposeProduct(out, r []float64)
}

// Blocks is an Operator whose groups can be read one at a time, each at the cost of its own
// entries. Screening, Gram matrices and direct least squares need that.
type Blocks interface {
	Operator
	// Correlate sets out = base + A_gᵀr. out and base have the group's size, and may be the same.
	Correlate(out, base []float64, g int, r []float64)
	// Accumulate adds A_g·x to sum. x has the group's size.
	Accumulate(sum []float64, g int, x []float64)
	// Column copies column j into dst.
	Column(dst []float64, j int)
	// Norms returns an upper bound on the spectral norm of each group.
	Norms() []float64
}

// Grouping has the methods of a [Layout], which an Operator embeds.
type Grouping interface {
	Cols() int
	Groups() int
	Vectors() int
	Parts() int
	Complex() bool
	Span(g int) (lo, hi int)
	Size(g int) int
	Sizes() []int
	GroupOf(j int) int
	Part(x []float64, g int) []float64
	Piece(x []float64, g, l int) []float64
	Index(j, l int) int
	Gather(vector, x []float64, l int)
	Scatter(x, vector []float64, l int)
	Times(vectors int) *Layout
}

// Residual sets r = Ax − b.
func Residual(r []float64, a Operator, x, b []float64) {
	ScaleTo(r, -1, b)
	a.AddProduct(r, x)
}

func addByBlocks(a Blocks, sum, x []float64) {
	for g := range a.Groups() {
		if part := a.Part(x, g); !IsZero(part) {
			a.Accumulate(sum, g, part)
		}
	}
}

func correlateByBlocks(a Blocks, out, r []float64) {
	clear(out[:a.Cols()])
	for g := a.Groups() - 1; g >= 0; g-- { // a product has usually just left the last groups in the cache
		part := a.Part(out, g)
		a.Correlate(part, part, g, r)
	}
}
