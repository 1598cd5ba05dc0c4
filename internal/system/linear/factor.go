package linear

import (
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/lu"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Dense solves by the Cholesky factor of a symmetric M that is stored dense.
type Dense struct{ direct }

// Bytes implements [Solver].
func (Dense) Bytes(p *sdp.Problem) float64 { return schur.DenseBytes(p) }

// Cycles implements [Solver].
func (Dense) Cycles(s *System) (factor, solve float64) {
	m := float64(s.Matrix.Order() + s.Matrix.Free())
	return s.cycles(m*m*m/3, m*m/2)
}

// Factor implements [Solver].
func (q Dense) Factor(s *System) error {
	s.begin(q)
	return q.factorAssembled(s)
}

func (Dense) factorAssembled(s *System) error {
	return s.factorize(func() error { return s.Engine.Cholesky(s.Matrix.Dense()) })
}

func (Dense) invert(s *System, x []float64) {
	s.Engine.SolveLower(dense.Plain, s.Matrix.Dense(), x)
	s.Engine.SolveLower(dense.Transposed, s.Matrix.Dense(), x)
}

// Sparse solves by the supernodal Cholesky factor of an M that is stored sparse.
type Sparse struct{ direct }

// Bytes implements [Solver].
func (Sparse) Bytes(p *sdp.Problem) float64 { return schur.Bytes(p) }

// Cycles implements [Solver].
func (Sparse) Cycles(s *System) (factor, solve float64) {
	symbolic := s.Matrix.Symbolic()
	return s.cycles(symbolic.Flops(), float64(symbolic.Nonzeros()))
}

// Factor implements [Solver].
func (q Sparse) Factor(s *System) error {
	s.begin(q)
	return s.factorize(func() error { return s.Matrix.Sparse().Factor(s.Engine) })
}

func (Sparse) invert(s *System, x []float64) { s.Matrix.Sparse().Solve(s.Engine, x) }

// Bordered solves by the factor LDLᵀ, with D = ±I, of a quasi-definite matrix: M with a
// border for its free variables and, if it is stored sparse, for its long cones and dense
// columns. Small pivots are raised, and refinement makes up for that.
type Bordered struct{ direct }

// Bytes implements [Solver].
func (Bordered) Bytes(p *sdp.Problem) float64 { return schur.Bytes(p) }

// Cycles implements [Solver].
func (Bordered) Cycles(s *System) (factor, solve float64) {
	if s.Matrix.Symbolic() == nil {
		return Dense{}.Cycles(s)
	}
	const perTerm = 10 // for each row, in each sweep
	factor, solve = Sparse{}.Cycles(s)
	terms, rows := float64(s.Matrix.Updates()), float64(s.Matrix.Order()+s.Matrix.Free())
	return factor + terms*(solve/2+perTerm*rows*(terms+3)/2), solve + terms*perTerm*rows
}

// Factor implements [Solver].
func (q Bordered) Factor(s *System) error {
	s.begin(q)
	return s.factorize(func() error { return s.Matrix.Factor(s.Engine, s.shift, s.Balance) })
}

func (Bordered) invert(s *System, x []float64) { s.Matrix.Invert(s.Engine, x) }

// LU solves by Gaussian elimination, for the unsymmetric M of a general operator.
type LU struct {
	Dense   // for its estimates
	factors lu.Factors
}

// Factor implements [Solver].
func (q *LU) Factor(s *System) error {
	s.begin(q)
	s.Matrix.FillDense()
	q.factors = lu.Factor(s.Engine, s.Matrix.Dense())
	return s.Engine.Err()
}

func (q *LU) invert(s *System, x []float64) { q.factors.Solve(s.Engine, x) }

// Auto picks, at each point, the fastest factorisation that M allows. The zero value
// is ready.
type Auto struct {
	// Refiner is the choice of the last call of Factor.
	Refiner
	single Single
	lu     LU
	spread *spread // nil outside a cluster
}

// Single precision is tried from an order of singleOrder, where the factorisation
// costs as much as singleLeverage solves: it then saves more than the further
// products with E cost.
const singleOrder, singleLeverage = 1000, 6

// Bytes implements [Solver], for a symmetric M.
func (*Auto) Bytes(p *sdp.Problem) float64 { return schur.Estimate(p).Held }

// Cycles implements [Solver].
func (*Auto) Cycles(s *System) (factor, solve float64) { return byStorage(s).Cycles(s) }

// Factor implements [Solver].
func (q *Auto) Factor(s *System) error {
	// A run that has left single precision does not return to it.
	early := q.Refiner == nil || q.Refiner == &q.single && !q.single.worn
	switch {
	case q.spread.takes(s):
		q.Refiner = q.spread
	case schur.General(s.Operators):
		q.Refiner = &q.lu
	case early && byStorage(s) == Dense{} && s.Matrix.Order() >= singleOrder && s.Leverage() >= singleLeverage:
		q.Refiner = &q.single
	default:
		q.Refiner = byStorage(s)
	}
	return q.Refiner.Factor(s)
}

// byStorage returns the symmetric factorisation that suits the way M is stored.
func byStorage(s *System) Refiner {
	if s.Matrix.Bordered() {
		return Bordered{}
	}
	if s.Matrix.Symbolic() != nil {
		return Sparse{}
	}
	return Dense{}
}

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
