package schur

import (
	"errors"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A Basis is a factorisation G = LQ, where M = GGᵀ and Q has orthonormal rows. It
// solves through Q where the normal equations, which square the condition of G,
// have no digits left. G has a row for each constraint, and a column for each entry
// in the lower triangles of the blocks, so this is for small problems.
//
// Q comes from repeated Cholesky factorisations, as in Fukaya, Kannan, Nakatsukasa,
// Yamamoto and Yanagisawa, "Shifted Cholesky QR for computing the QR factorization
// of ill-conditioned matrices".
type Basis struct {
	matrix  *Matrix
	first   []int // the first column of each block
	q       dense.Matrix
	factors []dense.Matrix // L is the product of the first passes; the last is not applied to q
	passes  int
	roots   []float64 // of the weights, by column
	solved  []float64 // the last solution, by column
}

const (
	// A basis is affordable if G has at most basisEntries, or basisShare times the
	// entries of M, and its Gram matrix takes at most basisFlops.
	basisEntries, basisShare, basisFlops = 1 << 23, 6, 2e11
	// A pass with no pivot below goodPivot, at unit diagonal, leaves Q orthonormal
	// enough for refinement. Each other pass takes seven digits off the condition.
	goodPivot, maxPasses = 1e-4, 4
)

// basisAffordable reports whether a [Basis] of the given size may be formed.
func basisAffordable(rows, columns float64) bool {
	return rows*columns <= max(basisEntries, basisShare*rows*rows) && rows*rows*columns <= basisFlops
}

// NewBasis returns storage for a basis, or nil if that is not affordable.
func (m *Matrix) NewBasis() *Basis {
	b := &Basis{matrix: m, first: make([]int, len(m.blocks)+1)}
	for k := range m.blocks {
		n := m.blocks[k].Order
		if !m.blocks[k].Diagonal {
			n = n * (n + 1) / 2
		}
		b.first[k+1] = b.first[k] + n
	}
	columns := b.first[len(m.blocks)]
	if !basisAffordable(float64(len(m.rank)), float64(columns)) {
		return nil
	}
	b.q, b.roots, b.solved = dense.New(len(m.rank), columns), make([]float64, columns), make([]float64, columns)
	return b
}

// Clear sets G to zero.
func (b *Basis) Clear() { clear(b.q.Data) }

// SetDiagonal fills in the columns of a diagonal block k with the given weights.
func (b *Basis) SetDiagonal(k int, weights []float64) {
	a, roots := b.matrix.blocks[k].a, b.roots[b.first[k]:]
	for p, w := range weights {
		roots[p] = math.Sqrt(w)
	}
	for j, r := range a.Row {
		for t := a.Start[j]; t < a.Start[j+1]; t++ {
			b.q.Set(int(r), b.first[k]+int(a.Col[t]), roots[a.Col[t]]*a.Val[t])
		}
	}
}

// SetWeighted fills in the columns of block k for the operator of [Matrix.AddWeighted].
func (b *Basis) SetWeighted(e *dense.Engine, k int, z, weights dense.Matrix) {
	block, roots := &b.matrix.blocks[k], b.roots[b.first[k]:b.first[k]]
	for i := range block.Order {
		roots = appendRoots(roots, weights, i)
	}
	e.For(block.size(), func(e *dense.Engine, j int) {
		row := b.q.Row(int(block.a.Row[j]))[b.first[k]:b.first[k+1]]
		b.matrix.work[e.Index()].scaledRows(e, row, block, j, z, 0, block.Order, roots)
	})
}

// Factor orthogonalises G.
func (b *Basis) Factor(e *dense.Engine) error {
	for b.passes = 1; ; b.passes++ {
		if b.passes > len(b.factors) {
			b.factors = append(b.factors, dense.New(b.q.Rows, b.q.Rows))
		}
		l := b.factors[b.passes-1]
		good, err := b.factorGram(e, l)
		if err != nil || good || b.passes == maxPasses {
			return err
		}
		e.Trsm(dense.Left, dense.Plain, l, b.q)
	}
}

// factorGram sets l to the Cholesky factor of QQᵀ, shifted if need be, and reports
// whether that matrix was well conditioned.
func (b *Basis) factorGram(e *dense.Engine, l dense.Matrix) (good bool, err error) {
	gram := b.matrix.local.Matrix(l.Rows, l.Rows)
	e.Syrk(dense.Plain, 1, b.q, 0, gram)
	for shift := 0.0; shift < goodPivot; shift = max(16*shift, 0x1p-48) {
		e.Copy(l, gram)
		for i := range l.Rows {
			l.Row(i)[i] *= 1 + shift
		}
		if e.Cholesky(l) != nil && e.Err() == nil {
			continue
		}
		good = shift == 0
		for i := range l.Rows {
			good = good && l.At(i, i) >= goodPivot*math.Sqrt(gram.At(i, i))
		}
		return good, e.Err()
	}
	return false, errors.New("the scaled constraints have no orthogonal basis")
}

// Solve overwrites x with y = M⁻¹x. It also finds Gᵀy, from Q, for [Basis.AddImage].
func (b *Basis) Solve(e *dense.Engine, x []float64) {
	m, factors := b.matrix, b.factors[:b.passes]
	m.toRanks(x)
	for _, l := range factors {
		e.SolveLower(dense.Plain, l, m.ranked)
	}
	for i := range factors {
		if e.SolveLower(dense.Transposed, factors[len(factors)-1-i], m.ranked); i == 0 {
			e.Gemv(dense.Transposed, 1, b.q, m.ranked, 0, b.solved)
		}
	}
	m.fromRanks(x)
}

// AddImage adds K ∘ Zᵀ(Σ yᵢAᵢ)Z to dst, for block k and the y of the last solve. dst
// is stored as in an element of the cone.
func (b *Basis) AddImage(k int, dst []float64) {
	roots, solved := b.roots[b.first[k]:b.first[k+1]], b.solved[b.first[k]:b.first[k+1]]
	if b.matrix.blocks[k].Diagonal {
		dense.MulAdd(1, roots, solved, dst)
		return
	}
	n, p := b.matrix.blocks[k].Order, 0
	for i := range n {
		for j := range i + 1 {
			half := roots[p] * solved[p] / 2
			dst[i*n+j] += half
			dst[j*n+i] += half
			p++
		}
	}
}
