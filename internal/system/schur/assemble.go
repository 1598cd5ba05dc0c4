package schur

import "github.com/conepath/conepath/internal/linalg/dense"

// An Operator is one block of E. M takes it by its Weights, its Terms, its K or its
// Apply, whichever is the first to be set. The zero value adds nothing.
type Operator struct {
	// Weights is an operator that acts entry by entry on a block stored as a vector.
	Weights []float64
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
		m.symbolic, m.sparse, m.values = nil, nil, nil
	}
	m.clear(e)
	m.operators, exact = operators, true
	e.For(len(m.tasks), m.runTask)
	for k := range operators {
		if weights := operators[k].Weights; weights != nil {
			m.addDiagonal(e, &m.blocks[k], weights)
		}
	}
	for k := range operators {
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
