package proof

import (
	"math"
	"math/big"
	"slices"
)

// A side is the primal or the dual, in one shape:
//
//	min objective(u)   subject to   equations(u) = 0,   M(u) ⪰ 0.
//
// For the primal, u holds the entries of X, and M(u) = X. For the dual, u = −y, there is no
// equation, and M(u) = C + Σ uᵢAᵢ. M is stored by blocks, of which only the lower triangles count.
type side struct {
	*data
	unknowns  int
	objective form
	equations []form
	// Entry t of the dual's M is slack[slackAt[t]], where slack[0] is zero. The primal has neither.
	slack   []form
	slackAt []int32
}

// primal returns the side of X. A ray has b = 0.
func (d *data) primal(ray bool) *side {
	two := newNumber(big.NewFloat(2))
	var last, doubled *number
	product := func(a []entry, constant *number) form {
		f := form{constant, make([]term, len(a))}
		for t, e := range a {
			if f.terms[t] = e.term; e.mirrored {
				if e.number != last {
					last, doubled = e.number, e.times(two)
				}
				f.terms[t].number = doubled
			}
		}
		return f
	}
	s := &side{data: d, unknowns: d.size, objective: product(d.c, zero)}
	for i, a := range d.a {
		constant := zero
		if !ray {
			constant = newNumber(new(big.Float).Neg(d.b[i].exact))
		}
		s.equations = append(s.equations, product(a, constant))
	}
	return s
}

// dual returns the side of y, whose objective is −bᵀy. A ray has C = 0.
func (d *data) dual(ray bool) *side {
	s := &side{data: d, unknowns: len(d.a), objective: form{constant: zero}, slack: []form{{constant: zero}}, slackAt: make([]int32, d.size)}
	slack := func(at int) *form {
		if s.slackAt[at] == 0 {
			s.slackAt[at] = int32(len(s.slack))
			s.slack = append(s.slack, form{constant: zero})
		}
		return &s.slack[s.slackAt[at]]
	}
	for i, a := range d.a {
		for _, e := range a {
			f := slack(e.at)
			f.terms = append(f.terms, term{i, e.number})
		}
		if d.b[i].exact.Sign() != 0 {
			s.objective.terms = append(s.objective.terms, term{i, d.b[i]})
		}
	}
	if !ray {
		for _, e := range d.c {
			slack(e.at).constant = e.number
		}
	}
	return s
}

func (s *side) isPrimal() bool { return s.slackAt == nil }

// entry returns a positive multiple of entry t of M, the same for every t.
func (s *side) entry(t int) form {
	if s.isPrimal() {
		return form{zero, []term{{t, s.scale}}}
	}
	return s.slack[s.slackAt[t]]
}

// matrix returns M(u), exactly.
func (s *side) matrix(u vector) vector {
	if s.isPrimal() {
		return u
	}
	m := newWideVector(s.size)
	for t, k := range s.slackAt {
		if k != 0 {
			m.set(t, s.slack[k].value(u))
		}
	}
	return m
}

// margins returns an r for which block b of M(v) − M(u) is ⪰ −diag(r), whenever ‖v − u‖₂ ≤ δ.
func (s *side) margins(b block, delta float64) []float64 {
	r := make([]float64, b.order)
	if delta == 0 {
		return r
	}
	for i := range r {
		if s.isPrimal() {
			// An unknown stands for at most two entries, so ‖ΔX‖₂ ≤ ‖ΔX‖_F ≤ √2·δ.
			r[i] = 2 * delta
			continue
		}
		// With its rows' sums of sizes added to the diagonal, ΔM is diagonally dominant.
		for j := range r {
			r[i] += s.entry(b.at(i, j)).slope()
		}
		r[i] = above(r[i] * delta)
	}
	return r
}

// A null is a vector v for which a block is to have Mv = 0. Its terms are indexed by row, and
// the first is its pivot. A list of them is a face of the cone.
type null struct {
	block int
	v     []term
}

// A restriction is a side that is held to a face. Its feasible points are feasible for the
// side, so the face needs no justification.
type restriction struct {
	*side
	groups []*group // the side's equations, and the face's
	kept   [][]int  // the rows of each block that are no pivot
}

// restrict adds the equations Mv = 0, and then asks only that M be definite on the kept rows.
//
// Let each v be nonzero at its pivot, and zero at the pivots before it. Then the v and the unit
// vectors of the kept rows are a basis, in which M is its kept part bordered by zeros. The rows
// of Mv = 0 at earlier pivots are left out: vᵀMw = 0, for an earlier w, is among those of w.
func (s *side) restrict(face []null) *restriction {
	r := &restriction{side: s, kept: make([][]int, len(s.blocks))}
	for k, b := range s.blocks {
		r.kept[k] = upTo(b.order)
	}
	equations := slices.Clone(s.equations)
	for _, n := range face {
		b, kept := s.blocks[n.block], r.kept[n.block]
		pivot := n.v[0]
		misplaced := func(t term) bool {
			_, found := slices.BinarySearch(kept, t.at)
			return !found || t.at == pivot.at
		}
		if pivot.exact.Sign() == 0 || !slices.Contains(kept, pivot.at) || slices.ContainsFunc(n.v[1:], misplaced) {
			continue
		}
		for _, i := range kept {
			if f := s.combiner().combine(n.v, func(j int) form { return s.entry(b.at(i, j)) }); !f.isZero() {
				equations = append(equations, f)
			}
		}
		r.kept[n.block] = slices.DeleteFunc(kept, func(i int) bool { return i == pivot.at })
	}
	r.groups = newGroups(equations, s.unknowns)
	return r
}

// bound returns a number that the objective of some exactly feasible point does not exceed, in
// the units of the given problem, or nil if it cannot prove that one lies next to u.
//
// The equations have a solution v with ‖v − u‖₂ ≤ δ. M(v) is definite on the kept rows, if M(u)
// is so with a margin. If δ is zero, so may a block be. So v is feasible, and its objective is
// within δ·slope of that of u.
func (c *checker) bound(r *restriction, u vector) *big.Float {
	if !u.finite() {
		return nil
	}
	delta := distance(r.groups, u)
	reach := r.objective.slope()
	if math.IsInf(delta, 0) || math.IsInf(reach, 0) {
		return nil
	}
	m := r.matrix(u)
	for k, b := range r.blocks {
		if (delta > 0 || !m.isZero(b)) && !c.definite(submatrix{m, b, r.kept[k]}, r.margins(b, delta)) {
			return nil
		}
	}
	value := exactly()
	if len(r.objective.terms) > 0 {
		value.Mul(big.NewFloat(delta), big.NewFloat(reach))
	}
	value.Add(value, r.objective.value(u))
	return upward(max(c.bits, 64)).Quo(value, r.scale.exact)
}

// upTo returns 0, 1, …, n − 1.
func upTo(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}
