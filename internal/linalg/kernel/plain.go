package kernel

// A panel is up to 8 columns, stored so that a product reads it from end to end: rows 0
// to 7 of each column in turn, then rows 8 to 15 of each, and so on. The functions here
// define what the assembly computes.

// Lanes is the number of values in a chunk, and the most columns in a panel.
const Lanes = 8

type chunk = [Lanes]float64

// correlateGo sets out = base + Pᵀr for a panel P of len(out) columns. Successive chunks
// of r lie stride values apart, so r can be a column of another panel.
func correlateGo(out, base, panel, r []float64, stride int) {
	var sums chunk
	for row := 0; len(panel) > 0; row += stride {
		v := (*chunk)(r[row:])
		v0, v1, v2, v3, v4, v5, v6, v7 := v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
		for j := range sums[:len(out)] {
			c := (*chunk)(panel[j*Lanes:])
			sums[j] += (c[0]*v0 + c[1]*v1 + c[2]*v2 + c[3]*v3) + (c[4]*v4 + c[5]*v5 + c[6]*v6 + c[7]*v7)
		}
		panel = panel[len(out)*Lanes:]
	}
	for j := range out {
		out[j] = base[j] + sums[j]
	}
}

// accumulateGo adds P·x to sum for a panel P of len(x) columns.
func accumulateGo(sum, panel, x []float64) {
	for ; len(panel) > 0; sum = sum[Lanes:] {
		v := (*chunk)(sum)
		v0, v1, v2, v3, v4, v5, v6, v7 := v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
		for j, factor := range x {
			c := (*chunk)(panel[j*Lanes:])
			v0, v1, v2, v3 = v0+c[0]*factor, v1+c[1]*factor, v2+c[2]*factor, v3+c[3]*factor
			v4, v5, v6, v7 = v4+c[4]*factor, v5+c[5]*factor, v6+c[6]*factor, v7+c[7]*factor
		}
		v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7] = v0, v1, v2, v3, v4, v5, v6, v7
		panel = panel[len(x)*Lanes:]
	}
}

// combineGo sets dst = a·x + b·y.
func combineGo(dst, x, y []float64, a, b float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// A strip is 8 rows of a matrix, column after column, and a tile is 8 columns of a strip.

func multiplyGo(c0, c1, x0, x1, y []float64, alpha float64) {
	multiplyStrip(c0, x0, y, alpha)
	multiplyStrip(c1, x1, y, alpha)
}

// multiplyStrip adds alpha·X·Yᵀ to the tile c, for strips X and Y of y's length.
func multiplyStrip(c, x, y []float64, alpha float64) {
	for j := range Lanes {
		var v0, v1, v2, v3, v4, v5, v6, v7 float64
		for k := 0; k < len(y); k += Lanes {
			u, factor := (*chunk)(x[k:]), y[k+j]
			v0, v1, v2, v3 = v0+u[0]*factor, v1+u[1]*factor, v2+u[2]*factor, v3+u[3]*factor
			v4, v5, v6, v7 = v4+u[4]*factor, v5+u[5]*factor, v6+u[6]*factor, v7+u[7]*factor
		}
		for i, sum := range (chunk{v0, v1, v2, v3, v4, v5, v6, v7}) {
			c[j*Lanes+i] += alpha * sum
		}
	}
}

// substituteGo multiplies a tile by L⁻ᵀ, where L is the lower triangle of the tile diagonal.
func substituteGo(tile, diagonal []float64) {
	for j := range Lanes {
		for i := range Lanes {
			sum := tile[j*Lanes+i]
			for k := range j {
				sum -= tile[k*Lanes+i] * diagonal[k*Lanes+j]
			}
			tile[j*Lanes+i] = sum / diagonal[j*Lanes+j]
		}
	}
}

// StripRows is the number of rows in a strip of a float32 matrix.
const StripRows = 4

// Brick is two chunks of columns of such a strip.
type Brick [StripRows][2]singles

type singles = [Lanes]float32

// passGo adds D·x to dots and Aᵀ·factors to h, strip by strip, and from the last strip if upward. The
// strips of D and A begin stride bricks apart in dotted and added. dots gives the number of rows, and
// x that of columns. A strip's factors may be the dots of the strip before.
func passGo(dots []float32, dotted []Brick, x, h []float32, added []Brick, factors []float32, stride int, upward bool) {
	rounds := len(dots) / StripRows
	for strip := range rounds {
		if upward {
			strip = rounds - 1 - strip
		}
		addRows(h[:len(x)], added[strip*stride:], (*[StripRows]float32)(factors[strip*StripRows:]))
		dotRows((*[StripRows]float32)(dots[strip*StripRows:]), dotted[strip*stride:], x)
	}
}

func dotRows(dots *[StripRows]float32, strip []Brick, x []float32) {
	var sums [StripRows]float32
	for k := range len(x) / Lanes {
		brick, v := &strip[k/2], (*singles)(x[k*Lanes:])
		v0, v1, v2, v3, v4, v5, v6, v7 := v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
		dot := func(a *singles) float32 {
			return (a[0]*v0 + a[1]*v1 + a[2]*v2 + a[3]*v3) + (a[4]*v4 + a[5]*v5 + a[6]*v6 + a[7]*v7)
		}
		sums[0] += dot(&brick[0][k&1])
		sums[1] += dot(&brick[1][k&1])
		sums[2] += dot(&brick[2][k&1])
		sums[3] += dot(&brick[3][k&1])
	}
	for i, sum := range sums {
		dots[i] += sum
	}
}

func addRows(h []float32, strip []Brick, factors *[StripRows]float32) {
	f0, f1, f2, f3 := factors[0], factors[1], factors[2], factors[3]
	for k := range len(h) / Lanes {
		brick, v := &strip[k/2], (*singles)(h[k*Lanes:])
		a, b, c, d := &brick[0][k&1], &brick[1][k&1], &brick[2][k&1], &brick[3][k&1]
		add := func(j int) { v[j] += (a[j]*f0 + b[j]*f1) + (c[j]*f2 + d[j]*f3) }
		for j := 0; j < Lanes; j += 4 {
			add(j)
			add(j + 1)
			add(j + 2)
			add(j + 3)
		}
	}
}

// narrowGo sets successive chunks of dst to a·(x − y) in the chunk at each of the columns.
func narrowGo(dst []float32, x, y []float64, a float64, columns []int) {
	for k, j := range columns {
		to, u, v := (*singles)(dst[k*Lanes:]), (*chunk)(x[j:]), (*chunk)(y[j:])
		for i := range to {
			to[i] = float32(a * (u[i] - v[i]))
		}
	}
}

// widenGo sets dst = x + a·(y + b·h) in the chunk at each of the columns, from successive chunks of h.
func widenGo(dst, x, y []float64, h []float32, a, b float64, columns []int) {
	for k, j := range columns {
		to, u, v, w := (*chunk)(dst[j:]), (*chunk)(x[j:]), (*chunk)(y[j:]), (*singles)(h[k*Lanes:])
		for i := range to {
			to[i] = u[i] + a*(v[i]+b*float64(w[i]))
		}
	}
}
