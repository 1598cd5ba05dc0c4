package newton

import (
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

func (q *reduced) init(s *System, matrix *schur.Matrix, operators []schur.Operator) {
	m := len(s.data.B)
	*q = reduced{
		System: linear.System{Engine: s.engine, Data: s.data, Operators: operators, Matrix: matrix, Apply: s.apply, Leverage: s.Leverage},
		solver: s.solver.newLinear(), rhs: make([]float64, m), correction: make([]float64, m), ds: s.data.Vector(),
	}
}

// apply sets dst to M·v = A(E(Aᵀv)), by the operator.
func (s *System) apply(dst, v []float64) error {
	q := &s.reduced
	q.applied = true
	clear(q.ds)
	s.data.Adjoint(q.ds, -1, v)
	err := s.serve(request{ds: q.ds, z: s.scratch}, (*block).sampleEquation)
	clear(dst)
	s.data.Apply(dst, 1, s.scratch)
	return err
}
