package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// panel is how many vectors of a row relax holds in registers.
const panel = 8

// The registers above them.
const (
	regWeight = panel + iota
	regSquares
	regFactor
	regOmega
	regRest
	regTiny
	regSpare
)

// A relaxation is the state of the kernel relax. A row is some whole panels, which wait
// in the spill, and a last one of any width, which stays in registers.
type relaxation struct {
	*target
	count, start, col, val, r, row, spill reg.Register
	down, spilled                         reg.Register // the bytes in a row, and in its whole panels
	bad                                   LabelRef
}

func (t *target) relax() {
	t.begin("relax", "(m, n int, start, col *int32, val *T, entries int, omega, rest, tiny T, r *T, rows int, row, spill *T) bool")
	s := relaxation{t, arg("m"), arg("start"), arg("col"), arg("val"), arg("r"), arg("row"), arg("spill"), arg("n"), GP64(), label("bad")}
	SHLQ(U8(pick(t, 3, 2)), s.down)
	LEAQ(Mem{Base: s.down, Disp: -1}, s.spilled)
	ANDQ(I32(-panel*t.bytes()), s.spilled)
	last := clone(s.down)
	SUBQ(s.spilled, last)
	SHRQ(U8(3), last)
	t.splat(address("omega"), t.vec(regOmega))
	t.splat(address("rest"), t.vec(regRest))
	t.splat(address("tiny"), t.vec(regTiny))
	cases(last, panel, t.bytes()/8, s.sweep)
	place(s.bad)
	answer(0)
}

// sweep emits the loop over rows whose last panel has this width.
func (s relaxation) sweep(width int) {
	next := label("next")
	squares, factor := s.vec(regSquares), s.vec(regFactor)
	at := func(base, offset reg.Register, v int) Mem {
		return Mem{Base: base, Index: offset, Scale: 1, Disp: v * s.bytes()}
	}
	// each emits body for the vectors in the spill, and then for those in registers.
	each := func(body func(x reg.Register, old Mem)) {
		s.whole(s.bytes(), func(offset reg.Register) {
			s.move(at(s.spill, offset, 0), s.vec(regWeight))
			body(s.vec(regWeight), at(s.row, offset, 0))
			s.move(s.vec(regWeight), at(s.spill, offset, 0))
		})
		for v := range width {
			body(s.vec(v), at(s.row, s.spilled, v))
		}
	}

	place(next)
	s.prefetch()
	s.zero(squares)
	s.whole(panel*s.bytes(), func(offset reg.Register) {
		s.gather(offset, panel)
		for v := range panel {
			s.move(s.vec(v), at(s.spill, offset, v))
		}
	})
	s.gather(s.spilled, width)
	s.norm()
	s.move(s.vec(regTiny), factor)
	s.fma(squares, s.vec(regRest), factor)
	s.zero(squares)
	each(func(x reg.Register, old Mem) {
		s.mul(s.vec(regOmega), x, x)
		s.fma(old, factor, x)
		s.fma(x, x, squares)
	})
	s.norm()
	s.add(s.vec(regOmega), s.vec(regRest), factor) // 1, exactly
	s.div(squares, factor, factor)
	each(func(x reg.Register, old Mem) {
		s.mul(factor, x, x)
		s.move(x, old)
	})
	ADDQ(s.down, s.row)
	ADDQ(U8(4), s.start)
	DECQ(s.count)
	JNE(next)
	answer(1)
}

// prefetch asks for the neighbours of the next row, if rows are so long that the processor does
// not see that far ahead by itself.
func (s relaxation) prefetch() {
	p, stop, line, end := GP64(), GP64(), GP64(), GP64()
	entry, lines, done := label("entry"), label("lines"), label("done")
	CMPQ(s.down, U32(192))
	JLT(done)
	CMPQ(s.count, U8(1))
	JEQ(done)
	MOVLQZX(Mem{Base: s.start, Disp: 4}, p)
	MOVLQZX(Mem{Base: s.start, Disp: 8}, stop)
	CMPQ(stop, address("entries"))
	JHI(done)
	place(entry)
	CMPQ(p, stop)
	JGE(done)
	MOVLQSX(Mem{Base: s.col, Index: p, Scale: 4}, line)
	IMULQ(s.down, line)
	ADDQ(s.r, line)
	LEAQ(Mem{Base: line, Index: s.down, Scale: 1}, end)
	ANDQ(I8(-64), line)
	place(lines)
	PREFETCHT0(Mem{Base: line})
	ADDQ(U8(64), line)
	CMPQ(line, end)
	JCS(lines)
	INCQ(p)
	JMP(entry)
	place(done)
}

// whole emits a loop over the whole panels of a row, in steps of so many bytes.
func (s relaxation) whole(step int, body func(offset reg.Register)) {
	offset, loop, done := GP64(), label("loop"), label("done")
	TESTQ(s.spilled, s.spilled)
	JEQ(done)
	XORQ(offset, offset)
	place(loop)
	body(offset)
	ADDQ(U32(step), offset)
	CMPQ(offset, s.spilled)
	JLT(loop)
	place(done)
}

// gather forms one panel of g, and adds its squares.
func (s relaxation) gather(offset reg.Register, width int) {
	p, stop, other, loop, done := GP64(), GP64(), GP64(), label("loop"), label("done")
	MOVLQZX(Mem{Base: s.start}, p)
	MOVLQZX(Mem{Base: s.start, Disp: 4}, stop)
	CMPQ(stop, address("entries"))
	JHI(s.bad)
	for v := range width {
		s.zero(s.vec(v))
	}
	CMPQ(p, stop)
	JGE(done)
	place(loop)
	MOVLQSX(Mem{Base: s.col, Index: p, Scale: 4}, other)
	CMPQ(other, address("rows"))
	JCC(s.bad)
	IMULQ(s.down, other)
	ADDQ(offset, other)
	s.splat(Mem{Base: s.val, Index: p, Scale: uint8(s.size)}, s.vec(regWeight))
	for v := range width {
		s.fnma(Mem{Base: s.r, Index: other, Scale: 1, Disp: v * s.bytes()}, s.vec(regWeight), s.vec(v))
	}
	INCQ(p)
	CMPQ(p, stop)
	JLT(loop)
	place(done)
	for v := range width {
		s.fma(s.vec(v), s.vec(v), s.vec(regSquares))
	}
}

// norm sets every lane of the squares to the root of their sum.
func (s relaxation) norm() {
	squares, spare := s.vec(regSquares), s.vec(regSpare)
	VPERM2F128(U8(1), squares, squares, spare)
	s.add(spare, squares, squares)
	VPERMILPS(U8(0b01001110), squares, spare)
	s.add(spare, squares, squares)
	if s.size == 4 {
		VPERMILPS(U8(0b10110001), squares, spare)
		s.add(spare, squares, squares)
	}
	pick(s.target, VSQRTPD, VSQRTPS)(squares, squares)
}
