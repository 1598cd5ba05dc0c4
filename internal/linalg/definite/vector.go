package definite

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
)

// Heads returns how many entries of a second-order or rotated block bound the rest, its tail.
func Heads(kind cone.Kind) int {
	if kind == cone.Rotated {
		return 2
	}
	return 1
}

// Signed reports whether entry (i, i) of the block is never negative in the cone. These
// are the entries at which the identity is not zero.
func Signed(b cone.Block, i int) bool {
	switch b.Kind {
	case cone.SecondOrder, cone.Rotated:
		return i < Heads(b.Kind)
	case cone.Free:
		return false
	}
	return true
}

// Unit returns entry (i, i) of the block's identity.
func Unit(b cone.Block, i int) float64 {
	switch {
	case !Signed(b, i):
		return 0
	case b.Kind == cone.SecondOrder:
		return math.Sqrt2
	}
	return 1
}

// Size returns the size of row i in block k of an x in its cone: entry (i, j) is at most
// the geometric mean of the sizes of i and j.
func Size(x *cone.Element, k, i int) float64 {
	switch b := x.Cone()[k]; {
	case Signed(b, i):
		return x.At(k, i, i)
	case b.Kind == cone.Free:
		return math.Abs(x.Raw(k)[i])
	case b.Kind == cone.Rotated && min(x.Raw(k)[0], x.Raw(k)[1]) < 0:
		return 0
	default:
		return radius(b.Kind, x.Raw(k))
	}
}

// Sizes returns the [Size] of every row of x, in the storage of dst if that has room.
func Sizes(dst []float64, x *cone.Element) []float64 {
	c := x.Cone()
	dst = slices.Grow(dst[:0], c.Order())
	for k, b := range c {
		switch raw := x.Raw(k); b.Kind {
		case cone.Nonnegative:
			dst = append(dst, raw...)
		case cone.SecondOrder, cone.Rotated:
			tail, heads := 0.0, Heads(b.Kind)
			if heads == 1 || !(min(raw[0], raw[1]) < 0) {
				tail = radius(b.Kind, raw)
			}
			for i, v := range raw {
				if i >= heads {
					v = tail
				}
				dst = append(dst, v)
			}
		default:
			for i := range b.Order {
				dst = append(dst, Size(x, k, i))
			}
		}
	}
	return dst
}

// Stray returns the largest entry in size of the free blocks of s.
func Stray(s *cone.Element) float64 {
	stray := 0.0
	for k, b := range s.Cone() {
		for i := 0; i < b.Order && b.Kind == cone.Free; i++ {
			stray = max(stray, math.Abs(s.Raw(k)[i]))
		}
	}
	return stray
}

// radius returns the bound on the norm of the tail, or NaN if a rotated block has none.
func radius(kind cone.Kind, x []float64) float64 {
	if kind == cone.Rotated {
		return math.Sqrt(2*x[0]) * math.Sqrt(x[1])
	}
	return x[0]
}

// vectorHolds reports whether x is inside its cone. With zeros, it may be on a face where
// entries are exactly zero.
func vectorHolds(kind cone.Kind, x []float64, zeros bool) bool {
	switch kind {
	case cone.Free:
		return !floats.HasNaN(x)
	case cone.Nonnegative:
		for _, v := range x {
			if !(v > 0 || v == 0 && zeros) {
				return false
			}
		}
		return true
	}
	bound, tail := radius(kind, x), floats.Norm(x[Heads(kind):], 2)
	return bound > tail || zeros && bound == 0 && tail == 0
}

// vectorSmallest returns λmin of x, which is +Inf where there are no eigenvalues.
func vectorSmallest(kind cone.Kind, x []float64) float64 {
	switch kind {
	case cone.Free:
		return math.Inf(1)
	case cone.Nonnegative:
		return floats.Min(x)
	}
	tail := floats.Norm(x[Heads(kind):], 2)
	if kind == cone.SecondOrder {
		return (x[0] - tail) / math.Sqrt2
	}
	// The eigenvalues are those of [[x₀, t], [t, x₁]], with t = ‖x̄‖/√2.
	t := tail / math.Sqrt2
	mean, spread := (x[0]+x[1])/2, math.Hypot((x[0]-x[1])/2, t)
	if largest := mean + spread; mean > 0 {
		return max(x[0], x[1])/largest*min(x[0], x[1]) - t/largest*t
	}
	return mean - spread
}

// raiseVector is [Tester.Raise] for a vector s.
func raiseVector(b cone.Block, s []float64) (deficit float64, vector []float64) {
	vector, deficit = make([]float64, len(s)), max(0, -vectorSmallest(b.Kind, s))
	switch b.Kind {
	case cone.Nonnegative:
		vector[floats.MinIdx(s)] = 1
		for i := range s {
			s[i] = max(s[i], 0)
		}
	case cone.Free:
		deficit = floats.Norm(s, math.Inf(1))
		floats.ScaleTo(vector, -1/deficit, s)
		clear(s)
	default: // the reflection of a point of the boundary is orthogonal to it
		h := Heads(b.Kind)
		floats.ScaleTo(vector, -1, s)
		for i := range h {
			s[i] = max(0, s[i]+deficit*Unit(b, i))
			vector[h-1-i] = s[i]
		}
		if floats.Norm(vector, 1) == 0 {
			vector[0] = 1
		}
	}
	return deficit, vector
}

// Shift adds α times the identity to block k of x.
func Shift(x *cone.Element, k int, alpha float64) {
	b := x.Cone()[k]
	for i := range b.Order {
		x.Raw(k)[b.Index(i, i)] += alpha * Unit(b, i)
	}
}

// ScaleSigned multiplies by factor the diagonal entries of x that are [Signed].
func ScaleSigned(x *cone.Element, factor float64) {
	for k, b := range x.Cone() {
		for i := 0; i < b.Order && Signed(b, i); i++ {
			x.Raw(k)[b.Index(i, i)] *= factor
		}
	}
}

// ClearFree sets the free blocks of s to zero.
func ClearFree(s *cone.Element) {
	for k, b := range s.Cone() {
		if b.Kind == cone.Free {
			clear(s.Raw(k))
		}
	}
}
