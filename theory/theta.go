package theory

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/algebra"
)

// Theta brackets Θ of (27), the largest θ whose ellipsoid lies inside the cone.
// The upper bound comes from a point where an ellipsoid touches the boundary,
// and is usually Θ itself. The two are within a factor √n, and are exact if they meet.
func (l *Local) Theta() (lower, upper Estimate) {
	// Over the ellipsoid of unit size, the most that uᵀLₓ⁻¹ALₓ⁻ᵀu can be is
	// ‖C⁻¹ svec uuᵀ‖. For S it is the same with another matrix for C⁻¹.
	toS := l.lInverse.Mul(l.pair.Ls.InverseLower().T())
	var least, most float64
	for _, m := range []algebra.Matrix{l.cInverse, l.c.T().Mul(algebra.From(cone.Matrix(cone.Congruence(toS.Dense()))))} {
		attained, bound := rankOneNorm(m, l.phi.Order())
		least, most = max(least, attained), max(most, bound)
	}
	lower, upper = Estimate{1 / (most * l.size), Lower}, Estimate{1 / (least * l.size), Upper}
	const meet = 1e-12
	if upper.Value <= lower.Value*(1+meet) {
		upper.Bound = Exact
		return upper, upper
	}
	return lower, upper
}

// rankOneNorm brackets the largest ‖M·svec uuᵀ‖ over unit vectors u of length n.
// The norm of M is the bound, and its worst matrix supplies the starts. The
// function is convex in uuᵀ, so moving to the maximum of its tangent never loses.
func rankOneNorm(m algebra.Matrix, n int) (attained, bound float64) {
	const steps, gain = 50, 1e-6
	gram := m.T().MulSym(m)
	eig, err := gram.Eigen()
	if err != nil {
		return math.NaN(), math.NaN()
	}
	top := floats.MaxIdx(eig.Values)
	starts, err := algebra.From(cone.Smat(eig.Q.Column(top))).Eigen()
	if err != nil {
		return math.NaN(), math.NaN()
	}
	for k := range 2 * n {
		u := starts.Q.Column(k % n)
		if k >= n {
			u = algebra.Identity(n).Column(k - n)
		}
		for value, step := 0.0, 0; step < steps; step++ {
			outer := cone.Svec(algebra.Generate(n, func(i, j int) float64 { return u[i] * u[j] }).Sym())
			tangent := gram.MulVec(outer)
			next := floats.Dot(tangent, outer)
			attained = max(attained, next)
			best, err := algebra.From(cone.Smat(tangent)).Eigen()
			if err != nil || next <= value*(1+gain) {
				break
			}
			u, value = best.Q.Column(floats.MaxIdx(best.Values)), next
		}
	}
	return math.Sqrt(attained), math.Sqrt(eig.Values[top])
}
