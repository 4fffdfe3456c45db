package main

import (
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// correlateChunk adds the products of one chunk of rows to each column's sum.
func (s isa) correlateChunk(sums []reg.VecVirtual, panel, r Mem) {
	for part := 0; part < chunkBytes; part += s.bytes {
		rows := s.load(r.Offset(part))
		for j, sum := range sums {
			VFMADD231PD(panel.Offset(j*chunkBytes+part), rows, sum)
		}
	}
}

// accumulateChunk adds each column times its factor to one chunk of sum.
func (s isa) accumulateChunk(sum, panel Mem, factors []reg.VecVirtual) {
	for part := 0; part < chunkBytes; part += s.bytes {
		rows := s.load(sum.Offset(part))
		for j, factor := range factors {
			VFMADD231PD(panel.Offset(j*chunkBytes+part), factor, rows)
		}
		VMOVUPD(rows, sum.Offset(part))
	}
}

func correlate(s isa) {
	out, base, panel, r := pointer("out"), pointer("base"), pointer("panel"), pointer("r")
	chunks, stride := integer("chunks"), integer("stride")
	SHLQ(Imm(3), stride)
	s.eachWidth(func(width int, loop string) {
		sums := s.zeros(width)
		var waiting []reg.VecVirtual // a lone sum takes turns with these, or each chunk would wait for the last
		if width == 1 {
			waiting = s.zeros(3)
		}
		s.repeat(loop, chunks, func() {
			s.correlateChunk(sums, panel, r)
			if width == 1 {
				ring := slices.Concat([]reg.VecVirtual{s.vector()}, sums, waiting)
				for i, to := range ring {
					VMOVAPD(ring[(i+1)%len(ring)], to)
				}
			}
			advance(panel, width*chunkBytes)
			ADDQ(stride, r.Base)
		})
		for _, sum := range waiting {
			VADDPD(sum, sums[0], sums[0])
		}
		s.reduce(out, base, sums)
	})
}

func accumulate(s isa) {
	sum, panel, x, chunks := pointer("sum"), pointer("panel"), pointer("x"), integer("chunks")
	s.eachWidth(func(width int, loop string) {
		factors := s.broadcast(x, width)
		s.repeat(loop, chunks, func() {
			s.accumulateChunk(sum, panel, factors)
			advance(panel, width*chunkBytes)
			advance(sum, chunkBytes)
		})
	})
}

func combine(s isa) {
	dst, x, y, chunks := pointer("dst"), pointer("x"), pointer("y"), integer("chunks")
	a, b := s.broadcast(argument("a"), 1)[0], s.broadcast(argument("b"), 1)[0]
	s.repeat("loop", chunks, func() {
		for part := 0; part < chunkBytes; part += s.bytes {
			v := s.vector()
			VMULPD(y.Offset(part), b, v)
			VFMADD231PD(x.Offset(part), a, v)
			VMOVUPD(v, dst.Offset(part))
		}
		for _, p := range []Mem{dst, x, y} {
			advance(p, chunkBytes)
		}
	})
	finish()
}
