//go:build !amd64 || noasm

package kernel

func best() level { return plain }

func correlate(out, base, panel, r []float64, stride int) { correlateGo(out, base, panel, r, stride) }

func accumulate(sum, panel, x []float64) { accumulateGo(sum, panel, x) }

func (m *Matrix) fuse(_, _ []float64, _ int, _, _ []float64, _ int, _ []float64) bool { return false }

func combine(dst, x, y []float64, a, b float64) { combineGo(dst, x, y, a, b) }

func symmetric(out, tiles, x []float64) { symmetricGo(out, tiles, x) }
