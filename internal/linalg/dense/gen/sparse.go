package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// sums is how many registers accumulate a row of a sparse product: enough to
// hide the latency of two multiply-add units.
const sums = 8

// sparse emits SparseMul, or with crossed set SparseHadamard, for each width.
func (t *target) sparse(name string, crossed bool) {
	t.begin(name, "(m, n int, row, start, col, other *int32, val *T, entries int, b grid, q *T, bRows int, beta T, c grid, cRows int) bool")
	n, bad := arg("n"), label("bad")
	cases(n, sums, t.lanes, func(vecs int) {
		ragged := label("ragged")
		TESTQ(U32(t.lanes-1), n)
		JNE(ragged)
		product{t, vecs, false, crossed, bad}.emit()
		place(ragged)
		t.maskLast(n, vecs)
		product{t, vecs, true, crossed, bad}.emit()
	})
	place(bad)
	answer(0)
}

func answer(ok uint8) {
	r := GP8()
	MOVB(U8(ok), r)
	Store(r, ReturnIndex(0))
	end()
}

// A product is a sparse product of one width.
type product struct {
	*target
	width           int // in vectors
	masked, crossed bool
	bad             LabelRef // where to go if an index is out of range
}

// The registers above the sums.
const (
	regValue = sums + iota
	regBeta
	regLoaded
	regLeft
	regTerm
)

func (s product) emit() {
	start, k, p, stop := arg("start"), GP64(), GP64(), GP64()
	entry := s.entries(p)
	next, loop, summed, store := label("next"), label("loop"), label("summed"), label("store")
	s.splat(address("beta"), s.vec(regBeta))
	XORQ(k, k)

	place(next)
	MOVLQZX(Mem{Base: start, Index: k, Scale: 4}, p)
	MOVLQZX(Mem{Base: start, Index: k, Scale: 4, Disp: 4}, stop)
	CMPQ(stop, address("entries"))
	JHI(s.bad)
	if s.crossed {
		s.prefetch(k)
	}
	// A narrow product takes two entries at a time, into two sets of sums.
	sets := 1
	if !s.crossed && 2*s.width <= sums {
		sets = 2
		DECQ(stop)
	}
	for v := range sets * s.width {
		s.zero(s.vec(v))
	}
	CMPQ(p, stop)
	JGE(summed)
	place(loop)
	for set := range sets {
		entry(set)
	}
	ADDQ(U8(sets), p)
	CMPQ(p, stop)
	JLT(loop)
	place(summed)
	if sets == 2 {
		even := label("even")
		JNE(even)
		entry(0)
		place(even)
		for v := range s.width {
			s.add(s.vec(s.width+v), s.vec(v), s.vec(v))
		}
	}

	c := s.destination(clone(k), s.bad)
	s.jumpIfZero("beta", store)
	for v := range s.width {
		s.fma(s.source(Mem{Base: c}, v), s.vec(regBeta), s.vec(v))
	}
	place(store)
	for v := range s.width {
		s.store(s.vec(v), Mem{Base: c, Disp: v * s.bytes()}, s.ragged(v))
	}
	INCQ(k)
	CMPQ(k, address("m"))
	JLT(next)
	answer(1)
}

func (s product) ragged(v int) bool { return s.masked && v == s.width-1 }

// source returns vector v of a row as an operand.
func (s product) source(row Mem, v int) Op {
	return s.operand(row.Offset(v*s.bytes()), s.vec(regLoaded), s.ragged(v))
}

// entries returns the emitter that adds entry p+set to that set of sums.
func (s product) entries(p reg.Register) func(set int) {
	col, val, b, down := arg("col"), arg("val"), origin("b"), s.step("b", "down")
	offset := func(indices reg.Register, set int) reg.Register {
		r := GP64()
		MOVLQSX(Mem{Base: indices, Index: p, Scale: 4, Disp: 4 * set}, r)
		CMPQ(r, address("bRows"))
		JCC(s.bad)
		IMULQ(down, r)
		return r
	}
	value := func(set int) { s.splat(Mem{Base: val, Index: p, Scale: 8, Disp: 8 * set}, s.vec(regValue)) }
	if !s.crossed {
		return func(set int) {
			row := offset(col, set)
			ADDQ(b, row)
			value(set)
			for v := range s.width {
				s.fma(s.source(Mem{Base: row}, v), s.vec(regValue), s.vec(set*s.width+v))
			}
		}
	}
	other, q := arg("other"), arg("q")
	return func(int) {
		i, j := offset(col, 0), offset(other, 0)
		value(0)
		for v := range s.width {
			cross := func(op func(...Op), i, j reg.Register) {
				s.load(Mem{Base: b, Index: i, Scale: 1, Disp: v * s.bytes()}, s.vec(regLeft), s.ragged(v))
				op(s.source(Mem{Base: q, Index: j, Scale: 1}, v), s.vec(regLeft), s.vec(regTerm))
			}
			cross(s.mul, i, j)
			cross(s.fma, j, i)
			s.fma(s.vec(regTerm), s.vec(regValue), s.vec(v))
		}
	}
}

// destination turns k into the address of its row of C.
func (s product) destination(k reg.Register, outside LabelRef) reg.Register {
	rows, inOrder := arg("row"), label("inOrder")
	TESTQ(rows, rows)
	JEQ(inOrder)
	MOVLQSX(Mem{Base: rows, Index: k, Scale: 4}, k)
	place(inOrder)
	CMPQ(k, address("cRows"))
	JCC(outside)
	IMULQ(s.step("c", "down"), k)
	ADDQ(origin("c"), k)
	return k
}

// prefetch asks for a later row of C: rows a page or more apart defeat the
// processor's own prefetcher.
func (s product) prefetch(k reg.Register) {
	const distance = 12
	later, skip := GP64(), label("skip")
	LEAQ(Mem{Base: k, Disp: distance}, later)
	CMPQ(later, address("m"))
	JGE(skip)
	s.destination(later, skip)
	width := s.width * s.bytes()
	for offset := 0; offset < width+64; offset += 64 {
		PREFETCHT0(Mem{Base: later, Disp: min(offset, width-1)})
	}
	place(skip)
}
