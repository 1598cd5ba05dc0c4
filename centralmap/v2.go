package centralmap

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// V2 returns Φ(X,S) = V², where WXW = S and V = W^½XW^½ (Burer and Monteiro,
// section 4.4).
func V2() CentralMap { return builtin{definition: v2Map} }

var v2Map = &definition{"v2", expandV2}

// v2 follows equations (78) to (83), in the scaled form of (87).
type v2 struct {
	v, h algebra.Spectral // V and H = W^½
}

// With LₛᵀLₓ = UΣQᵀ, the matrix P = Σ^-½UᵀLₛᵀ takes both X and S to Σ. It is H
// times a rotation, so no product that squares a condition number is formed.
func expandV2(pair algebra.Pair) (expansion, error) {
	sigma, _, err := pair.Ls.T().Mul(pair.Lx).Polar()
	if err != nil {
		return nil, err
	}
	p := algebra.Map(sigma.Values, func(v float64) float64 { return 1 / math.Sqrt(v) }).Mul(pair.Ls.Mul(sigma.Q).T())
	left, h, err := p.Polar()
	return v2{algebra.Spectral{Values: sigma.Values, Q: h.Q.Mul(left.Q.T())}, h}, err
}

func (m v2) phi() algebra.Matrix { return m.v.Map(func(v float64) float64 { return v * v }).Matrix() }

// Exchanging X and S keeps V and inverts H.
func (m v2) phiS() cone.Operator { return v2{m.v, m.h.Map(algebra.Reciprocal)}.phiX() }

func (m v2) phiX() cone.Operator {
	if _, ok := m.v.Q.Diagonal(); ok {
		v, h := m.v.Values, m.h.Values
		return cone.EntrywiseFunc(len(v), func(i, j int) float64 {
			return (h[i]*v[i] + h[j]*v[j]) / (h[i] + h[j]) * h[i] * h[j]
		})
	}
	h := m.h.Matrix()
	return cone.Compose(lyapunov(m.v.Matrix()), productLyapunov(m.v, h),
		lyapunovInverse(m.h), lyapunovInverse(m.v), congruence(h))
}

// Along (X + tA, S + tB), with subscripts for the coefficients of t and t²:
//
//	W(t) = H(I + tT₁ + t²T₂ + …)H
//	H(t) = H + tU₁ + t²U₂ + … = (I + tF₁ + t²F₂ + …)H
//	V(t) = V + tV₁ + t²V₂ + …
func (m v2) phiSecond(a, b algebra.Matrix) algebra.Matrix {
	v, h, inverse := m.v.Matrix(), m.h.Matrix(), m.h.Map(algebra.Reciprocal).Matrix()
	a, b = h.Congruence(a), inverse.Congruence(b)

	t1 := m.v.Solve(b.Minus(a))
	t2 := m.v.Solve(t1.SymMul(-2, a.Plus(0.5, v.Mul(t1))))
	u1 := m.h.Solve(h.Congruence(t1))
	u2 := m.h.Solve(h.Congruence(t2).Minus(u1.MulSym(u1)))
	f1 := u1.Mul(inverse)
	f1v := f1.Mul(v)
	v1 := a.Plus(1, f1v.SymPart(2))
	v2 := u2.Mul(inverse.Mul(v)).Plus(1, a.Plus(0.5, f1v).Mul(f1.T())).SymPart(2)
	return v2.SymMul(4, v).Plus(2, v1.MulSym(v1))
}
