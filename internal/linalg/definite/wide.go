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
		order := b.Len() / b.Order // a vector is so many matrices of order one
		for entries := range slices.Chunk(x[k], order*order) {
			deficit = max(deficit, matrixDeficit(order, entries, bits))
		}
	}
	return deficit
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
