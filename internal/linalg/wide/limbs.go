package wide

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

// A long number is a head and then limbs, and stands for ±Σ limbᵢ·2^(64(exponent − i)).
// The exponent counts whole limbs, so sums need no shifts, at the price of one more limb.
type long []uint64

// A head holds the exponent, the number of limbs in use, and the sign. That of 0 is 0.
type head int64

func newHead(exponent int64, used int, negative bool) head {
	h := head(exponent<<24 | int64(used)<<1)
	if negative {
		h |= 1
	}
	return h
}

func (h head) exponent() int64 { return int64(h >> 24) }
func (h head) used() int       { return int(h & (1<<24 - 1) >> 1) }
func (h head) negative() bool  { return h&1 != 0 }

const (
	// Exponents beyond ±widest overflow or underflow. They fit those of math/big.
	widest = 1 << 24
	// invalid is the head of NaN and the infinities. Its product with any number overflows.
	invalid = 4*widest<<24 | 1<<1
)

func (x long) head() head { return head(x[0]) }

func (x long) valid() bool { return x[0] != invalid }

// set rounds toward zero the number with these limbs, of which the first has that exponent.
func (x long) set(exponent int64, limbs []uint64, negative bool) {
	for len(limbs) > 0 && limbs[0] == 0 {
		limbs, exponent = limbs[1:], exponent-1
	}
	used := min(len(limbs), len(x)-1)
	for used > 0 && limbs[used-1] == 0 {
		used--
	}
	switch {
	case used == 0 || exponent < -widest:
		x[0] = 0
	case exponent > widest:
		x[0] = invalid
	default:
		x[0] = uint64(newHead(exponent, used, negative))
		copy(x[1:], limbs[:used])
	}
}

func (x long) setFloat(v float64) {
	if v-v != 0 {
		x[0] = invalid
		return
	}
	fraction, exponent := math.Frexp(math.Abs(v))
	whole, shift := uint64(fraction*(1<<53)), uint(exponent-53)&63
	x.set(int64((exponent-53)>>6)+1, []uint64{whole >> (64 - shift), whole << shift}, v < 0)
}

// split returns f and e with x = f·2^(64e) and 1 ≤ |f| ≤ 2⁶⁴, f being rounded to nearest.
func (x long) split() (f float64, e int64) {
	h := x.head()
	shift := bits.LeadingZeros64(x[1])
	top := x[1] << shift
	if h.used() > 1 {
		if top |= x[2] >> (64 - shift); h.used() > 2 || x[2]<<shift != 0 {
			top |= 1 // which breaks a false tie
		}
	}
	if f = float64(top) / float64(uint64(1)<<shift); h.negative() {
		f = -f
	}
	return f, h.exponent()
}

func (x long) float() float64 {
	switch x[0] {
	case 0:
		return 0
	case invalid:
		return math.NaN()
	}
	f, e := x.split()
	return math.Ldexp(f, 64*int(e))
}

func (x long) big(z *big.Float) *big.Float {
	if !x.valid() {
		return z.SetInf(false)
	}
	h := x.head()
	bytes := make([]byte, 0, 8*h.used())
	for _, limb := range x[1:][:h.used()] {
		bytes = binary.BigEndian.AppendUint64(bytes, limb)
	}
	if z.SetInt(new(big.Int).SetBytes(bytes)); h.negative() {
		z.Neg(z)
	}
	return z.SetMantExp(z, 64*(int(h.exponent())+1-h.used()))
}

func (x long) setBig(v *big.Float) {
	if v.IsInf() {
		x[0] = invalid
		return
	}
	var scaled big.Float
	exponent, limbs := int64(v.MantExp(&scaled)), make([]uint64, len(x)-1)
	first := (exponent - 1) >> 6
	whole, _ := scaled.SetMantExp(&scaled, int(exponent-64*first)+64*(len(limbs)-1)).Int(nil)
	bytes := whole.FillBytes(make([]byte, 8*len(limbs)))
	for i := range limbs {
		limbs[i] = binary.BigEndian.Uint64(bytes[8*i:])
	}
	x.set(first, limbs, v.Signbit())
}

// A column is a sum of products of limbs that have one weight.
type column struct{ low, middle, high uint64 }

// A tally is the work space of a sum of long products. Its terms are aligned on the
// largest, and cut one limb below the precision. Carries wait until the end.
type tally struct {
	columns []column // those of the positive terms, and then those of the negative ones
	limbs   []uint64
}

