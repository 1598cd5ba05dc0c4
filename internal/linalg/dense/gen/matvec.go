package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// fused is how many rows share a pass along the vectors. Their sums are in the
// first registers.
const fused = 4

const (
	regAlpha = fused + iota
	regEntry
	regX
	regV
	regWeights
)

// A pass reads a matrix of the stored precision once. To gather is to add αA·x
// to y, and to scatter is to add αAᵀ·u to v.
type pass struct {
	*target
	stored          *target
	gather, scatter bool
	x, y, u, v      reg.Register
}

func (t *target) matvec(name string, stored *target, gather, scatter bool) {
	vectors := map[string]string{"gather": "x, y", "scatter": "u, v", "reflect": "x, y, u, v"}[name]
	stored.begin(name, "(m, n int, alpha float64, a grid, "+vectors+" *float64)")
	m, a, down := arg("m"), origin("a"), stored.step("a", "down")
	p := pass{target: t, stored: stored, gather: gather, scatter: scatter}
	if gather {
		p.x, p.y = arg("x"), arg("y")
	}
	if scatter {
		p.u, p.v = arg("u"), arg("v")
	}
	t.splat(address("alpha"), t.vec(regAlpha))
	for _, rows := range []int{fused, 1} {
		repeat(m, rows, func() {
			p.open(rows)
			p.along(rows, clone(a), down)
			p.close(rows)
			LEAQ(Mem{Base: a, Index: down, Scale: uint8(rows)}, a)
		})
	}
	end()
}

func (p pass) open(rows int) {
	for r := range rows {
		if p.gather {
			p.zero(p.vec(r))
		}
		if p.scatter {
			p.splat(Mem{Base: p.u, Disp: 8 * r}, p.vec(regWeights+r))
			p.mul(p.vec(regAlpha), p.vec(regWeights+r), p.vec(regWeights+r))
		}
	}
}

func (p pass) along(rows int, a, down reg.Register) {
	row := multiples(a, down, rows)
	p.sweep(arg("n"), 1, func(_ int, at func(reg.Register) Mem, masked bool) {
		if p.gather {
			p.load(at(p.x), p.vec(regX), masked)
		}
		if p.scatter {
			p.load(at(p.v), p.vec(regV), masked)
		}
		for r := range rows {
			if p.stored == p.target {
				p.load(row(r), p.vec(regEntry), masked)
			} else {
				VCVTPS2PD(row(r), p.vec(regEntry)) // never masked: n is a multiple of 8
			}
			if p.gather {
				p.fma(p.vec(regEntry), p.vec(regX), p.vec(r))
			}
			if p.scatter {
				p.fma(p.vec(regEntry), p.vec(regWeights+r), p.vec(regV))
			}
		}
		if p.scatter {
			p.store(p.vec(regV), at(p.v), masked)
		}
		ADDQ(U8(p.lanes*p.stored.size), a)
	})
}

func (p pass) close(rows int) {
	if p.gather {
		for r := range rows {
			p.total(r, regEntry)
			VFMADD213SD(Mem{Base: p.y, Disp: 8 * r}, xmm(regAlpha), xmm(r))
			VMOVSD(xmm(r), Mem{Base: p.y, Disp: 8 * r})
		}
		ADDQ(U8(8*rows), p.y)
	}
	if p.scatter {
		ADDQ(U8(8*rows), p.u)
	}
}
