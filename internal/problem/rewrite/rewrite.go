// Package rewrite states a problem with any kinds of block in PSD and nonnegative ones,
// and finds the second-order cones in a problem that is stated so.
//
// The slack s of a block becomes a matrix L(s) that is semidefinite just if s is in its cone:
//
//	second-order   the arrow [[s₀, s̄ᵀ], [s̄, s₀I]]
//	rotated        the arrow [[2s₀, s̄ᵀ], [s̄, s₁I]]
//	free           the pair sᵢ ≥ 0 and −sᵢ ≥ 0
//	Hermitian      its real embedding
//
// L only copies, negates and doubles numbers, so the new data are exact. The y of the two
// problems is the same, and x = L*(X), so both objectives and both kinds of ray carry over.
//
// A long s̄ would make a large matrix. So a few of its entries at a time give way to a link:
// a new yᵢ that bounds their norm, in an arrow of its own, and then joins the end of s̄.
package rewrite

import (
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/sdp"
)

// width is the most entries of s̄ in one arrow. An arrow's work for each entry grows as the
// square of this, and the number of links falls as its inverse.
const width = 8

// A Rewriting is the way between a problem on the cone From and its twin on To.
type Rewriting struct {
	From, To cone.Cone
	parts    []part
	// The twin has the given constraints, and then one for each link.
	constraints, links int
}

// A part is what becomes of one block. Of a norm, it is an arrow for each link and then one
// for the block's head; the entries of its vector are numbered on through the links.
type part struct {
	cone.Block
	kept        bool // the numbers stay as they are
	first       int  // block of To
	link, links int  // its first constraint, and how many it has
	hub         int  // the row of an arrow that is full
}

// New returns the rewriting of a valid cone with m constraints. It keeps the basic blocks, and
// those of the kinds for which keep, if it is not nil, is true.
func New(c cone.Cone, m int, keep func(cone.Kind) bool) *Rewriting {
	r := &Rewriting{From: c, constraints: m}
	for _, b := range c {
		p := part{Block: b, first: len(r.To), link: m + r.links}
		switch {
		case Basic(b.Kind) || keep != nil && keep(b.Kind):
			p.kept, r.To = true, append(r.To, b)
		case b == cone.Block{Kind: cone.Rotated, Order: 2}:
			p.kept, r.To = true, append(r.To, cone.Block{Kind: cone.Nonnegative, Order: 2})
		case b.Kind == cone.Free:
			r.To = append(r.To, cone.Block{Kind: cone.Nonnegative, Order: 2 * b.Order})
		case b.Kind == cone.Hermitian:
			r.To = append(r.To, cone.Block{Kind: cone.PSD, Order: b.Order})
		default:
			p.links = max(0, b.Order-p.heads()-2) / (width - 1)
			for arrow := range p.links + 1 {
				lo, hi := p.tail(arrow)
				r.To = append(r.To, cone.Block{Kind: cone.PSD, Order: 1 + hi - lo})
			}
		}
		r.parts, r.links = append(r.parts, p), r.links+p.links
	}
	return r
}

// Same reports whether r changes nothing.
func (r *Rewriting) Same() bool { return slices.Equal(r.From, r.To) }

// Changed lists the kinds of the blocks that r rewrites.
func (r *Rewriting) Changed() (kinds []cone.Kind) {
	for _, p := range r.parts {
		if p.Kind != r.To[p.first].Kind && !slices.Contains(kinds, p.Kind) {
			kinds = append(kinds, p.Kind)
		}
	}
	slices.Sort(kinds)
	return kinds
}

func (p *part) isNorm() bool {
	return !p.kept && (p.Kind == cone.SecondOrder || p.Kind == cone.Rotated)
}

// heads returns how many entries of a norm come before s̄.
func (p *part) heads() int { return definite.Heads(p.Kind) }

// tail returns the entries whose norm an arrow bounds.
func (p *part) tail(arrow int) (lo, hi int) {
	if lo = p.heads() + arrow*width; arrow < p.links {
		return lo, lo + width
	}
	return lo, p.Order + p.links
}

// row returns the row of an arrow that has entry t of its tail.
func (p *part) row(t int) int {
	if t < p.hub {
		return t
	}
	return t + 1
}

