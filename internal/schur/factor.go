package schur

import (
	"github.com/conepath/conepath/internal/dense"
	"github.com/conepath/conepath/internal/lu"
)

// Factor multiplies the diagonal of M by 1 + shift, and factors M in place.
// After a failure M has to be assembled again.
func (m *Matrix) Factor(e *dense.Engine, shift float64) error {
	if shift > 0 {
		for r := range int32(len(m.rank)) {
			m.values[m.index(r, r)] *= 1 + shift
		}
	}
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

// Solve overwrites x with the factored matrix's inverse times x.
func (m *Matrix) Solve(e *dense.Engine, x []float64) {
	for i, r := range m.rank {
		m.ranked[r] = x[i]
	}
	switch {
	case len(m.rank) == 0:
	case m.general:
		m.lu.Solve(e, m.ranked)
	case m.symbolic != nil:
		m.factor.Solve(e, m.ranked)
	default:
		e.SolveLower(dense.Plain, m.full, m.ranked)
		e.SolveLower(dense.Transposed, m.full, m.ranked)
	}
	for i, r := range m.rank {
		x[i] = m.ranked[r]
	}
}
