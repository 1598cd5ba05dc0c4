package definite

import (
	"math"
	"math/big"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/eigen"
	"github.com/conepath/conepath/internal/linalg/wide"
)

// WideDeficit is [Tester.Deficit] for an element in wide numbers, which have fewer bits
// than given. It bisects on a shift of the diagonal, and errs upward.
func WideDeficit(c cone.Cone, x [][]*big.Float, bits wide.Precision) float64 {
	deficit := 0.0
	for k, b := range c {
		switch b.Kind {
		case cone.Free:
		case cone.SecondOrder, cone.Rotated:
			deficit = max(deficit, normDeficit(b.Kind, x[k], bits))
		default:
			order := b.Len() / b.Order // a vector is so many matrices of order one
			for entries := range slices.Chunk(x[k], order*order) {
				deficit = max(deficit, matrixDeficit(order, entries, bits))
			}
		}
	}
	return deficit
}

// WideDualDeficit is [WideDeficit] for an S, which must be zero in a free block.
func WideDualDeficit(c cone.Cone, s [][]*big.Float, bits wide.Precision) float64 {
	deficit := WideDeficit(c, s, bits)
	for k, b := range c {
		for i := 0; i < b.Order && b.Kind == cone.Free; i++ {
			v, _ := s[k][i].Float64()
			deficit = max(deficit, math.Abs(v))
		}
	}
	return deficit
}

// normDeficit returns max(0, −λmin) of a second-order or rotated block.
func normDeficit(kind cone.Kind, x []*big.Float, bits wide.Precision) float64 {
	number := func() *big.Float { return new(big.Float).SetPrec(2 * uint(bits)) }
	// With these, λmin is (head − √squares)/√2 or, rotated, (head − √squares)/2.
	head, squares, unit := number().Set(x[0]), number(), math.Sqrt2
	for _, v := range x[Heads(kind):] {
		squares.Add(squares, number().Mul(v, v))
	}
	if kind == cone.Rotated {
		d := number().Sub(x[0], x[1])
		squares.Add(squares.Add(squares, squares), d.Mul(d, d))
		head, unit = head.Add(head, x[1]), 2
	}
	v, _ := head.Sub(number().Sqrt(squares), head).Float64()
	return max(0, v/unit)
}

func matrixDeficit(n int, entries []*big.Float, bits wide.Precision) float64 {
	// factors tests the matrix with relative·diagonal + shift added to its diagonal.
	factors := func(precision wide.Precision, relative, shift *big.Float) bool {
		a := precision.New(n, n)
		for i := range n {
			for j, v := range entries[i*n:][:i] {
				a.SetBig(i, j, v)
			}
			d := new(big.Float).SetPrec(uint(bits))
			d.Add(d.Add(d.Mul(entries[i*n+i], relative), shift), entries[i*n+i])
			a.SetBig(i, i, d)
		}
		return wide.Cholesky(new(dense.Engine), a) == nil
	}
	power := func(exponent int) *big.Float { return new(big.Float).SetMantExp(big.NewFloat(1), exponent) }
	if n == 1 {
		v, _ := entries[0].Float64()
		return max(0, -v)
	}
	const lowest, highest = -1074, 1023
	noise := power(32 - int(bits))
	if factors(wide.DoubleDouble, big.NewFloat(-0x1p-90), new(big.Float)) || factors(bits, noise, power(lowest)) {
		return 0
	}
	exponent := lowest + sort.Search(highest-lowest, func(i int) bool { return factors(bits, noise, power(lowest+i)) })
	a := dense.New(n, n)
	for t, v := range entries {
		a.Data[t], _ = v.Float64()
	}
	if size := floats.Norm(a.Data, 2); math.Ldexp(1, exponent) > 1e-12*size {
		if least, err := new(eigen.Solver).Smallest(new(dense.Engine), a); err == nil {
			return -least
		}
	}
	return math.Ldexp(1, exponent)
}
