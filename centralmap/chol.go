package centralmap

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// Chol returns Φ(X,S) = LᵀSL with L the Cholesky factor of X, the map of
// Monteiro and Zanjácomo (Burer and Monteiro, section 4.3).
func Chol() CentralMap { return builtin{definition: cholMap} }

var cholMap = &definition{"chol", func(p algebra.Pair) (expansion, error) {
	return chol{p, p.Lx.InverseLower(), p.Lx.T().Congruence(p.S)}, nil
}}

// chol follows equations (66) to (69), relative to L: the factor of X + tA is
// L(I + tN₁ + t²N₂ + …), with N₁ + N₁ᵀ = L⁻¹AL⁻ᵀ and N₂ + N₂ᵀ = −N₁N₁ᵀ.
type chol struct {
	algebra.Pair
	inverse, value algebra.Matrix // L⁻¹ and Φ
}

func (m chol) phi() algebra.Matrix { return m.value }

func (m chol) phiS() cone.Operator {
	return &invertible{congruence(m.Lx.T()), func() (cone.Operator, error) { return congruence(m.inverse.T()), nil }}
}

// Φₓ(A) = ΦN₁ + N₁ᵀΦ.
func (m chol) phiX() cone.Operator {
	if x, s, ok := m.Diagonals(); ok {
		l, _ := m.Lx.Diagonal()
		return cone.EntrywiseFunc(len(x), func(i, j int) float64 { return s[i] * (l[i] / l[j]) })
	}
	product := lowerProduct{m.value, algebra.Identity(m.X.Order())}
	return &invertible{cone.Compose(product, congruence(m.inverse)), m.phiXInverse}
}

// With Φ⁻¹ = JJᵀ for a lower triangular J, the equation Φₓ(A) = C says that the
// triangular matrix J⁻¹N₁J and its transpose add up to JᵀCJ.
func (m chol) phiXInverse() (cone.Operator, error) {
	half := m.inverse.Mul(m.Ls.InverseLower().T())
	j, err := half.MulSym(half.T()).Cholesky()
	if err != nil {
		return nil, fmt.Errorf("map chol: Φ %w", err)
	}
	return cone.Compose(congruence(m.Lx), lowerProduct{j, j.InverseLower()}, congruence(j.T())), nil
}

// The coefficient of t² in Φ is twice the symmetric part of ΦN₂ + (LᵀBL + N₁ᵀΦ/2)N₁.
func (m chol) phiSecond(a, b algebra.Matrix) algebra.Matrix {
	n1 := m.inverse.Congruence(a).LowerHalf()
	minusN2 := n1.MulSym(n1.T()).LowerHalf()
	return m.Lx.T().Congruence(b).Plus(0.5, n1.T().Mul(m.value)).Mul(n1).Minus(m.value.Mul(minusN2)).SymPart(4)
}

// A lowerProduct takes N + Nᵀ, with N lower triangular, to UNV + (UNV)ᵀ.
type lowerProduct struct{ u, v algebra.Matrix }

func (p lowerProduct) Order() int { return p.u.Order() }

func (p lowerProduct) Apply(a mat.Symmetric) *mat.SymDense {
	return p.u.Mul(algebra.From(a).LowerHalf()).SymMul(2, p.v).Sym()
}

func (p lowerProduct) Adjoint() cone.Operator {
	return cone.Func(p.Order(), func(b mat.Symmetric) *mat.SymDense {
		return p.u.T().Mul(algebra.From(b)).Mul(p.v.T()).MirrorLower().Sym()
	})
}
