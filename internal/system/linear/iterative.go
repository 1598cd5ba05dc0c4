package linear

import (
	"cmp"

	"github.com/conepath/conepath/sdp"
)

// Iterative hands each system to a function, which is given products with M and a dy
// that is zero. M is never formed.
type Iterative func(apply func(dst, v []float64), rhs, dy []float64) error

// Bytes implements [Solver]. What the function holds is its own affair.
func (Iterative) Bytes(*sdp.Problem) float64 { return 0 }

// Cycles implements [Solver]. Nothing is known of the function, so it is taken to cost
// what the factorisation would.
func (Iterative) Cycles(s *System) (factor, solve float64) { return byStorage(s).Cycles(s) }

// Factor implements [Solver].
func (Iterative) Factor(*System) error { return nil }

// Solve implements [Solver].
func (method Iterative) Solve(s *System, dy, rhs []float64, _ float64) error {
	var failure error
	clear(dy)
	err := method(func(dst, v []float64) { failure = cmp.Or(failure, s.Apply(dst, v)) }, rhs, dy)
	return cmp.Or(failure, err)
}
