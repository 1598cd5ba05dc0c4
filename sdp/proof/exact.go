package proof

import (
	"math"
	"math/big"
	"sync"
)

// roundoff is u, the largest relative error of one operation on float64 in the normal range.
const roundoff = 0x1p-53

// above returns a bound on the true value of an expression that was computed as x, from
// nonnegative numbers, by fewer than 2³⁵ sums and products. Those lose a factor of at most
// (1 − u)^(2³⁵) > 1 − 2⁻¹⁷, and 2⁻¹⁰⁷⁴ each to underflow. A product that may underflow must
// not be scaled up afterwards.
func above(x float64) float64 { return x*(1+0x1p-16) + 0x1p-900 }

// gamma bounds the error of a sum of products, relative to the sum of their sizes, if no
// term passes through more than k roundings. That is ku/(1 − ku) in any order, with or without
// fused operations (Higham, "Accuracy and Stability of Numerical Algorithms", section 3.1).
func gamma(k int) float64 { return above(float64(k) * roundoff) }

// exactly returns a zero whose sums and products are never rounded.
func exactly() *big.Float { return new(big.Float).SetPrec(big.MaxPrec) }

// upward returns a zero whose operations round up.
func upward(bits uint) *big.Float { return new(big.Float).SetPrec(bits).SetMode(big.ToPositiveInf) }

// shifted returns v·2^power.
func shifted(v *big.Float, power int) *big.Float { return new(big.Float).SetMantExp(v, power) }

// A number is a binary fraction, and the float64 nearest to it. It is never changed.
type number struct {
	exact *big.Float
	near  float64
}

func newNumber(v *big.Float) *number {
	near, _ := v.Float64()
	return &number{v, near}
}

var zero, one = newNumber(big.NewFloat(0)), newNumber(big.NewFloat(1))

func (a *number) times(b *number) *number {
	if b == one {
		return a
	}
	return newNumber(exactly().Mul(a.exact, b.exact))
}

// A vector is a list of numbers. Where exact or its entry is nil, near is the number itself.
type vector struct {
	near  []float64
	exact []*big.Float
}

// at returns entry i, which must be finite. It may use room, which serves nothing else.
func (v vector) at(i int, room *big.Float) *big.Float {
	if v.exact != nil && v.exact[i] != nil {
		return v.exact[i]
	}
	return room.SetFloat64(v.near[i])
}

func (v vector) set(i int, value *big.Float) {
	v.near[i], _ = value.Float64()
	v.exact[i] = value
}

func newWideVector(n int) vector { return vector{make([]float64, n), make([]*big.Float, n)} }

func (v vector) finite() bool {
	for _, x := range v.near {
		if x-x != 0 {
			return false
		}
	}
	return true
}

func (v vector) isZero(b block) bool {
	var room big.Float
	for i := range b.order {
		for j := range i + 1 {
			if at := b.at(i, j); v.near[at] != 0 || v.at(at, &room).Sign() != 0 {
				return false
			}
		}
	}
	return true
}

// A form is an affine function of the unknowns u: constant + Σ coefficient·u[at]. No two of
// its terms have the same unknown.
type form struct {
	constant *number
	terms    []term
}

type term struct {
	at int
	*number
}

// value returns f(u), exactly.
func (f form) value(u vector) *big.Float {
	if len(f.terms) == 0 {
		return f.constant.exact
	}
	w, _ := workspaces.Get().(*[4]big.Float)
	defer workspaces.Put(w)
	sum, next, product := w[0].SetPrec(big.MaxPrec), w[1].SetPrec(big.MaxPrec), w[2].SetPrec(big.MaxPrec)
	sum.Set(f.constant.exact)
	for _, t := range f.terms {
		next.Add(sum, product.Mul(t.exact, u.at(t.at, &w[3])))
		sum, next = next, sum
	}
	return exactly().Set(sum)
}

var workspaces = sync.Pool{New: func() any { return new([4]big.Float) }}

// slope bounds the change in f when no unknown changes by more than 1.
func (f form) slope() float64 {
	sum := 0.0
	for _, t := range f.terms {
		sum += math.Abs(t.near)
	}
	return above(sum)
}

func (f form) isZero() bool { return len(f.terms) == 0 && f.constant.exact.Sign() == 0 }

// A combiner adds up forms. It has a zero for each unknown, and leaves them so.
type combiner []int32

// combine returns Σ weight·forms(weight.at), exactly, without the terms that cancel.
func (place combiner) combine(weights []term, forms func(int) form) form {
	plus := func(a, b *number) *number {
		if a == zero {
			return b
		}
		return newNumber(exactly().Add(a.exact, b.exact))
	}
	sum := form{constant: zero}
	for _, w := range weights {
		f := forms(w.at)
		if f.constant != zero {
			sum.constant = plus(sum.constant, f.constant.times(w.number))
		}
		var last, product *number // coefficients often repeat
		for _, t := range f.terms {
			if t.number != last {
				last, product = t.number, t.times(w.number)
			}
			if place[t.at] == 0 {
				sum.terms = append(sum.terms, term{t.at, zero})
				place[t.at] = int32(len(sum.terms))
			}
			into := &sum.terms[place[t.at]-1]
			into.number = plus(into.number, product)
		}
	}
	kept := sum.terms[:0]
	for _, t := range sum.terms {
		if place[t.at] = 0; t.exact.Sign() != 0 {
			kept = append(kept, t)
		}
	}
	return form{sum.constant, kept}
}
