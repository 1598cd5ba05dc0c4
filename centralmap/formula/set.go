package formula

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
	"github.com/conepath/conepath/scaling"
)

// ParseScaling returns the scaling set whose P is text, a formula as for [ParseWith] whose
// value need not be symmetric. Its C₀ is the pairs at which that P is orthogonal:
//
//	sqrt(W)         X = S
//	sqrt(S)         S = I
//	inv(chol(X))    X = I
//
// Not every P leads into its own C₀; package verify checks that. The set is a [fmt.Stringer].
func ParseScaling(text string, params Params) (scaling.ScalingSet, error) {
	p, filled, err := parse(text, params)
	if err != nil {
		return nil, err
	}
	return formulaSet{compileMap(p, filled)}, nil
}

// NewScaling is [ParseScaling] for a P that is written in Go, as for [New].
func NewScaling(p func(x, s Expr) Expr) scaling.ScalingSet {
	e := build(p)
	return formulaSet{compileMap(e, e.String())}
}

type formulaSet struct{ p *formulaMap }

func (c formulaSet) String() string { return c.p.text }

func (c formulaSet) Operations() int { return c.p.Operations() }

func (c formulaSet) Bind(ctx context.Context, threads int) scaling.ScalingSet {
	return formulaSet{c.p.bound(ctx, threads)}
}

// at returns P at a positive definite pair.
func (c formulaSet) at(x, s mat.Symmetric) (algebra.Matrix, error) {
	t, err := c.p.evaluate(x, s)
	if err == nil {
		_, err = algebra.NewPair(c.p.budget, x, s)
	}
	if err != nil {
		return algebra.Matrix{}, fmt.Errorf("scaling %v: %w", c, err)
	}
	return t.steps[t.result].value.view().On(c.p.budget), nil
}

func (c formulaSet) Contains(x, s mat.Symmetric, tol float64) bool {
	p, err := c.at(x, s)
	if err != nil {
		return false
	}
	identity := algebra.Identity(p.Order())
	return p.Mul(p.T()).Minus(identity).Norm() <= tol*identity.Norm()
}

func (c formulaSet) Choose(x, s mat.Symmetric) (scaling.Transform, error) {
	p, err := c.at(x, s)
	if err != nil {
		return scaling.Transform{}, err
	}
	inverse, err := p.Inverse()
	if err != nil {
		return scaling.Transform{}, fmt.Errorf("scaling %v: P %w", c, err)
	}
	return scaling.Transform{P: p.Dense(), Inverse: inverse.Dense()}, c.p.budget.Err()
}
