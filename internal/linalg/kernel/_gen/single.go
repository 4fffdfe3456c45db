package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The float32 kernel works on bricks of 4 rows by 16 columns. A row is a cache line.
const (
	brickRows  = 4
	rowBytes   = 64
	brickBytes = brickRows * rowBytes
)

// pass reads two strips in one loop, so that the one in the L1 cache is multiplied while the other
// arrives from further off.
func pass(s isa) {
	dots, factors, dotted, added := pointer("dots"), pointer("factors"), pointer("dotted"), pointer("added")
	gap, pace := integer("gap"), integer("pace")
	s.repeat("strip", integer("rounds"), func() {
		h, x, sums := pointer("h"), pointer("x"), s.zeros(brickRows)
		var spread []reg.VecVirtual
		for row := range brickRows {
			spread = append(spread, s.vector())
			VBROADCASTSS(factors.Offset(4*row), spread[row])
		}
		s.repeat("brick", integer("count"), func() {
			for part := 0; part < rowBytes; part += s.bytes {
				values, total := s.load(x.Offset(part)), s.vector()
				for row := range brickRows {
					VFMADD231PS(dotted.Offset(row*rowBytes+part), values, sums[row])
					if row == 0 {
						VMULPS(added.Offset(part), spread[0], total)
					} else {
						VFMADD231PS(added.Offset(row*rowBytes+part), spread[row], total)
					}
				}
				VADDPS(h.Offset(part), total, total) // last, since h waits for the strip before
				VMOVUPS(total, h.Offset(part))
			}
			advance(dotted, brickBytes)
			advance(added, brickBytes)
			advance(x, rowBytes)
			advance(h, rowBytes)
		})
		s.addSums(dots, sums)
		ADDQ(gap, dotted.Base)
		ADDQ(gap, added.Base)
		ADDQ(pace, dots.Base)
		ADDQ(pace, factors.Base)
	})
	finish()
}

// addSums adds the sum of the lanes of each of four vectors to one value of dots.
func (s isa) addSums(dots Mem, sums []reg.VecVirtual) {
	var rows []Op
	for _, sum := range sums {
		if s.bytes == rowBytes {
			upper := YMM()
			VEXTRACTF32X8(Imm(1), sum, upper)
			VADDPS(upper, sum.AsY(), sum.AsY())
		}
		rows = append(rows, sum.AsY())
	}
	low, high, four := YMM(), YMM(), XMM()
	VHADDPS(rows[1], rows[0], low)
	VHADDPS(rows[3], rows[2], high)
	VHADDPS(high, low, low)
	VEXTRACTF128(Imm(1), low, four)
	VADDPS(low.AsX(), four, four)
	VADDPS(dots, four, four)
	VMOVUPS(four, dots)
}

// pass holds a row of a brick in four registers, and has two sums for each row.
func (n *neon) pass() {
	const spread, values, total = 2 * brickRows, rows, otherRows
	dots, factors, dotted, added := n.parameter("dots"), n.parameter("factors"), n.parameter("dotted"), n.parameter("added")
	gap, pace := n.parameter("gap"), n.parameter("pace")
	n.repeat("strip", n.parameter("rounds"), func() {
		h, x := n.parameter("h"), n.parameter("x")
		n.zeros(2 * brickRows)
		n.emit("FMOVQ (%s), F%d", factors, spread)
		n.repeat("brick", n.parameter("count"), func() {
			n.load(x, values)
			n.peek(h, total)
			for row := range brickRows {
				n.load(dotted, column)
				n.load(added, otherColumn)
				for part := range parts {
					n.emit("VFMLA V%d.S4, V%d.S4, V%d.S4", column+part, values+part, 2*row+part%2)
					n.singleByValue(total+part, otherColumn+part, spread, row)
				}
			}
			n.store(h, total)
		})
		for sums := brickRows; sums >= 1; sums /= 2 { // neighbours are added until each row has one value
			for i := range sums {
				n.singleWord("FADDP", i, 2*i, 2*i+1)
			}
		}
		n.emit("FMOVQ (%s), F1", dots)
		n.singleWord("FADD", 0, 0, 1)
		n.emit("FMOVQ F0, (%s)", dots)
		for _, move := range [][2]string{{gap, dotted}, {gap, added}, {pace, dots}, {pace, factors}} {
			n.emit("ADD %s, %s", move[0], move[1])
		}
	})
	n.emit("RET")
}
