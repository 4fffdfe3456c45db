package linalg

import (
	"unsafe"

	"grouprecover/internal/linalg/kernel"
)

// Panel is the number of adjacent columns that a [Single] selects together. A panel is known by
// its first column, which is a multiple of that.
const Panel = lanes

// A brick holds stripRows rows of two panels.
const stripRows, brickWidth = kernel.StripRows, 2 * Panel

// Single is a multiple of a Dense, rounded to float32. It is stored by rows, so that one reading
// gives both a product and the transposed product of that. The zero Single is ready for Round.
//
// Its products take packed vectors, which hold the values of the selected panels side by side, in
// the order of their slots. Narrow packs a vector, and Widen unpacks one.
type Single struct {
	height int // the rows, padded
	stride int // the bricks from one strip to the next
	bricks []kernel.Brick

	order    []int // the panel in each slot of a strip
	selected int   // how many of them products read
	wanted   []bool
	upward   bool               // the direction of the last product
	spare    [stripRows]float32 // factors and dots that belong to no row
}

// aligned returns n zeros that start on a cache line.
func aligned[T float32 | kernel.Brick](n int) []T {
	var one T
	return unsafe.Slice((*T)(unsafe.Pointer(&Vector(nil, n*int(unsafe.Sizeof(one))/8+1)[0])), n)
}

// Singles returns n zeros that start on a cache line, with the capacity for whole bricks.
func Singles(n int) []float32 { return aligned[float32](n + brickWidth)[:n] }

// bricksFor returns how many bricks of a strip hold so many panels.
func bricksFor(panels int) int { return (panels + 1) / 2 }

// Round makes m a copy of scale·a, in the memory that it has if that is enough.
func (m *Single) Round(a *Dense, scale float64) {
	m.order, m.wanted, m.selected = m.order[:0], make([]bool, Padded(a.Cols())/Panel), 0
	for k := range m.wanted {
		m.order = append(m.order, k*Panel)
	}
	m.height, m.stride = a.height, bricksFor(len(m.order))|1 // odd, to spread each panel over all the sets of a cache
	size := m.height / stripRows * m.stride
	if cap(m.bricks) < size {
		m.bricks = aligned[kernel.Brick](size)
	}
	m.bricks = m.bricks[:size]
	for at := bricksFor(len(m.order)) - 1; at < size; at += m.stride { // the last brick may lack some columns
		m.bricks[at] = kernel.Brick{}
	}
	for j, column := range a.places {
		side, k := j/Panel&1, j&(Panel-1)
		for at, from := j/brickWidth, column.offset; at < size; at, from = at+2*m.stride, from+column.stride {
			b, c, v := &m.bricks[at], &m.bricks[at+m.stride], (*chunk)(a.data[from:])
			b[0][side][k], b[1][side][k], b[2][side][k], b[3][side][k] = float32(scale*v[0]), float32(scale*v[1]), float32(scale*v[2]), float32(scale*v[3])
			c[0][side][k], c[1][side][k], c[2][side][k], c[3][side][k] = float32(scale*v[4]), float32(scale*v[5]), float32(scale*v[6]), float32(scale*v[7])
		}
	}
}

// Select says which panels products read. It moves them to the front of each strip, since the
// processor would fetch the gaps between them too.
func (m *Single) Select(panels []int) {
	clear(m.wanted)
	for _, j := range panels {
		m.wanted[j/Panel] = true
	}
	m.selected = len(panels)
	for k, from := 0, m.selected; k < m.selected; k++ {
		if !m.wanted[m.order[k]/Panel] {
			for !m.wanted[m.order[from]/Panel] {
				from++
			}
			m.swap(k, from)
		}
	}
}

// IsSelected reports whether products read the panel.
func (m *Single) IsSelected(panel int) bool { return m.wanted[panel/Panel] }

// Restore makes m as Round left it, so that the rounding of later products does not depend on
// earlier ones.
func (m *Single) Restore() {
	m.selected, m.upward = 0, false
	clear(m.wanted)
	for k := range m.order {
		for m.order[k] != k*Panel {
			m.swap(k, m.order[k]/Panel)
		}
	}
}

func (m *Single) swap(k, l int) {
	m.order[k], m.order[l] = m.order[l], m.order[k]
	for at := 0; at < len(m.bricks); at += m.stride {
		b, c := &m.bricks[at+k/2], &m.bricks[at+l/2]
		for i := range b {
			first, second := b[i][k&1], c[i][l&1]
			b[i][k&1], c[i][l&1] = second, first
		}
	}
}

// Normal adds A·x to u, and then sets h = Aᵀu, where A is the selected panels. u is padded, and x
// and h are packed. All three come from Singles, and x is cleared to the end of its last brick.
func (m *Single) Normal(h, u, x []float32) {
	m.upward = !m.upward // each product begins with the rows that the last left in the cache
	m.normal(h, u, x, m.selected, m.upward)
}

// normal reads so many slots. A strip's part of u must be complete before the strip is added to h,
// so that happens while the next strip is read.
func (m *Single) normal(h, u, x []float32, slots int, upward bool) {
	if slots == 0 {
		return
	}
	h, x = h[:bricksFor(slots)*brickWidth], x[:bricksFor(slots)*brickWidth]
	clear(h)
	clear(x[slots*Panel:])
	clear(m.spare[:])
	rest := m.height - stripRows
	first, last, ahead, behind := 0, rest, stripRows, 0
	if upward {
		first, last, ahead, behind = last, first, behind, ahead
	}
	strip := func(row int) []kernel.Brick { return m.bricks[row/stripRows*m.stride:] }
	kernel.Pass(u[first:][:stripRows], strip(first), x, h, strip(first), m.spare[:], m.stride, false)
	kernel.Pass(u[ahead:][:rest], strip(ahead), x, h, strip(behind), u[behind:], m.stride, upward)
	kernel.Pass(m.spare[:], strip(last), x, h, strip(last), u[last:], m.stride, false)
}

// Narrow packs a·(x − y) into dst. x and y are padded.
func (m *Single) Narrow(dst []float32, a float64, x, y []float64) {
	if m.selected > 0 {
		kernel.Narrow(dst, x[:len(m.order)*Panel], y, a, m.order[:m.selected])
	}
}

// Widen sets dst = x + a·(y + b·h) in the values of the selected panels, for a packed h.
func (m *Single) Widen(dst, x []float64, a float64, y []float64, b float64, h []float32) {
	if m.selected > 0 {
		kernel.Widen(dst[:len(m.order)*Panel], x, y, h, a, b, m.order[:m.selected])
	}
}
