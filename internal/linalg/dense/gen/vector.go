package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) dot() {
	t.begin("dot", "(n int, x, y *T) T")
	const sums = 4
	x, y := arg("x"), arg("y")
	for u := range sums {
		t.zero(t.vec(u))
	}
	t.sweep(arg("n"), sums, func(u int, at func(reg.Register) Mem, masked bool) {
		t.load(at(x), t.vec(sums), masked)
		t.fma(t.operand(at(y), t.vec(sums+1), masked), t.vec(sums), t.vec(u))
	})
	t.add(t.vec(1), t.vec(0), t.vec(0))
	t.add(t.vec(3), t.vec(2), t.vec(2))
	t.add(t.vec(2), t.vec(0), t.vec(0))
	t.total(0, 1)
	VZEROUPPER()
	Store(xmm(0), ReturnIndex(0))
	RET()
}

func (t *target) mulAdd() {
	t.begin("mulAdd", "(n int, alpha T, x, y, dst *T)")
	x, y, dst := arg("x"), arg("y"), arg("dst")
	alpha, scaled, sum, spare := t.vec(0), t.vec(1), t.vec(2), t.vec(3)
	t.splat(address("alpha"), alpha)
	t.sweep(arg("n"), 4, func(_ int, at func(reg.Register) Mem, masked bool) {
		t.mul(t.operand(at(x), spare, masked), alpha, scaled)
		t.load(at(dst), sum, masked)
		t.fma(t.operand(at(y), spare, masked), scaled, sum)
		t.store(sum, at(dst), masked)
	})
	end()
}

func (t *target) narrow(single *target) {
	t.begin("narrow", "(n int, alpha T, x, y *T, beta T, z *T, dst *float32)")
	const alpha, beta, sum = regRows, regRows + 1, regRows + 2
	n, x, y, z, dst := arg("n"), arg("x"), arg("y"), arg("z"), arg("dst")
	half, convert := xmm, VCVTPD2PSY
	if t.wide {
		half, convert = ymm, VCVTPD2PS
	}
	single.loadFlush()
	t.splat(address("alpha"), t.vec(alpha))
	t.splat(address("beta"), t.vec(beta))
	repeat(n, t.lanes, func() {
		t.mul(Mem{Base: x}, t.vec(alpha), t.vec(sum))
		t.mul(Mem{Base: y}, t.vec(sum), t.vec(sum))
		t.fma(Mem{Base: z}, t.vec(beta), t.vec(sum))
		convert(t.vec(sum), half(sum))
		single.flush(t.vec(sum))
		single.move(half(sum), Mem{Base: dst})
		for _, p := range []reg.Register{x, y, z} {
			ADDQ(U8(t.bytes()), p)
		}
		ADDQ(U8(t.bytes()/2), dst)
	})
	end()
}
