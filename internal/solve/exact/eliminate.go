package exact

import (
	"math"
	"math/big"
	"slices"
)

// An echelon is sparse Gaussian elimination, a vector at a time.
type echelon[T comparable] struct {
	*sum[T]
	meter  *meter
	unit   T
	pivots []pivot[T]
	owner  []int // for each cell, the number of its pivot, counted from 1
}

// A pivot is a vector that is zero at the leads of those before it.
type pivot[T comparable] struct {
	lead  entry[T]
	rest  vector[T]
	cells []int // of the rest, then of the lead
}

func newEchelon[T comparable](m *meter, f field[T]) *echelon[T] {
	return &echelon[T]{sum: newSum(f), meter: m, unit: f.of(one)}
}

// reduce returns v less the multiples of the pivots that make it zero at their leads.
func (e *echelon[T]) reduce(v vector[T]) vector[T] {
	var zero T
	e.meter.charge(100 * float64(len(v)))
	e.add(e.unit, v)
	for next, last, seen := len(e.pivots), -1, 0; ; next++ {
		for _, i := range e.touched[seen:] {
			if i < len(e.owner) && e.owner[i] > 0 {
				next, last = min(next, e.owner[i]-1), max(last, e.owner[i]-1)
			}
		}
		if seen = len(e.touched); next > last {
			return e.take()
		}
		p := &e.pivots[next]
		if lead := p.cells[len(p.rest)]; e.nonzero(lead) {
			e.meter.charge(100 + 5*float64(len(p.rest)))
			f := e.ratio(e.cells[lead].value, p.lead.value)
			e.cells[lead].value = zero
			for t, term := range p.rest {
				e.put(p.cells[t], f, term.value)
			}
		}
	}
}

// tagged returns v with the tag i.
func (e *echelon[T]) tagged(v vector[T], i int) vector[T] {
	return append(slices.Clip(v), entry[T]{tag(i), e.unit})
}

// push makes a pivot of the reduced v, on the largest of its entries that may lead. It
// reports whether there is one.
func (e *echelon[T]) push(v vector[T], mayLead func(place) bool) bool {
	best, largest := -1, 0.0
	for t, term := range v {
		if term.row() != tagRow && mayLead(term.place) && math.Abs(e.size(term.value)) > largest {
			best, largest = t, math.Abs(e.size(term.value))
		}
	}
	if best < 0 {
		return false
	}
	p := pivot[T]{lead: v[best], rest: slices.Concat(v[:best], v[best+1:])}
	for _, term := range p.rest {
		p.cells = append(p.cells, e.cell(term.place))
	}
	p.cells = append(p.cells, e.cell(p.lead.place))
	e.pivots = append(e.pivots, p)
	e.owner = append(e.owner, make([]int, len(e.cells)-len(e.owner))...)
	e.owner[p.cells[len(p.rest)]] = len(e.pivots)
	return true
}

func isVariable(p place) bool { return p != constant }

// substitute returns x with the entries at the leads that make it orthogonal to the pivots.
func substitute[T comparable](f field[T], pivots []pivot[*big.Rat], x vector[T]) vector[T] {
	var zero T
	known := make(map[place]T, len(x))
	for _, e := range x {
		known[e.place] = e.value
	}
	weighed := func(e entry[*big.Rat]) T {
		if e.diagonal() {
			return f.of(e.value)
		}
		return f.of(new(big.Rat).Mul(two, e.value))
	}
	for _, p := range slices.Backward(pivots) {
		var total T
		for _, e := range p.rest {
			if v := known[e.place]; v != zero {
				total, _ = f.mulAdd(total, weighed(e), v)
			}
		}
		if delete(known, p.lead.place); total != zero {
			known[p.lead.place] = f.ratio(total, weighed(p.lead))
		}
	}
	x = make(vector[T], 0, len(known))
	for p, v := range known {
		x = append(x, entry[T]{p, v})
	}
	return x.sorted()
}

// line returns row i of a full matrix, with its columns as places.
func line[T comparable](full vector[T], i int) vector[T] {
	v := slices.Clone(full.row(i))
	for t := range v {
		v[t].place = place(v[t].col())
	}
	return v
}

// pushDiagonal makes a pivot of the reduced row i of a symmetric matrix, if its diagonal
// is positive.
func (e *echelon[T]) pushDiagonal(v vector[T], i int) bool {
	var zero T
	d := v.get(place(i))
	return d != zero && e.size(d) > 0 && e.push(v, func(p place) bool { return p == place(i) })
}

// definite reports whether z is positive definite on the rows, with a relative margin on
// its diagonal. The rounding errors of the factorisation amount to a change of zᵢⱼ by
// less than n·2⁻ᵇⁱᵗˢ·√(zᵢᵢzⱼⱼ) (Demmel), so a margin well above that makes it a proof.
func (w floats) definite(z vector[*big.Float], rows []int, margin float64) bool {
	w.noise = 0
	e, full := newEchelon(w.meter, w), z.full()
	for _, i := range rows {
		v := line(full, i)
		if t, ok := v.search(place(i)); ok {
			v[t].value, _ = w.mulAdd(v[t].value, big.NewFloat(-margin), v[t].value)
		}
		if !e.pushDiagonal(e.reduce(v), i) {
			return false
		}
	}
	return true
}

// A split describes the range of a semidefinite matrix Z. Z is definite on the rows basic.
// For each other row k, eₖ + Σ nᵢₖeᵢ is in its kernel, where i runs over the basic rows.
type split struct {
	basic []int // in order
	n     matrix
}

// split returns the range of z if z ⪰ 0, and otherwise a vvᵀ with z•vvᵀ < 0.
func (q rationals) split(z matrix) (s split, against matrix) {
	const bits, margin = 128, 0x1p-64
	rows, w := z.support(), floats{meter: q.meter, bits: bits}
	if w.definite(convert(w, z), rows, margin+100*q.noise) {
		return split{basic: rows}, nil
	}
	// Large pivots come first, to keep n small.
	height := func(i int) float64 {
		if d := z.get(at(i, i)); d != nil {
			return q.size(d)
		}
		return 0
	}
	sortBy(rows, func(i int) float64 { return -height(i) })
	e, full := newEchelon(q.meter, q), z.full()
	for _, k := range rows {
		v := e.reduce(e.tagged(line(full, k), k))
		body, tags := v.untagged()
		switch {
		case e.pushDiagonal(v, k):
			s.basic = append(s.basic, k)
		case len(body) == 0:
			for _, t := range tags {
				if t.col() != k {
					s.n = append(s.n, entry[*big.Rat]{at(t.col(), k), t.value})
				}
			}
		case body.get(place(k)) != nil:
			return split{}, q.square(tags)
		default: // vᵀZv = 0 and vᵀZeⱼ ≠ 0, so αv + eⱼ serves, if 2α·vᵀZeⱼ < −zⱼⱼ
			j := body[0].col()
			alpha := q.ratio(new(big.Rat).SetFloat64(2*math.Abs(height(j))+1), body[0].value)
			return split{}, q.square(newSum(q).add(alpha, tags).add(one, matrix{{tag(j), one}}).take())
		}
	}
	slices.Sort(s.basic)
	s.n.sorted()
	return s, nil
}

// square returns vvᵀ, for the tags v.
func (q rationals) square(v matrix) (z matrix) {
	for t, a := range v {
		for _, b := range v[t:] {
			product, _ := q.mulAdd(nil, a.value, b.value)
			z = append(z, entry[*big.Rat]{at(a.col(), b.col()), product})
		}
	}
	return z
}
