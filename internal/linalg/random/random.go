// Package random draws the small matrices that checks and searches start from.
package random

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// Vector returns n standard normal numbers.
func Vector(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for i := range v {
		v[i] = rng.NormFloat64()
	}
	return v
}

// Normal returns a matrix of order n with standard normal entries.
func Normal(rng *rand.Rand, n int) algebra.Matrix {
	return algebra.Generate(n, func(int, int) float64 { return rng.NormFloat64() })
}

// Symmetric returns a symmetric matrix of unit Frobenius norm.
func Symmetric(rng *rand.Rand, n int) algebra.Matrix {
	a := Normal(rng, n).SymPart(1)
	return a.Scale(1 / a.Norm())
}

// Orthogonal returns an orthogonal matrix.
func Orthogonal(rng *rand.Rand, n int) algebra.Matrix {
	var qr mat.QR
	var q mat.Dense
	qr.Factorize(Normal(rng, n).Dense())
	qr.QTo(&q)
	return algebra.From(&q)
}

// Spread returns n positive numbers around 1, in random order. If there are two
// or more, the largest is ratio times the smallest.
func Spread(rng *rand.Rand, n int, ratio float64) []float64 {
	v := make([]float64, n)
	for k, i := range rng.Perm(n) {
		exponent := rng.Float64()
		if k < 2 && n > 1 {
			exponent = float64(k)
		}
		v[i] = math.Pow(ratio, exponent-0.5)
	}
	return v
}

// Definite returns a positive definite matrix with the given condition number.
func Definite(rng *rand.Rand, n int, condition float64) algebra.Matrix {
	return Orthogonal(rng, n).Congruence(algebra.Diagonal(Spread(rng, n, condition)))
}
