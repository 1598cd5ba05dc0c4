package exact

import (
	"math"
	"math/big"
	"slices"
)

// evident returns the certificates of a side that can be read off the data.
func (q rationals) evident(p *problem, side Side) []certificate {
	for _, a := range p.matrices() {
		q.charge(50 * float64(len(a)+1))
	}
	if side == X {
		return append(q.semidefiniteConstraints(p), q.oppositeConstraints(p)...)
	}
	return q.oppositeDiagonals(p)
}

// semidefiniteConstraints finds each constraint ±A•X ≤ 0 with ±A ⪰ 0.
func (q rationals) semidefiniteConstraints(p *problem) (found []certificate) {
	for i, a := range p.a {
		if len(a) == 0 || !mayBeSemidefinite(a) {
			continue
		}
		c := certificate{side: X, z: a, y: matrix{{tag(i), one}}}
		if a[0].value.Sign() < 0 {
			c.z, c.y = negated(c.z), negated(c.y)
		}
		if _, ok := q.check(&c); ok {
			found = append(found, c)
		}
	}
	return found
}

// mayBeSemidefinite reports whether the rows of a that are not zero have diagonals of one sign.
func mayBeSemidefinite(a matrix) bool {
	agrees := func(i int) bool {
		d := a.get(at(i, i))
		return d != nil && d.Sign() == a[0].value.Sign()
	}
	return !slices.ContainsFunc(a, func(e entry[*big.Rat]) bool { return !agrees(e.row()) || !agrees(e.col()) })
}

// oppositeConstraints finds equalities that are written as two inequalities on X. Their
// slacks are entries of the diagonal that no other constraint has.
func (q rationals) oppositeConstraints(p *problem) (found []certificate) {
	users := make([]int, p.bound())
	for _, a := range p.a {
		for _, e := range a {
			if e.diagonal() {
				users[e.row()]++
			}
		}
	}
	isSlack := func(e entry[*big.Rat]) bool { return e.diagonal() && e.row() != tau && users[e.row()] == 1 }
	// Each is turned to read g•X + slacks = 0.
	inequalities, signs := make([]matrix, len(p.a)), make([]*big.Rat, len(p.a))
	for i, a := range p.a {
		t := slices.IndexFunc(a, isSlack)
		if t < 0 || slices.ContainsFunc(a, func(e entry[*big.Rat]) bool { return isSlack(e) && e.value.Sign() != a[t].value.Sign() }) {
			continue
		}
		g := slices.DeleteFunc(slices.Clone(a), isSlack)
		if len(g.variable()) == 0 {
			continue
		}
		if inequalities[i], signs[i] = g, one; a[t].value.Sign() < 0 {
			inequalities[i], signs[i] = negated(g), minusOne
		}
	}
	q.opposites(inequalities, func(i, j int, lambda *big.Rat) {
		y := matrix{{tag(i), signs[i]}, {tag(j), new(big.Rat).Mul(lambda, signs[j])}}.sorted()
		found = append(found, certificate{side: X, z: newSum(q).combine(y, p.a).take(), y: y})
	})
	return found
}

// oppositeDiagonals finds each diagonal entry of S that is a constant of at most zero, and
// those that are negative multiples of each other, as in opposite inequalities or blocks.
func (q rationals) oppositeDiagonals(p *problem) (found []certificate) {
	diagonals := make([]matrix, p.bound())
	for i, a := range p.matrices() {
		for _, e := range a.variable() {
			if e.diagonal() {
				diagonals[e.row()] = append(diagonals[e.row()], entry[*big.Rat]{tag(i), e.value})
			}
		}
	}
	for _, i := range p.rows {
		if d, z := diagonals[i], (matrix{{at(i, i), one}}); len(d) == 0 {
			found = append(found, certificate{side: S, z: z})
		} else if d[0].place == tag(len(p.a)) && d[0].value.Sign() < 0 {
			found = append(found, certificate{side: S, z: z.with(entry[*big.Rat]{constant, new(big.Rat).Neg(d[0].value)})})
		}
	}
	q.opposites(diagonals, func(i, j int, lambda *big.Rat) {
		found = append(found, certificate{side: S, z: matrix{{at(i, i), one}, {at(j, j), lambda}}.sorted()})
	})
	return found
}

// opposites calls found with vᵢ + λvⱼ = 0 and λ > 0, so that each vector with an opposite
// is in some call. Parallel vectors are brought together by sorting on a random form.
func (q rationals) opposites(v []matrix, found func(i, j int, lambda *big.Rat)) {
	const near = 1e-11 // far above the rounding of the form
	var list []int
	form := make([]float64, len(v))
	for i := range v {
		total := 0.0
		for _, e := range v[i] {
			weight := 1 + float64((uint64(e.place)*0x9e3779b97f4a7c15>>29)*0xbf58476d1ce4e5b9>>11)/(1<<53)
			size := math.Abs(doubles{}.of(e.value))
			form[i], total = form[i]+size*weight*float64(3+e.value.Sign()*v[i][0].value.Sign()), total+size
		}
		if q.charge(100 * float64(len(v[i]))); total > 0 {
			form[i], list = form[i]/total, append(list, i)
		}
	}
	sortBy(list, func(i int) float64 { return form[i] })
	s := newSum(q)
	for len(list) > 0 {
		var sides [2][]int
		for first := list[0]; len(list) > 0 && !(form[list[0]] > form[first]+near); list = list[1:] {
			sign := max(0, v[list[0]][0].value.Sign())
			sides[sign] = append(sides[sign], list[0])
		}
		for t := 0; len(sides[0])*len(sides[1]) > 0 && t < max(len(sides[0]), len(sides[1])); t++ {
			i, j := sides[0][t%len(sides[0])], sides[1][t%len(sides[1])]
			if lambda := q.ratio(v[i][0].value, v[j][0].value); len(s.add(one, v[i]).add(lambda, v[j]).take()) == 0 {
				found(i, j, lambda)
			}
		}
	}
}

// wholeBlocks returns those of the certificates that together fill the blocks they touch.
func wholeBlocks(p *problem, blocks [][]int, list []certificate) []certificate {
	list = slices.Clone(list)
	for before := 0; before != len(list); {
		var rows, partial []int
		for _, c := range list {
			rows = append(rows, c.z.support()...)
		}
		covered := p.set(rows)
		for _, block := range blocks {
			if covered.crosses(block) {
				partial = append(partial, block...)
			}
		}
		spoilt := p.set(partial)
		before, list = len(list), slices.DeleteFunc(list, func(c certificate) bool { return len(c.z.where(spoilt.meets)) > 0 })
	}
	return list
}

// total returns the sum of certificates of one side, or a ray if there is one among them.
func (q rationals) total(list []certificate) *certificate {
	if len(list) == 0 {
		return nil
	}
	z, y := newSum(q), newSum(q)
	for _, c := range list {
		if c.isRay() {
			return &c
		}
		z.add(one, c.z)
		y.add(one, c.y)
	}
	return &certificate{side: list[0].side, z: z.take(), y: y.take()}
}

// constantRows returns the rows of the blocks that are in no constraint.
func constantRows(p *problem, blocks [][]int) (rows []int) {
	used := p.set(nil)
	for _, a := range p.a {
		for _, e := range a {
			used[e.row()] = true
		}
	}
	for _, block := range blocks {
		if !slices.ContainsFunc(block, func(i int) bool { return used[i] }) {
			rows = append(rows, block...)
		}
	}
	slices.Sort(rows)
	return rows
}
