package exact

import (
	"math"
	"math/big"
	"slices"
)

// independent returns the step that drops the dependent constraints of p, or nil if there
// are none. If they contradict the others, it returns the proof instead.
func (q rationals) independent(p *problem) (*step, *certificate) {
	s, core := &step{from: p, relations: map[int]matrix{}}, unpeeled(q.meter, p.a)
	if q.noise >= roundingNoise {
		if ray := q.nearlyDependent(s, core); ray != nil {
			return nil, ray
		}
		core = slices.DeleteFunc(core, func(i int) bool { return s.relations[i] != nil })
	}
	involved := make([]bool, len(p.a))
	relations(q.meter, residues{q.meter}, p.a, core, func(_ int, y vector[uint64]) {
		for _, e := range y {
			involved[e.col()] = true
		}
	})
	var ray *certificate
	core = slices.DeleteFunc(core, func(i int) bool { return !involved[i] })
	relations(q.meter, rationals{meter: q.meter}, p.a, core, func(i int, y matrix) {
		if s.relations[i] = y; ray == nil && q.misfit(p, y) > q.noise {
			ray = q.contradiction(p, y)
		}
	})
	if ray != nil || len(s.relations) == 0 {
		return nil, ray
	}
	s.to = &problem{rows: p.rows, c: p.c}
	for i, a := range p.a {
		if s.relations[i] == nil {
			s.keep(i, a, matrix{{tag(i), one}})
		}
	}
	return s, nil
}

// nearlyDependent adds to s the relations that hold to within the rounding of the data.
func (q rationals) nearlyDependent(s *step, core []int) (ray *certificate) {
	// A relation that holds only to rounding needs a misfit as plain as this to be a ray.
	const plain = 1e-6
	// The multipliers have rounding errors of their own.
	q.noise *= 4
	relations(q.meter, doubles{}, s.from.a, core, func(i int, guess vector[float64]) {
		var y matrix
		for _, e := range guess {
			if y = append(y, entry[*big.Rat]{e.place, new(big.Rat).SetFloat64(e.value)}); y[len(y)-1].value == nil {
				return
			}
		}
		if len(newSum(q).combine(y, s.from.a).take().variable()) > 0 {
			return
		}
		if misfit := q.misfit(s.from, y); misfit <= q.noise {
			s.relations[i] = y
		} else if misfit > plain {
			ray = q.contradiction(s.from, y)
		}
	})
	return ray
}

// misfit returns |bᵀy|, relative to the terms of Σ yᵢAᵢ•X for an X of the size that b
// implies: a rounded bᵢ is often such a product, in which much has cancelled. It is
// infinite if bᵀy is not zero and has no long term.
func (q rationals) misfit(p *problem, y matrix) float64 {
	b, long := newSum(q), false
	for _, e := range y {
		b.add(e.value, p.a[e.col()].row(tau))
		long = long || b.cells != nil && b.cells[0].doubt > 0
	}
	total := b.take()
	if len(total) == 0 {
		return 0
	} else if !long {
		return math.Inf(1)
	}
	x, terms := 0.0, 0.0
	for _, a := range p.a {
		if len(a.variable()) > 0 {
			x = max(x, math.Abs(q.size(constantOf(a)))/largest(q, a.variable()))
		}
	}
	for _, e := range y {
		terms += math.Abs(q.size(e.value)) * largest(q, p.a[e.col()].variable())
	}
	return math.Abs(q.size(total[0].value)) / (terms*x + math.SmallestNonzeroFloat64)
}

func largest[T comparable](f field[T], v vector[T]) (size float64) {
	for _, e := range v {
		size = max(size, math.Abs(f.size(e.value)))
	}
	return size
}

// contradiction returns the ray that is made of a relation y with bᵀy ≠ 0.
func (q rationals) contradiction(p *problem, y matrix) *certificate {
	z := newSum(q).combine(y, p.a).take().row(tau)
	if z[0].value.Sign() < 0 {
		z, y = negated(z), negated(y)
	}
	return &certificate{side: X, z: z, y: y}
}

// relations calls found with each of the listed constraints that depends on earlier ones,
// and the combination that vanishes, in which its own multiplier is 1.
func relations[T comparable](m *meter, f field[T], a []matrix, list []int, found func(i int, y vector[T])) {
	e := newEchelon(m, f)
	for _, i := range list {
		if v := e.reduce(e.tagged(convert(f, a[i].variable()), i)); !e.push(v, isVariable) {
			_, y := v.untagged()
			found(i, y)
		}
	}
}

// unpeeled returns the constraints that may be in a relation, the sparsest first. One that
// has a place to itself is in none, and without it others may have such a place.
func unpeeled(m *meter, a []matrix) (core []int) {
	type users struct{ count, sum int }
	places := map[place]users{}
	for i, v := range a {
		m.charge(100 * float64(len(v)+1))
		for _, e := range v.variable() {
			u := places[e.place]
			places[e.place] = users{u.count + 1, u.sum + i}
		}
	}
	var queue []int
	for _, u := range places {
		if u.count == 1 {
			queue = append(queue, u.sum)
		}
	}
	peeled := make([]bool, len(a))
	for ; len(queue) > 0; queue = queue[1:] {
		if i := queue[0]; !peeled[i] {
			peeled[i] = true
			for _, e := range a[i].variable() {
				u := places[e.place]
				if places[e.place] = (users{u.count - 1, u.sum - i}); u.count == 2 {
					queue = append(queue, u.sum-i)
				}
			}
		}
	}
	for i := range a {
		if !peeled[i] {
			core = append(core, i)
		}
	}
	sortBy(core, func(i int) float64 { return float64(len(a[i])) })
	return core
}
