package linalg

import (
	"slices"

	"grouprecover/internal/linalg/kernel"
)

// SingleGram is AᵀA for the selected panels of a [Single], in the order of their slots. For n columns
// a product reads n²/2 values in place of n·m: it stores the lower triangle of 8 × 8 blocks, with those on
// the diagonal halved, and uses each entry twice. The zero SingleGram is empty.
type SingleGram struct {
	panels []int
	bricks triangle

	// The rest is scratch.
	oldPanels, newSlots []int
	oldBricks           triangle
	known               []bool // for each slot, whether its blocks with the other known ones are filled
	unit, u, h          []float32
}

// triangle holds bands of 16 rows. The strips of band b have b + 1 bricks.
type triangle []kernel.Brick

// bandAt returns the first brick of band b.
func bandAt(b int) int { return brickWidth / stripRows * b * (b + 1) / 2 }

// row returns row i of the block of the slots k ≥ l.
func (t triangle) row(k, l, i int) *[Panel]float32 {
	band, strip := k/2, (k%2*Panel+i)/stripRows
	return &t[bandAt(band)+strip*(band+1)+l/2][i%stripRows][l%2]
}

// setRow sets row i of the block of any slots k and l.
func (t triangle) setRow(k, l, i int, values *[Panel]float32) {
	if k >= l {
		*t.row(k, l, i) = *values
		return
	}
	for n, value := range values {
		t.row(l, k, n)[i] = value
	}
}

// Reset forgets the entries, which must be done whenever the Single is rounded anew.
func (s *SingleGram) Reset() { s.panels = s.panels[:0] }

// Update makes s the Gram matrix of the panels that a has selected. It keeps the entries that it has,
// which are to the bit those that it would compute. Each new panel costs up to 8 products with a.
func (s *SingleGram) Update(a *Single) {
	s.oldPanels = append(s.oldPanels[:0], s.panels...)
	s.panels = append(s.panels[:0], a.order[:a.selected]...)
	s.bricks, s.oldBricks = s.oldBricks, s.bricks
	size := bandAt(bricksFor(a.selected))
	if len(s.bricks) < size {
		s.bricks = aligned[kernel.Brick](size)
	}
	clear(s.bricks[:size])
	s.keep()
	for k, known := range s.known {
		if !known {
			s.known[k] = true
			s.compute(a, k)
		}
	}
}

// keep copies the blocks of the panels that the old matrix has too, and marks those as known.
func (s *SingleGram) keep() {
	s.known, s.newSlots = slices.Grow(s.known[:0], len(s.panels))[:len(s.panels)], s.newSlots[:0]
	clear(s.known)
	for oldK, panel := range s.oldPanels {
		k := slices.Index(s.panels, panel)
		if s.newSlots = append(s.newSlots, k); k < 0 {
			continue
		}
		s.known[k] = true
		for oldL, l := range s.newSlots {
			for i := 0; l >= 0 && i < Panel; i++ {
				s.bricks.setRow(k, l, i, s.oldBricks.row(oldK, oldL, i))
			}
		}
	}
}

// compute fills the blocks between slot k and the known ones. A row of AᵀA is a.Normal of a unit
// vector, which need read only as far as the last known slot.
func (s *SingleGram) compute(a *Single, k int) {
	if len(s.unit) != len(a.order)*Panel || len(s.u) != a.height {
		s.unit, s.h, s.u = Singles(len(a.order)*Panel), Singles(len(a.order)*Panel), Singles(a.height)
	}
	slots := a.selected
	for !s.known[slots-1] {
		slots--
	}
	for i := range Panel {
		clear(s.u)
		s.unit[k*Panel+i] = 1
		a.normal(s.h, s.u, s.unit, slots, false)
		s.unit[k*Panel+i] = 0
		for n := range Panel {
			s.h[k*Panel+n] /= 2
		}
		for l, known := range s.known {
			if known {
				s.bricks.setRow(k, l, i, (*[Panel]float32)(s.h[l*Panel:]))
			}
		}
	}
}

// Product sets out = base + AᵀA·x, and returns xᵀAᵀA·x. All three are packed, and come from Singles.
func (s *SingleGram) Product(out, base, x []float32) (squares float32) {
	size := len(s.panels) * Panel
	lower := s.h[:size] // the triangle times x; its transpose times x is added to out
	clear(lower)
	copy(out[:size], base)
	for b := range bricksFor(len(s.panels)) {
		lo, hi, band := b*brickWidth, (b+1)*brickWidth, s.bricks[bandAt(b):]
		kernel.Pass(lower[lo:min(hi, size)], band, x[:hi], out, band, x[lo:], b+1, false)
	}
	for j := 0; j < size; j += Panel {
		g, d, v := (*[Panel]float32)(out[j:]), (*[Panel]float32)(lower[j:]), (*[Panel]float32)(x[j:])
		squares += (d[0]*v[0] + d[1]*v[1] + d[2]*v[2] + d[3]*v[3]) + (d[4]*v[4] + d[5]*v[5] + d[6]*v[6] + d[7]*v[7])
		*g = [Panel]float32{g[0] + d[0], g[1] + d[1], g[2] + d[2], g[3] + d[3], g[4] + d[4], g[5] + d[5], g[6] + d[6], g[7] + d[7]}
	}
	return 2 * squares
}
