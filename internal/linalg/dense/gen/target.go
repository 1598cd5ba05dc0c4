package main

//nolint:revive // avo is made to be imported with a dot, so that it reads as assembly
import (
	"fmt"
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A target is an instruction set and a precision.
type target struct {
	set, element string
	wide         bool // AVX-512
	size, lanes  int  // bytes in an element, elements in a vector
	rows, vecs   int  // the tile: rows, and vectors in a row
	window       Mem  // AVX2 loads masks from here: ones before it, zeros after

	move, splat, add, sub, mul, div, fma, fnma func(...Op)
}

func newTargets(set string) (double, single *target) {
	t := target{set: set, wide: true, lanes: 8, rows: 8, vecs: 3}
	if set == "AVX2" {
		const words = 8
		t = target{set: set, lanes: 4, rows: 6, vecs: 2, window: GLOBL("window", RODATA|NOPTR).Offset(8 * words)}
		for i := range words {
			DATA(8*i, I64(-1))
		}
		for i := range words {
			DATA(8*(words+i), I64(0))
		}
	}
	d, s := t, t
	d.element, d.size = "float64", 8
	d.move, d.splat, d.add, d.sub = VMOVUPD, VBROADCASTSD, VADDPD, VSUBPD
	d.mul, d.div, d.fma, d.fnma = VMULPD, VDIVPD, VFMADD231PD, VFNMADD231PD
	s.element, s.size, s.lanes = "float32", 4, 2*t.lanes
	s.move, s.splat, s.add, s.sub = VMOVUPS, VBROADCASTSS, VADDPS, VSUBPS
	s.mul, s.div, s.fma, s.fnma = VMULPS, VDIVPS, VFMADD231PS, VFNMADD231PS
	return &d, &s
}

// pick chooses by precision.
func pick[F any](t *target, double, single F) F {
	if t.size == 8 {
		return double
	}
	return single
}

// bytes is the size of a vector.
func (t *target) bytes() int { return t.lanes * t.size }

// begin starts a function. In its signature, T is the element and grid is grid[T].
func (t *target) begin(name, signature string) {
	signature = strings.ReplaceAll(signature, "grid", "struct{p *T; down, right int}")
	TEXT(name+t.set+pick(t, "", "Single"), NOSPLIT, "func"+strings.ReplaceAll(signature, "T", t.element))
	labels = 0
}

func end() {
	VZEROUPPER()
	RET()
}

var labels int

// label returns a fresh label.
func label(name string) LabelRef {
	labels++
	return LabelRef(fmt.Sprint(name, labels))
}

func place(l LabelRef) { Label(string(l)) }

// repeat emits body for as long as count, less step for each pass, is at least step.
func repeat(count reg.Register, step int, body func()) {
	loop, done := label("loop"), label("done")
	CMPQ(count, U8(step))
	JLT(done)
	place(loop)
	body()
	SUBQ(U8(step), count)
	CMPQ(count, U8(step))
	JGE(loop)
	place(done)
}

// upTo emits body(i) for each i below count, which is between 1 and most.
func upTo(count reg.Register, most int, body func(i int)) {
	done := label("done")
	for i := range most {
		if i > 0 {
			CMPQ(count, U8(i))
			JEQ(done)
		}
		body(i)
	}
	place(done)
}

// cases emits body(i) for each i from most down to 1, and runs the one with
// (i−1)·unit < x ≤ i·unit. A body must not fall through.
func cases(x reg.Register, most, unit int, body func(i int)) {
	for i := most; i > 1; i-- {
		fewer := label("fewer")
		CMPQ(x, U8((i-1)*unit))
		JLE(fewer)
		body(i)
		place(fewer)
	}
	body(1)
}

func arg(name string) reg.Register { return Load(Param(name), GP64()) }

func clone(r reg.Register) reg.Register {
	c := GP64()
	MOVQ(r, c)
	return c
}

// address returns the place of an argument on the stack.
func address(name string) Mem {
	basic, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

// origin returns the first element of a grid argument.
func origin(grid string) reg.Register { return Load(Param(grid).Field("p"), GP64()) }

// step returns a step of a grid argument, in bytes.
func (t *target) step(grid, direction string) reg.Register {
	r := Load(Param(grid).Field(direction), GP64())
	SHLQ(U8(pick(t, 3, 2)), r)
	return r
}

// jumpIfZero tests a floating-point argument for ±0.
func (t *target) jumpIfZero(name string, to LabelRef) {
	bits := GP64()
	if t.size == 8 {
		MOVQ(address(name), bits)
		ADDQ(bits, bits)
	} else {
		MOVL(address(name), bits.As32())
		ADDL(bits.As32(), bits.As32())
	}
	JEQ(to)
}

// multiples returns a way to address the first n ≤ 8 rows from one pointer.
func multiples(base, step reg.Register, n int) func(row int) Mem {
	odd := map[int]reg.Register{1: step}
	for i := 3; i < n; i += 2 {
		odd[i] = GP64()
		LEAQ(Mem{Base: odd[i-2], Index: step, Scale: 2}, odd[i])
	}
	return func(row int) Mem {
		if row == 0 {
			return Mem{Base: base}
		}
		scale := row & -row
		return Mem{Base: base, Index: odd[row/scale], Scale: uint8(scale)}
	}
}

// vec returns vector register i. On AVX2, number 15 holds the mask.
func (t *target) vec(i int) reg.Register {
	if t.wide {
		return reg.Vector.Lookup(reg.Index(i), reg.S512)
	}
	return ymm(i)
}

func ymm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S256) }
func xmm(i int) reg.Register { return reg.Vector.Lookup(reg.Index(i), reg.S128) }

