package centralmap

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/internal/linalg/dense"
)

// A builtin is one of Burer and Monteiro's four maps. It checks the arguments,
// and leaves the mathematics to an expansion.
type builtin struct {
	*definition
	budget *dense.Budget
}

type definition struct {
	name   string
	expand func(algebra.Pair) (expansion, error)
}

// An expansion is a map at one pair, with the factors that its derivatives share.
type expansion interface {
	phi() algebra.Matrix
	phiX() cone.Operator
	phiS() cone.Operator
	phiSecond(a, b algebra.Matrix) algebra.Matrix
}

func (m builtin) String() string { return m.name }

func (m builtin) Bind(ctx context.Context, threads int) CentralMap {
	return builtin{m.definition, dense.NewBudget(ctx, threads)}
}

func (m builtin) PhiScalar(x, s float64) float64 { return x * s }

func (m builtin) at(x, s mat.Symmetric) (expansion, error) {
	pair, err := algebra.NewPair(m.budget, x, s)
	var e expansion
	if err == nil {
		e, err = m.expand(pair)
	}
	if err = cmp.Or(m.budget.Err(), err); err != nil {
		return nil, fmt.Errorf("map %s: %w", m.name, err)
	}
	return e, nil
}

func (m builtin) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	e, err := m.at(x, s)
	if err != nil {
		return nil, err
	}
	phi := e.phi()
	if !phi.Finite() {
		return nil, cmp.Or(m.budget.Err(), fmt.Errorf("map %s: Φ overflows", m.name))
	}
	return phi.Sym(), m.budget.Err()
}

func (m builtin) PhiX(x, s mat.Symmetric) (cone.Operator, error) {
	e, err := m.at(x, s)
	if err != nil {
		return nil, err
	}
	return e.phiX(), m.budget.Err()
}

func (m builtin) PhiS(x, s mat.Symmetric) (cone.Operator, error) {
	e, err := m.at(x, s)
	if err != nil {
		return nil, err
	}
	return e.phiS(), m.budget.Err()
}

func (m builtin) PhiSecond(x, s mat.Symmetric) (Quadratic, error) {
	e, err := m.at(x, s)
	if err != nil {
		return nil, err
	}
	return func(a, b mat.Symmetric) *mat.SymDense {
		return e.phiSecond(algebra.From(a).On(m.budget), algebra.From(b).On(m.budget)).Sym()
	}, nil
}
