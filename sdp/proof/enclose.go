package proof

import (
	"math"
	"math/big"
	"slices"
)

// A group is a set of equations that shares no unknown with any other. Write them as Bu = f, with
// each row scaled by a power of two to a length near 1. If BBᵀ ⪰ λI with λ > 0, they have the
// solution u − Bᵀ(BBᵀ)⁻¹r, where r = Bu − f, and its distance from u is at most ‖r‖/√λ.
type group struct {
	rows    []form
	power   []int    // row i of B is rows[i]·2^power[i]
	columns [][]term // each lists the rows that have one unknown, in order
	live    []int    // the rows that are not known to follow from the others
	lambda  float64  // proved for the live rows; zero until then
}

func newGroups(equations []form, unknowns int) []*group {
	if len(equations) == 0 {
		return nil
	}
	// Sort the terms by unknown: those of unknown j become cells[start[j]:start[j+1]].
	start := make([]int, unknowns+2)
	for _, f := range equations {
		for _, t := range f.terms {
			start[t.at+2]++
		}
	}
	for j := range unknowns {
		start[j+2] += start[j+1]
	}
	cells := make([]term, start[unknowns+1])
	// Join the rows that share an unknown, in a forest.
	parent := upTo(len(equations))
	root := func(i int) int {
		for parent[i] != i {
			parent[i] = parent[parent[i]]
			i = parent[i]
		}
		return i
	}
	for i, f := range equations {
		for _, t := range f.terms {
			cells[start[t.at+1]] = term{i, t.number}
			start[t.at+1]++
		}
	}
	columns := func(yield func([]term) bool) {
		for j := range unknowns {
			if start[j] < start[j+1] && !yield(cells[start[j]:start[j+1]]) {
				return
			}
		}
	}
	for column := range columns {
		for _, t := range column[1:] {
			parent[root(t.at)] = root(column[0].at)
		}
	}

	var groups []*group
	of, place := make([]*group, len(equations)), make([]int, len(equations))
	for i, f := range equations {
		if of[root(i)] == nil {
			of[root(i)] = new(group)
			groups = append(groups, of[root(i)])
		}
		g := of[root(i)]
		place[i] = len(g.rows)
		g.rows, g.power, g.live = append(g.rows, f), append(g.power, normalizer(f)), append(g.live, place[i])
	}
	for column := range columns {
		g := of[root(column[0].at)]
		g.columns = append(g.columns, column)
		for k := range column {
			column[k].at = place[column[k].at]
		}
	}
	return groups
}

// normalizer returns the power of two that gives f a length near 1, up to 2^±maxPower.
func normalizer(f form) int {
	sum := 0.0
	for _, t := range f.terms {
		sum += t.near * t.near
	}
	_, power := math.Frexp(math.Sqrt(sum))
	return max(-maxPower, min(1-power, maxPower))
}

// drop takes a row out, if the weighted sum of live rows is identically zero. The first weight
// is the row's own. The row then holds wherever the others do.
func (g *group) drop(weights []term, place combiner) bool {
	for k, w := range weights {
		if _, live := slices.BinarySearch(g.live, w.at); !live || (k == 0) != (w.at == weights[0].at) {
			return false
		}
	}
	if weights[0].exact.Sign() == 0 || !place.combine(weights, func(i int) form { return g.rows[i] }).isZero() {
		return false
	}
	g.live = slices.DeleteFunc(g.live, func(i int) bool { return i == weights[0].at })
	return true
}

// A gram is a matrix G with BBᵀ ⪰ G − diag(margin).
type gram struct {
	submatrix
	margin []float64
}

// roundedGram forms BBᵀ in float64. An entry of row i has a product for each term of that row
// at most, and the two factors were rounded. So it errs by γ times the entry of |B||B|ᵀ, and the
// margin is the row's sum of these errors.
func (g *group) roundedGram() gram {
	n := len(g.rows)
	sum, scale, margin := make([]float64, n*n), make([]float64, n), make([]float64, n)
	for i, power := range g.power {
		scale[i] = math.Ldexp(1, power)
	}
	var values []float64
	for _, column := range g.columns {
		values = values[:0]
		size := 0.0
		for _, t := range column {
			v := t.near * scale[t.at]
			values, size = append(values, v), size+math.Abs(v)
			row := sum[t.at*n:][:n]
			for k, w := range values {
				row[column[k].at] += v * w
			}
		}
		for k, t := range column {
			margin[t.at] += math.Abs(values[k]) * size
			if size > 1<<maxPower { // underflow in a factor would be magnified
				margin[t.at] = math.Inf(1)
			}
		}
	}
	for i, f := range g.rows {
		margin[i] = above(gamma(len(f.terms)+2)*margin[i] + underflow)
	}
	return gram{submatrix{vector{near: sum}, block{0, n}, g.live}, margin}
}

// exactGram forms BBᵀ exactly.
func (g *group) exactGram() gram {
	b, product := block{0, len(g.rows)}, exactly()
	sums := newWideVector(b.order * b.order)
	for _, column := range g.columns {
		for k, s := range column {
			for _, t := range column[:k+1] {
				at := b.at(s.at, t.at)
				if sums.exact[at] == nil {
					sums.exact[at] = exactly()
				}
				product.Mul(s.exact, t.exact)
				sums.exact[at].Add(sums.exact[at], product.SetMantExp(product, g.power[s.at]+g.power[t.at]))
			}
		}
	}
	for at, sum := range sums.exact {
		if sum != nil {
			sums.set(at, sum)
		}
	}
	return gram{submatrix{sums, b, g.live}, make([]float64, b.order)}
}

// independent tries to prove BBᵀ ⪰ λI for the live rows, from one of the group's two grams.
func (c *checker) independent(g *group, product gram, lambda float64) bool {
	margin := slices.Clone(product.margin)
	for i := range margin {
		margin[i] = above(margin[i] + lambda)
	}
	if product.rows = g.live; !(lambda > 0) || !c.definite(product.submatrix, margin) {
		return false
	}
	g.lambda = lambda
	return true
}

// distance returns a δ such that all equations have a solution within δ of u, or +Inf.
func distance(groups []*group, u vector) float64 {
	sum, square := upward(64), upward(64)
	for _, g := range groups {
		for _, i := range g.live {
			r := shifted(g.rows[i].value(u), g.power[i])
			switch {
			case r.Sign() == 0:
			case g.lambda == 0:
				return math.Inf(1)
			default:
				sum.Add(sum, square.Quo(square.Mul(r, r), big.NewFloat(g.lambda)))
			}
		}
	}
	if sum.Sign() == 0 {
		return 0
	}
	// The sum is less than 2^e, so its root is less than 2^⌈e/2⌉.
	return math.Ldexp(1, max((sum.MantExp(nil)+1)>>1, -900))
}
