package pathtest

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
)

// each visits the upper triangles of the blocks of c. Entry (i, j) of block k is
// entry (row, col) of the whole matrix.
func each(c cone.Cone, visit func(k, i, j, row, col int)) {
	generate.Places(c, func(k, i, j int) { visit(k, i, j, c[:k].Order()+i, c[:k].Order()+j) })
}

// Full returns e as one matrix.
func Full(e *cone.Element) *mat.Dense {
	a := mat.NewSymDense(e.Cone().Order(), nil)
	each(e.Cone(), func(k, i, j, row, col int) { a.SetSym(row, col, e.At(k, i, j)) })
	return mat.DenseCopyOf(a)
}

// Mul returns the product of the factors.
func Mul(first mat.Matrix, rest ...mat.Matrix) *mat.Dense {
	product := mat.DenseCopyOf(first)
	for _, factor := range rest {
		product.Mul(mat.DenseCopyOf(product), mat.DenseCopyOf(factor))
	}
	return product
}

// Sum returns A + βB.
func Sum(a mat.Matrix, beta float64, b mat.Matrix) *mat.Dense {
	var sum mat.Dense
	sum.Scale(beta, b)
	sum.Add(&sum, a)
	return &sum
}

// Sym returns (A + Aᵀ)/2.
func Sym(a mat.Matrix) *mat.SymDense {
	twice := Sum(a, 1, a.T()).RawMatrix()
	s := mat.NewSymDense(twice.Rows, twice.Data)
	s.ScaleSym(0.5, s)
	return s
}

// Eigenvalues returns those of the symmetric part of a, in ascending order.
func Eigenvalues(a mat.Matrix) []float64 {
	var e mat.EigenSym
	if !e.Factorize(Sym(a), false) {
		return []float64{math.NaN()}
	}
	return e.Values(nil)
}

// Pow returns a power of a positive definite matrix.
func Pow(a mat.Matrix, power float64) *mat.Dense {
	var s mat.SymDense
	if err := s.PowPSD(Sym(a), power); err != nil {
		panic(err)
	}
	return mat.DenseCopyOf(&s)
}
