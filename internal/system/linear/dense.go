package linear

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// Dense solves by the Cholesky factor of a symmetric M that is stored dense.
type Dense struct{}

// Bytes implements [Solver].
func (Dense) Bytes(p *sdp.Problem) float64 { return 8 * float64(len(p.A)) * float64(len(p.A)) }

// Cycles implements [Solver].
func (Dense) Cycles(s *System) (factor, solve float64) {
	m := float64(s.Matrix.Order())
	return s.cycles(m*m*m/3, m*m/2)
}

// Factor implements [Solver].
func (q Dense) Factor(s *System) error {
	s.Assemble()
	return q.factorAssembled(s)
}

func (Dense) factorAssembled(s *System) error {
	return s.Factorize(func() error { return s.Engine.Cholesky(s.Matrix.Dense()) })
}

func (Dense) inverse(s *System, x []float64) {
	s.Engine.SolveLower(dense.Plain, s.Matrix.Dense(), x)
	s.Engine.SolveLower(dense.Transposed, s.Matrix.Dense(), x)
}

// Solve implements [Solver].
func (q Dense) Solve(s *System, dy, rhs []float64, goal float64) error {
	return s.Solve(q.inverse, dy, rhs, goal)
}

// Refine implements [Refiner].
func (q Dense) Refine(s *System, dy, rhs []float64, goal float64) (bool, error) {
	return s.Refine(q.inverse, dy, rhs, goal)
}
