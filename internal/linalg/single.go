package linalg

import (
	"unsafe"

	"grouprecover/internal/linalg/kernel"
)

// Panel is the number of adjacent columns that a [Single] reads together. A panel is known by
// its first column, which is a multiple of that.
const Panel = lanes

// Single is a multiple of a Dense, rounded to float32. It is stored by rows, so that one reading
// gives both a product and the transposed product of that. The zero Single is ready for Round.
type Single struct {
	height int // the rows, padded
	stride int // the bricks from one strip to the next
	bricks []kernel.Brick

	order    []int // the panels, as they lie in each strip
	selected int   // how many of them products read
	wanted   []bool
	upward   bool // the direction of the last product
}

// aligned returns n zeros that start on a cache line.
func aligned[T float32 | kernel.Brick](n int) []T {
	var one T
	return unsafe.Slice((*T)(unsafe.Pointer(&Vector(nil, n*int(unsafe.Sizeof(one))/8+1)[0])), n)
}

// Singles returns n zeros that start on a cache line.
func Singles(n int) []float32 { return aligned[float32](n) }

// Round makes m a copy of scale·a, in the memory that it has if that is enough.
func (m *Single) Round(a *Dense, scale float64) {
	m.order, m.wanted, m.selected = m.order[:0], make([]bool, Padded(a.Cols())/Panel), 0
	for k := range m.wanted {
		m.order = append(m.order, k*Panel)
	}
	m.height, m.stride = a.height, len(m.order)|1 // odd, to spread each panel over all the sets of a cache
	size := m.height / lanes * m.stride
	if cap(m.bricks) < size {
		m.bricks = aligned[kernel.Brick](size)
	}
	m.bricks = m.bricks[:size]
	for at := len(m.order) - 1; at < size; at += m.stride { // the last panel may lack some columns
		m.bricks[at] = kernel.Brick{}
	}
	for j, column := range a.places {
		for at, from := j/lanes, column.offset; at < size; at, from = at+m.stride, from+column.stride {
			b, v, k := &m.bricks[at], (*chunk)(a.data[from:]), j&(lanes-1)
			b[0][k], b[1][k], b[2][k], b[3][k] = float32(scale*v[0]), float32(scale*v[1]), float32(scale*v[2]), float32(scale*v[3])
			b[4][k], b[5][k], b[6][k], b[7][k] = float32(scale*v[4]), float32(scale*v[5]), float32(scale*v[6]), float32(scale*v[7])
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
		m.bricks[at+k], m.bricks[at+l] = m.bricks[at+l], m.bricks[at+k]
	}
}

// Normal adds A·x to u, and then sets h = Aᵀu, where A is the selected panels. All three are padded,
// and of x and h only the values of the panels are used.
func (m *Single) Normal(h, u, x []float32) {
	m.upward = !m.upward // each product begins with the rows that the last left in the cache
	m.normal(h, u, x, m.order[:m.selected], m.upward)
}

func (m *Single) normal(h, u, x []float32, panels []int, upward bool) {
	clearPanels(h, panels)
	if len(panels) > 0 {
		size := len(m.order) * Panel
		kernel.Normal(h[:size], u[:m.height], m.bricks, x[:size], panels, upward)
	}
}

func clearPanels(v []float32, panels []int) {
	for _, j := range panels {
		*(*[Panel]float32)(v[j:]) = [Panel]float32{}
	}
}

// Narrow sets dst = a·(x − y), in the values of the selected panels.
func (m *Single) Narrow(dst []float32, a float64, x, y []float64) {
	if m.selected > 0 {
		kernel.Narrow(dst[:len(m.order)*Panel], x, y, a, m.order[:m.selected])
	}
}

// Widen sets dst = x + a·(y + b·h), in the same values.
func (m *Single) Widen(dst, x []float64, a float64, y []float64, b float64, h []float32) {
	if m.selected > 0 {
		kernel.Widen(dst[:len(m.order)*Panel], x, y, h, a, b, m.order[:m.selected])
	}
}
