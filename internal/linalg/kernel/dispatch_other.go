//go:build !(amd64 || arm64) || noasm

package kernel

func vectorKernels() []string { return nil }

// Correlate is its twin in plain.go. Through a variable, its callers' small arrays would move to the heap.
func Correlate(out, base, panel, r []float64, stride int) { correlateGo(out, base, panel, r, stride) }

// Accumulate is its twin likewise.
func Accumulate(sum, panel, x []float64) { accumulateGo(sum, panel, x) }

// Without assembly each other kernel is its twin too.
var (
	Combine    = combineGo
	Multiply   = multiplyGo
	Substitute = substituteGo
	Pass       = passGo
	Narrow     = narrowGo
	Widen      = widenGo
)

// Nothing calls these without HasAVX2.
var (
	CorrelateRounded, AccumulateRounded func(_ []float64, _ []uint64, _ []float64)
	ProxFours                           func(_, _ []float64, _ *Power, _ []Four)
)
