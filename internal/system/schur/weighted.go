package schur

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// gramEntries bounds the entries of the scaled constraints that are held at a time.
const gramEntries = 1 << 19

// addWeighted adds to M the share of a block with E(B) = Z(K ∘ ZᵀBZ)Zᵀ. That is the
// Gram matrix of the √K ∘ ZᵀAⱼZ, which are formed a few rows at a time.
func (m *Matrix) addWeighted(e *dense.Engine, b *block, z, weights dense.Matrix) {
	if b.size() > 0 {
		m.addGram(e, b, m.weightedBatches(e, b, 0, z, weights))
	}
}

// weightedBatches returns those matrices as [Matrix.addGram] takes them, from constraint first on.
func (m *Matrix) weightedBatches(e *dense.Engine, b *block, first int, z, weights dense.Matrix) func() dense.Matrix {
	n, hi, split := b.Order, 0, b.wholeTerms()
	var roots []float64
	return func() dense.Matrix {
		lo := hi
		roots = roots[:0]
		for ; hi < n && (len(roots) < gramBatch || (len(roots)+hi)*b.size() < gramEntries); hi++ {
			roots = appendRoots(roots, weights, hi)
		}
		g := m.work[0].samples.Matrix(b.size(), len(roots))
		if lo < hi {
			e.For(b.size()-first, func(e *dense.Engine, j int) {
				m.work[e.Index()].scaledRows(e, g.Row(first+j), split, first+j, z, lo, hi, roots)
			})
		}
		return g
	}
}

// Root fills in block k's columns of the G with M = GGᵀ, in a g that is zero, for an
// operator with a Root, Weights or K. G has a row for each rank, and a column for each entry
// of a vector or a lower triangle. Root sets roots to the columns' factors √K.
func (m *Matrix) Root(e *dense.Engine, k int, op *Operator, g dense.Matrix, roots []float64) {
	b := &m.blocks[k]
	if op.Root != nil {
		rootByRows(b, op.Root, g, roots)
		return
	}
	if op.Weights == nil {
		roots = roots[:0]
		for i := range b.Order {
			roots = appendRoots(roots, op.K, i)
		}
		split := b.wholeTerms()
		e.For(b.size(), func(e *dense.Engine, j int) {
			m.work[e.Index()].scaledRows(e, g.Row(int(b.a.Row[j])), split, j, op.Z, 0, b.Order, roots)
		})
		dense.Scale(1/math.Sqrt(b.Share()), roots) // which G has in its constraints
		return
	}
	for p, w := range op.Weights {
		roots[p] = math.Sqrt(w)
	}
	for j, r := range b.a.Row {
		for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
			g.Set(int(r), int(b.a.Col[t]), roots[b.a.Col[t]]*b.a.Val[t])
		}
	}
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
func (w *workspace) scaledRows(e *dense.Engine, dst []float64, split *terms, j int, z dense.Matrix, lo, hi int, factors []float64) {
	count := split.count(j)
	p, q, rows := w.pt.Matrix(count, hi-lo), w.qt.Matrix(count, hi), w.tile.Matrix(hi-lo, hi)
	split.multiply(p, q, int(split.first[j]), Term{U: z.View(0, lo, z.Rows, hi-lo), V: z.View(0, 0, z.Rows, hi)})
	e.Gemm(dense.Transposed, dense.Plain, 1, p, q, 0, rows)
	clear(dst)
	for i := lo; i < hi; i++ {
		dense.MulAdd(1, factors[:i+1], rows.Row(i - lo)[:i+1], dst[:i+1])
		dst, factors = dst[i+1:], factors[i+1:]
	}
}
