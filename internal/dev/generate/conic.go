package generate

import (
	"slices"

	"gonum.org/v1/gonum/floats"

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

// Band is [Optimal] for a sparse problem, on so many copies of a few small blocks of every real
// kind. Each copy has a free block of the given order, and so many constraints, which touch it
// and its next few neighbours. Only the first constraint is dense.
func Band(seed uint64, copies, free, constraints int) (*sdp.Problem, sdp.Point) {
	const reach, terms = 4, 5
	unit := cone.Cone{{Kind: cone.Free, Order: free}, {Kind: cone.Nonnegative, Order: 3}, {Kind: cone.SecondOrder, Order: 4}, {Order: 3}}
	var places sdp.Matrix
	Places(unit, func(k, i, j int) { places = append(places, sdp.Entry{Block: k, Row: i, Col: j, Value: 1}) })
	r := newSource(seed)
	return r.optimalOn(slices.Repeat(unit, copies), copies*constraints, false, func(i int, dx *cone.Element) sdp.Matrix {
		a, along := make(sdp.Matrix, terms), make([]float64, terms)
		for t, place := range r.Perm(reach * len(places))[:terms] {
			a[t] = places[place%len(places)]
			a[t].Block += (min(i/constraints, copies-reach) + place/len(places)) * len(unit)
			along[t] = a[t : t+1].Dot(dx)
		}
		values := r.vector(terms)
		if squares := floats.Dot(along, along); squares > 0 {
			floats.AddScaled(values, -floats.Dot(values, along)/squares, along)
		}
		for t, v := range values {
			a[t].Value = v
		}
		return a
	})
}
