package cone

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// dimension returns that of the symmetric matrices of order n.
func dimension(n int) int { return n * (n + 1) / 2 }

// Svec returns the coordinates of a in an orthonormal basis: its upper triangle
// row by row, with √2 times each entry off the diagonal. So A•B is the dot
// product of Svec(a) and Svec(b).
func Svec(a mat.Symmetric) []float64 {
	n := a.SymmetricDim()
	v := make([]float64, 0, dimension(n))
	for i := range n {
		v = append(v, a.At(i, i))
		for j := i + 1; j < n; j++ {
			v = append(v, math.Sqrt2*a.At(i, j))
		}
	}
	return v
}

// Smat is the inverse of [Svec]. It panics unless len(v) is n(n+1)/2 for some n.
func Smat(v []float64) *mat.SymDense {
	n := int(math.Sqrt(2 * float64(len(v))))
	if dimension(n) != len(v) {
		panic(mat.ErrShape)
	}
	a := dense.New(n, n)
	a.Unpack(v)
	return a.Sym()
}

// Matrix returns the matrix of op in the basis of [Svec]. It has n(n+1)/2 rows
// for an operator of order n, so it is for small orders.
func Matrix(op Operator) *mat.Dense {
	size := dimension(op.Order())
	m := mat.NewDense(size, size, nil)
	for k := range size {
		m.SetCol(k, column(op, k))
	}
	return m
}

// column returns column k of the matrix of op.
func column(op Operator, k int) []float64 {
	unit := make([]float64, dimension(op.Order()))
	unit[k] = 1
	return Svec(imageOf(op, Smat(unit)))
}

// A tabulated operator is given by its matrix, or the transpose of that.
type tabulated struct {
	n      int
	matrix dense.Matrix
	op     dense.Op
}

func (t *tabulated) Order() int        { return t.n }
func (t *tabulated) Adjoint() Operator { return &tabulated{t.n, t.matrix, !t.op} }

func (t *tabulated) Apply(a mat.Symmetric) *mat.SymDense {
	conform(t, a.SymmetricDim())
	image := make([]float64, t.matrix.Rows)
	var serial dense.Engine
	serial.Gemv(t.op, 1, t.matrix, Svec(a), 0, image)
	return Smat(image)
}
