package proof

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dense"
)

// A dependence says that row of a semidefinite matrix is Σ weights[k]·(row basis[k]).
type dependence struct {
	row     int
	basis   []int
	weights vector
}

// dependences eliminates the largest diagonal entry of m again and again, until none is above tiny.
// It returns the rows that are left.
func dependences(e *dense.Engine, m []float64, b block, tiny float64) []dependence {
	n := b.order
	l, order, rest, column := dense.New(n, n), upTo(n), make([]float64, n), make([]float64, n)
	for i := range rest {
		rest[i] = m[b.at(i, i)]
	}
	rank := 0
	for ; rank < n && e.Err() == nil; rank++ {
		best := rank
		for i := rank; i < n; i++ {
			if rest[i] > rest[best] {
				best = i
			}
		}
		if !(rest[best] > tiny) {
			break
		}
		order[rank], order[best], rest[rank], rest[best] = order[best], order[rank], rest[best], rest[rank]
		top, other := l.Row(rank)[:rank], l.Row(best)
		for k := range top {
			top[k], other[k] = other[k], top[k]
		}
		pivot, below := math.Sqrt(rest[rank]), column[:n-rank-1]
		l.Set(rank, rank, pivot)
		for k, i := range order[rank+1:] {
			below[k] = m[b.at(i, order[rank])]
		}
		if rank > 0 && len(below) > 0 {
			e.Gemv(dense.Plain, -1, l.View(rank+1, 0, len(below), rank), top, 1, below)
		}
		for k, v := range below {
			l.Set(rank+1+k, rank, v/pivot)
			rest[rank+1+k] -= v / pivot * v / pivot
		}
	}
	if 0 < rank && rank < n {
		e.Trsm(dense.Right, dense.Plain, l.View(0, 0, rank, rank), l.View(rank, 0, n-rank, rank))
	}
	var found []dependence
	for i := rank; i < n; i++ {
		found = append(found, dependence{order[i], order[:rank], vector{near: l.Row(i)[:rank]}})
	}
	return found
}

// wideDependences is [dependences] in numbers of the given bits, where the diagonal entry of row i
// is measured against sizes[i]. It sweeps the pivots, which leaves the weights in the other rows.
func wideDependences(e *dense.Engine, m vector, b block, sizes []float64, tiny float64, bits uint) []dependence {
	n := b.order
	var room, product big.Float
	a := make([][]big.Float, n)
	for i := range a {
		a[i] = make([]big.Float, n)
		for j := range a[i] {
			a[i][j].SetPrec(bits).Set(m.at(b.at(i, j), &room))
		}
	}
	product.SetPrec(bits)
	var basis []int
	rest := upTo(n)
	for len(rest) > 0 && e.Err() == nil {
		size := func(i int) float64 { return rounded(&a[i][i]) / sizes[i] }
		p := slices.MaxFunc(rest, func(i, j int) int { return cmp.Compare(size(i), size(j)) })
		if !(size(p) > tiny) {
			break
		}
		basis, rest = append(basis, p), slices.DeleteFunc(rest, func(i int) bool { return i == p })
		for _, j := range rest {
			a[p][j].Quo(&a[p][j], &a[p][p])
			for i := range n {
				if i != p && a[p][j].Sign() != 0 {
					a[i][j].Sub(&a[i][j], product.Mul(&a[i][p], &a[p][j]))
				}
			}
		}
	}
	var found []dependence
	for _, j := range rest {
		d := dependence{j, basis, newWideVector(len(basis))}
		for k, i := range basis {
			d.weights.set(k, &a[i][j])
		}
		found = append(found, d)
	}
	return found
}

// relation returns whole numbers in the ratio 1 : −weights, as terms at the row and its basis, or
// nil. Weight k is taken as unit(k) times a fraction with a small denominator, within the tolerance.
func (d dependence) relation(tolerance float64, unit func(k int) *big.Rat) []term {
	if !d.weights.finite() {
		return nil
	}
	rows, ratios := []int{d.row}, []*big.Rat{big.NewRat(1, 1)}
	for k, near := range d.weights.near {
		if near == 0 || unit == nil && math.Abs(near) <= tolerance {
			continue
		}
		w, _ := d.weights.at(k, new(big.Float)).Rat(nil)
		u := big.NewRat(-1, 1)
		if unit != nil {
			u.Neg(unit(k))
		}
		if w = fraction(w.Quo(w, u), tolerance); w == nil {
			return nil
		}
		rows, ratios = append(rows, d.basis[k]), append(ratios, w.Mul(w, u.Neg(u)))
	}
	return wholeTerms(rows, ratios)
}

// wholeTerms returns terms with whole numbers in the given ratios, or nil if those are too long.
func wholeTerms(rows []int, ratios []*big.Rat) []term {
	common := commonDenominator(ratios)
	if common == nil {
		return nil
	}
	var terms []term
	for k, r := range ratios {
		switch v := newNumber(cleared(r, common)); {
		case v.exact.Cmp(one.exact) == 0:
			terms = append(terms, term{rows[k], one})
		case r.Sign() != 0:
			terms = append(terms, term{rows[k], v})
		}
	}
	return terms
}

// fraction returns the first convergent of x that is within the tolerance, or nil if that is so
// long that it fits by chance.
func fraction(x *big.Rat, tolerance float64) *big.Rat {
	size, _ := x.Float64()
	a, b := new(big.Int).Set(x.Num()), new(big.Int).Set(x.Denom())
	p, q, p0, q0 := big.NewInt(1), big.NewInt(0), big.NewInt(0), big.NewInt(1)
	for {
		whole, rest := new(big.Int).DivMod(a, b, new(big.Int))
		p, p0 = p0.Add(p0, new(big.Int).Mul(whole, p)), p
		q, q0 = q0.Add(q0, whole.Mul(whole, q)), q
		if length, _ := q.Float64(); length*length*tolerance > 0.1 {
			return nil
		}
		convergent := new(big.Rat).SetFrac(p, q)
		if miss, _ := new(big.Rat).Sub(x, convergent).Float64(); math.Abs(miss) <= tolerance*max(1, math.Abs(size)) {
			return convergent
		}
		a, b = b, rest
	}
}
