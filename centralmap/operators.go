package centralmap

import (
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// An invertible is an operator with a closed form for its inverse, which is
// worked out only on request.
type invertible struct {
	cone.Operator
	inverse func() (cone.Operator, error)
}

func (op *invertible) Adjoint() cone.Operator          { return cone.Adjoint(op.Operator) }
func (op *invertible) Inverse() (cone.Operator, error) { return op.inverse() }

// congruence returns A ↦ PAPᵀ.
func congruence(p algebra.Matrix) cone.Operator { return cone.Congruence(algebra.Operand{Matrix: p}) }

// lyapunov returns A ↦ (UA + AUᵀ)/2.
func lyapunov(u algebra.Matrix) cone.Operator { return cone.Lyapunov(algebra.Operand{Matrix: u}) }

// inBasis returns the operator that multiplies entry (i, j) of T⁻¹AT⁻ᵀ by
// weight(i, j), and takes the result back by T.
func inBasis(t, inverse algebra.Matrix, weight func(i, j int) float64) cone.Operator {
	return cone.Compose(congruence(t), cone.EntrywiseFunc(t.Order(), weight), congruence(inverse))
}

// lyapunovInverse returns the inverse of A ↦ (UA + AU)/2.
func lyapunovInverse(u algebra.Spectral) cone.Operator {
	return inBasis(u.Q, u.Q.T(), func(i, j int) float64 { return 2 / (u.Values[i] + u.Values[j]) })
}

// productLyapunov returns A ↦ (UVA + AVU)/2 for positive definite U and V. It
// is invertible because UV is similar to U^½VU^½.
func productLyapunov(u algebra.Spectral, v algebra.Matrix) cone.Operator {
	return &invertible{lyapunov(u.Matrix().Mul(v)), func() (cone.Operator, error) {
		root := u.Map(math.Sqrt)
		half := root.Matrix()
		similar, err := half.Congruence(v).Eigen()
		if err != nil {
			return nil, fmt.Errorf("centralmap: inverting a derivative: %w", err)
		}
		t, inverse := half.Mul(similar.Q), similar.Q.T().Mul(root.Map(algebra.Reciprocal).Matrix())
		return inBasis(t, inverse, func(i, j int) float64 { return 2 / (similar.Values[i] + similar.Values[j]) }), nil
	}}
}
