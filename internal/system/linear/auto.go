package linear

import (
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Auto picks, at each point, the fastest factorisation that M allows. The zero value
// is ready.
type Auto struct {
	// Refiner is the choice of the last call of Factor.
	Refiner
	single Single
	lu     LU
}

// Single precision is tried from an order of singleOrder, where the factorisation
// costs as much as singleLeverage solves: it then saves more than the further
// products with E cost.
const singleOrder, singleLeverage = 1000, 6

// Bytes implements [Solver], for a symmetric M.
func (*Auto) Bytes(p *sdp.Problem) float64 { return schur.Bytes(p) }

// Cycles implements [Solver].
func (*Auto) Cycles(s *System) (factor, solve float64) { return byStorage(s).Cycles(s) }

// Factor implements [Solver].
func (q *Auto) Factor(s *System) error {
	// A run that has left single precision does not return to it.
	early := q.Refiner == nil || q.Refiner == &q.single && !q.single.worn
	switch {
	case schur.General(s.Operators):
		q.Refiner = &q.lu
	case early && s.Matrix.Symbolic() == nil && s.Matrix.Order() >= singleOrder && s.Leverage() >= singleLeverage:
		q.Refiner = &q.single
	default:
		q.Refiner = byStorage(s)
	}
	return q.Refiner.Factor(s)
}

// byStorage returns the Cholesky factorisation that suits the way M is stored.
func byStorage(s *System) Refiner {
	if s.Matrix.Symbolic() != nil {
		return Sparse{}
	}
	return Dense{}
}
