package linear

import "github.com/conepath/conepath/internal/linalg/dense"

// Single factors a dense M in single precision, at nearly twice the rate, and iterates
// to recover the digits. The factor takes the triangle that M leaves free, so [Dense]
// can take over at any time.
type Single struct {
	Dense
	factor dense.Single
	worn   bool // the next point had better do without
}

// M grows worse with every point. Once a solve takes wornSteps, the next point does
// without single precision; after roundedSteps this one does.
const wornSteps, roundedSteps = 3, 8

// Factor implements [Solver].
func (q *Single) Factor(s *System) error {
	s.begin(q)
	if s.Engine.FactorSingle(&q.factor, s.Matrix.Dense()) == nil {
		return nil
	}
	return q.giveUp(s)
}

func (q *Single) giveUp(s *System) error {
	s.factored, q.worn = q.Dense, true
	return q.factorAssembled(s)
}

func (q *Single) invert(s *System, x []float64) { s.Engine.SolveSingle(&q.factor, x) }

// Solve implements [Solver].
func (q *Single) Solve(s *System, dy, rhs []float64, goal float64) error {
	if s.factored == q {
		goal := reachable(goal, rhs)
		left, err := s.iterate(dy, rhs, goal, roundedSteps)
		if q.worn = q.worn || s.krylov.taken >= wornSteps; err != nil || left <= goal {
			return err
		}
		if err := q.giveUp(s); err != nil {
			return err
		}
	}
	return q.Dense.Solve(s, dy, rhs, goal)
}
