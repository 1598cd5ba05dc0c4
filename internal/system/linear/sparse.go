package linear

import (
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Sparse solves by the supernodal Cholesky factor of an M that is stored sparse.
type Sparse struct{}

// Bytes implements [Solver].
func (Sparse) Bytes(p *sdp.Problem) float64 { return schur.Bytes(p) }

// Cycles implements [Solver].
func (Sparse) Cycles(s *System) (factor, solve float64) {
	symbolic := s.Matrix.Symbolic()
	return s.cycles(symbolic.Flops(), float64(symbolic.Nonzeros()))
}

// Factor implements [Solver].
func (Sparse) Factor(s *System) error {
	s.Assemble()
	return s.Factorize(func() error { return s.Matrix.Sparse().Factor(s.Engine) })
}

func (Sparse) inverse(s *System, x []float64) { s.Matrix.Sparse().Solve(s.Engine, x) }

// Solve implements [Solver].
func (q Sparse) Solve(s *System, dy, rhs []float64, goal float64) error {
	return s.Solve(q.inverse, dy, rhs, goal)
}

// Refine implements [Refiner].
func (q Sparse) Refine(s *System, dy, rhs []float64, goal float64) (bool, error) {
	return s.Refine(q.inverse, dy, rhs, goal)
}
