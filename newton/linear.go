package newton

import (
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/linear"
	"github.com/conepath/conepath/internal/system/schur"
)

// reduced is what is left of the system without ΔX and ΔS: M·Δy = rhs.
type reduced struct {
	linear.System
	solver  linear.Solver
	applied bool // the solver has had the blocks apply E

	rhs, correction []float64
	ds              []float64 // on the pattern
}

func (q *reduced) init(s *System, matrix *schur.Matrix) {
	m := len(s.data.B)
	*q = reduced{
		System: linear.System{Engine: s.engine, Data: s.data, Operators: s.blocks.Operators(), Matrix: matrix, Apply: s.apply, Leverage: s.Leverage},
		solver: s.solver.newLinear(), rhs: make([]float64, m), correction: make([]float64, m), ds: s.data.Vector(),
	}
}

// apply sets dst to M·v = A(E(Aᵀv)), by the operator.
func (s *System) apply(dst, v []float64) error {
	q := &s.reduced
	q.applied = true
	clear(q.ds)
	s.data.Adjoint(q.ds, -1, v)
	err := s.blocks.Sample(block.Request{DS: q.ds, Z: s.scratch})
	clear(dst)
	s.data.Apply(dst, 1, s.scratch)
	return err
}

// Leverage estimates how many solves, each with its [System.Boundary], cost as much
// as a new point with its factorisations. A method may weigh more correctors against
// more iterations by it. It depends on the problem's structure alone.
func (s *System) Leverage() float64 {
	factor, solve := s.reduced.solver.Cycles(&s.reduced.System)
	atPoint, inSolve := s.blocks.Cycles()
	factor, solve = factor+atPoint, solve+inSolve
	// Below this, time is of no concern, and more correctors make a surer step.
	const negligible = 1e6
	return max(factor/solve, min(8, negligible/solve))
}
