// Package algebra lets formulas over square matrices be written as they are
// printed. Its values are immutable, run on the kernels of package dense, and
// remember when they are diagonal, so that a formula costs O(n²) wherever a
// factor is.
package algebra

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Matrix is an immutable square matrix. Operands of unequal orders panic.
type Matrix struct {
	full     dense.Matrix // contiguous; unused if diagonal is set
	op       dense.Op     // how full is to be read
	diagonal []float64
	budget   *dense.Budget // passes to each matrix that is computed from this one
}

// On returns a with a budget for the work on it. Once the budget's context has
// ended, what is computed from a is undefined.
func (a Matrix) On(budget *dense.Budget) Matrix {
	a.budget = budget
	return a
}

// An Operand passes a matrix, with its budget, as one of gonum's. [From] unwraps it.
type Operand struct{ Matrix }

// Dims implements [mat.Matrix].
func (o Operand) Dims() (rows, cols int) { return o.Order(), o.Order() }

// T implements [mat.Matrix].
func (o Operand) T() mat.Matrix { return Operand{o.Matrix.T()} }

// From returns a copy of the square matrix a.
func From(a mat.Matrix) Matrix {
	if o, ok := a.(Operand); ok {
		return o.Matrix
	}
	n, cols := a.Dims()
	if n != cols {
		panic(mat.ErrSquare)
	}
	if _, ok := a.(mat.Diagonal); ok || n <= 1 {
		d := make([]float64, n)
		for i := range d {
			d[i] = a.At(i, i)
		}
		return Diagonal(d)
	}
	return Wrap(dense.FromMatrix(a))
}

// Wrap takes over the contiguous square matrix a, without a copy.
func Wrap(a dense.Matrix) Matrix { return Matrix{full: a} }

// Diagonal takes over d as the diagonal of a matrix, without a copy.
func Diagonal(d []float64) Matrix { return Matrix{diagonal: d} }

// Identity returns the identity matrix of order n.
func Identity(n int) Matrix { return Diagonal(slices.Repeat([]float64{1}, n)) }

// Generate returns the matrix of order n with the given entries, which it asks
// for row by row.
func Generate(n int, entry func(i, j int) float64) Matrix {
	a := dense.New(n, n)
	for i := range n {
		for j := range n {
			a.Set(i, j, entry(i, j))
		}
	}
	return Wrap(a)
}

// Order returns the number of rows.
func (a Matrix) Order() int { return max(a.full.Rows, len(a.diagonal)) }

// Diagonal returns the diagonal, for reading only, if a is stored as one.
func (a Matrix) Diagonal() ([]float64, bool) { return a.diagonal, a.diagonal != nil }

// At returns entry (i, j).
func (a Matrix) At(i, j int) float64 {
	switch {
	case a.diagonal == nil && a.op == dense.Plain:
		return a.full.At(i, j)
	case a.diagonal == nil:
		return a.full.At(j, i)
	case i == j:
		return a.diagonal[i]
	}
	return 0
}

// T returns Aᵀ.
func (a Matrix) T() Matrix {
	a.op = !a.op
	return a
}

// Copy returns the entries in new storage.
func (a Matrix) Copy() dense.Matrix {
	n := a.Order()
	c := dense.New(n, n)
	switch {
	case a.diagonal != nil:
		for i, v := range a.diagonal {
			c.Set(i, i, v)
		}
	case a.op == dense.Transposed:
		new(dense.Engine).Transpose(c, a.full)
	default:
		copy(c.Data, a.full.Data)
	}
	return c
}

// entries returns the entries, for reading only.
func (a Matrix) entries() dense.Matrix {
	if a.diagonal == nil && a.op == dense.Plain {
		return a.full
	}
	return a.Copy()
}

// Dense returns a as a gonum matrix that may share its storage.
func (a Matrix) Dense() *mat.Dense { return a.entries().Dense() }

// Sym returns a symmetric a as a gonum matrix that may share its storage.
func (a Matrix) Sym() *mat.SymDense { return a.entries().Sym() }

// Symmetric is [Matrix.Sym], but keeps a diagonal matrix diagonal.
func (a Matrix) Symmetric() mat.Symmetric {
	if len(a.diagonal) > 0 {
		return mat.NewDiagDense(len(a.diagonal), a.diagonal)
	}
	return a.Sym()
}

// stored returns the numbers that a keeps, in no particular order.
func (a Matrix) stored() []float64 {
	if a.diagonal != nil {
		return a.diagonal
	}
	return a.full.Data[:a.full.Rows*a.full.Rows]
}

// Finite reports whether no entry is NaN or infinite.
func (a Matrix) Finite() bool {
	return !slices.ContainsFunc(a.stored(), func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) })
}

// IsSymmetric reports whether A = Aᵀ exactly.
func (a Matrix) IsSymmetric() bool {
	for i := range a.full.Rows {
		for j := range i {
			if a.full.At(i, j) != a.full.At(j, i) {
				return false
			}
		}
	}
	return true
}

// Norm returns the Frobenius norm.
func (a Matrix) Norm() float64 { return floats.Norm(a.stored(), 2) }

// Trace returns the sum of the diagonal.
func (a Matrix) Trace() float64 {
	sum := 0.0
	for i := range a.Order() {
		sum += a.At(i, i)
	}
	return sum
}

// Dot returns A•B.
func (a Matrix) Dot(b Matrix) float64 {
	a.conform(b)
	return dense.Dot(Wrap(a.entries()).stored(), Wrap(b.entries()).stored())
}

// conform panics unless a and b have one order, and returns the budget for their result.
func (a Matrix) conform(b Matrix) *dense.Budget {
	if a.Order() != b.Order() {
		panic(mat.ErrShape)
	}
	return cmp.Or(a.budget, b.budget)
}
