package rewrite

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Arrows returns the problem whose twin p is, with a second-order or rotated block for each PSD
// block that is an arrow in every matrix. It returns nil if p, which lists no zeros, has none.
func Arrows(p *sdp.Problem) (*Rewriting, *sdp.Problem) {
	matrices := slices.Concat([]sdp.Matrix{p.C}, p.A)
	found := findHubs(p.Cone, matrices)
	if found == nil || !compareDiagonals(p.Cone, matrices, found) {
		return nil, nil
	}
	r := &Rewriting{To: p.Cone, constraints: len(p.A)}
	for k, b := range p.Cone {
		switch a := found[k]; {
		case !a.stands:
		case a.rotated:
			b = cone.Block{Kind: cone.Rotated, Order: b.Order + 1}
		default:
			b.Kind = cone.SecondOrder
		}
		r.From = append(r.From, b)
		r.parts = append(r.parts, part{Block: b, kept: !found[k].stands, first: k, link: len(p.A), hub: found[k].hubs[0]})
	}
	for i, a := range matrices {
		matrices[i] = nil
		for _, e := range a {
			if e, ok := r.parts[e.Block].source(e); ok {
				matrices[i] = append(matrices[i], e)
			}
		}
	}
	return r, &sdp.Problem{Cone: r.From, C: matrices[0], A: matrices[1:], B: p.B}
}

// source returns the entry of which e is the first image, if it is that.
func (p *part) source(e sdp.Entry) (sdp.Entry, bool) {
	i, other := 0, e.Row+e.Col-p.hub
	switch {
	case p.kept:
		return e, true
	case e.Row != e.Col && other < p.hub:
		i = p.heads() + other
	case e.Row != e.Col:
		i = p.heads() + other - 1
	case e.Row == p.hub:
		e.Value /= float64(p.heads())
	case e.Row == p.row(0) && p.Kind == cone.Rotated:
		i = 1
	default:
		return e, false
	}
	e.Row, e.Col = i, i
	return e, true
}

// An arrow is what is known of a block that may be one.
type arrow struct {
	stands bool
	// hubs are the rows that all entries off the diagonal have been in, once there was any.
	hubs   [2]int
	joined bool
	// rotated tells that the hub's diagonal entry differs from the others in some matrix.
	rotated, hasHub, hasRest bool

	// Of the matrix at hand: the hub's entry, the value of the others, and their number.
	hub, rest float64
	count     int
}

// findHubs returns the blocks whose entries off the diagonal are in one row, or nil if none are.
// Order two does not count: every such matrix is an arrow, and is as cheap as it is.
func findHubs(c cone.Cone, matrices []sdp.Matrix) []arrow {
	found, left := make([]arrow, len(c)), 0
	for k, b := range c {
		if found[k].stands = b.Kind == cone.PSD && b.Order > 2; found[k].stands {
			left++
		}
	}
	for _, matrix := range matrices {
		for _, e := range matrix {
			a := &found[e.Block]
			switch has := func(i int) bool { return i == e.Row || i == e.Col }; {
			case left == 0:
				return nil
			case !a.stands || e.Row == e.Col:
			case !a.joined:
				a.hubs, a.joined = [2]int{e.Row, e.Col}, true
			case !has(a.hubs[0]) && !has(a.hubs[1]):
				a.stands, left = false, left-1
			case !has(a.hubs[0]):
				a.hubs[0] = a.hubs[1]
			case !has(a.hubs[1]):
				a.hubs[1] = a.hubs[0]
			}
		}
	}
	return found
}

// compareDiagonals strikes out the blocks that, apart from the hub, are not a multiple of I in each
// matrix, and those with a row that must be zero. It reports whether any stands.
func compareDiagonals(c cone.Cone, matrices []sdp.Matrix, found []arrow) (some bool) {
	for _, matrix := range matrices {
		for _, e := range matrix {
			switch a := &found[e.Block]; {
			case !a.stands || e.Row != e.Col:
			case e.Row == a.hubs[0]:
				a.hub, a.hasHub, a.stands = e.Value, true, math.Abs(e.Value) > 0x1p-1000 // it can be halved
			default:
				a.stands = a.count == 0 || a.rest == e.Value
				a.rest, a.hasRest, a.count = e.Value, true, a.count+1
			}
		}
		for _, e := range matrix {
			a := &found[e.Block]
			a.stands, a.rotated = a.stands && (a.count == 0 || a.count == c[e.Block].Order-1), a.rotated || a.hub != a.rest
			a.hub, a.rest, a.count = 0, 0, 0
		}
	}
	for k := range found {
		a := &found[k]
		a.stands = a.stands && a.joined && a.hasHub && a.hasRest
		some = some || a.stands
	}
	return some
}