// An image is a place in To that holds a number of From, times a factor.
type image struct {
	block, row, col int
	factor          float64
}

// images appends those of entry (i, j) to list. That is L, an entry at a time.
func (p *part) images(list []image, i, j int) []image {
	switch {
	case p.kept:
		return append(list, image{p.first, i, j, 1})
	case p.Kind == cone.Free:
		return append(list, image{p.first, 2 * i, 2 * i, 1}, image{p.first, 2*i + 1, 2*i + 1, -1})
	case p.Kind == cone.Hermitian:
		row, col, sign := cone.Twin(i, j)
		return append(list, image{p.first, i, j, 1}, image{p.first, row, col, sign})
	}
	if i >= p.heads() {
		arrow, sign := min((i-p.heads())/width, p.links), 1.0
		if i >= p.Order { // so that X has the same number at both ends of a link
			sign = -1
		}
		lo, _ := p.tail(arrow)
		if list = append(list, image{p.first + arrow, p.hub, p.row(i - lo), sign}); i < p.Order {
			return list
		}
	}
	arrow, rotated := p.links, p.Kind == cone.Rotated && i < 2
	if i >= p.Order {
		arrow = i - p.Order
	}
	if rotated && i == 0 {
		return append(list, image{p.first + arrow, p.hub, p.hub, 2})
	}
	if !rotated {
		list = append(list, image{p.first + arrow, p.hub, p.hub, 1})
	}
	lo, hi := p.tail(arrow)
	for t := range hi - lo {
		list = append(list, image{p.first + arrow, p.row(t), p.row(t), 1})
	}
	return list
}

// linkMatrices returns the constraint matrices of the links, whose bᵢ are zero.
func (r *Rewriting) linkMatrices() (matrices []sdp.Matrix) {
	for _, p := range r.parts {
		for i := p.Order; i < p.Order+p.links; i++ {
			var a sdp.Matrix
			for _, at := range p.images(nil, i, i) {
				a = append(a, sdp.Entry{Block: at.block, Row: at.row, Col: at.col, Value: -at.factor})
			}
			matrices = append(matrices, a)
		}
	}
	return matrices
}

// Problem returns the twin of p. A number over half the largest float64 may become infinite.
func (r *Rewriting) Problem(p *sdp.Problem) *sdp.Problem {
	if r.Same() {
		return p
	}
	var list []image
	matrix := func(a sdp.Matrix) sdp.Matrix {
		twin := make(sdp.Matrix, 0, len(a))
		for _, e := range a {
			list = r.parts[e.Block].images(list[:0], e.Row, e.Col)
			for _, at := range list {
				twin = append(twin, sdp.Entry{Block: at.block, Row: at.row, Col: at.col, Value: at.factor * e.Value})
			}
		}
		return twin
	}
	q := &sdp.Problem{Cone: r.To, C: matrix(p.C), B: slices.Concat(p.B, make([]float64, r.links))}
	for _, a := range p.A {
		q.A = append(q.A, matrix(a))
	}
	q.A = append(q.A, r.linkMatrices()...)
	return q
}

// Rational returns the twin of p, which may share numbers with it.
func (r *Rewriting) Rational(p *sdp.RationalProblem) *sdp.RationalProblem {
	if r.Same() {
		return p
	}
	var list []image
	matrix := func(a sdp.RationalMatrix) (twin sdp.RationalMatrix) {
		for _, e := range a {
			list = r.parts[e.Block].images(list[:0], e.Row, e.Col)
			for _, at := range list {
				value := e.Value
				if at.factor != 1 {
					value = new(big.Rat).Mul(value, big.NewRat(int64(at.factor), 1))
				}
				twin = append(twin, sdp.RationalEntry{Block: at.block, Row: at.row, Col: at.col, Value: value})
			}
		}
		return twin
	}
	links := (&sdp.Problem{A: r.linkMatrices(), B: make([]float64, r.links)}).Rational()
	q := &sdp.RationalProblem{Cone: r.To, C: matrix(p.C), B: slices.Concat(p.B, links.B)}
	for _, a := range p.A {
		q.A = append(q.A, matrix(a))
	}
	q.A = append(q.A, links.A...)
	return q
}
