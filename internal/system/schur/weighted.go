package schur

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// gramEntries bounds the entries of the scaled constraints that are held at a time.
const gramEntries = 1 << 19

// AddWeighted adds to M the share of block k for E(B) = Z(K ∘ ZᵀBZ)Zᵀ, with K
// symmetric and positive. That is the Gram matrix of the √K ∘ ZᵀAⱼZ, which are
// formed a few rows at a time.
func (m *Matrix) AddWeighted(e *dense.Engine, k int, z, weights dense.Matrix) {
	b := &m.blocks[k]
	if b.size() == 0 {
		return
	}
	n, hi := b.Order, 0
	var roots []float64
	m.addGram(e, b, func() dense.Matrix {
		lo := hi
		roots = roots[:0]
		for ; hi < n && (len(roots) < gramBatch || (len(roots)+hi)*b.size() < gramEntries); hi++ {
			roots = appendRoots(roots, weights, hi)
		}
		g := m.work[0].samples.Matrix(b.size(), len(roots))
		if lo < hi {
			e.For(b.size(), func(e *dense.Engine, j int) {
				m.work[e.Index()].scaledRows(e, g.Row(j), b, j, z, lo, hi, roots)
			})
		}
		return g
	})
}

// appendRoots appends the square roots of row i of the lower triangle of the
// weights, where an entry off the diagonal counts twice.
func appendRoots(roots []float64, weights dense.Matrix, i int) []float64 {
	for _, w := range weights.Row(i)[:i] {
		roots = append(roots, math.Sqrt(2*w))
	}
	return append(roots, math.Sqrt(weights.At(i, i)))
}

// scaledRows sets dst to the rows lo to hi of the lower triangle of ZᵀAⱼZ, one
// after the other, times the factors.
func (w *workspace) scaledRows(e *dense.Engine, dst []float64, b *block, j int, z dense.Matrix, lo, hi int, factors []float64) {
	count := b.terms.count(j)
	p, q, rows := w.pt.Matrix(count, hi-lo), w.qt.Matrix(count, hi), w.tile.Matrix(hi-lo, hi)
	b.terms.multiply(p, q, int(b.terms.first[j]), Term{U: z.View(0, lo, z.Rows, hi-lo), V: z.View(0, 0, z.Rows, hi)})
	e.Gemm(dense.Transposed, dense.Plain, 1, p, q, 0, rows)
	clear(dst)
	for i := lo; i < hi; i++ {
		dense.MulAdd(1, factors[:i+1], rows.Row(i - lo)[:i+1], dst[:i+1])
		dst, factors = dst[i+1:], factors[i+1:]
	}
}
