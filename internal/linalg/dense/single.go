package dense

import (
	"math"
	"slices"
	"unsafe"
)

// A Single is a Cholesky factor in single precision: a preconditioner at half
// the cost. Its zero value is ready, and can be used again.
//
// It lives in the strict upper triangle of the matrix that it factors. That has
// room for the factor of all but the first row and column, upside down; so the
// first variable is eliminated beforehand, in double precision.
type Single struct {
	scale  []float64 // D, such that DAD has a unit diagonal
	column []float64 // the first column of DAD
	rest   grid[float32]
}

// FactorSingle factors A, overwriting its strict upper triangle and keeping its
// lower. It fails as Cholesky does, and also where the condition number of A,
// scaled to a unit diagonal, is above some 10⁷.
func (e *Engine) FactorSingle(dst *Single, a Matrix) error {
	n, source := a.Rows, a.grid(Plain)
	mustFit(a.Cols == n)
	dst.scale = slices.Grow(dst.scale[:0], n)[:n]
	dst.column = slices.Grow(dst.column[:0], n)[:n]
	for i := range n {
		d := a.At(i, i)
		if !(d > 0 && d <= math.MaxFloat64) {
			return &PivotError{i, d}
		}
		dst.scale[i] = 1 / math.Sqrt(d)
		dst.column[i] = a.At(i, 0) * dst.scale[i] * dst.scale[0]
	}
	if n < 2 {
		return nil
	}
	dst.rest = grid[float32]{(*float32)(unsafe.Pointer(source.at(n-2, n-1))), -2 * (a.Stride + 1), 1}
	spread(e, ceilDiv(n-1, bandRows), narrowing{dst, source})
	err := cholesky(e, n-1, dst.rest)
	if pivot, ok := err.(*PivotError); ok { //nolint:errorlint // cholesky does not wrap
		pivot.Index++
		pivot.Value *= a.At(pivot.Index, pivot.Index)
	}
	return err
}

// A narrowing scales A, eliminates its first variable and rounds the rest, a
// band of rows in each step.
type narrowing struct {
	*Single
	a grid[float64]
}

func (job narrowing) step(_ *Engine, band int) {
	end := len(job.scale) - band*bandRows
	for i := max(1, end-bandRows); i < end; i++ {
		d, c, j := job.scale[i], job.column[i], (i-1)/8*8
		active.narrow(j, d, job.a.at(i, 1), &job.scale[1], -c, &job.column[1], job.rest.at(i-1, 0))
		narrow(i-j, d, job.a.at(i, 1+j), &job.scale[1+j], -c, &job.column[1+j], job.rest.at(i-1, j))
	}
}

// SolveSingle sets x = A⁻¹x, roughly. The arithmetic is in double precision, so
// the map is linear, symmetric and positive definite, as conjugate gradients need.
func (e *Engine) SolveSingle(f *Single, x []float64) {
	mustFit(len(x) == len(f.scale))
	for i, d := range f.scale {
		x[i] *= d
	}
	if len(x) > 1 {
		Axpy(-x[0], f.column[1:], x[1:])
		substitute(e, Plain, f.rest, x[1:])
		substitute(e, Transposed, f.rest, x[1:])
		x[0] -= Dot(f.column[1:], x[1:])
	}
	for i, d := range f.scale {
		x[i] *= d
	}
}
