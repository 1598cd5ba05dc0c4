package scaling

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/internal/linalg/algebra"
)

// A Transform is the change of variables (X,S) ↦ (PXPᵀ, P⁻ᵀSP⁻¹).
type Transform struct {
	// P and Inverse are P and P⁻¹.
	P, Inverse *mat.Dense
	// X and S are the scaled pair, where the choice of P yields it, and nil
	// otherwise. A diagonal pair is given as two [*mat.DiagDense], which is
	// exact where multiplying out would leave rounding errors.
	X, S mat.Symmetric
}

// NewTransform returns the transform with a copy of the nonsingular matrix p.
func NewTransform(p mat.Matrix) (Transform, error) {
	if p == nil {
		return Transform{}, errors.New("scaling: P is nil")
	}
	if rows, cols := p.Dims(); rows != cols || rows == 0 {
		return Transform{}, fmt.Errorf("scaling: P is %d×%d; it must be square and not empty", rows, cols)
	}
	forward := algebra.From(p)
	inverse, err := forward.Inverse()
	if err != nil {
		return Transform{}, fmt.Errorf("scaling: P %w", err)
	}
	return Transform{P: forward.Dense(), Inverse: inverse.Dense()}, nil
}

// Primal returns PXPᵀ.
func (t Transform) Primal(x mat.Symmetric) *mat.SymDense {
	return algebra.From(t.P).Congruence(algebra.From(x)).Sym()
}

// Dual returns P⁻ᵀSP⁻¹.
func (t Transform) Dual(s mat.Symmetric) *mat.SymDense {
	return algebra.From(t.Inverse).T().Congruence(algebra.From(s)).Sym()
}

// Pair returns the scaled image of the pair (X,S) that t was chosen for: t.X
// and t.S where they are set, and the products otherwise.
func (t Transform) Pair(x, s mat.Symmetric) (scaledX, scaledS mat.Symmetric) {
	scaledX, scaledS = t.X, t.S
	if scaledX == nil {
		scaledX = t.Primal(x)
	}
	if scaledS == nil {
		scaledS = t.Dual(s)
	}
	return scaledX, scaledS
}
