package generate

import (
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Complex makes each PSD block Hermitian, and multiplies a random half of its rows by i. No number
// is rounded, so even an ill-posed problem keeps its answer.
func Complex(seed uint64, p *sdp.Problem) *sdp.Problem {
	r, c, turned := newSource(seed), slices.Clone(p.Cone), make([][]int, len(p.Cone))
	for k, b := range p.Cone {
		for i := 0; i < b.Order && b.Kind == cone.PSD; i++ {
			c[k], turned[k] = cone.Block{Kind: cone.Hermitian, Order: 2 * b.Order}, append(turned[k], r.IntN(2))
		}
	}
	return rewrite(p, c, func(e sdp.Entry) sdp.Entry {
		if t := turned[e.Block]; t != nil {
			i, j := max(e.Row, e.Col), min(e.Row, e.Col)
			if e.Row, e.Col = 2*i+(t[i]^t[j]), 2*j; t[j] > t[i] {
				e.Value *= -1
			}
		}
		return e
	})
}

// Norms makes each PSD block of order two a rotated cone. If mix is set and no number needs
// rounding, it goes on to second-order cones.
func Norms(p *sdp.Problem, mix bool) *sdp.Problem {
	c := slices.Clone(p.Cone)
	for k, b := range c {
		if b == (cone.Block{Kind: cone.PSD, Order: 2}) {
			c[k] = cone.Block{Kind: cone.Rotated, Order: 3}
		}
	}
	q := rewrite(p, c, func(e sdp.Entry) sdp.Entry {
		switch {
		case c[e.Block] == p.Cone[e.Block]:
		case e.Row != e.Col:
			e.Row, e.Col = 2, 2
		case e.Row == 0:
			e.Value /= 2
		}
		return e
	})
	// 2s₀s₁ is the difference of the squares of s₀ + s₁/2 and s₀ − s₁/2.
	turned, exact := clone(q), mix
	turn := func(a sdp.Matrix) sdp.Matrix {
		s := c.Zero()
		a.AddTo(s, 1)
		for k := range c {
			if v := s.Raw(k); c[k] != p.Cone[k] {
				turned.Cone[k].Kind = cone.SecondOrder
				exact = exact && addsExactly(v[0], v[1]/2) && addsExactly(v[0], -v[1]/2)
				v[0], v[1] = v[0]+v[1]/2, v[0]-v[1]/2
			}
		}
		return sparse(s)
	}
	turned.C = turn(q.C)
	for i, a := range q.A {
		turned.A[i] = turn(a)
	}
	if exact {
		return turned
	}
	return q
}

func addsExactly(u, v float64) bool {
	return new(big.Float).SetPrec(53).Add(big.NewFloat(u), big.NewFloat(v)).Acc() == big.Exact
}

// rowOrder returns a random order for the rows of b that keeps its cone.
func (r source) rowOrder(b cone.Block) []int {
	rows := r.Perm(b.Order)
	switch b.Kind {
	case cone.SecondOrder, cone.Rotated:
		tail := slices.DeleteFunc(rows, func(i int) bool { return i == 0 || i == 1 && b.Kind == cone.Rotated })
		return append([]int{0, 1}[:b.Order-len(tail)], tail...)
	case cone.Hermitian:
		slices.Sort(rows)
	default:
	}
	return rows
}

// rowFactors returns a random diagonal D, between 1/size and size, for which A ↦ DAD keeps the cone of b.
func (r source) rowFactors(b cone.Block, size float64) (d []float64) {
	for i := range b.Order {
		switch f := r.factor(size); {
		case b.Kind == cone.SecondOrder && i > 0, b.Kind == cone.Hermitian && i%2 == 1:
			d = append(d, d[i-1])
		case b.Kind == cone.Rotated && i > 1:
			d = append(d, math.Sqrt(d[0]*d[1]))
		default:
			d = append(d, f)
		}
	}
	return d
}

// Pad adds n nonnegative variables that are in no constraint, and cost as much as C's first entry.
func Pad(p *sdp.Problem, n int) *sdp.Problem {
	q := clone(p)
	q.Cone = append(q.Cone, cone.Block{Kind: cone.Nonnegative, Order: n})
	for i := range n {
		q.C = append(q.C, sdp.Entry{Block: len(p.Cone), Row: i, Col: i, Value: math.Abs(p.C[0].Value)})
	}
	return q
}