// shortLimbs is the most limbs for which work space stays on the stack: 128 digits.
const shortLimbs = 8

type tallySpace struct {
	columns [2 * (shortLimbs + 1)]column
	limbs   [shortLimbs + 4]uint64
}

// tally returns a tally for numbers of that width.
func (s *tallySpace) tally(width int) tally {
	if width > shortLimbs+1 {
		return tally{make([]column, 2*width), make([]uint64, width+3)}
	}
	return tally{s.columns[:2*width], s.limbs[:width+3]}
}

// sum sets c to ±Σaᵢbᵢ over k terms, plus c itself if keep. It may be one of the operands.
func (t *tally) sum(c long, keep, negate bool, k int, a []uint64, aStep int, b []uint64, bStep int) {
	const none = math.MinInt64
	top := int64(none)
	for i := range k {
		if x, y := head(a[i*aStep]), head(b[i*bStep]); x != 0 && y != 0 {
			top = max(top, x.exponent()+y.exponent())
		}
	}
	if !keep && top == none {
		c[0] = 0
	}
	if top == none {
		return
	}
	width, h := len(c), c.head()
	if keep = keep && h != 0; keep {
		top = max(top, h.exponent())
	}
	if top > 2*widest {
		c[0] = invalid
		return
	}
	if keep {
		columns := t.columns[int(h&1)*width:][:width]
		for i, at := 0, top-h.exponent(); i < h.used() && at < int64(width); i, at = i+1, at+1 {
			columns[at].low = c[1+i]
		}
	}
	flip := newHead(0, 0, negate)
	for i := range k {
		x, y := long(a[i*aStep:]), long(b[i*bStep:])
		hx, hy := x.head(), y.head()
		if below := top - hx.exponent() - hy.exponent(); hx != 0 && hy != 0 && below < int64(width) {
			columns := t.columns[int((hx^hy^flip)&1)*width:][:width]
			addProduct(columns[below:], x[1:][:hx.used()], y[1:][:hy.used()])
		}
	}
	negative := t.carry()
	c.set(top+3, t.limbs, negative)
}

// addProductPortable adds xᵢyⱼ to column i + j, where there is one.
func addProductPortable(columns []column, x, y []uint64) {
	for k := range min(len(columns), len(x)+len(y)-1) {
		c := columns[k]
		for i := max(0, k+1-len(y)); i < min(k+1, len(x)); i++ {
			high, low := bits.Mul64(x[i], y[k-i])
			var carry uint64
			c.low, carry = bits.Add64(c.low, low, 0)
			c.middle, carry = bits.Add64(c.middle, high, carry)
			c.high, _ = bits.Add64(c.high, 0, carry)
		}
		columns[k] = c
	}
}

// carry moves the magnitude of the sum to the limbs, three more than the columns, and
// reports whether it is negative. It leaves the columns clear.
func (t *tally) carry() (negative bool) {
	width := len(t.columns) / 2
	var sum column // in two's complement
	for i := width - 1; i >= 0; i-- {
		plus, minus := t.columns[i], t.columns[width+i]
		low, carry := bits.Add64(sum.low, plus.low, 0)
		middle, carry := bits.Add64(sum.middle, plus.middle, carry)
		high, _ := bits.Add64(sum.high, plus.high, carry)
		low, carry = bits.Sub64(low, minus.low, 0)
		middle, carry = bits.Sub64(middle, minus.middle, carry)
		high, _ = bits.Sub64(high, minus.high, carry)
		t.limbs[3+i], sum = low, column{middle, high, uint64(int64(high) >> 63)}
	}
	clear(t.columns)
	t.limbs[0], t.limbs[1], t.limbs[2] = sum.high, sum.middle, sum.low
	if sum.high == 0 {
		return false
	}
	var borrow uint64
	for i := len(t.limbs) - 1; i >= 0; i-- {
		t.limbs[i], borrow = bits.Sub64(0, t.limbs[i], borrow)
	}
	return true
}

// addLongs adds sign·ab to c.
func addLongs(sign float64, a, b, c *Matrix) {
	var space tallySpace
	t := space.tally(c.precision.width())
	for i := range c.Rows {
		for j := range c.Cols {
			t.sum(c.at(i, j), true, sign < 0, a.Cols, a.from(i, 0), a.right, b.from(0, j), b.down)
		}
	}
}
