package synth

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"

	"grouprecover/internal/linalg"
)

// Problem is one instance, with each group's columns stored together. Complex values and
// several vectors are laid out as package linalg says. The zero Problem is ready for Generate.
type Problem struct {
	A      linalg.Operator
	B      []float64
	X      []float64 // the true signal, in the order of A's columns
	Sigma  float64   // the root mean square of the noise in an entry of B, real or complex
	Active []int     // the k groups that are non-zero in X, or the k longest if more are; ascending
	// Positions is the partition: stored column j is column Positions[j] of the matrix as the
	// paper, or the user, would write it.
	Positions Order

	spec   Spec
	groups linalg.Layout  // of one vector
	layout *linalg.Layout // of X
	dense  linalg.Dense
	filled bool // dense is this problem's
}

// Generate replaces p with the problem of a valid spec, reusing p's memory.
//
// The matrix, the signal and the noise each have a random stream of their own. So problems
// that differ only in σ share A and x̄, and those that differ only in intra share A and the
// active groups. The arithmetic is plain Go, so no kernel changes a bit of it. The conversions to
// float64 keep compilers from fusing it, so architectures differ only where package math does,
// and in transforms and in conditioned and orthonormal matrices.
func (p *Problem) Generate(spec Spec) {
	p.generateNoiseless(spec)
	p.addNoise()
}

func (p *Problem) generateNoiseless(spec Spec) {
	p.generateSignal(spec)
	p.B = linalg.Vector(p.B, spec.M*spec.parts()*spec.vectors())
	switch family, _ := spec.family(); {
	case !spec.Transform():
		p.fill(p.B)
		p.A = linalg.Repeat(&p.dense, spec.vectors())
	case spec.Outline != nil:
		p.A = linalg.Repeat(p.sparseForm(), spec.vectors())
		p.A.AddProduct(p.B, p.X)
	default:
		p.A = linalg.Repeat(family.transform(p.draw()), spec.vectors())
		p.A.AddProduct(p.B, p.X)
	}
	p.Active = p.largestGroups(spec.K)
}

func (p *Problem) generateSignal(spec Spec) {
	p.spec, p.filled = spec, false
	p.Positions = spec.positions()
	p.groups.Divide(spec.widths(), spec.IsComplex())
	p.layout = p.groups.Times(spec.vectors())
	p.X = make([]float64, p.layout.Cols())
	if spec.Signals != nil {
		p.copySignals()
	} else {
		p.drawSignal()
	}
}

// Dense returns the matrix of one vector in dense form. For a transform it is built at the first
// call, which the spec's CheckDense must allow, and is the same matrix up to rounding.
func (p *Problem) Dense() *linalg.Dense {
	if !p.filled {
		p.fill(nil)
	}
	return &p.dense
}

// stream returns the generator for one part of the problem. Hashing keeps the streams of
// neighbouring seeds and trials unrelated.
func (s Spec) stream(part string) *rand.Rand {
	key := sha256.Sum256(fmt.Append(nil, part, " ", s.Seed, s.M, s.GroupCount, s.GroupSize, s.K, s.Trial))
	return rand.New(rand.NewPCG(binary.LittleEndian.Uint64(key[:]), binary.LittleEndian.Uint64(key[8:])))
}

func (s Spec) positions() []int {
	switch {
	case s.Matrix != nil:
		return s.Matrix.positions
	case s.Signals != nil: // a real signal's structure lies in neighbouring entries
		return linalg.Indices(s.Cols())
	}
	positions := s.stream("partition").Perm(s.Cols())
	if law, _ := resolve(laws, string(s.Signal)); law.name == smooth {
		for group := range slices.Chunk(positions, s.GroupSize) {
			slices.Sort(group) // so that a group has the same neighbours in either Order
		}
	}
	return positions
}

func (p *Problem) draw() draw {
	_, number := p.spec.family()
	return draw{p.spec, p.spec.stream("matrix"), number, p.Positions}
}

// part returns the values of X in group g of vector l.
func (p *Problem) part(g, l int) []float64 { return p.layout.Piece(p.X, g, l) }

// columns returns the source of A's finished columns.
func (p *Problem) columns() columnSource {
	if own := p.spec.Matrix; own != nil {
		return func(column []float64, j int) { readColumn(column, own.columns, p.Positions[j]) }
	}
	family, _ := p.spec.family()
	if p.spec.Kind == Orthonormal {
		return family.columns(p.draw())
	}
	next, raw := family.columns(p.draw()), make([]float64, p.spec.M*p.spec.parts())
	return func(column []float64, j int) {
		next(raw, j)
		normalize(column, raw)
	}
}

// fill makes the dense form, and adds A·X to b unless that is nil.
func (p *Problem) fill(b []float64) {
	parts := p.spec.parts()
	next, column := p.columns(), make([]float64, p.spec.M*parts)
	p.dense.ReshapeLike(len(column), &p.groups)
	for g := range p.groups.Groups() {
		lo, hi := p.groups.Span(g)
		for j := lo; j < hi; j++ {
			if j%parts == 0 {
				next(column, j/parts)
			} else {
				timesI(column) // what the imaginary part of x multiplies
			}
			p.dense.SetColumn(j, column)
			for l := range len(b) / len(column) {
				addMultiple(b[l*len(column):], p.part(g, l)[j-lo], column)
			}
		}
	}
	p.filled = true
}
