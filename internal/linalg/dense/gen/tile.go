package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// acc is the register that holds vector v of row r of the tile.
func (t *target) acc(r, v int) reg.Register { return t.vec(r*t.vecs + v) }

// spare is a register that the tile leaves free. There are vecs+1 of them.
func (t *target) spare(i int) reg.Register { return t.vec(t.rows*t.vecs + i) }

// tile is the micro-kernel. It has a loop for every shape, so that edges and
// small matrices need no padding.
func (t *target) tile() {
	t.begin("tile", "(m, n, k int, alpha T, a, b grid, beta T, c grid, diag, ahead int)")
	m, n, k := arg("m"), arg("n"), arg("k")
	a, aDown, aRight := origin("a"), t.step("a", "down"), t.step("a", "right")
	b, bDown := origin("b"), t.step("b", "down")
	aRow := multiples(a, aDown, t.rows)

	rankOne := func(rows, vecs int, masked bool) {
		for v := range vecs {
			t.load(Mem{Base: b, Disp: v * t.bytes()}, t.spare(v), masked && v == vecs-1)
		}
		for r := range rows {
			t.splat(aRow(r), t.spare(t.vecs))
			for v := range vecs {
				t.fma(t.spare(v), t.spare(t.vecs), t.acc(r, v))
			}
		}
		ADDQ(aRight, a)
		ADDQ(bDown, b)
	}
	zero := func(rows, vecs int) {
		for i := range rows * vecs {
			t.zero(t.acc(i/vecs, i%vecs))
		}
	}

	edge, ragged := label("edge"), make([]LabelRef, t.vecs+1)
	for v := range ragged {
		ragged[v] = label("ragged")
	}
	CMPQ(m, U8(t.rows))
	JNE(edge)
	CMPQ(n, U8(t.vecs*t.lanes))
	JNE(edge)

	Comment("A whole tile.")
	zero(t.rows, t.vecs)
	t.prefetchC(k)
	ahead := arg("ahead")
	IMULQ(aDown, ahead)
	ADDQ(a, ahead)
	const unroll = 4
	repeat(k, unroll, func() {
		PREFETCHT1(Mem{Base: ahead})
		PREFETCHT1(Mem{Base: ahead, Index: aDown, Scale: 1})
		LEAQ(Mem{Base: ahead, Index: aRight, Scale: unroll}, ahead)
		for range unroll {
			rankOne(t.rows, t.vecs, false)
		}
	})
	repeat(k, 1, func() { rankOne(t.rows, t.vecs, false) })
	CMPQ(address("diag"), U8(t.vecs*t.lanes-1))
	JLT(ragged[t.vecs])
	t.update(t.vecs, false)

	place(edge)
	cases(n, t.vecs, t.lanes, func(vecs int) {
		t.maskLast(n, vecs)
		cases(m, t.rows, 1, func(rows int) {
			zero(rows, vecs)
			repeat(k, 1, func() { rankOne(rows, vecs, true) })
			JMP(ragged[vecs])
		})
		place(ragged[vecs])
		t.update(vecs, true)
	})
}

// prefetchC asks for the tile of C, if the product takes long enough for it to come.
func (t *target) prefetchC(k reg.Register) {
	skip := label("short")
	CMPQ(k, U8(24))
	JLT(skip)
	c, down := origin("c"), t.step("c", "down")
	width := t.vecs * t.bytes()
	for range t.rows {
		for offset := 0; offset <= width; offset += 64 {
			PREFETCHT0(Mem{Base: c, Disp: min(offset, width-1)})
		}
		ADDQ(down, c)
	}
	place(skip)
}

// update sets C = α·tile + βC and returns. Every load comes before any store:
// where rows are short, a load would stall behind a masked store that spans it.
func (t *target) update(vecs int, masked bool) {
	down := t.step("c", "down")
	each := func(body func(acc reg.Register, c Mem)) {
		c := origin("c")
		row := func(r int, next func()) {
			for v := range vecs {
				next()
				body(t.acc(r, v), Mem{Base: c, Disp: v * t.bytes()})
			}
			ADDQ(down, c)
		}
		if !masked {
			for r := range t.rows {
				row(r, func() {})
			}
			return
		}
		n, diag, none := arg("n"), arg("diag"), GP64()
		XORQ(none, none)
		upTo(arg("m"), t.rows, func(r int) {
			width := clone(n)
			INCQ(diag)
			CMOVQLE(none, width)
			CMPQ(diag, width)
			CMOVQCS(diag, width)
			row(r, t.masks(width))
		})
	}
	alpha, beta, old := t.spare(0), t.spare(1), t.spare(2)
	store := label("store")
	t.splat(address("alpha"), alpha)
	for i := range t.rows * vecs {
		t.mul(alpha, t.acc(i/vecs, i%vecs), t.acc(i/vecs, i%vecs))
	}
	t.jumpIfZero("beta", store)
	t.splat(address("beta"), beta)
	each(func(acc reg.Register, c Mem) { t.fma(t.operand(c, old, masked), beta, acc) })
	place(store)
	each(func(acc reg.Register, c Mem) { t.store(acc, c, masked) })
	end()
}
