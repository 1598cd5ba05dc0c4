package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (t *target) blend() {
	t.begin("blend", "(m, n int, alpha T, src grid, beta T, dst grid, diag int)")
	m, n, diag := arg("m"), arg("n"), arg("diag")
	src, srcDown, dst, dstDown := origin("src"), t.step("src", "down"), origin("dst"), t.step("dst", "down")
	alpha, beta, x, y := t.vec(0), t.vec(1), t.vec(2), t.vec(3)
	rows := func(read bool) {
		repeat(m, 1, func() {
			width := clone(n)
			INCQ(diag)
			CMPQ(diag, width)
			CMOVQLT(diag, width)
			t.sweep(width, 4, func(_ int, at func(reg.Register) Mem, masked bool) {
				if read {
					t.mul(t.operand(at(dst), y, masked), beta, y)
					t.fma(t.operand(at(src), x, masked), alpha, y)
				} else {
					t.mul(t.operand(at(src), x, masked), alpha, y)
				}
				t.store(y, at(dst), masked)
			})
			ADDQ(srcDown, src)
			ADDQ(dstDown, dst)
		})
		end()
	}
	overwrite := label("overwrite")
	t.splat(address("alpha"), alpha)
	t.jumpIfZero("beta", overwrite)
	t.splat(address("beta"), beta)
	rows(true)
	place(overwrite)
	rows(false)
}

// transpose works on squares of lanes × lanes, along the rows of the source.
func (t *target) transpose() {
	t.begin("transpose", "(m, n int, src, dst grid)")
	m, srcDown, dstDown := arg("m"), t.step("src", "down"), t.step("dst", "down")
	srcBand, dstBand := origin("src"), origin("dst")
	band, square, ragged, moved := label("band"), label("square"), label("ragged"), label("moved")

	place(band)
	n, src, dst := arg("n"), clone(srcBand), clone(dstBand)
	place(square)
	row := clone(src)
	load := func(masked bool) func(int) {
		return func(i int) {
			t.load(Mem{Base: row}, t.vec(i), masked)
			ADDQ(srcDown, row)
		}
	}
	store := func(columns []reg.Register, masked bool) func(int) {
		return func(i int) {
			t.store(columns[i], Mem{Base: dst}, masked)
			ADDQ(dstDown, dst)
		}
	}
	CMPQ(m, U8(t.lanes))
	JLT(ragged)
	CMPQ(n, U8(t.lanes))
	JLT(ragged)
	for i := range t.lanes {
		load(false)(i)
	}
	columns := t.shuffle()
	for i := range t.lanes {
		store(columns, false)(i)
	}
	JMP(moved)

	place(ragged)
	t.masks(t.atMostLanes(n))()
	upTo(m, t.lanes, load(true))
	columns = t.shuffle()
	t.masks(t.atMostLanes(m))()
	upTo(n, t.lanes, store(columns, true))

	place(moved)
	ADDQ(U8(t.bytes()), src)
	SUBQ(U8(t.lanes), n)
	JGT(square)
	IMUL3Q(U8(t.lanes), srcDown, row)
	ADDQ(row, srcBand)
	ADDQ(U8(t.bytes()), dstBand)
	SUBQ(U8(t.lanes), m)
	JGT(band)
	end()
}

func (t *target) atMostLanes(count reg.Register) reg.Register {
	r := GP64()
	MOVQ(U32(t.lanes), r)
	CMPQ(count, r)
	CMOVQLT(count, r)
	return r
}

// shuffle transposes the square in the first registers, and returns its
// columns. Each round deals the even and odd pieces of two registers apart:
// elements within 128 bits at first, then pieces of 128 bits.
func (t *target) shuffle() []reg.Register {
	v, free := make([]reg.Register, t.lanes), t.vec(t.lanes)
	for i := range v {
		v[i] = t.vec(i)
	}
	for d := 1; d < t.lanes; d *= 2 {
		var deal func(...Op)
		even, odd := U8(0x88), U8(0xdd)
		switch {
		case d*t.size < 16:
			deal, even, odd = pick(t, VSHUFPD, VSHUFPS), pick(t, 0, even), pick(t, 0xff, odd)
		case t.wide:
			deal = VSHUFF64X2
		default:
			deal, even, odd = func(o ...Op) { VPERM2F128(o[0], o[1], o[2], o[3]) }, 0x20, 0x31
		}
		for i := range v {
			if i&d == 0 {
				deal(even, v[i+d], v[i], free)
				deal(odd, v[i+d], v[i], v[i+d])
				v[i], free = free, v[i]
			}
		}
	}
	return v
}
