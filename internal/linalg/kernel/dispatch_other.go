//go:build !(amd64 || arm64) || noasm

package kernel

func vectorKernels() []string { return nil }

// Without assembly each kernel is its twin in plain.go.
var (
	Correlate  = correlateGo
	Accumulate = accumulateGo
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
