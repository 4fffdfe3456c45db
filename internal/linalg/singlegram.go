package linalg

import (
	"slices"

	"grouprecover/internal/linalg/kernel"
)

// SingleGram is AᵀA for the selected panels of a [Single]. For n columns a product reads n²/2 values
// in place of n·m: it stores the lower triangle of bricks, with those on the diagonal halved, and uses
// each entry twice. The zero SingleGram is empty.
type SingleGram struct {
	panels []int // ascending
	bricks []kernel.Brick

	// The rest is the scratch of Update.
	oldPanels, oldPlaces []int
	oldBricks            []kernel.Brick
	known                []bool // for each panel, whether its bricks with the other known ones are filled
	unit, u, h           []float32
}

// Reset forgets the entries, which must be done whenever the Single is rounded anew.
func (s *SingleGram) Reset() { s.panels = s.panels[:0] }

// brickAt locates the brick of the panels in places k ≥ l.
func brickAt(k, l int) int { return k*(k+1)/2 + l }

// Update makes s the Gram matrix of the panels that a has selected. It keeps the entries that it has,
// which are to the bit those that it would compute. Each new panel costs up to 8 products with a.
func (s *SingleGram) Update(a *Single) {
	s.panels, s.oldPanels = append(s.oldPanels[:0], a.order[:a.selected]...), s.panels
	slices.Sort(s.panels)
	s.bricks, s.oldBricks = s.oldBricks, s.bricks
	if size := brickAt(len(s.panels), 0); len(s.bricks) < size {
		s.bricks = aligned[kernel.Brick](size)
	}
	s.keep()
	for slot, j := range a.order[:a.selected] {
		if k, _ := slices.BinarySearch(s.panels, j); !s.known[k] {
			s.known[k] = true
			s.compute(a, k, slot)
		}
	}
}

// keep copies the bricks of the panels that the old matrix has too, and marks those as known.
func (s *SingleGram) keep() {
	s.known, s.oldPlaces = s.known[:0], s.oldPlaces[:0]
	for k, j := range s.panels {
		place, known := slices.BinarySearch(s.oldPanels, j)
		s.known, s.oldPlaces = append(s.known, known), append(s.oldPlaces, place)
		for l := 0; known && l <= k; l++ {
			if s.known[l] {
				s.bricks[brickAt(k, l)] = s.oldBricks[brickAt(place, s.oldPlaces[l])]
			}
		}
	}
}

// compute fills the bricks between the panel in place k and the known ones. A column of AᵀA is
// a.Normal of a unit vector, which need read only as far as the last known panel.
func (s *SingleGram) compute(a *Single, k, slot int) {
	if len(s.unit) != len(a.order)*Panel || len(s.u) != a.height {
		s.unit, s.h, s.u = Singles(len(a.order)*Panel), Singles(len(a.order)*Panel), Singles(a.height)
	}
	reach := a.selected
	for ; reach > slot+1; reach-- {
		if l, _ := slices.BinarySearch(s.panels, a.order[reach-1]); s.known[l] {
			break
		}
	}
	for i := range lanes {
		clear(s.u)
		s.unit[s.panels[k]+i] = 1
		a.normal(s.h, s.u, s.unit, a.order[:reach], false)
		s.unit[s.panels[k]+i] = 0
		for l, j := range s.panels {
			for n := 0; s.known[l] && n < lanes; n++ {
				switch value := s.h[j+n]; {
				case l < k:
					s.bricks[brickAt(k, l)][i][n] = value
				case l > k:
					s.bricks[brickAt(l, k)][n][i] = value
				default:
					s.bricks[brickAt(k, k)][i][n] = value / 2
				}
			}
		}
	}
}

// Product sets out = base + AᵀA·x in the values of the panels, and returns xᵀAᵀA·x.
func (s *SingleGram) Product(out, base, x []float32) (squares float32) {
	clearPanels(out, s.panels)
	if len(s.panels) > 0 {
		kernel.Symmetric(out, s.bricks, x, s.panels)
	}
	for _, j := range s.panels {
		g, b, v := (*[Panel]float32)(out[j:]), (*[Panel]float32)(base[j:]), (*[Panel]float32)(x[j:])
		squares += (g[0]*v[0] + g[1]*v[1] + g[2]*v[2] + g[3]*v[3]) + (g[4]*v[4] + g[5]*v[5] + g[6]*v[6] + g[7]*v[7])
		*g = [Panel]float32{g[0] + b[0], g[1] + b[1], g[2] + b[2], g[3] + b[3], g[4] + b[4], g[5] + b[5], g[6] + b[6], g[7] + b[7]}
	}
	return squares
}
