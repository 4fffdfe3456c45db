// Command kernelgen writes the assembly of package kernel. It is a module of its own so
// that users of the program do not download avo. Run it with `make generate`.
package main

import (
	"log"
	"os"
	"regexp"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

const (
	lanes      = 8 // rows in a chunk, and the most columns in a panel
	chunkBytes = 8 * lanes
)

// kernels has each function once for amd64 and once for arm64. Its twin in Go says what it does.
var kernels = []struct {
	name, parameters string
	amd64            func(isa)
	arm64            func(*neon)
}{
	{"correlate", "out, base, panel, r *float64, width, chunks, stride int", correlate, (*neon).correlate},
	{"accumulate", "sum, panel, x *float64, width, chunks int", accumulate, (*neon).accumulate},
	{"combine", "dst, x, y *float64, a, b float64, chunks int", combine, (*neon).combine},
	{"multiply", "c0, c1, x0, x1, y *float64, alpha float64, depth int", multiply, (*neon).multiply},
	{"substitute", "tile, diagonal *float64", substitute, (*neon).substitute},
	{"pass", "dots, dotted, x, h, added, factors *float32, count, rounds, gap, pace int", pass, (*neon).pass},
	{"narrow", "dst *float32, x, y *float64, a float64, columns *int, count int", inAVX2(narrow), nothing},
	{"widen", "dst, x, y *float64, h *float32, a, b float64, columns *int, count int", inAVX2(widen), nothing},
	{"proxFours", "x, y *float64, power *int64, fours *int, count int", inAVX2(proxFours), nothing},
	{"correlateRounded", "out *float64, panel *uint64, r *float64, width, chunks int", inAVX2(correlateRounded), nothing},
	{"accumulateRounded", "sum *float64, panel *uint64, x *float64, width, chunks int", inAVX2(accumulateRounded), nothing},
}

// inAVX2 is for a kernel that only amd64 has, and that waits on latency or memory, not on width.
// The branch for AVX2 is empty, and falls through to the one version.
func inAVX2(write func()) func(isa) {
	return func(s isa) {
		if s.name == avx512.name {
			write()
		}
	}
}

func nothing(n *neon) { n.emit("RET") }

func main() {
	ConstraintExpr("amd64,!noasm arm64,!noasm")
	arm := newNEON()
	for _, k := range kernels {
		TEXT(k.name, NOSPLIT, "func("+k.parameters+")")
		Pragma("noescape")
		CMPB(NewDataAddr(Symbol{Name: "·active"}, 0), Imm(2))
		JEQ(LabelRef(avx512.name))
		k.amd64(avx2)
		Label(avx512.name)
		k.amd64(avx512)

		arm.begin(k.name, k.parameters)
		k.arm64(arm)
	}
	Generate()
	// When avo runs out of registers it takes the upper 16 without a word, and only AVX-512 has them.
	if text, err := os.ReadFile("../kernel_amd64.s"); err != nil || regexp.MustCompile(`\b[XY](1[6-9]|[23]\d)\b`).Match(text) {
		log.Fatal("the AVX2 code is unreadable, or needs over 16 registers: ", err)
	}
	if err := os.WriteFile("../kernel_arm64.s", arm.Bytes(), 0o644); err != nil {
		log.Fatal(err)
	}
}
