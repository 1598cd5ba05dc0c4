package generate

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// ConeChain returns a problem with so many second-order cones of length three, each tied to
// the next by two constraints. It has a strictly feasible point on each side.
func ConeChain(seed uint64, cones int) *sdp.Problem {
	r, c := newSource(seed), make(cone.Cone, cones)
	var a []sdp.Matrix
	for k := range c {
		c[k] = cone.Block{Kind: cone.SecondOrder, Order: 3}
		for i := 1; i <= 2 && k > 0; i++ {
			a = append(a, sdp.Matrix{
				{Block: k - 1, Value: r.NormFloat64() / 2}, {Block: k - 1, Row: 3 - i, Col: 3 - i, Value: r.NormFloat64() / 2},
				{Block: k, Row: i, Col: i, Value: 1},
			})
		}
	}
	return through(a, sdp.Point{X: c.Identity(), Y: r.vector(len(a)), S: c.Identity()})
}

// PhaseCut returns the relaxation of min zᴴCz over complex z with |zᵢ| = 1, for a dense C of
// order n. It has so many further constraints, on random entries.
func PhaseCut(seed uint64, n, further int) *sdp.Problem {
	r, c := newSource(seed), cone.Cone{{Kind: cone.Hermitian, Order: 2 * n}}
	p := &sdp.Problem{Cone: c, C: sparse(r.symmetric(c))}
	for i := range n {
		p.A, p.B = append(p.A, sdp.Matrix{{Row: 2 * i, Col: 2 * i, Value: 1}}), append(p.B, 1)
	}
	for _, edge := range r.graph(n, further, false) {
		i, j := 2*max(edge[0], edge[1]), 2*min(edge[0], edge[1])
		p.A, p.B = append(p.A, sdp.Matrix{{Row: i, Col: j, Value: r.NormFloat64()}, {Row: i + 1, Col: j, Value: r.NormFloat64()}}), append(p.B, 0)
	}
	return p
}

// Embedding returns a problem whose blocks are all Hermitian in real blocks of twice their
// order. Its optimum is twice as large.
func Embedding(p *sdp.Problem) *sdp.Problem {
	embed := func(a sdp.Matrix) (image sdp.Matrix) {
		for _, e := range a {
			row, col, sign := cone.Twin(e.Row, e.Col)
			image = append(image, e, sdp.Entry{Block: e.Block, Row: row, Col: col, Value: sign * e.Value})
		}
		return image
	}
	q := &sdp.Problem{C: embed(p.C)}
	for _, b := range p.Cone {
		q.Cone = append(q.Cone, cone.Block{Order: b.Order})
	}
	for i, a := range p.A {
		q.A, q.B = append(q.A, embed(a)), append(q.B, 2*p.B[i])
	}
	return q
}
