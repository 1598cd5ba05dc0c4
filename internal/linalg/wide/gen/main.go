// Gen writes the amd64 kernels of package wide. The Go functions sweepPortable and
// addProductPortable are their specification.
//
// It is a module of its own so that importers do not depend on avo. Run it with
// go generate in the parent directory.
package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const pairBytes = 16

// A strip is a number of adjacent entries that stay in registers: vectors of so many lanes.
type strip struct{ vectors, lanes int }

// The registers after the sums, which take two for each vector.
const (
	aHigh = 8 + iota
	aLow
	bHigh
	bLow
	t0
	t1
	t2
	sign
)

func main() {
	ConstraintExpr("!purego")
	for _, entrywise := range []bool{false, true} {
		name := map[bool]string{false: "combine", true: "entrywise"}[entrywise]
		sweep(name+"AVX2", entrywise, []strip{{4, 4}, {1, 4}, {1, 1}})
	}
	addProduct()
	Generate()
}

// sweep covers the n entries of c with the widest strips that fit.
func sweep(name string, entrywise bool, strips []strip) {
	TEXT(name, NOSPLIT, "func(n, k int, sign float64, a *uint64, aStep int, b *uint64, bStep int, c *uint64)")
	arg := func(name string) reg.Register { return Load(Param(name), GP64()) }
	n, k, a, aStep, b, bStep, c := arg("n"), arg("k"), arg("a"), arg("aStep"), arg("b"), arg("bStep"), arg("c")
	SHLQ(U8(3), aStep)
	SHLQ(U8(3), bStep)
	Load(Param("sign"), strip{lanes: 1}.reg(sign))
	VBROADCASTSD(strip{lanes: 1}.reg(sign), strips[0].reg(sign))
	for i, s := range strips {
		label := func(name string) string { return fmt.Sprint(name, i) }
		Label(label("strip"))
		CMPQ(n, U8(s.vectors*s.lanes))
		JLT(LabelRef(label("narrower")))
		for v := range s.vectors {
			s.load(c, v, 2*v)
			s.applySign(2 * v)
		}
		left, x, y := clone(k), clone(a), clone(b)
		Label(label("term"))
		if !entrywise {
			CMPQ(Mem{Base: x}, U8(0))
			JEQ(LabelRef(label("next")))
			s.splat(x)
		}
		for v := range s.vectors {
			if entrywise {
				s.load(x, v, aHigh)
			}
			s.load(y, v, bHigh)
			s.mulAdd(2 * v)
		}
		Label(label("next"))
		ADDQ(aStep, x)
		ADDQ(bStep, y)
		DECQ(left)
		JNE(LabelRef(label("term")))
		for v := range s.vectors {
			s.applySign(2 * v)
			s.store(2*v, c, v)
		}
		width := U32(s.vectors * s.lanes * pairBytes)
		if ADDQ(width, b); entrywise {
			ADDQ(width, a)
		}
		ADDQ(width, c)
		SUBQ(U8(s.vectors*s.lanes), n)
		JMP(LabelRef(label("strip")))
		Label(label("narrower"))
	}
	VZEROUPPER()
	RET()
}

func clone(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

func (s strip) reg(i int) reg.Register {
	size := map[int]reg.Spec{1: reg.S128, 4: reg.S256}[s.lanes]
	return reg.Vector.Lookup(reg.Index(i), size)
}

// load puts the high parts of vector v in register r, and the low parts in the next. The
// lanes come out shuffled, and store shuffles them back.
func (s strip) load(from reg.Register, v, r int) {
	first := Mem{Base: from, Disp: v * s.lanes * pairBytes}
	second := first.Offset(s.lanes * pairBytes / 2)
	if s.lanes == 1 {
		VMOVSD(first, s.reg(r))
		VMOVSD(second, s.reg(r+1))
		return
	}
	VMOVUPD(first, s.reg(r+1))
	VUNPCKLPD(second, s.reg(r+1), s.reg(r))
	VUNPCKHPD(second, s.reg(r+1), s.reg(r+1))
}

func (s strip) splat(from reg.Register) {
	if s.lanes == 1 {
		s.load(from, 0, aHigh)
		return
	}
	VBROADCASTSD(Mem{Base: from}, s.reg(aHigh))
	VBROADCASTSD(Mem{Base: from, Disp: 8}, s.reg(aLow))
}

func (s strip) applySign(sum int) {
	VMULPD(s.reg(sign), s.reg(sum), s.reg(sum))
	VMULPD(s.reg(sign), s.reg(sum+1), s.reg(sum+1))
}

// mulAdd is the method of that name on pairs.
func (s strip) mulAdd(sum int) {
	high, low, p, v, t := s.reg(sum), s.reg(sum+1), s.reg(t0), s.reg(t1), s.reg(t2)
	VMULPD(s.reg(aHigh), s.reg(bHigh), p)
	VMOVAPD(high, t)
	VADDPD(p, t, high)
	VSUBPD(t, high, v)
	VSUBPD(v, high, p)
	VSUBPD(p, t, t)
	VFMSUB231PD(s.reg(aHigh), s.reg(bHigh), v)
	VFMADD231PD(s.reg(aHigh), s.reg(bLow), v)
	VFMADD231PD(s.reg(aLow), s.reg(bHigh), t)
	VADDPD(t, v, v)
	VADDPD(v, low, low)
}

// store normalises a sum, by twoSum, and writes it as vector v.
func (s strip) store(sum int, to reg.Register, v int) {
	high, low, total, part, t := s.reg(sum), s.reg(sum+1), s.reg(t0), s.reg(t1), s.reg(t2)
	VADDPD(high, low, total)
	VSUBPD(high, total, part)
	VSUBPD(part, total, t)
	VSUBPD(t, high, high)
	VSUBPD(part, low, low)
	VADDPD(high, low, low)
	first := Mem{Base: to, Disp: v * s.lanes * pairBytes}
	VUNPCKLPD(low, total, t)
	VMOVUPD(t, first)
	if s.lanes > 1 {
		VUNPCKHPD(low, total, t)
		VMOVUPD(t, first.Offset(s.lanes*pairBytes/2))
	}
}
