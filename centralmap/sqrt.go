package centralmap

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// Sqrt returns Φ(X,S) = X^½SX^½, the map of Monteiro and Tsuchiya (Burer and
// Monteiro, section 4.2).
func Sqrt() CentralMap { return builtin{definition: sqrtMap} }

var sqrtMap = &definition{"sqrt", func(p algebra.Pair) (expansion, error) {
	root, _, err := p.Lx.Polar()
	return sqrt{p, root, root.Matrix()}, err
}}

// sqrt follows equations (51) to (54).
type sqrt struct {
	algebra.Pair
	root algebra.Spectral // X^½
	u    algebra.Matrix   // X^½ multiplied out
}

func (m sqrt) phi() algebra.Matrix { return m.u.Congruence(m.S) }
func (m sqrt) phiS() cone.Operator { return congruence(m.u) }

func (m sqrt) phiX() cone.Operator {
	if _, s, ok := m.Diagonals(); ok {
		u := m.root.Values
		return cone.EntrywiseFunc(len(u), func(i, j int) float64 { return (u[i]*s[i] + u[j]*s[j]) / (u[i] + u[j]) })
	}
	return cone.Compose(productLyapunov(m.root, m.S), lyapunovInverse(m.root))
}

// With (X + tA)^½ = U + tU₁ + t²U₂ + …, the coefficient of t² in Φ is twice the
// symmetric part of U₂SU + U₁(BU + SU₁/2).
func (m sqrt) phiSecond(a, b algebra.Matrix) algebra.Matrix {
	u1 := m.root.Solve(a)
	minusU2 := m.root.Solve(u1.MulSym(u1))
	return u1.Mul(b.Mul(m.u).Plus(0.5, m.S.Mul(u1))).Minus(minusU2.Mul(m.S.Mul(m.u))).SymPart(4)
}
