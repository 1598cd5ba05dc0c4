package linear

import (
	"errors"
	"fmt"
	"slices"

	"github.com/conepath/conepath/internal/linalg/cyclic"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/system/schur"
)

// A Remote is a dense, symmetric M of which no process has the whole.
type Remote interface {
	// Factor forms M, raises its diagonal by a share, and factors it with its free variables. It
	// fails as [dense.Engine.Cholesky] does.
	Factor(e *dense.Engine, operators []schur.Operator, shift, balance float64) error
	// Invert overwrites x, from [schur.Matrix.Ranked], with the solution.
	Invert(x []float64)
}

// Spread returns an [Auto] that leaves a dense, symmetric M to the [Remote] that open returns.
// It solves with any other by itself.
func Spread(open func(*System) Remote) *Auto { return &Auto{spread: &spread{open: open}} }

type spread struct {
	Dense  // for its estimates
	open   func(*System) Remote
	remote Remote
}

// Factor implements [Solver].
func (q *spread) Factor(s *System) error {
	if schur.General(s.Operators) { // which the check before the run may not have foreseen
		order := s.Matrix.Order() + s.Matrix.Free()
		return fmt.Errorf("the general route needs the Schur matrix, of %s, whole on one rank, and it does not fit", memory.Format(8*float64(order)*float64(order)))
	}
	if q.remote == nil {
		q.remote = q.open(s)
	}
	s.factored, s.shift = q, max(minShift, s.shift/2)
	s.exact = !slices.ContainsFunc(s.Operators, func(op schur.Operator) bool { return op.Inexact })
	for ; s.shift <= maxShift; s.shift *= shiftGrowth {
		if err := q.remote.Factor(s.Engine, s.Operators, s.shift, s.Balance); !errors.As(err, new(*dense.PivotError)) {
			return err
		}
	}
	s.shift = 0
	return errIndefinite
}

func (q *spread) invert(_ *System, x []float64) { q.remote.Invert(x) }

// takes reports whether M is for q to factor, or to refuse.
func (q *spread) takes(s *System) bool {
	if q == nil || s.Matrix.Order() == 0 {
		return false
	}
	if !schur.General(s.Operators) {
		return s.Matrix.Symbolic() == nil
	}
	order := s.Matrix.Order() + s.Matrix.Free()
	need := 8 * float64(order) * float64(order)
	if q.remote != nil {
		need += cyclic.Held(order)
	}
	return need > float64(memory.Limit())
}
