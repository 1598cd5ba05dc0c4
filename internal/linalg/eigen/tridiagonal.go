package eigen

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A reduction brings a symmetric matrix to tridiagonal form, A = QTQᵀ, from the
// last row up. Q = Hₙ₋₁⋯H₁, where Hᵢ = I − vᵢvᵢᵀ, and vᵢ is zero or has length
// √2. It is zero from entry i on, and replaces the first i entries of row i.
type reduction struct {
	diagonal, sub  []float64 // of T; sub has a spare entry at its end
	square         []float64 // the rows that are reduced without blocking, and four vectors
	pairs, swapped []float64 // the rows v, w, v, w, … of a panel, and w, v, w, v, …
}

const (
	// The updates of panelRows reflections are applied as one matrix product,
	panelRows = 16
	// until the matrix that is left has no more than unblockedOrder rows.
	unblockedOrder = 96
	// An entry below negligible, in a matrix of norm near 1, is as good as zero.
	negligible = dense.Roundoff * dense.Roundoff
)

// reduce scales a and reduces it. It returns the scale.
func (r *reduction) reduce(e *dense.Engine, a dense.Matrix) (scale float64, err error) {
	if scale, err = normalize(a, true); err != nil {
		return 0, err
	}
	n := a.Rows
	r.diagonal, r.sub = resize(r.diagonal, n), resize(r.sub, n)
	for ; n > unblockedOrder; n -= panelRows {
		if err := r.reducePanel(e, a.View(0, 0, n, n)); err != nil {
			return 0, err
		}
	}
	r.reduceUnblocked(a, n)
	return scale, e.Err()
}

// householder replaces x by the v of the reflection that takes it to a multiple
// of the last unit vector, and returns that multiple.
func householder(x []float64) float64 {
	last := len(x) - 1
	alpha, rest := x[last], dot(x[:last], x[:last])
	if rest < negligible*negligible {
		clear(x)
		return alpha
	}
	square := alpha*alpha + rest
	norm := math.Copysign(math.Sqrt(square), alpha)
	x[last] += norm
	scaleBy(1/math.Sqrt(square+alpha*norm), x)
	return -norm
}

// reducePanel reduces the last panelRows rows of a. A reflection changes A to
// A − vwᵀ − wvᵀ, where w = Av − ½(vᵀAv)v. These changes are held back to the
// end, and meanwhile made to each row and product as it is needed (Dongarra,
// Hammarling and Sorensen).
func (r *reduction) reducePanel(e *dense.Engine, a dense.Matrix) error {
	n := a.Rows
	stride := padded(n)
	r.pairs, r.swapped = resize(r.pairs, 2*panelRows*stride), resize(r.swapped, 2*panelRows*(stride+1))
	pairs, swapped := dense.Packed(2*panelRows, stride, r.pairs), dense.Packed(2*panelRows, stride, r.swapped)
	for k := 0; k < 2*panelRows; k += 2 {
		i := n - 1 - k/2
		row, weights := a.Row(i)[:i+1], r.swapped[2*panelRows*stride:][:k]
		if k > 0 {
			for t := range weights {
				weights[t] = pairs.At(t^1, i)
			}
			e.Gemv(dense.Transposed, -1, pairs.View(0, 0, k, i+1), weights, 1, row)
		}
		r.diagonal[i], r.sub[i-1] = row[i], householder(row[:i])

		v, w := pairs.Row(k)[:i], pairs.Row(k + 1)[:i]
		copy(v, row)
		e.Symv(1, a.View(0, 0, i, i), v, 0, w)
		if k > 0 {
			earlier := pairs.View(0, 0, k, i)
			e.Gemv(dense.Plain, 1, earlier, v, 0, weights)
			for t := 0; t < k; t += 2 {
				weights[t], weights[t+1] = weights[t+1], weights[t]
			}
			e.Gemv(dense.Transposed, -1, earlier, weights, 1, w)
		}
		dense.Axpy(-dense.Dot(v, w)/2, v, w)
		copy(swapped.Row(k), w)
		copy(swapped.Row(k+1), v)
		if err := e.Err(); err != nil {
			return err
		}
	}
	n -= panelRows
	e.GemmLower(dense.Transposed, dense.Plain, -1, pairs.View(0, 0, pairs.Rows, n), swapped.View(0, 0, pairs.Rows, n), 1, a.View(0, 0, n, n))
	return nil
}

// padded returns a stride of at least n that is an odd number of cache lines, so
// that rows are aligned and do not compete for the same sets.
func padded(n int) int { return (n+7)&^7 | 8 }

// reduceUnblocked reduces the first n rows of a, on an aligned copy. Each pass
// over it makes the change of one reflection, and the product for the next.
func (r *reduction) reduceUnblocked(a dense.Matrix, n int) {
	stride := padded(n)
	r.square = resize(r.square, (n+4)*stride)
	clear(r.square)
	square := dense.Packed(n+4, stride, r.square)
	for i := range n {
		for j, entry := range a.Row(i)[:i+1] {
			r.square[i*stride+j], r.square[j*stride+i] = entry, entry
		}
	}
	v, w, x, y := square.Row(n), square.Row(n+1), square.Row(n+2), square.Row(n+3)
	for i := n - 1; i >= 0; i-- {
		row := square.Row(i)[:i+1]
		axpy(-v[i], w[:i+1], row)
		axpy(-w[i], v[:i+1], row)
		if r.diagonal[i] = row[i]; i == 0 {
			break
		}
		r.sub[i-1] = householder(row[:i])
		copy(a.Row(i), row[:i])
		copy(x, row[:i])
		updateMultiply(x[:i], y, v, w, r.square, stride)
		axpy(-dot(x[:i], y)/2, x[:i], y)
		v, w, x, y = x, y, v, w
	}
}
