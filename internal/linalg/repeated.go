package linalg

// Repeated is A ⊗ I: one matrix for several right-hand sides that share their groups. A is stored
// once. b holds the right-hand sides end to end, and the [Layout] says where x holds their solutions.
type Repeated struct {
	Layout
	base Operator
	one  []float64 // scratch for a base without blocks, so only one product of that may run at a time
}

// repeatedBlocks is a Repeated whose base has blocks.
type repeatedBlocks struct {
	*Repeated
	blocks Blocks
}

// Repeat returns a for that many right-hand sides. The result has Blocks if a has.
func Repeat(a Operator, vectors int) Operator {
	if vectors == 1 {
		return a
	}
	r := &Repeated{Layout: *a.Times(vectors), base: a}
	if blocks, ok := a.(Blocks); ok {
		return &repeatedBlocks{r, blocks}
	}
	r.one = make([]float64, a.Cols())
	return r
}

// Base undoes Repeat. Any other Operator is its own base, for one vector.
func Base(a Operator) (base Operator, vectors int) {
	switch r := a.(type) {
	case *Repeated:
		return r.base, r.vectors
	case *repeatedBlocks:
		return r.base, r.vectors
	}
	return a, 1
}

// nth returns piece l of v, which holds one for each vector.
func (r *Repeated) nth(v []float64, l int) []float64 {
	n := len(v) / r.vectors
	return v[l*n : (l+1)*n]
}

// Rows implements Operator.
func (r *Repeated) Rows() int { return r.base.Rows() * r.vectors }

// AddProduct implements Operator.
func (r *Repeated) AddProduct(sum, x []float64) {
	for l := range r.vectors {
		r.Gather(r.one, x, l)
		r.base.AddProduct(r.nth(sum, l), r.one)
	}
}

// TransposeProduct implements Operator.
func (r *Repeated) TransposeProduct(out, residual []float64) {
	for l := range r.vectors {
		r.base.TransposeProduct(r.one, r.nth(residual, l))
		r.Scatter(out, r.one, l)
	}
}

func (r *repeatedBlocks) AddProduct(sum, x []float64)          { addByBlocks(r, sum, x) }
func (r *repeatedBlocks) TransposeProduct(out, rows []float64) { correlateByBlocks(r, out, rows) }
func (r *repeatedBlocks) Norms() []float64                     { return r.blocks.Norms() }

func (r *repeatedBlocks) Correlate(out, base []float64, g int, residual []float64) {
	for l := range r.vectors {
		r.blocks.Correlate(r.nth(out, l), r.nth(base, l), g, r.nth(residual, l))
	}
}

func (r *repeatedBlocks) Accumulate(sum []float64, g int, x []float64) {
	for l := range r.vectors {
		r.blocks.Accumulate(r.nth(sum, l), g, r.nth(x, l))
	}
}

func (r *repeatedBlocks) Column(dst []float64, j int) {
	j, l := r.Locate(j)
	dst = dst[:r.Rows()]
	clear(dst)
	r.blocks.Column(r.nth(dst, l), j)
}
