// Package generate makes seeded problems whose answers are known, for tests,
// benchmarks and examples. The same arguments always give the same problem.
package generate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/random"
	"github.com/conepath/conepath/sdp"
)

// A source draws the parts of a problem.
type source struct{ *rand.Rand }

func newSource(seed uint64) source { return source{rand.New(rand.NewPCG(seed, 0x5d9))} }

// Dimension returns the dimension of the span of c: the most constraints that
// can be independent.
func Dimension(c cone.Cone) int {
	d := 0
	for _, b := range c {
		if b.Kind == cone.Hermitian {
			d += b.Len() / 4
		} else {
			d += (b.Len() + b.Order) / 2 // a vector, or a triangle
		}
	}
	return d
}

func (r source) vector(n int) []float64 { return random.Vector(r.Rand, n) }

// positive returns a number between 1/2 and 2.
func (r source) positive() float64 { return math.Exp2(2*r.Float64() - 1) }

// Places calls visit at each place of the upper triangles of c that data may list.
func Places(c cone.Cone, visit func(k, i, j int)) {
	for k, b := range c {
		for i := range b.Order {
			for j := i; j == i || j < b.Order && !b.Kind.IsVector(); j++ {
				if b.States(i, j) {
					visit(k, i, j)
				}
			}
		}
	}
}

// symmetric returns an element with normal entries.
func (r source) symmetric(c cone.Cone) *cone.Element {
	a := c.Zero()
	Places(c, func(k, i, j int) { a.Set(k, i, j, r.NormFloat64()) })
	return a
}

// orthogonalTo returns a random element a with a•d = 0.
func (r source) orthogonalTo(d *cone.Element) *cone.Element {
	a := r.symmetric(d.Cone())
	a.AddScaled(-a.Dot(d)/d.Dot(d), d)
	return a
}

// commuting returns two elements with the same random eigenvectors. Each call
// of eigenvalues gives one eigenvalue of both.
func (r source) commuting(c cone.Cone, eigenvalues func() (x, s float64)) (x, s *cone.Element) {
	x, s = c.Zero(), c.Zero()
	for k, b := range c {
		n := b.Degree()
		dx, ds := make([]float64, n), make([]float64, n)
		for i := range n {
			dx[i], ds[i] = eigenvalues()
		}
		switch b.Kind {
		case cone.Nonnegative:
			copy(x.Raw(k), dx)
			copy(s.Raw(k), ds)
		case cone.Free:
			copy(x.Raw(k), r.vector(b.Order))
		case cone.SecondOrder, cone.Rotated:
			u := r.vector(b.Order - 1)
			floats.Scale(1/floats.Norm(u, 2), u)
			setNorm(x.Raw(k), b.Kind, u, dx)
			setNorm(s.Raw(k), b.Kind, u, ds)
		case cone.Hermitian:
			q := r.unitary(n)
			x.SetBlock(k, spectral(q, twice(dx)))
			s.SetBlock(k, spectral(q, twice(ds)))
		case cone.PSD:
			q := random.Orthogonal(r.Rand, n).Dense()
			x.SetBlock(k, spectral(q, dx))
			s.SetBlock(k, spectral(q, ds))
		}
	}
	return x, s
}

// setNorm sets a second-order or rotated x to have the eigenvalues d along the unit vector u.
func setNorm(x []float64, kind cone.Kind, u, d []float64) {
	x[0] = (d[0] + d[1]) / math.Sqrt2
	floats.ScaleTo(x[1:], (d[0]-d[1])/math.Sqrt2, u)
	if kind == cone.Rotated {
		x[0], x[1] = max(0, x[0]+x[1])/math.Sqrt2, max(0, x[0]-x[1])/math.Sqrt2
	}
}

// unitary returns the real embedding of a random unitary matrix of order n, by Gram and
// Schmidt: each column is followed by i times itself.
func (r source) unitary(n int) *mat.Dense {
	rows := mat.NewDense(2*n, 2*n, nil)
	for i := 0; i < 2*n; i += 2 {
		v, turned := rows.RawRowView(i), rows.RawRowView(i+1)
		copy(v, r.vector(2*n))
		for j := range 2 * i { // twice over, for orthogonality to the last digit
			earlier := rows.RawRowView(j % i)
			floats.AddScaled(v, -floats.Dot(v, earlier), earlier)
		}
		floats.Scale(1/floats.Norm(v, 2), v)
		for j := 0; j < 2*n; j += 2 {
			turned[j], turned[j+1] = -v[j+1], v[j]
		}
	}
	return mat.DenseCopyOf(rows.T())
}

// twice returns d with each number repeated.
func twice(d []float64) (doubled []float64) {
	for _, v := range d {
		doubled = append(doubled, v, v)
	}
	return doubled
}

// spectral returns Q diag(d) Qᵀ.
func spectral(q *mat.Dense, d []float64) mat.Symmetric {
	var scaled, product mat.Dense
	scaled.Apply(func(_, j int, v float64) float64 { return v * d[j] }, q)
	product.Mul(&scaled, q.T())
	return mat.NewSymDense(len(d), product.RawMatrix().Data)
}

// inverses returns a well-conditioned X ≻ 0 and its inverse. In a free block they are a
// random vector and zero.
func (r source) inverses(c cone.Cone) (x, s *cone.Element) {
	return r.commuting(c, func() (float64, float64) {
		v := r.positive()
		return v, 1 / v
	})
}

// sparse lists the nonzero entries of a.
func sparse(a *cone.Element) sdp.Matrix {
	var list sdp.Matrix
	Places(a.Cone(), func(k, i, j int) {
		if v := a.At(k, i, j); v != 0 {
			list = append(list, sdp.Entry{Block: k, Row: i, Col: j, Value: v})
		}
	})
	return list
}

// through returns the problem with constraints a whose equations hold at point.
func through(a []sdp.Matrix, point sdp.Point) *sdp.Problem {
	p := &sdp.Problem{Cone: point.X.Cone(), A: a, B: make([]float64, len(a))}
	c := point.S.Clone()
	for i := range a {
		p.B[i] = a[i].Dot(point.X)
		a[i].AddTo(c, point.Y[i])
	}
	p.C = sparse(c)
	return p
}
