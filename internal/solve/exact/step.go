package exact

import (
	"math/big"
	"slices"
)

// A certificate is a nonzero Z ⪰ 0 that is orthogonal to every feasible matrix of a side.
// For X it is Σ yᵢaᵢ. For S it has aᵢ•Z = 0 and C•Z ≤ 0, and its constant is −C•Z. One
// with a constant is a ray: nothing is feasible.
type certificate struct {
	side Side
	z, y matrix
	// built says that Z was built semidefinite, and is not merely so to within rounding.
	built bool
}

// check returns the range of Z, and whether Z ⪰ 0.
func (q rationals) check(c *certificate) (split, bool) {
	if c.built {
		q.noise = 0
	}
	z, against := q.split(c.z)
	return z, against == nil && len(z.basic) > 0
}

func (c *certificate) isRay() bool { return c.z.get(constant) != nil }

// A step leads from one problem to a smaller one. It changes the basis to that of
// T = I + shear, so that X = TX′Tᵀ and S′ = TᵀST, and drops rows, in which the matrix of
// its side is then zero.
type step struct {
	from, to *problem
	side     Side
	shear    matrix
	dropped  []int
	// face is the reason for it, with Z in the new basis. Constant blocks have none.
	face *certificate
	// crossing says that some dropped rows share a block with rows that stay.
	crossing bool

	// Constraint j of to is what became of constraint kept[j], and y = base + Σ y′ⱼoriginⱼ.
	kept   []int
	origin []matrix
	base   matrix
	// pivots give X in the dropped rows, where it is free, and relations has the
	// combination that vanishes for each constraint that is dropped as dependent.
	pivots    []pivot[*big.Rat]
	relations map[int]matrix
}

func (s *step) keep(i int, a, origin matrix) {
	s.to.a, s.kept, s.origin = append(s.to.a, a), append(s.kept, i), append(s.origin, origin)
}

// restrict returns the step that makes the matrix of a side vanish on the range of z. The
// constraints that it leaves may be dependent. If S cannot vanish there, the new cost
// keeps entries in the dropped rows.
func (q rationals) restrict(p *problem, side Side, z split) *step {
	s, gone := &step{from: p, side: side, shear: z.n, dropped: z.basic}, p.set(z.basic)
	if side == S {
		s.shear = negated(z.n.transposed())
	}
	turned := p.mapped(gone.others(p.rows), func(a matrix) matrix {
		q.charge(50 * float64(len(a)+1))
		return sheared(q, a, s.shear)
	})
	s.to = &problem{rows: turned.rows}
	if side == X {
		s.to.c = turned.c.where(gone.misses)
		for i, a := range turned.a {
			s.keep(i, a.where(gone.misses), matrix{{tag(i), one}})
		}
		return s
	}
	order := make([]int, len(p.a))
	for i := range order {
		order[i] = i
	}
	sortBy(order, func(i int) float64 { return float64(len(turned.a[i])) })
	e, left := newEchelon(q.meter, q), make([]matrix, len(p.a))
	for _, i := range order {
		if v := e.reduce(e.tagged(turned.a[i], i)); !e.push(v, gone.meets) {
			left[i] = v
		}
	}
	for i, v := range left {
		if a, origin := v.untagged(); v != nil {
			s.keep(i, a, origin)
		}
	}
	cost, tags := e.reduce(turned.c).untagged()
	s.to.c, s.base, s.pivots = cost, negated(tags), e.pivots
	return s
}

// crosses reports whether a block has both rows in the set and rows outside it.
func (s rowSet) crosses(block []int) bool {
	return slices.ContainsFunc(block, func(i int) bool { return s[i] != s[block[0]] })
}

// backY returns the multipliers of s.from for those of s.to. A ray takes no base.
func backY[T comparable](f field[T], s *step, y vector[T], ray bool) vector[T] {
	total := newSum(f).combine(y, s.origin)
	if !ray {
		total.add(f.of(one), convert(f, s.base))
	}
	return total.take()
}
