package linear

import (
	"context"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/internal/system/schur"
	"github.com/conepath/conepath/sdp"
)

// Implicit constraints are known only as an operator, so they alone can form M.
type Implicit interface {
	pattern.Constraints
	// Factor factors the M of the operators' Weights and Terms. It fails if one has neither.
	Factor(operators []schur.Operator) error
	// Invert returns the inverse of that matrix times x.
	Invert(x []float64) []float64
	// Cycles is that of a [Solver].
	Cycles() (factor, solve float64)
}

// WithImplicit returns a context under which a Newton system takes a for the constraints
// of its problem, whose Aᵢ must be empty.
func WithImplicit(ctx context.Context, a Implicit) context.Context {
	return WithSolver(ctx, func() Solver { return implicit{a: a} })
}

// LayOut is [pattern.New], with the constraints that the solver may bring.
func LayOut(solver Solver, p *sdp.Problem, slack *cone.Element) *pattern.Data {
	if q, ok := solver.(implicit); ok {
		return pattern.NewImplicit(p, q.a)
	}
	return pattern.New(p, slack)
}

type implicit struct {
	direct
	a Implicit
}

// Bytes implements [Solver]. What the constraints hold is their own affair.
func (implicit) Bytes(*sdp.Problem) float64 { return 0 }

// Cycles implements [Solver].
func (q implicit) Cycles(*System) (factor, solve float64) { return q.a.Cycles() }

// Factor implements [Solver].
func (q implicit) Factor(s *System) error {
	s.factored, s.exact = q, !slices.ContainsFunc(s.Operators, func(op schur.Operator) bool { return op.Inexact })
	return q.a.Factor(s.Operators)
}

// With no entries to rank them by, the constraints keep their order.
func (q implicit) invert(_ *System, x []float64) { copy(x, q.a.Invert(x)) }
