package schur

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/lu"
)

// Shift raises each diagonal entry of M by a share of its magnitude.
func (m *Matrix) Shift(share float64) {
	for r, size := range m.magnitudes() {
		diagonal := &m.values[m.index(int32(r), int32(r))]
		*diagonal += share * max(*diagonal, size)
	}
}

// Factor factors M in place. After a failure M has to be assembled again.
func (m *Matrix) Factor(e *dense.Engine) error {
	m.rounded = false
	switch {
	case len(m.rank) == 0:
		return nil
	case m.general:
		m.lu = lu.Factor(e, m.full)
		return e.Err()
	case m.symbolic != nil:
		return m.factor.Factor(e)
	}
	return e.Cholesky(m.full)
}

// minRoundedOrder is the order from which single precision saves more in the
// factorisation than it costs in refinement.
const minRoundedOrder = 1000

// FactorRounded factors M in single precision, at nearly twice the rate, if M is
// large and dense enough for that to pay, and reports whether it did. M stays as it
// is, so [Matrix.Factor] may follow.
func (m *Matrix) FactorRounded(e *dense.Engine) bool {
	m.rounded = len(m.rank) >= minRoundedOrder && !m.general && m.symbolic == nil && e.FactorSingle(&m.single, m.full) == nil
	return m.rounded
}

// magnitudes returns, by rank, the size that each diagonal entry of M would have if
// the terms of its sum did not cancel. Its rounding error is on that scale.
func (m *Matrix) magnitudes() []float64 {
	sizes := m.ranked
	clear(sizes)
	for k, op := range m.operators {
		b := &m.blocks[k]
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

// Solve overwrites x with the factored matrix's inverse times x.
func (m *Matrix) Solve(e *dense.Engine, x []float64) {
	m.toRanks(x)
	switch {
	case len(m.rank) == 0:
	case m.rounded:
		e.SolveSingle(&m.single, m.ranked)
	case m.general:
		m.lu.Solve(e, m.ranked)
	case m.symbolic != nil:
		m.factor.Solve(e, m.ranked)
	default:
		e.SolveLower(dense.Plain, m.full, m.ranked)
		e.SolveLower(dense.Transposed, m.full, m.ranked)
	}
	m.fromRanks(x)
}

// toRanks copies x to m.ranked in the order of the ranks, and fromRanks copies it back.
func (m *Matrix) toRanks(x []float64) {
	for i, r := range m.rank {
		m.ranked[r] = x[i]
	}
}

func (m *Matrix) fromRanks(x []float64) {
	for i, r := range m.rank {
		x[i] = m.ranked[r]
	}
}
