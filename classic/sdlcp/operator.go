package sdlcp

import (
	"fmt"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/random"
)

// An Operator is a linear map on the elements of a cone. It writes the image of
// x to dst, which is zero on entry, and keeps neither. A constructor calls it
// once for each free entry of x, from one goroutine, and never afterwards.
type Operator func(dst, x *cone.Element)

// linearity is the relative amount by which an operator may differ from its
// matrix: room for an inner solve that loses half the digits.
const linearity = 1e-8

// matrix returns the matrix of op, having checked on one random element that op
// is linear.
func (sp space) matrix(e *dense.Engine, name string, op Operator) (dense.Matrix, error) {
	if op == nil {
		return dense.Matrix{}, fmt.Errorf("the operator %s is nil", name)
	}
	apply := func(v []float64) ([]float64, error) {
		dst := sp.cone.Zero()
		op(dst, sp.element(v))
		if err := validate(sp.cone, "an image of the operator "+name, dst); err != nil {
			return nil, err
		}
		return sp.vector(dst), e.Err()
	}

	a, unit := dense.New(sp.dim, sp.dim), make([]float64, sp.dim)
	for j := range unit {
		unit[j] = 1
		column, err := apply(unit)
		if err != nil {
			return a, err
		}
		a.Dense().SetCol(j, column)
		unit[j] = 0
	}

	v := probe(sp.dim)
	misfit, err := apply(v)
	if err != nil {
		return a, err
	}
	e.Gemv(dense.Plain, -1, a, v, 1, misfit)
	if !(norm(misfit) <= linearity*norm(a.Data)) {
		return a, fmt.Errorf("the operator %s is not linear; a constant term belongs with the data", name)
	}
	return a, nil
}

// probe returns a fixed vector in general position.
func probe(n int) []float64 { return random.Vector(rand.New(rand.NewPCG(1, 1)), n) }

func norm(v []float64) float64 { return floats.Norm(v, 2) }
