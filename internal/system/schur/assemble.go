package schur

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// An Operator is one block of E. M takes it by its Weights, its Terms, its K or its
// Apply, whichever is the first to be set. The zero value adds nothing.
type Operator struct {
	// Weights is an operator that acts entry by entry on a block stored as a vector.
	Weights []float64
	// LowRank is added to the diagonal matrix of the Weights. It has at most [MaxRank]
	// terms. The Weights less the negative terms alone must be positive definite, as they
	// are if the vectors are eigenvectors of E.
	LowRank []RankOne
	// Dense is E itself, row by row, on a block that is [Small].
	Dense []float64
	// Root is set on a vector whose E is not diagonal, if a solver works in the scaled variables.
	Root Root
	// Terms is an operator on matrices as a sum. If Inexact, the sum is only near it.
	Terms   []Term
	Inexact bool
	// Z and K give E(B) = Z(K ∘ ZᵀBZ)Zᵀ, with K symmetric and positive.
	Z, K dense.Matrix
	// Apply returns E(a) for any E, symmetric or not. It is called concurrently.
	Apply func(a dense.Matrix) dense.Matrix
}

// General reports whether M may be unsymmetric, for these operators.
func General(operators []Operator) bool {
	for k := range operators {
		if operators[k].Apply != nil {
			return true
		}
	}
	return false
}

// Assemble sets M to the Schur matrix of the operators, one for each block, and
// reports whether it is exact. From the first general operator on, M is dense.
func (m *Matrix) Assemble(e *dense.Engine, operators []Operator) (exact bool) {
	general := General(operators)
	if general && m.symbolic != nil {
		m.adopt(m.outline().draft(noLimit).layout)
	}
	m.clear(e)
	m.operators, exact = operators, true
	e.For(len(m.tasks), m.runTask)
	m.addSmall(e)
	for _, k := range m.small.others {
		if weights := operators[k].Weights; weights != nil {
			m.addDiagonal(e, &m.blocks[k], weights)
			m.addLowRank(&m.blocks[k], operators[k].LowRank)
		}
	}
	for _, k := range m.small.others {
		op := &operators[k]
		if exact = exact && !op.Inexact; op.Terms == nil && op.K.Data != nil {
			m.addWeighted(e, &m.blocks[k], op.Z, op.K)
		}
	}
	if general {
		e.MirrorLower(m.full)
		for k := range operators {
			if apply := operators[k].Apply; apply != nil {
				m.addGeneral(e, &m.blocks[k], apply)
			}
		}
	}
	return exact
}

// addGeneral adds the share of a block with any operator to both triangles of M.
func (m *Matrix) addGeneral(e *dense.Engine, b *block, apply func(a dense.Matrix) dense.Matrix) {
	e.For(b.size(), func(e *dense.Engine, j int) {
		if e.Err() != nil {
			return
		}
		w := &m.work[e.Index()]
		a := w.p.Matrix(b.Order, b.Order)
		clear(a.Data)
		for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
			a.Set(int(b.row[t]), int(b.col[t]), b.a.Val[t])
			a.Set(int(b.col[t]), int(b.row[t]), b.a.Val[t])
		}
		sample, column := w.samples.Matrix(len(b.Row), 1), w.tile.Matrix(b.size(), 1)
		b.Sample(sample.Data, apply(a).Data)
		dense.SparseMul(b.from(0), sample, 0, column)
		for i, r := range b.a.Row {
			m.full.Row(int(r))[b.a.Row[j]] += column.Data[i]
		}
	})
}

// Shift raises each diagonal entry of M by a share of its magnitude.
func (m *Matrix) Shift(share float64) {
	for r, size := range m.magnitudes()[:len(m.rank)] {
		diagonal := &m.values[m.diagonal[r]]
		if size < *diagonal {
			size = *diagonal
		}
		*diagonal += share * size
	}
}

// magnitudes returns, by rank, the size that each diagonal entry of M would have if
// the terms of its sum did not cancel. Its rounding error is on that scale.
func (m *Matrix) magnitudes() []float64 {
	sizes := m.ranked
	clear(sizes)
	copy(sizes, m.small.sizes)
	for _, k := range m.small.others {
		b, op := &m.blocks[k], &m.operators[k]
		for _, uv := range op.Terms {
			for j, rank := range b.a.Row {
				for t := b.a.Start[j]; t < b.a.Start[j+1]; t++ {
					r, s := int(b.row[t]), int(b.col[t])
					sizes[rank] += b.a.Val[t] * b.halved[t] * math.Abs(uv.U.At(r, r)*uv.V.At(s, s)+uv.U.At(s, s)*uv.V.At(r, r))
				}
			}
		}
	}
	return sizes
}
