package main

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

// matvec emits one pass over a matrix of the stored precision, four rows at a
// time. To gather is to add αA·x to y, and to scatter is to add αAᵀ·u to v.
func (t *target) matvec(name string, stored *target, gather, scatter bool) {
	vectors := map[string]string{"gather": "x, y", "scatter": "u, v", "reflect": "x, y, u, v"}[name]
	stored.begin(name, "(m, n int, alpha float64, a grid, "+vectors+" *float64)")
	const fused = 4
	const alpha, entry, along, across, weight = fused, fused + 1, fused + 2, fused + 3, fused + 4
	m, a, down := arg("m"), origin("a"), stored.step("a", "down")
	var x, y, u, v reg.Register
	if gather {
		x, y = arg("x"), arg("y")
	}
	if scatter {
		u, v = arg("u"), arg("v")
	}
	t.splat(address("alpha"), t.vec(alpha))

	for _, rows := range []int{fused, 1} {
		repeat(m, rows, func() {
			for r := range rows {
				if gather {
					t.zero(t.vec(r))
				}
				if scatter {
					t.splat(Mem{Base: u, Disp: 8 * r}, t.vec(weight+r))
					t.mul(t.vec(alpha), t.vec(weight+r), t.vec(weight+r))
				}
			}
			p := clone(a)
			row := multiples(p, down, rows)
			t.sweep(arg("n"), 1, func(_ int, at func(reg.Register) Mem, masked bool) {
				if gather {
					t.load(at(x), t.vec(along), masked)
				}
				if scatter {
					t.load(at(v), t.vec(across), masked)
				}
				for r := range rows {
					if stored == t {
						t.load(row(r), t.vec(entry), masked)
					} else {
						VCVTPS2PD(row(r), t.vec(entry)) // never masked: n is a multiple of 8
					}
					if gather {
						t.fma(t.vec(entry), t.vec(along), t.vec(r))
					}
					if scatter {
						t.fma(t.vec(entry), t.vec(weight+r), t.vec(across))
					}
				}
				if scatter {
					t.store(t.vec(across), at(v), masked)
				}
				ADDQ(U8(t.lanes*stored.size), p)
			})
			if gather {
				for r := range rows {
					t.total(r, entry)
					VFMADD213SD(Mem{Base: y, Disp: 8 * r}, xmm(alpha), xmm(r))
					VMOVSD(xmm(r), Mem{Base: y, Disp: 8 * r})
				}
				ADDQ(U8(8*rows), y)
			}
			if scatter {
				ADDQ(U8(8*rows), u)
			}
			LEAQ(Mem{Base: a, Index: down, Scale: uint8(rows)}, a)
		})
	}
	end()
}
