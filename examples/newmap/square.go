package main

import (
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
)

// square is the map sym(M²) with M = XS, and derivatives written by hand.
type square struct{}

func (square) String() string { return "square" }

func (square) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	m := mul(x, s)
	return sym(1, mul(m, m)), nil
}

func (square) PhiX(x, s mat.Symmetric) (cone.Operator, error) {
	m, s0 := mul(x, s), mat.DenseCopyOf(s) // the caller may reuse x and s
	return cone.Func(x.SymmetricDim(), func(a mat.Symmetric) *mat.SymDense {
		m1 := mul(a, s0)
		return sym(1, mul(m1, m), mul(m, m1))
	}), nil
}

// Exchanging X and S transposes M, and leaves Φ as it is.
func (q square) PhiS(x, s mat.Symmetric) (cone.Operator, error) { return q.PhiX(s, x) }

func (square) PhiSecond(x, s mat.Symmetric) (centralmap.Quadratic, error) {
	m, x0, s0 := mul(x, s), mat.DenseCopyOf(x), mat.DenseCopyOf(s)
	return func(a, b mat.Symmetric) *mat.SymDense {
		m1, m2 := mul(a, s0), mul(a, b)
		m1.Add(m1, mul(x0, b))
		return sym(2, mul(m1, m1), mul(m2, m), mul(m, m2))
	}, nil
}

func mul(a, b mat.Matrix) *mat.Dense {
	var product mat.Dense
	product.Mul(a, b)
	return &product
}

// sym returns c times the symmetric part of the sum of the terms.
func sym(c float64, terms ...*mat.Dense) *mat.SymDense {
	n, _ := terms[0].Dims()
	sum := mat.NewSymDense(n, nil)
	for _, term := range terms {
		for i := range n {
			for j := i; j < n; j++ {
				sum.SetSym(i, j, sum.At(i, j)+c*(term.At(i, j)+term.At(j, i))/2)
			}
		}
	}
	return sum
}
