//go:build !noasm

package kernel

import "golang.org/x/sys/cpu"

// The assembly checks no bounds, so these functions touch the last element that it will.

func best() level {
	switch x86 := cpu.X86; {
	case !x86.HasAVX2 || !x86.HasFMA:
		return plain
	case !x86.HasAVX512F || !x86.HasAVX512DQ || !x86.HasAVX512VL:
		return avx2
	}
	return avx512
}

func correlate(out, base, panel, r []float64, stride int) {
	width := len(out)
	chunks := chunksOf(panel, width)
	_, _ = base[width-1], r[(chunks-1)*stride+lanes-1]
	switch active {
	case avx512:
		correlateAVX512(&out[0], &base[0], &panel[0], &r[0], width, chunks, stride)
	case avx2:
		correlateAVX2(&out[0], &base[0], &panel[0], &r[0], width, chunks, stride)
	default:
		correlateGo(out, base, panel, r, stride)
	}
}

func accumulate(sum, panel, x []float64) {
	chunks := chunksOf(panel, len(x))
	_ = sum[chunks*lanes-1]
	switch active {
	case avx512:
		accumulateAVX512(&sum[0], &panel[0], &x[0], len(x), chunks)
	case avx2:
		accumulateAVX2(&sum[0], &panel[0], &x[0], len(x), chunks)
	default:
		accumulateGo(sum, panel, x)
	}
}

// chunksOf spares the usual width a division.
func chunksOf(panel []float64, width int) int {
	if width == lanes {
		return len(panel) / (lanes * lanes)
	}
	return len(panel) / (lanes * width)
}

// fuse is CorrelateAccumulate in one loop. It reports false where there is no such kernel.
func (m *Matrix) fuse(out, base []float64, g int, r, sum []float64, h int, x []float64) bool {
	if active != avx512 || len(out) != len(x) {
		return false
	}
	next, last := m.group(g), m.group(h)
	end := len(x)*m.height - 1
	_, _, _, _, _ = next[end], last[end], base[len(x)-1], r[m.height-1], sum[m.height-1]
	for j := 0; j < len(x); j += lanes {
		fusedAVX512(&out[j], &base[j], &next[j*m.height], &r[0], &sum[0], &last[j*m.height], &x[j],
			min(lanes, len(x)-j), m.height/lanes)
	}
	return true
}

func combine(dst, x, y []float64, a, b float64) {
	_, _ = x[len(dst)-1], y[len(dst)-1]
	switch active {
	case avx512:
		combineAVX512(&dst[0], &x[0], &y[0], a, b, len(dst)/lanes)
	case avx2:
		combineAVX2(&dst[0], &x[0], &y[0], a, b, len(dst)/lanes)
	default:
		combineGo(dst, x, y, a, b)
	}
}

func symmetric(out, tiles, x []float64) {
	_, _ = out[len(x)-1], tiles[triangle(len(x))-1]
	switch active {
	case avx512:
		symmetricAVX512(&out[0], &tiles[0], &x[0], len(x)/lanes)
	case avx2:
		symmetricAVX2(&out[0], &tiles[0], &x[0], len(x)/lanes)
	default:
		symmetricGo(out, tiles, x)
	}
}
