package kernel

// Correlate sets out = base + A_gᵀr. out and base have the group's size, and may be the same.
func (m *Matrix) Correlate(out, base []float64, g int, r []float64) {
	m.correlate(out, base, m.group(g), r, lanes)
}

func (m *Matrix) correlate(out, base, panels, r []float64, stride int) {
	for j := 0; j < len(out); j += lanes {
		end := min(j+lanes, len(out))
		correlate(out[j:end], base[j:end], panels[j*m.height:end*m.height], r, stride)
	}
}

// Accumulate adds A_g·x to sum. x has the group's size.
func (m *Matrix) Accumulate(sum []float64, g int, x []float64) {
	panels := m.group(g)
	for j := 0; j < len(x); j += lanes {
		end := min(j+lanes, len(x))
		accumulate(sum, panels[j*m.height:end*m.height], x[j:end])
	}
}

// CorrelateAccumulate is Correlate on group g and Accumulate on group h, with the same
// bits as the two calls would give. When h was read last and is still in the L1 cache, its
// arithmetic is hidden behind the wait for g. r and sum must not overlap.
func (m *Matrix) CorrelateAccumulate(out, base []float64, g int, r, sum []float64, h int, x []float64) {
	if !m.fuse(out, base, g, r, sum, h, x) {
		m.Accumulate(sum, h, x)
		m.Correlate(out, base, g, r)
	}
}

// AddProduct adds A·x to sum, skipping the groups in which x is zero.
func (m *Matrix) AddProduct(sum, x []float64) {
	for g := range m.Groups() {
		if part := m.Part(x, g); !IsZero(part) {
			m.Accumulate(sum, g, part)
		}
	}
}

// TransposeProduct sets out = Aᵀr.
func (m *Matrix) TransposeProduct(out, r []float64) {
	clear(out[:m.Cols()])
	for g := range m.Groups() {
		part := m.Part(out, g)
		m.Correlate(part, part, g, r)
	}
}

// Cross sets out = A_gᵀa, where a is column j. out has the group's size.
func (m *Matrix) Cross(out []float64, g, j int) {
	clear(out)
	m.correlate(out, out, m.group(g), m.data[m.places[j].offset:], m.places[j].stride)
}
