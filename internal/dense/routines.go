// Package dense is the solver's dense linear algebra.
package dense

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/floats"
)

var impl gonum.Implementation

// Kernel names the instruction set in use.
func Kernel() string { return "portable" }

// Alloc returns n zeros.
func Alloc(n int) []float64 { return make([]float64, n) }

func (op Op) blas() blas.Transpose {
	if op == Transposed {
		return blas.Trans
	}
	return blas.NoTrans
}

func (s Side) blas() blas.Side {
	if s == Right {
		return blas.Right
	}
	return blas.Left
}

// Gemm sets C = α·op(A)·op(B) + βC. With β = 0 it does not read C.
func (e *Engine) Gemm(opA, opB Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	k := a.Cols
	if opA == Transposed {
		k = a.Rows
	}
	if k == 0 || c.Cols == 0 {
		for i := range c.Rows {
			Axpby(0, c.Row(i), beta, c.Row(i))
		}
		return
	}
	impl.Dgemm(opA.blas(), opB.blas(), c.Rows, c.Cols, k, alpha, a.Data, a.Stride, b.Data, b.Stride, beta, c.Data, c.Stride)
}

// GemmLower is Gemm on the lower triangle of C alone.
func (e *Engine) GemmLower(opA, opB Op, alpha float64, a, b Matrix, beta float64, c Matrix) {
	t := New(c.Rows, c.Cols)
	e.Gemm(opA, opB, alpha, a, b, 0, t)
	for i := range c.Rows {
		n := min(i+1, c.Cols)
		Axpby(1, t.Row(i)[:n], beta, c.Row(i)[:n])
	}
}

// Syrk sets the lower triangle of C to that of α·op(A)·op(A)ᵀ + βC.
func (e *Engine) Syrk(op Op, alpha float64, a Matrix, beta float64, c Matrix) {
	e.GemmLower(op, !op, alpha, a, a, beta, c)
}

// Trsm sets B = op(L)⁻¹B or B·op(L)⁻¹.
func (e *Engine) Trsm(side Side, op Op, l, b Matrix) {
	if b.Rows > 0 && b.Cols > 0 {
		impl.Dtrsm(side.blas(), blas.Lower, op.blas(), blas.NonUnit, b.Rows, b.Cols, 1, l.Data, l.Stride, b.Data, b.Stride)
	}
}

// Trmm sets B = op(L)·B or B·op(L).
func (e *Engine) Trmm(side Side, op Op, l, b Matrix) {
	if b.Rows > 0 && b.Cols > 0 {
		impl.Dtrmm(side.blas(), blas.Lower, op.blas(), blas.NonUnit, b.Rows, b.Cols, 1, l.Data, l.Stride, b.Data, b.Stride)
	}
}

// A PivotError says that a matrix is not positive definite.
type PivotError struct {
	Index int
	Value float64
}

func (p *PivotError) Error() string {
	return fmt.Sprintf("matrix is not positive definite: pivot %d is %g", p.Index, p.Value)
}

// Cholesky overwrites the lower triangle of A with L, where A = LLᵀ.
func (e *Engine) Cholesky(a Matrix) error {
	for i := range a.Rows {
		row := a.Row(i)
		e.SolveLower(Plain, a.View(0, 0, i, i), row[:i])
		d := row[i] - Dot(row[:i], row[:i])
		if !(d > 0 && d <= math.MaxFloat64) {
			return &PivotError{i, d}
		}
		row[i] = math.Sqrt(d)
	}
	return nil
}

// InvertLower overwrites the lower triangle of L with that of L⁻¹.
func (e *Engine) InvertLower(l Matrix) {
	t := New(l.Rows, l.Rows)
	for i := range l.Rows {
		t.Set(i, i, 1)
	}
	e.Trsm(Left, Plain, l, t)
	for i := range l.Rows {
		copy(l.Row(i), t.Row(i)[:i+1])
	}
}

