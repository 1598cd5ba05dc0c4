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
	if l.work.Err() != nil {
		return Estimate{math.NaN(), Lower}, Estimate{math.NaN(), Upper}
	}
	var least, most float64
	for _, m := range []table{l.cInverse, l.c.transposed().mul(l.tabulate(cone.Congruence(toS.Dense()), l.work))} {
		attained, bound := l.rankOneNorm(m)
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
func (l *Local) rankOneNorm(m table) (attained, bound float64) {
	if l.split {
		return l.splitRankOneNorm(m)
	}
	const steps, gain = 50, 1e-6
	n, gram := l.n, m[0].T().MulSym(m[0])
	eig, err := gram.Eigen()
	if err != nil || l.work.Err() != nil {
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
		for value, step := 0.0, 0; step < steps && l.work.Err() == nil; step++ {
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

// splitRankOneNorm is rankOneNorm in a split frame. There the square of the norm
// is pᵀQp, where pᵢ = uᵢ² lies in the simplex. No entry of Q can be exceeded. The
// search takes the best edge of the simplex, and then moves weight between two
// entries at a time.
func (l *Local) splitRankOneNorm(m table) (attained, bound float64) {
	weights, _ := m[1].Diagonal()
	gram := m[0].T().MulSym(m[0])
	q := algebra.Generate(l.n, func(i, j int) float64 {
		if i == j {
			return gram.At(i, i)
		}
		w := weights[l.index(min(i, j), max(i, j))-l.n]
		return gram.At(i, j) + w*w
	})
	// shift returns the best weight to move from j to i, given Qp there, and its gain.
	shift := func(i, j int, slope, most float64) (t, gain float64) {
		bend := q.At(i, i) + q.At(j, j) - 2*q.At(i, j)
		if t = most; bend < 0 {
			t = min(most, max(0, -slope/bend))
		}
		return t, t * (2*slope + t*bend)
	}
	p := make([]float64, l.n)
	for i := range l.n {
		for j := range l.n {
			bound = max(bound, q.At(i, j))
			if t, gain := shift(i, j, q.At(i, j)-q.At(j, j), 1); q.At(j, j)+gain > attained {
				clear(p)
				attained, p[j] = q.At(j, j)+gain, 1-t
				p[i] += t
			}
		}
	}
	for range 4 * l.n {
		slopes := q.MulVec(p)
		to, from := floats.MaxIdx(slopes), floats.MaxIdx(p)
		for j := range p {
			if p[j] > 0 && slopes[j] < slopes[from] {
				from = j
			}
		}
		t, gain := shift(to, from, slopes[to]-slopes[from], p[from])
		if !(gain > 1e-9*attained) {
			break
		}
		attained, p[to], p[from] = attained+gain, p[to]+t, p[from]-t
	}
	return math.Sqrt(attained), math.Sqrt(bound)
}
