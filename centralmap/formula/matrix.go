package formula

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A matrix is square and knows its structure: it is diagonal if diag is set,
// full if full is, and zero if neither is. Its storage is contiguous.
//
// Unlike an [algebra.Matrix] it can be added to in place and recycled, which
// spares a sweep over the tape most of its allocations.
type matrix struct {
	diag []float64
	full dense.Matrix
}

func (m matrix) isDiagonal() bool { return m.diag != nil }
func (m matrix) isFull() bool     { return m.full.Data != nil }
func (m matrix) isZero() bool     { return !m.isDiagonal() && !m.isFull() }

// view returns m for reading, without a copy.
func (m matrix) view() algebra.Matrix {
	if m.isFull() {
		return algebra.Wrap(m.full)
	}
	return algebra.Diagonal(m.diag)
}

func fromView(a algebra.Matrix) matrix {
	if diag, ok := a.Diagonal(); ok {
		return matrix{diag: diag}
	}
	return matrix{full: a.Copy()}
}

func (m matrix) norm() float64  { return m.view().Norm() }
func (m matrix) isFinite() bool { return m.view().Finite() }

// skew returns the largest difference between an entry and its mirror image.
func (m matrix) skew() float64 {
	largest := 0.0
	for i := range m.full.Rows {
		for j := range i {
			largest = max(largest, math.Abs(m.full.At(i, j)-m.full.At(j, i)))
		}
	}
	return largest
}

// load returns a copy of a, as a diagonal matrix if it is one.
func load(a mat.Symmetric) matrix {
	var full dense.Matrix
	if _, diagonal := a.(mat.Diagonal); !diagonal {
		full = dense.FromMatrix(a)
	}
	for i := range full.Rows {
		if slices.ContainsFunc(full.Row(i)[:i], func(v float64) bool { return v != 0 }) {
			return matrix{full: full}
		}
	}
	diag := make([]float64, a.SymmetricDim())
	for i := range diag {
		diag[i] = a.At(i, i)
	}
	return matrix{diag: diag}
}

// A workspace computes with matrices of one order, for one goroutine. Its sums
// go into a matrix that the caller owns, which gains structure as it needs to.
type workspace struct {
	n      int
	engine *dense.Engine
	spare  []dense.Matrix
}

// workspace returns one for the tape's order and budget, which the caller must release.
func (t *tape) workspace() *workspace { return &workspace{n: t.n, engine: t.budget.Borrow()} }

func (w *workspace) release() { w.engine.Release() }

// recycle makes m zero, and keeps its storage for the next full matrix.
func (w *workspace) recycle(m *matrix) {
	if m.isFull() {
		w.spare = append(w.spare, m.full)
	}
	*m = matrix{}
}

// asFull gives m full storage, and returns it.
func (w *workspace) asFull(m *matrix) dense.Matrix {
	if m.isFull() {
		return m.full
	}
	if last := len(w.spare) - 1; last >= 0 {
		m.full, w.spare = w.spare[last], w.spare[:last]
		clear(m.full.Data)
	} else {
		m.full = dense.New(w.n, w.n)
	}
	for i, v := range m.diag {
		m.full.Set(i, i, v)
	}
	m.diag = nil
	return m.full
}

// scalar returns cI.
func (w *workspace) scalar(c float64) matrix { return matrix{diag: slices.Repeat([]float64{c}, w.n)} }

// addDiagonal adds entry(i) to each entry (i,i) of dst.
func (w *workspace) addDiagonal(dst *matrix, entry func(i int) float64) {
	if dst.isZero() {
		dst.diag = make([]float64, w.n)
	}
	data, stride := dst.diag, 1
	if dst.isFull() {
		data, stride = dst.full.Data, w.n+1
	}
	for i := range w.n {
		data[i*stride] += entry(i)
	}
}

// add adds αa to dst.
func (w *workspace) add(dst *matrix, alpha float64, a matrix) {
	switch {
	case a.isFull():
		dense.Axpy(alpha, a.full.Data, w.asFull(dst).Data)
	case a.isDiagonal():
		w.addDiagonal(dst, func(i int) float64 { return alpha * a.diag[i] })
	}
}

// addProduct adds αab to dst. Only two full factors cost more than O(n²).
func (w *workspace) addProduct(dst *matrix, alpha float64, a, b matrix) {
	switch {
	case a.isZero() || b.isZero():
	case a.isDiagonal() && b.isDiagonal():
		w.addDiagonal(dst, func(i int) float64 { return alpha * a.diag[i] * b.diag[i] })
	case a.isDiagonal():
		out := w.asFull(dst)
		for i, v := range a.diag {
			dense.Axpy(alpha*v, b.full.Row(i), out.Row(i))
		}
	case b.isDiagonal():
		out := w.asFull(dst)
		for i := range w.n {
			dense.MulAdd(alpha, a.full.Row(i), b.diag, out.Row(i))
		}
	default:
		w.engine.Gemm(dense.Plain, dense.Plain, alpha, a.full, b.full, 1, w.asFull(dst))
	}
}

// product returns ab as a new matrix.
func (w *workspace) product(a, b matrix) matrix {
	var ab matrix
	w.addProduct(&ab, 1, a, b)
	return ab
}

// transpose returns aᵀ, which is a itself unless a is full.
func (w *workspace) transpose(a matrix) matrix {
	if !a.isFull() {
		return a
	}
	var t matrix
	w.engine.Transpose(w.asFull(&t), a.full)
	return t
}

// symmetric gives up m, and returns its symmetric part.
func (w *workspace) symmetric(m matrix) *mat.SymDense {
	if m.isFull() {
		w.engine.Symmetrize(m.full)
	}
	return w.asFull(&m).Sym()
}
