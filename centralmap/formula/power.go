package formula

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
)

// A Power is Aᵖ at one matrix A, with its derivatives there:
//
//	(A + tE)ᵖ = Value + t·First(E) + ½t²·Second(E) + …
//
// They stay accurate where eigenvalues are equal or nearly so, and are safe for
// concurrent use.
type Power struct {
	Value  *mat.SymDense
	First  cone.Operator
	Second func(e mat.Symmetric) *mat.SymDense
}

// Pow returns the principal power Aᵖ, for |p| ≤ 1000: p = 1.0/2 gives the square root, and
// p = 1.0/k the k-th. A must be positive definite, unless p is an integer. Pow does not keep a.
func Pow(a mat.Symmetric, p float64) (Power, error) {
	e := primal.Pow(p).written(atomLevel, fmt.Sprintf("pow(A, %g)", p))
	switch {
	case e.term.err != nil:
		return Power{}, fmt.Errorf("formula: %w", e.term.err)
	case a == nil || a.SymmetricDim() == 0:
		return Power{}, errors.New("formula: the matrix of Pow is nil or empty")
	}
	// A power of a symmetric matrix is symmetric, so it needs no probes.
	m := formulaMap{program: compile(e.term, nil)}
	t, err := m.evaluate(a, a)
	if err == nil {
		err = t.corner
	}
	if err != nil {
		return Power{}, err
	}
	w := t.workspace()
	defer w.release()
	var value matrix // a copy, since the derivatives read the tape's
	w.add(&value, 1, t.steps[t.result].value)
	return Power{
		Value:  w.symmetric(value),
		First:  t.partial(slotX, true),
		Second: func(e mat.Symmetric) *mat.SymDense { return t.second(t.direction(e), matrix{}) },
	}, nil
}
