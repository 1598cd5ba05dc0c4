package chordal

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// dualize makes Problem the dual of the primal one, with the overlaps' equations used up:
//
//	max −C•X(y)   subject to  X(y) ⪰ 0 on each clique,  b − A(X(y)) = 0.
//
// Its S is the primal X, and its X the primal S. A last block has a free variable for each
// constraint, which is minus the primal y. A free block of X has unknowns, and no block.
func (c *Conversion) dualize() {
	p, m := c.primal, len(c.kept)
	index, q := c.number(), &sdp.Problem{}
	q.A, q.B = make([]sdp.Matrix, len(c.unknowns)), make([]float64, len(c.unknowns))
	for k, b := range p.Cone {
		if b.Kind == cone.Free {
			continue
		}
		eachEntry(b, func(i, j int) {
			u := index(sdp.Entry{Block: k, Row: i, Col: j})
			q.A[u] = append(q.A[u], sdp.Entry{Block: len(q.Cone), Row: i, Col: j, Value: -1})
		})
		q.Cone = append(q.Cone, b)
	}
	for _, e := range p.C {
		q.B[index(e)] = -weighted(e)
	}
	for i, a := range p.A[:m] {
		at := func(v float64) sdp.Entry { return sdp.Entry{Block: len(q.Cone), Row: i, Col: i, Value: v} }
		for _, e := range a {
			q.A[index(e)] = append(q.A[index(e)], at(weighted(e)))
		}
		if p.B[i] != 0 {
			q.C = append(q.C, at(p.B[i]))
		}
	}
	if c.Problem = q; m > 0 {
		q.Cone = append(q.Cone, cone.Block{Kind: cone.Free, Order: m})
	}
	p.C, p.A = nil, nil
}

// number lists the unknowns, and returns the way from an entry to its own.
func (c *Conversion) number() (index func(sdp.Entry) int) {
	p := c.primal
	numbers, ties := p.Cone.Zero(), p.A[len(c.kept):]
	index = func(e sdp.Entry) int { return int(numbers.At(e.Block, e.Row, e.Col)) }
	for _, tie := range ties {
		numbers.Set(tie[0].Block, tie[0].Row, tie[0].Col, -1)
	}
	for k, b := range p.Cone {
		eachEntry(b, func(i, j int) {
			if numbers.At(k, i, j) == 0 {
				numbers.Set(k, i, j, float64(len(c.unknowns)))
				c.unknowns = append(c.unknowns, sdp.Entry{Block: k, Row: i, Col: j})
			}
		})
	}
	for _, tie := range ties {
		numbers.Set(tie[0].Block, tie[0].Row, tie[0].Col, float64(index(tie[1])))
	}
	return index
}

// eachEntry visits the entries of a block that data may list, in the lower triangle.
func eachEntry(b cone.Block, visit func(i, j int)) {
	for i := range b.Order {
		first := 0
		if b.Kind.IsVector() {
			first = i
		}
		for j := first; j <= i; j++ {
			if b.States(i, j) {
				visit(i, j)
			}
		}
	}
}

// weighted returns the factor on an entry of X in the inner product with e.
func weighted(e sdp.Entry) float64 {
	if e.Row == e.Col {
		return e.Value
	}
	return 2 * e.Value
}

// fromDual returns a point of Problem as one of the primal problem, without the y of the overlaps.
func (c *Conversion) fromDual(d sdp.Point) sdp.Point {
	p := sdp.Point{X: c.primal.Cone.Zero(), S: c.primal.Cone.Zero()}
	if last := c.exchange(func(k, l int) { copy(p.X.Raw(k), d.S.Raw(l)); copy(p.S.Raw(k), d.X.Raw(l)) }); len(c.kept) > 0 {
		p.Y = slices.Clone(d.X.Raw(last))
		floats.Scale(-1, p.Y)
	}
	for u, e := range c.unknowns {
		if c.primal.Cone[e.Block].Kind == cone.Free {
			p.X.Raw(e.Block)[e.Row] = d.Y[u]
		}
	}
	return p
}

// toDual is the inverse of fromDual.
func (c *Conversion) toDual(p sdp.Point) sdp.Point {
	d := sdp.Point{X: c.Problem.Cone.Zero(), Y: make([]float64, len(c.unknowns)), S: c.Problem.Cone.Zero()}
	if last := c.exchange(func(k, l int) { copy(d.S.Raw(l), p.X.Raw(k)); copy(d.X.Raw(l), p.S.Raw(k)) }); len(c.kept) > 0 {
		floats.ScaleTo(d.X.Raw(last), -1, p.Y)
	}
	for u, e := range c.unknowns {
		d.Y[u] = p.X.At(e.Block, e.Row, e.Col)
	}
	return d
}

// exchange visits each block k of the primal problem that is block l of the dual, and returns their number.
func (c *Conversion) exchange(visit func(k, l int)) (l int) {
	for k, b := range c.primal.Cone {
		if b.Kind != cone.Free {
			visit(k, l)
			l++
		}
	}
	return l
}
