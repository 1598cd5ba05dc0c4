package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// inStrip addresses vector v of row r of a strip.
func (t *target) inStrip(x reg.Register, r, v int) Mem {
	return Mem{Base: x, Disp: (r*t.vecs + v) * t.bytes()}
}

// constant puts a number in every lane of register i < 16.
func (t *target) constant(value float64, i int) {
	bits := GP64()
	MOVQ(U64(pick(t, math.Float64bits(value), uint64(math.Float32bits(float32(value))))), bits)
	VMOVQ(bits, xmm(i))
	t.splat(xmm(i), t.vec(i))
}

// The strip kernels keep their constants and scalars in the first registers,
// which scalar instructions can reach, and row r of the strip above them.
const (
	regScalar = iota
	regOne
	regFlush
	regRows
)

func (t *target) row(r, v int) reg.Register { return t.vec(regRows + r*t.vecs + v) }

// loadFlush prepares for flush. The constant is package dense's of that name.
func (t *target) loadFlush() {
	if t.size == 4 {
		t.constant(0x1p-30, regFlush)
	}
}

// flush keeps single precision clear of subnormal numbers.
func (t *target) flush(v reg.Register) {
	if t.size == 4 {
		t.add(t.vec(regFlush), v, v)
		t.sub(t.vec(regFlush), v, v)
	}
}

func (t *target) solve() {
	t.begin("solve", "(m int, l grid, x *T)")
	x, l, down := arg("x"), origin("l"), t.step("l", "down")
	entry := multiples(l, t.step("l", "right"), t.rows)
	t.constant(1, regOne)
	t.loadFlush()
	upTo(arg("m"), t.rows, func(r int) {
		for v := range t.vecs {
			t.move(t.inStrip(x, r, v), t.row(r, v))
		}
		for s := range r {
			t.splat(entry(s), t.vec(regScalar))
			for v := range t.vecs {
				t.fnma(t.row(s, v), t.vec(regScalar), t.row(r, v))
			}
		}
		pick(t, VDIVSD, VDIVSS)(entry(r), xmm(regOne), xmm(regScalar))
		t.splat(xmm(regScalar), t.vec(regScalar))
		for v := range t.vecs {
			t.mul(t.vec(regScalar), t.row(r, v), t.row(r, v))
			t.flush(t.row(r, v))
			t.move(t.row(r, v), t.inStrip(x, r, v))
		}
		ADDQ(down, l)
	})
	end()
}

func (t *target) multiply() {
	t.begin("multiply", "(m int, l grid, x *T)")
	x, l, down := arg("x"), origin("l"), t.step("l", "down")
	entry := multiples(l, t.step("l", "right"), t.rows)
	factor, sum := t.spare(t.vecs), t.spare
	upTo(arg("m"), t.rows, func(r int) {
		t.splat(entry(r), factor)
		for v := range t.vecs {
			t.move(t.inStrip(x, r, v), t.acc(r, v))
			t.mul(t.acc(r, v), factor, sum(v))
		}
		for s := range r {
			t.splat(entry(s), factor)
			for v := range t.vecs {
				t.fma(t.acc(s, v), factor, sum(v))
			}
		}
		for v := range t.vecs {
			t.move(sum(v), t.inStrip(x, r, v))
		}
		ADDQ(down, l)
	})
	end()
}

func (t *target) factor() {
	t.begin("factor", "(n int, x *T) int")
	n, x, r := arg("n"), arg("x"), GP64()
	row, pivot := clone(x), regOne
	column := func(row reg.Register) Mem { return Mem{Base: row, Index: r, Scale: uint8(t.size)} }
	next, earlier, ready, done := label("next"), label("earlier"), label("ready"), label("done")
	t.loadFlush()
	XORQ(r, r)

	place(next)
	pick(t, VMOVSD, VMOVSS)(column(row), xmm(pivot))
	for v := range t.vecs {
		t.move(t.inStrip(row, 0, v), t.row(0, v))
	}
	above := clone(x)
	place(earlier)
	CMPQ(above, row)
	JEQ(ready)
	t.splat(column(above), t.vec(regScalar))
	pick(t, VFNMADD231SD, VFNMADD231SS)(xmm(regScalar), xmm(regScalar), xmm(pivot))
	for v := range t.vecs {
		t.fnma(t.inStrip(above, 0, v), t.vec(regScalar), t.row(0, v))
	}
	ADDQ(U8(t.vecs*t.bytes()), above)
	JMP(earlier)

	place(ready)
	Comment("As integers, the positive finite numbers lie between those of 0 and +Inf.")
	bits, limit, failed := GP64(), GP64(), label("failed")
	if t.size == 8 {
		VMOVQ(xmm(pivot), bits)
	} else {
		VMOVD(xmm(pivot), bits.As32())
	}
	DECQ(bits)
	MOVQ(U64(pick(t, math.Float64bits(math.MaxFloat64), uint64(math.Float32bits(math.MaxFloat32)))), limit)
	CMPQ(bits, limit)
	JCC(failed)
	pick(t, VSQRTSD, VSQRTSS)(xmm(pivot), xmm(pivot), xmm(pivot))
	t.splat(xmm(pivot), t.vec(pivot))
	for v := range t.vecs {
		t.div(t.vec(pivot), t.row(0, v), t.row(0, v))
		t.flush(t.row(0, v))
		t.move(t.row(0, v), t.inStrip(row, 0, v))
	}
	ADDQ(U8(t.vecs*t.bytes()), row)
	INCQ(r)
	CMPQ(r, n)
	JLT(next)
	JMP(done)

	place(failed)
	pick(t, VMOVSD, VMOVSS)(xmm(pivot), column(row))
	place(done)
	Store(r, ReturnIndex(0))
	end()
}