func (t *target) zero(v reg.Register) {
	if t.wide {
		VPXORQ(v, v, v)
	} else {
		VPXOR(v, v, v)
	}
}

// masks covers the first count elements of a row of the tile. Each call of the
// result makes the mask of the next vector current.
func (t *target) masks(count reg.Register) (next func()) {
	r, v := GP64(), 0
	if t.wide {
		MOVQ(I32(-1), r)
		BZHIQ(count, r, r)
		return func() {
			if v++; v > 1 {
				SHRQ(U8(t.lanes), r)
			}
			KMOVW(r.As32(), reg.K1)
		}
	}
	back := GP64()
	IMUL3Q(I32(-t.size), count, back)
	LEAQ(t.window, r)
	ADDQ(back, r)
	return func() {
		VMOVDQU(Mem{Base: r, Disp: v * t.bytes()}, reg.Y15)
		v++
	}
}

// maskLast makes current the mask of the last of vecs vectors that hold count elements.
func (t *target) maskLast(count reg.Register, vecs int) {
	rest := GP64()
	LEAQ(Mem{Base: count, Disp: -(vecs - 1) * t.lanes}, rest)
	t.masks(rest)()
}

func (t *target) load(m Mem, v reg.Register, masked bool) {
	switch {
	case !masked:
		t.move(m, v)
	case t.wide:
		pick(t, VMOVUPD_Z, VMOVUPS_Z)(m, reg.K1, v)
	default:
		pick(t, VMASKMOVPD, VMASKMOVPS)(m, reg.Y15, v)
	}
}

func (t *target) store(v reg.Register, m Mem, masked bool) {
	switch {
	case !masked:
		t.move(v, m)
	case t.wide:
		t.move(v, reg.K1, m)
	default:
		pick(t, VMASKMOVPD, VMASKMOVPS)(v, reg.Y15, m)
	}
}

// operand returns m as the source of an instruction, by way of spare if it is masked.
func (t *target) operand(m Mem, spare reg.Register, masked bool) Op {
	if !masked {
		return m
	}
	t.load(m, spare, true)
	return spare
}

// sweep emits a loop over n elements, which uses n up: unroll vectors at a time,
// then one at a time, then a masked one. The body handles vector u of a pass,
// and at(p) is that vector in the array at p.
func (t *target) sweep(n reg.Register, unroll int, body func(u int, at func(p reg.Register) Mem, masked bool)) {
	offset := GP64()
	XORQ(offset, offset)
	pass := func(vecs int, masked bool) {
		for u := range vecs {
			body(u, func(p reg.Register) Mem { return Mem{Base: p, Index: offset, Scale: 1, Disp: u * t.bytes()} }, masked)
		}
		ADDQ(U32(vecs*t.bytes()), offset)
	}
	if unroll > 1 {
		repeat(n, unroll*t.lanes, func() { pass(unroll, false) })
	}
	repeat(n, t.lanes, func() { pass(1, false) })
	done := label("done")
	TESTQ(n, n)
	JLE(done)
	t.masks(n)()
	pass(1, true)
	place(done)
}

// total adds up the float64 lanes of register i < 16 in its first lane.
func (t *target) total(i, spare int) {
	if t.wide {
		VEXTRACTF64X4(U8(1), t.vec(i), ymm(spare))
		VADDPD(ymm(spare), ymm(i), ymm(i))
	}
	VEXTRACTF128(U8(1), ymm(i), xmm(spare))
	VADDPD(xmm(spare), xmm(i), xmm(i))
	VUNPCKHPD(xmm(i), xmm(i), xmm(spare))
	VADDSD(xmm(spare), xmm(i), xmm(i))
}
