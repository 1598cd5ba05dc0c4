package linear

import "github.com/conepath/conepath/internal/linalg/lu"

// LU solves by Gaussian elimination, for the unsymmetric M of a general operator.
type LU struct {
	Dense   // for its estimates
	factors lu.Factors
}

// Factor implements [Solver].
func (q *LU) Factor(s *System) error {
	s.Assemble()
	q.factors = lu.Factor(s.Engine, s.Matrix.Dense())
	return s.Engine.Err()
}

func (q *LU) inverse(s *System, x []float64) { q.factors.Solve(s.Engine, x) }

// Solve implements [Solver].
func (q *LU) Solve(s *System, dy, rhs []float64, goal float64) error {
	return s.Solve(q.inverse, dy, rhs, goal)
}

// Refine implements [Refiner].
func (q *LU) Refine(s *System, dy, rhs []float64, goal float64) (bool, error) {
	return s.Refine(q.inverse, dy, rhs, goal)
}
