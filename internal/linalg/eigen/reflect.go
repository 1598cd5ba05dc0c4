package eigen

import "github.com/conepath/conepath/internal/linalg/dense"

// accumulate replaces the reflections that a reduction left in a by Qᵀ = H₁⋯Hₙ₋₁.
// It suits small orders.
func accumulate(a dense.Matrix, scratch []float64) {
	for i := range a.Rows {
		v := scratch[:i]
		copy(v, a.Row(i))
		for j := range i {
			row := a.Row(j)
			axpy(-dot(row[:i], v), v, row[:i])
			row[i] = 0
		}
		clear(a.Row(i))
		a.Set(i, i, 1)
	}
}

// A reflector turns eigenvectors of T into those of A = QTQᵀ: Z ← Z·H₁⋯Hₙ₋₁.
//
// A block of reflections with rows V multiplies out to I − VᵀY, where Y = L⁻ᵀV
// and L is the lower triangle of VVᵀ with its diagonal halved (Joffrain, Low,
// Quintana-Ortí, van de Geijn and Van Zee). Threads first share out the blocks,
// to find Y, and then bands of rows of Z, each of which stays in one cache.
type reflector struct {
	v, y, z      dense.Matrix
	scratch      []float64 // block numbers for each row
	block, bands int

	// Bound once, so that a parallel loop allocates nothing.
	prepareBody, applyBody func(w *dense.Engine, i int)
}

const (
	// A block of reflections is large enough for a fast product, but a small
	// share of the order: finding Y costs in proportion to that share.
	leastBlock, largestBlock, blockShare = 24, 72, 8
	// A band of Z has up to bandRows rows.
	bandRows = 256
	// Below parallelOrder, a stage of the solver is too short to share.
	parallelOrder = 96
)

func newReflector() *reflector {
	r := new(reflector)
	r.prepareBody, r.applyBody = r.prepare, r.applyToBand
	return r
}

// apply overwrites z, and destroys the reflections v. Each scratch has n² numbers.
func (r *reflector) apply(e *dense.Engine, v, z dense.Matrix, scratch1, scratch2 []float64) {
	n, threads := v.Rows, e.Threads()
	if n < parallelOrder {
		threads = 1
	}
	r.v, r.z, r.y, r.scratch = v, z, dense.Packed(n, n, scratch1), scratch2
	r.block = min(n, largestBlock, max(1, n/(blockShare*leastBlock))*leastBlock)
	r.bands = min(threads*ceilDiv(z.Rows, threads*bandRows), ceilDiv(z.Rows, leastBlock))
	each(e, threads > 1, ceilDiv(n, r.block), r.prepareBody)
	each(e, threads > 1, r.bands, r.applyBody)
	r.v = dense.Matrix{}
}

// blockAt returns V and Y of block b. The blocks count from the last row.
func (r *reflector) blockAt(b int) (v, y dense.Matrix) {
	end := r.v.Rows - b*r.block
	first := max(0, end-r.block)
	return r.v.View(first, 0, end-first, end), r.y.View(first, 0, end-first, end)
}

func (r *reflector) prepare(w *dense.Engine, b int) {
	v, y := r.blockAt(b)
	first := v.Cols - v.Rows
	for i := range v.Rows {
		clear(v.Row(i)[first+i:])
	}
	l := dense.Packed(v.Rows, v.Rows, r.scratch[first*r.block:])
	w.Syrk(dense.Plain, 1, v, 0, l)
	for i := range l.Rows {
		l.Set(i, i, l.At(i, i)/2)
		if l.At(i, i) == 0 {
			l.Set(i, i, 1) // no reflection: any pivot gives a zero row of Y
		}
	}
	w.Copy(y, v)
	w.Trsm(dense.Left, dense.Transposed, l, y)
}

func (r *reflector) applyToBand(w *dense.Engine, band int) {
	top, bottom := band*r.z.Rows/r.bands, (band+1)*r.z.Rows/r.bands
	for b := ceilDiv(r.v.Rows, r.block) - 1; b >= 0 && w.Err() == nil; b-- {
		v, y := r.blockAt(b)
		z, product := r.z.View(top, 0, bottom-top, v.Cols), dense.Packed(bottom-top, v.Rows, r.scratch[top*r.block:])
		w.Gemm(dense.Plain, dense.Transposed, 1, z, v, 0, product)
		w.Gemm(dense.Plain, dense.Plain, -1, product, y, 1, z)
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// each is e.For if shared, and else a plain loop.
func each(e *dense.Engine, shared bool, n int, body func(w *dense.Engine, i int)) {
	if shared {
		e.For(n, body)
		return
	}
	for i := range n {
		body(e, i)
	}
}
