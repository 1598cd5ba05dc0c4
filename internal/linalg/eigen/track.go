package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Tracker follows the few positive eigenvalues of a matrix that changes little from one call
// to the next, by the block Lanczos method from the last eigenvectors. The zero value is ready.
type Tracker struct {
	solver                      Solver
	basis, images, small, block []float64
	values                      []float64
}

// trackDepth is the most blocks in a basis.
const trackDepth = 6

// Track replaces the orthonormal rows of v by better estimates of the eigenvectors of the largest
// eigenvalues of sign·a, and sets those values, which ascend. It reads both triangles.
//
// It reports whether the residuals of the positive ones came within goal, in the Frobenius norm.
// An eigenvalue can be missed, so v should have some rows to spare.
func (t *Tracker) Track(e *dense.Engine, sign float64, a, v dense.Matrix, values []float64, goal float64) bool {
	k, n := v.Rows, v.Cols
	most := trackDepth * k
	t.basis, t.images, t.block = resize(t.basis, most*n), resize(t.images, most*n), resize(t.block, k*n)
	t.small, t.values = resize(t.small, most*most), resize(t.values, most)
	residual := dense.Packed(k, n, t.block)
	e.Copy(dense.Packed(k, n, t.basis), v)
	for from, size := 0, k; size > from; {
		basis, images := dense.Packed(size, n, t.basis), dense.Packed(size, n, t.images)
		e.Gemm(dense.Plain, dense.Plain, sign, basis.View(from, 0, size-from, n), a, 0, images.View(from, 0, size-from, n))
		small := dense.Square(size, t.small)
		e.GemmLower(dense.Plain, dense.Transposed, 1, images, basis, 0, small)
		if t.solver.Symmetric(e, small, t.values) != nil {
			return false
		}
		copy(values, t.values[size-k:size])
		e.Gemm(dense.Plain, dense.Plain, 1, small.View(size-k, 0, k, size), basis, 0, v)
		e.Gemm(dense.Plain, dense.Plain, 1, small.View(size-k, 0, k, size), images, 0, residual)
		squares := 0.0
		for i, value := range values[:k] {
			if dense.Axpy(-value, v.Row(i), residual.Row(i)); value > 0 {
				squares += dense.Dot(residual.Row(i), residual.Row(i))
			}
		}
		if from > 0 && math.Sqrt(squares) <= goal { // one step at least, to keep the spare rows moving
			return true
		}
		if size+k > most {
			break
		}
		from, size = size, t.extend(e, size, residual)
	}
	return false
}

// extend adds to a basis of the given size what is new in the rows of block, and returns its new size.
func (t *Tracker) extend(e *dense.Engine, size int, block dense.Matrix) int {
	const dependent = 1e-8 // the share of a row that is too little to keep
	for i := range block.Rows {
		row, basis := block.Row(i), dense.Packed(size, block.Cols, t.basis)
		before := dense.Norm(row)
		for range 2 {
			e.Gemv(dense.Plain, 1, basis, row, 0, t.values)
			e.Gemv(dense.Transposed, -1, basis, t.values, 1, row)
		}
		if after := dense.Norm(row); after > dependent*before {
			dense.Axpby(1/after, row, 0, t.basis[size*block.Cols:])
			size++
		}
	}
	return size
}
