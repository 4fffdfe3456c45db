package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// eachHalf emits body for both halves of the chunk at each listed column. It gives body the place
// of that half in an array of float64, and in the packed float32.
func eachHalf(packed Mem, body func(in func(array Mem) Mem, singles Mem)) {
	columns := pointer("columns")
	avx2.repeat("chunk", integer("count"), func() {
		column := GP64()
		MOVQ(columns, column)
		for first := 0; first < lanes; first += lanes / 2 {
			body(func(array Mem) Mem { return array.Idx(column, 8).Offset(8 * first) }, packed.Offset(4*first))
		}
		advance(columns, 8)
		advance(packed, 4*lanes)
	})
	finish()
}

func narrow() {
	dst, x, y, a := pointer("dst"), pointer("x"), pointer("y"), avx2.broadcast(argument("a"), 1)[0]
	eachHalf(dst, func(in func(Mem) Mem, singles Mem) {
		v := mul(a, sub(avx2.load(in(x)), in(y)))
		VCVTPD2PSY(v, v.AsX())
		VMOVUPS(v.AsX(), singles)
	})
}

func widen() {
	dst, x, y, h := pointer("dst"), pointer("x"), pointer("y"), pointer("h")
	a, b := avx2.broadcast(argument("a"), 1)[0], avx2.broadcast(argument("b"), 1)[0]
	eachHalf(h, func(in func(Mem) Mem, singles Mem) {
		v := YMM()
		VCVTPS2PD(singles, v)
		VFMADD213PD(in(y), b, v)
		VFMADD213PD(in(x), a, v)
		VMOVUPD(v, in(dst))
	})
}
