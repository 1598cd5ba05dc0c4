package exact

import (
	"context"
	"math"
	"math/big"
)

// A field is a kind of arithmetic, in which the zero value of T is zero. Numbers are
// shared, and never changed.
type field[T comparable] interface {
	of(r *big.Rat) T
	// mulAdd returns a + fb, and the doubt that the product brings: a sum that is no
	// larger than the doubts of its terms counts as zero.
	mulAdd(a, f, b T) (sum T, doubt float64)
	// ratio returns −a/b.
	ratio(a, b T) T
	// size returns a, to within a factor of two.
	size(a T) float64
}

var one, minusOne, two = big.NewRat(1, 1), big.NewRat(-1, 1), big.NewRat(2, 1)

// A meter counts work. Nearly every line of the package does arithmetic, so the end of
// the budget or the context unwinds the stack, as far as [meter.within].
type meter struct {
	ctx                  context.Context
	spent, limit, polled float64
}

type exhausted struct{}

func (m *meter) charge(work float64) {
	const pollEvery = 1e5
	if m.spent+work >= m.polled {
		if m.spent+work > m.limit || m.ctx.Err() != nil {
			panic(exhausted{})
		}
		m.polled = min(m.spent+pollEvery, m.limit)
	}
	m.spent += work
}

// within runs job until it ends or the budget does.
func (m *meter) within(job func()) {
	defer func() {
		if v := recover(); v != nil && v != (exhausted{}) {
			panic(v)
		}
	}()
	job()
}

// rationals is exact arithmetic, but that long numbers have the relative doubt noise.
type rationals struct {
	*meter
	noise float64
}

// A number is long if it has longBits significant bits, which is more than 14 decimal
// digits have. It is then taken to be rounded, by a relative roundingNoise.
const (
	longBits      = 47
	roundingNoise = 1e-14
)

// significantBits returns the length of r's numerator without its factors of 2 and 5.
func significantBits(r *big.Rat) int {
	n := r.Num()
	if bits := n.BitLen() - int(n.TrailingZeroBits()); bits < longBits {
		return bits
	}
	n, five := new(big.Int).Rsh(n, n.TrailingZeroBits()), big.NewInt(5)
	for rest := new(big.Int); rest.Rem(n, five).Sign() == 0; {
		n.Quo(n, five)
	}
	return n.BitLen()
}

// noiseOf returns the doubt of data whose longest number has so many significant bits.
func noiseOf(bits int) float64 {
	const printed = 64 // a float64, printed with 19 digits
	if bits < longBits {
		return 0
	}
	return math.Ldexp(roundingNoise, -max(0, bits-printed))
}

func (rationals) of(r *big.Rat) *big.Rat { return r }

func (q rationals) mulAdd(a, f, b *big.Rat) (sum *big.Rat, doubt float64) {
	if sum = b; f != one {
		q.pay(f, b)
		sum = new(big.Rat).Mul(f, b)
	}
	if a != nil {
		q.pay(a, sum)
		if sum = new(big.Rat).Add(a, sum); sum.Sign() == 0 {
			sum = nil
		}
	}
	// A rounded number may happen to end in some zeros.
	const luck = 10
	if q.noise > 0 && max(f.Num().BitLen(), b.Num().BitLen()) >= longBits-luck {
		doubt = q.noise * math.Abs(q.size(f)*q.size(b))
	}
	return sum, doubt
}

func (q rationals) ratio(a, b *big.Rat) *big.Rat {
	q.pay(a, b)
	r := new(big.Rat).Quo(a, b)
	return r.Neg(r)
}

func (rationals) size(a *big.Rat) float64 {
	return power(a.Sign(), a.Num().BitLen()-a.Denom().BitLen())
}

// pay charges for one operation, most of which is a greatest common divisor.
func (q rationals) pay(a, b *big.Rat) {
	words := float64(a.Num().BitLen()+a.Denom().BitLen()+b.Num().BitLen()+b.Denom().BitLen()) / 64
	q.charge(300 + words*(300+3*words))
}

// power returns ±2ᵉ, kept within the range of a float64.
func power(sign, e int) float64 { return math.Ldexp(float64(sign), max(-1070, min(e, 1020))) }

// residues is arithmetic modulo a prime. Rows that are independent in it are independent.
type residues struct{ *meter }

const prime = 1<<32 - 5

func (z residues) of(r *big.Rat) uint64 {
	z.charge(100)
	reduce := func(n *big.Int) uint64 {
		if n.IsInt64() {
			return uint64(n.Int64()%prime+prime) % prime
		}
		return new(big.Int).Mod(n, big.NewInt(prime)).Uint64()
	}
	if r.IsInt() {
		return reduce(r.Num())
	}
	return z.ratio(prime-reduce(r.Num()), reduce(r.Denom()))
}

func (residues) mulAdd(a, f, b uint64) (uint64, float64) { return (a + f*b) % prime, 0 }
func (residues) size(uint64) float64                     { return 1 }

func (residues) ratio(a, b uint64) uint64 {
	a = prime - a
	for e := uint64(prime - 2); e > 0; e, b = e/2, b*b%prime { // Fermat's inverse
		if e%2 == 1 {
			a = a * b % prime
		}
	}
	return a
}

// doubles is float64 arithmetic, with a generous doubt. It only makes suggestions.
type doubles struct{}

func (doubles) of(r *big.Rat) float64 {
	v, _ := r.Float64()
	return v
}

func (doubles) mulAdd(a, f, b float64) (float64, float64) { return a + f*b, 1e-11 * math.Abs(f*b) }
func (doubles) ratio(a, b float64) float64                { return -a / b }
func (doubles) size(a float64) float64                    { return a }

// floats is arithmetic in so many bits, with the relative doubt noise.
type floats struct {
	*meter
	bits  uint
	noise float64
}

func (w floats) new() *big.Float {
	w.charge(80 + float64(w.bits)/8)
	return new(big.Float).SetPrec(w.bits)
}

func (w floats) of(r *big.Rat) *big.Float { return w.new().SetRat(r) }

func (w floats) mulAdd(a, f, b *big.Float) (*big.Float, float64) {
	sum := w.new().Mul(f, b)
	doubt := w.noise * math.Abs(w.size(sum))
	if a != nil {
		sum = w.new().Add(a, sum)
	}
	if sum.Sign() == 0 {
		return nil, doubt
	}
	return sum, doubt
}

func (w floats) ratio(a, b *big.Float) *big.Float {
	r := w.new().Quo(a, b)
	return r.Neg(r)
}

func (floats) size(a *big.Float) float64 { return power(a.Sign(), a.MantExp(nil)) }