// CholeskyInverse overwrites both triangles of L with (LLᵀ)⁻¹.
func (e *Engine) CholeskyInverse(l Matrix) {
	e.InvertLower(l)
	t := New(l.Rows, l.Rows)
	for i := range l.Rows {
		copy(t.Row(i), l.Row(i)[:i+1])
	}
	e.Syrk(Transposed, 1, t, 0, l)
	e.MirrorLower(l)
}

// SolveLower sets x = op(L)⁻¹x.
func (e *Engine) SolveLower(op Op, l Matrix, x []float64) {
	if l.Rows > 0 {
		impl.Dtrsv(blas.Lower, op.blas(), blas.NonUnit, l.Rows, l.Data, l.Stride, x, 1)
	}
}

// Gemv sets y = α·op(A)·x + βy.
func (e *Engine) Gemv(op Op, alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	if a.Rows == 0 || a.Cols == 0 {
		Axpby(0, y, beta, y)
		return
	}
	impl.Dgemv(op.blas(), a.Rows, a.Cols, alpha, a.Data, a.Stride, x, 1, beta, y, 1)
}

// Symv sets y = αAx + βy from the lower triangle of A.
func (e *Engine) Symv(alpha float64, a Matrix, x []float64, beta float64, y []float64) {
	if a.Rows > 0 {
		impl.Dsymv(blas.Lower, a.Rows, alpha, a.Data, a.Stride, x, 1, beta, y, 1)
	}
}

// Copy sets dst = src.
func (e *Engine) Copy(dst, src Matrix) {
	for i := range src.Rows {
		copy(dst.Row(i), src.Row(i))
	}
}

// Transpose sets dst = srcᵀ. They must not overlap.
func (e *Engine) Transpose(dst, src Matrix) {
	for i := range src.Rows {
		for j, v := range src.Row(i) {
			dst.Set(j, i, v)
		}
	}
}

// MirrorLower copies the lower triangle of A to the upper.
func (e *Engine) MirrorLower(a Matrix) {
	for i := range a.Rows {
		for j := range i {
			a.Set(j, i, a.At(i, j))
		}
	}
}

// Symmetrize sets A = (A+Aᵀ)/2.
func (e *Engine) Symmetrize(a Matrix) {
	for i := range a.Rows {
		for j := range i {
			v := (a.At(i, j) + a.At(j, i)) / 2
			a.Set(i, j, v)
			a.Set(j, i, v)
		}
	}
}

// Dot returns xᵀy.
func Dot(x, y []float64) float64 { return floats.Dot(x, y[:len(x)]) }

// Axpy sets y += αx.
func Axpy(alpha float64, x, y []float64) { floats.AddScaled(y[:len(x)], alpha, x) }

// Axpby sets y = αx + βy. With β = 0 it does not read y.
func Axpby(alpha float64, x []float64, beta float64, y []float64) {
	for i, v := range x {
		if beta == 0 {
			y[i] = alpha * v
		} else {
			y[i] = alpha*v + beta*y[i]
		}
	}
}

// Scale sets x = αx.
func Scale(alpha float64, x []float64) { floats.Scale(alpha, x) }

// MulAdd sets dst += α·x∘y.
func MulAdd(alpha float64, x, y, dst []float64) {
	for i, v := range x {
		dst[i] += alpha * v * y[i]
	}
}

// Sparse is a matrix in compressed rows.
type Sparse struct {
	Row, Start, Col []int32
	Val             []float64
}

// SparseMul sets C = AB + βC on the rows that A lists, in order.
func SparseMul(a Sparse, b Matrix, beta float64, c Matrix) {
	var strip [64]float64
	for j := 0; j < c.Cols; j += len(strip) {
		sum := strip[:min(len(strip), c.Cols-j)]
		for k := range len(a.Start) - 1 {
			clear(sum)
			for p := a.Start[k]; p < a.Start[k+1]; p++ {
				Axpy(a.Val[p], b.Row(int(a.Col[p]))[j:j+len(sum)], sum)
			}
			i := k
			if a.Row != nil {
				i = int(a.Row[k])
			}
			Axpby(1, sum, beta, c.Row(i)[j:])
		}
	}
}
