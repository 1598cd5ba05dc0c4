package linear

import "github.com/conepath/conepath/internal/linalg/dense"

// Single factors a dense M in single precision, at nearly twice the rate, and iterates
// to recover the digits. The factor takes the triangle that M leaves free, so [Dense]
// can take over at any time.
type Single struct {
	Dense
	factor  dense.Single
	rounded bool // the factor is the one in single precision
	worn    bool // the next point had better do without
}

// M grows worse with every point. Once a solve takes wornSteps, the next point does
// without single precision; after roundedSteps this one does.
const wornSteps, roundedSteps = 3, 8

// Factor implements [Solver].
func (q *Single) Factor(s *System) error {
	s.Assemble()
	if q.rounded = s.Engine.FactorSingle(&q.factor, s.Matrix.Dense()) == nil; q.rounded {
		return nil
	}
	return q.giveUp(s)
}

func (q *Single) giveUp(s *System) error {
	q.rounded, q.worn = false, true
	return q.factorAssembled(s)
}

func (q *Single) inverse(s *System, x []float64) {
	if q.rounded {
		s.Engine.SolveSingle(&q.factor, x)
	} else {
		q.Dense.inverse(s, x)
	}
}

// Solve implements [Solver].
func (q *Single) Solve(s *System, dy, rhs []float64, goal float64) error {
	if q.rounded {
		goal := reachable(goal, rhs)
		left, err := s.iterate(q.inverse, dy, rhs, goal, roundedSteps)
		if q.worn = q.worn || s.krylov.taken >= wornSteps; err != nil || left <= goal {
			return err
		}
		if err := q.giveUp(s); err != nil {
			return err
		}
	}
	return q.Dense.Solve(s, dy, rhs, goal)
}

// Refine implements [Refiner].
func (q *Single) Refine(s *System, dy, rhs []float64, goal float64) (bool, error) {
	return s.Refine(q.inverse, dy, rhs, goal)
}
