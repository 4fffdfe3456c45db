//go:build (amd64 || arm64) && !noasm

package kernel

// All but the last few functions here are their twins in plain.go, on the kernel in use. The
// assembly checks no bounds, so they touch the last element that it will.

// Correlate sets out = base + Pᵀr.
func Correlate(out, base, panel, r []float64, stride int) {
	if active == plain {
		correlateGo(out, base, panel, r, stride)
		return
	}
	chunks := chunksOf(panel, len(out))
	_, _ = base[len(out)-1], r[(chunks-1)*stride+Lanes-1]
	correlate(&out[0], &base[0], &panel[0], &r[0], len(out), chunks, stride)
}

// Accumulate adds P·x to sum.
func Accumulate(sum, panel, x []float64) {
	if active == plain {
		accumulateGo(sum, panel, x)
		return
	}
	chunks := chunksOf(panel, len(x))
	_ = sum[chunks*Lanes-1]
	accumulate(&sum[0], &panel[0], &x[0], len(x), chunks)
}

// chunksOf spares the usual width a division.
func chunksOf(panel []float64, width int) int {
	if width == Lanes {
		return len(panel) / (Lanes * Lanes)
	}
	return len(panel) / (Lanes * width)
}

// Combine sets dst = a·x + b·y.
func Combine(dst, x, y []float64, a, b float64) {
	if active == plain {
		combineGo(dst, x, y, a, b)
		return
	}
	_, _ = x[len(dst)-1], y[len(dst)-1]
	combine(&dst[0], &x[0], &y[0], a, b, len(dst)/Lanes)
}

// Multiply adds alpha·X·Yᵀ to a tile, for each of two strips X.
func Multiply(c0, c1, x0, x1, y []float64, alpha float64) {
	if active == plain {
		multiplyGo(c0, c1, x0, x1, y, alpha)
		return
	}
	_, _, _, _ = c0[Lanes*Lanes-1], c1[Lanes*Lanes-1], x0[len(y)-1], x1[len(y)-1]
	multiply(&c0[0], &c1[0], &x0[0], &x1[0], &y[0], alpha, len(y)/Lanes)
}

// Substitute multiplies a tile by L⁻ᵀ.
func Substitute(tile, diagonal []float64) {
	if active == plain {
		substituteGo(tile, diagonal)
		return
	}
	_, _ = tile[Lanes*Lanes-1], diagonal[Lanes*Lanes-1]
	substitute(&tile[0], &diagonal[0])
}

// Pass adds D·x to dots and Aᵀ·factors to h, for the strips of D and A in dotted and added.
func Pass(dots []float32, dotted []Brick, x, h []float32, added []Brick, factors []float32, stride int, upward bool) {
	if active == plain {
		passGo(dots, dotted, x, h, added, factors, stride, upward)
		return
	}
	const brickBytes = 4 * StripRows * 2 * Lanes
	rounds, count := len(dots)/StripRows, len(x)/(2*Lanes)
	end := (rounds-1)*stride + count - 1
	_, _, _, _, _ = &dotted[end], &added[end], x[2*Lanes-1], h[:len(x)], factors[len(dots)-1]
	first, direction := 0, 1
	if upward {
		first, direction = rounds-1, -1
	}
	pass(&dots[first*StripRows], &dotted[first*stride][0][0][0], &x[0], &h[0], &added[first*stride][0][0][0], &factors[first*StripRows],
		count, rounds, (direction*stride-count)*brickBytes, direction*4*StripRows)
}

// Narrow and Widen have assembly only on amd64.

// Narrow packs into dst the listed chunks of a·(x − y), which must lie within x.
func Narrow(dst []float32, x, y []float64, a float64, columns []int) {
	if !HasAVX2() {
		narrowGo(dst, x, y, a, columns)
		return
	}
	_, _ = dst[len(columns)*Lanes-1], y[len(x)-1]
	narrow(&dst[0], &x[0], &y[0], a, &columns[0], len(columns))
}

// Widen sets dst = x + a·(y + b·h), in the listed chunks, which must lie within dst. h is packed.
func Widen(dst, x, y []float64, h []float32, a, b float64, columns []int) {
	if !HasAVX2() {
		widenGo(dst, x, y, h, a, b, columns)
		return
	}
	_, _, _ = x[len(dst)-1], y[len(dst)-1], h[len(columns)*Lanes-1]
	widen(&dst[0], &x[0], &y[0], &h[0], a, b, &columns[0], len(columns))
}

// The rest need HasAVX2.

// CorrelateRounded adds Pᵀr to out. Each word of the panel holds the leading halves of two values,
// 8 rows apart.
func CorrelateRounded(out []float64, panel []uint64, r []float64) {
	chunks := len(panel) / (Lanes * len(out))
	_ = r[2*chunks*Lanes-1]
	correlateRounded(&out[0], &panel[0], &r[0], len(out), chunks)
}

// AccumulateRounded adds P·x to sum, for such a panel.
func AccumulateRounded(sum []float64, panel []uint64, x []float64) {
	chunks := len(panel) / (Lanes * len(x))
	_ = sum[2*chunks*Lanes-1]
	accumulateRounded(&sum[0], &panel[0], &x[0], len(x), chunks)
}

// ProxFours tries the prox on some groups of 8 values of y, and writes them to x.
func ProxFours(x, y []float64, power *Power, fours []Four) {
	for i := range fours {
		s := &fours[i].Starts
		last := max(s[0], s[1], s[2], s[3]) + Lanes - 1
		_, _ = x[last], y[last]
	}
	proxFours(&x[0], &y[0], &power.P, &fours[0].Starts[0], len(fours))
}
