package linear

import (
	"errors"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/system/schur"
)

const (
	// The diagonal of M is always raised by the size of its rounding errors, which
	// keeps Δy out of the directions that the operator cannot resolve. Where rounding
	// makes M indefinite all the same, the shift grows, and refinement makes up for it.
	minShift, maxShift = dense.Epsilon / 4, 1e-4
	shiftGrowth        = 16
	// inexactReduction is the least reduction of the residual in a solve with a
	// factor that is only near M.
	inexactReduction = 1e-4
	// entriesPerCycle is what a triangular solve gets from one core.
	entriesPerCycle = 1
)

var errIndefinite = errors.New("the Schur matrix is not positive definite: the constraints may be linearly dependent")

// begin forms M at a new point for f to factor, with half the shift of the last.
func (s *System) begin(f factorization) {
	s.factored, s.shift = f, max(minShift, s.shift/2)
	s.assemble()
}

func (s *System) assemble() {
	s.exact = s.Matrix.Assemble(s.Engine, s.Operators)
	s.Matrix.Shift(s.shift)
}

// factorize calls factor on the assembled M. While that fails, it forms M again
// with a larger shift.
func (s *System) factorize(factor func() error) error {
	e := s.Engine
	for s.Matrix.Order()+s.Matrix.Free() > 0 && e.Err() == nil && factor() != nil && e.Err() == nil {
		if s.shift *= shiftGrowth; s.shift > maxShift {
			s.shift = 0
			return errIndefinite
		}
		s.assemble()
	}
	return e.Err()
}

// A factorization can apply the inverse of the matrix that it factored.
type factorization interface {
	// invert overwrites x, which is in the order of the ranks.
	invert(s *System, x []float64)
}

// invert sets dst to the last factorisation's inverse times x.
func (s *System) invert(dst, x []float64) {
	if ranked := s.Matrix.Ranked(x); len(ranked) > 0 {
		s.factored.invert(s, ranked)
		s.Matrix.Unrank(dst, ranked)
	}
}

// direct is the part of a [Refiner] that follows from a factorisation.
type direct struct{}

// Solve implements [Solver]. It iterates where the assembled matrix is only near M.
func (direct) Solve(s *System, dy, rhs []float64, goal float64) error {
	if s.exact {
		s.invert(dy, rhs)
		return nil
	}
	_, err := s.iterate(dy, rhs, reachable(goal, rhs), maxKrylovSteps)
	return err
}

// Refine implements [Refiner].
func (direct) Refine(s *System, dy, rhs []float64, goal float64) (helps bool, err error) {
	left, err := s.iterate(dy, rhs, goal, maxKrylovSteps)
	return err == nil && left < dense.Norm(rhs)/2, err
}

// reachable returns the goal of a solve that iterates.
func reachable(goal float64, rhs []float64) float64 {
	return max(min(goal, inexactReduction*dense.Norm(rhs)), 16*dense.Epsilon*dense.Norm(rhs))
}

// cycles is [Solver.Cycles] for a factor with so many operations and entries.
func (s *System) cycles(flops, entries float64) (factor, solve float64) {
	assemble, rightSide := s.Matrix.Cycles()
	return assemble + flops/schur.FlopsPerCycle + 2*entries, rightSide + 2*entries/entriesPerCycle
}
