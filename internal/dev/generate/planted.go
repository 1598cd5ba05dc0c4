package generate

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Feasible returns a problem with m dense constraints, and the point of its
// central path with XS = I. Neither X nor S is a multiple of I. The constraints
// are independent if m ≤ Dimension(c).
func Feasible(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	r := newSource(seed)
	x, s := r.inverses(c)
	point := sdp.Point{X: x, Y: r.vector(m), S: s}
	a := make([]sdp.Matrix, m)
	for i := range a {
		a[i] = sparse(r.symmetric(c))
	}
	return through(a, point), point
}

// Optimal returns a problem with m ≥ 1 dense constraints and strictly feasible
// points on both sides, and a strictly complementary optimal point. The
// constraints are independent if m < Dimension(c), which must be at least 2.
func Optimal(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	return newSource(seed).optimal(c, m, false)
}

// Degenerate is like [Optimal], but X + S is singular at the point returned if
// the order of c is at least 3.
func Degenerate(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	return newSource(seed).optimal(c, m, true)
}

// complementary returns X, S ⪰ 0 with XS = 0, whose ranks add up to the degree of c, or
// to two thirds of it if degenerate.
func (r source) complementary(c cone.Cone, degenerate bool) (x, s *cone.Element) {
	ranks, next := r.Perm(c.Degree()), 0
	return r.commuting(c, func() (float64, float64) {
		rank := ranks[next]
		next++
		switch {
		case degenerate && rank%3 == 2:
			return 0, 0
		case rank%2 == 0:
			return r.positive(), 0
		}
		return 0, r.positive()
	})
}

func (r source) optimal(c cone.Cone, m int, degenerate bool) (*sdp.Problem, sdp.Point) {
	return r.optimalOn(c, m, degenerate, func(_ int, dx *cone.Element) sdp.Matrix { return sparse(r.orthogonalTo(dx)) })
}

// optimalOn takes all constraints but the first from draw, which makes them orthogonal to dx.
func (r source) optimalOn(c cone.Cone, m int, degenerate bool, draw func(i int, dx *cone.Element) sdp.Matrix) (*sdp.Problem, sdp.Point) {
	x, s := r.complementary(c, degenerate)
	// With this t, the steps ΔX and ΔS to the interior pair (tX̂, tŜ) are
	// orthogonal, so ΔS can be a constraint and ΔX in the null space of all.
	dx, ds := r.inverses(c)
	t := (dx.Dot(s) + x.Dot(ds)) / dx.Dot(ds)
	dx.Scale(t)
	dx.AddScaled(-1, x)
	ds.Scale(t)
	ds.AddScaled(-1, s)
	a := []sdp.Matrix{sparse(ds)}
	for len(a) < m {
		a = append(a, draw(len(a), dx))
	}
	point := sdp.Point{X: x, Y: r.vector(m), S: s}
	return through(a, point), point
}

// PrimalInfeasible returns a problem with m ≥ 1 dense constraints and a strictly
// feasible dual, and a certificate with S ≻ 0 that its primal is infeasible.
func PrimalInfeasible(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	r := newSource(seed)
	s, _ := r.inverses(c)
	return r.primalInfeasible(s, m)
}

// SingularPrimalRay is like [PrimalInfeasible], but the certificate is singular.
func SingularPrimalRay(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	r := newSource(seed)
	s, _ := r.complementary(c, false)
	return r.primalInfeasible(s, m)
}

func (r source) primalInfeasible(s *cone.Element, m int) (*sdp.Problem, sdp.Point) {
	c := s.Cone()
	for k, b := range c {
		if b.Kind == cone.Free {
			clear(s.Raw(k))
		}
	}
	ray := sdp.Point{X: c.Zero(), Y: r.vector(m), S: s}
	// The last constraint, with y = −1, completes Aᵀy + S = 0 and bᵀy = 1.
	a, b := make([]sdp.Matrix, m), r.vector(m)
	last := s.Clone()
	ray.Y[m-1], b[m-1] = -1, -1
	for i := range m - 1 {
		a[i] = sparse(r.symmetric(c))
		a[i].AddTo(last, ray.Y[i])
		b[m-1] += ray.Y[i] * b[i]
	}
	a[m-1] = sparse(last)
	x, s := r.inverses(c)
	p := through(a, sdp.Point{X: x, Y: r.vector(m), S: s})
	p.B = b
	return p, ray
}

// DualInfeasible returns a problem with m dense constraints and a strictly
// feasible primal, and a certificate with X ≻ 0 that its dual is infeasible. The
// constraints are independent if m < Dimension(c).
func DualInfeasible(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	r := newSource(seed)
	ray, _ := r.inverses(c)
	return r.dualInfeasible(ray, m)
}

// SingularDualRay is like [DualInfeasible], but the certificate is singular.
func SingularDualRay(seed uint64, c cone.Cone, m int) (*sdp.Problem, sdp.Point) {
	r := newSource(seed)
	ray, _ := r.complementary(c, false)
	return r.dualInfeasible(ray, m)
}

func (r source) dualInfeasible(ray *cone.Element, m int) (*sdp.Problem, sdp.Point) {
	c := ray.Cone()
	x, _ := r.inverses(c)
	p := &sdp.Problem{Cone: c, A: make([]sdp.Matrix, m), B: make([]float64, m)}
	for i := range m {
		p.A[i] = sparse(r.orthogonalTo(ray))
		p.B[i] = p.A[i].Dot(x)
	}
	cost := r.orthogonalTo(ray)
	cost.AddScaled(-1/ray.Dot(ray), ray)
	p.C = sparse(cost)
	return p, sdp.Point{X: ray, Y: make([]float64, m), S: c.Zero()}
}
