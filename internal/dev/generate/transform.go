package generate

import (
	"math"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The functions in this file restate a problem. Each returns a new one with the same
// status and the same optimal value, and leaves its argument as it is.

// rewrite returns p on the cone c, with each entry changed by f.
func rewrite(p *sdp.Problem, c cone.Cone, f func(sdp.Entry) sdp.Entry) *sdp.Problem {
	matrix := func(a sdp.Matrix) sdp.Matrix {
		a = slices.Clone(a)
		for t, e := range a {
			a[t] = f(e)
		}
		return a
	}
	q := &sdp.Problem{Cone: slices.Clone(c), C: matrix(p.C), B: slices.Clone(p.B)}
	for _, a := range p.A {
		q.A = append(q.A, matrix(a))
	}
	return q
}

func clone(p *sdp.Problem) *sdp.Problem {
	return rewrite(p, p.Cone, func(e sdp.Entry) sdp.Entry { return e })
}

// factor returns a number between 1/size and size: at one end or the other in half
// of all calls, and otherwise with a uniform logarithm.
func (r source) factor(size float64) float64 {
	return math.Pow(size, max(-1, min(1, 4*r.Float64()-2)))
}

// Permute reorders the blocks, the rows of each, the constraints and their entries.
func Permute(seed uint64, p *sdp.Problem) *sdp.Problem {
	r := newSource(seed)
	blocks, rows, c := r.Perm(len(p.Cone)), make([][]int, len(p.Cone)), make(cone.Cone, len(p.Cone))
	for k, b := range p.Cone {
		c[blocks[k]], rows[k] = b, r.rowOrder(b)
	}
	q := rewrite(p, c, func(e sdp.Entry) sdp.Entry {
		return sdp.Entry{Block: blocks[e.Block], Row: rows[e.Block][e.Row], Col: rows[e.Block][e.Col], Value: e.Value}
	})
	r.Shuffle(len(q.A), func(i, j int) { q.A[i], q.A[j], q.B[i], q.B[j] = q.A[j], q.A[i], q.B[j], q.B[i] })
	for _, a := range q.A {
		r.Shuffle(len(a), func(s, t int) { a[s], a[t] = a[t], a[s] })
	}
	return q
}

// ScaleRows multiplies each constraint by a factor between 1/size and size.
func ScaleRows(seed uint64, p *sdp.Problem, size float64) *sdp.Problem {
	r, q := newSource(seed), clone(p)
	for i, a := range q.A {
		factor := r.factor(size)
		q.B[i] *= factor
		for t := range a {
			a[t].Value *= factor
		}
	}
	return q
}

// ScaleCone replaces each matrix A by DAD, for a diagonal D between 1/size and size.
func ScaleCone(seed uint64, p *sdp.Problem, size float64) *sdp.Problem {
	r, d := newSource(seed), make([][]float64, len(p.Cone))
	for k, b := range p.Cone {
		d[k] = r.rowFactors(b, size)
	}
	return rewrite(p, p.Cone, func(e sdp.Entry) sdp.Entry {
		e.Value *= d[e.Block][e.Row] * d[e.Block][e.Col]
		return e
	})
}

// Trade multiplies b by factor and divides C by it.
func Trade(p *sdp.Problem, factor float64) *sdp.Problem {
	q := clone(p)
	for i := range q.B {
		q.B[i] *= factor
	}
	for t := range q.C {
		q.C[t].Value /= factor
	}
	return q
}

// Redundant adds count constraints, each a random combination of the given number
// of others. With one term it is an exact copy, and with none it is empty.
func Redundant(seed uint64, p *sdp.Problem, count, terms int) *sdp.Problem {
	r, q := newSource(seed), clone(p)
	for range count {
		sum, b := p.Cone.Zero(), 0.0
		for range min(terms, len(p.A)) {
			i, factor := r.IntN(len(p.A)), 1.0
			if terms > 1 {
				factor = r.NormFloat64()
			}
			p.A[i].AddTo(sum, factor)
			b += factor * p.B[i]
		}
		q.A, q.B = append(q.A, sparse(sum)), append(q.B, b)
	}
	return q
}

// Merge puts all the blocks, which are PSD or nonnegative, on the diagonal of one PSD block.
func Merge(p *sdp.Problem) *sdp.Problem {
	first := make([]int, len(p.Cone))
	for k := range first {
		first[k] = p.Cone[:k].Order()
	}
	return rewrite(p, cone.Cone{{Kind: cone.PSD, Order: p.Cone.Order()}}, func(e sdp.Entry) sdp.Entry {
		return sdp.Entry{Row: first[e.Block] + e.Row, Col: first[e.Block] + e.Col, Value: e.Value}
	})
}

// Free adds a free variable z, as the difference of two nonnegative ones, to some of
// the constraints, and a constraint that makes z zero.
func Free(seed uint64, p *sdp.Problem) *sdp.Problem {
	r, q, k := newSource(seed), clone(p), len(p.Cone)
	q.Cone = append(q.Cone, cone.Block{Kind: cone.Nonnegative, Order: 2})
	z := func(v float64) sdp.Matrix {
		return sdp.Matrix{{Block: k, Value: v}, {Block: k, Row: 1, Col: 1, Value: -v}}
	}
	for i := range q.A {
		if r.IntN(2) == 0 {
			q.A[i] = append(q.A[i], z(r.NormFloat64())...)
		}
	}
	q.C, q.A, q.B = append(q.C, z(r.NormFloat64())...), append(q.A, z(1)), append(q.B, 0)
	return q
}

// grow adds a row to the first PSD block, or a block of one row if there is none,
// and returns the row's diagonal entry, of value 1.
func grow(q *sdp.Problem) sdp.Entry {
	k := slices.IndexFunc(q.Cone, func(b cone.Block) bool { return b.Kind == cone.PSD })
	if k < 0 {
		k, q.Cone = len(q.Cone), append(q.Cone, cone.Block{Kind: cone.PSD})
	}
	n := q.Cone[k].Order
	q.Cone[k].Order++
	return sdp.Entry{Block: k, Row: n, Col: n, Value: 1}
}

// ZeroRowOfX adds a row that appears in every matrix, and a constraint that makes it
// zero in X, which then has no interior.
func ZeroRowOfX(seed uint64, p *sdp.Problem) *sdp.Problem {
	r, q := newSource(seed), clone(p)
	e := grow(q)
	random := func() sdp.Entry {
		return sdp.Entry{Block: e.Block, Row: e.Row, Col: r.IntN(e.Row + 1), Value: r.NormFloat64()}
	}
	for i := range q.A {
		q.A[i] = append(q.A[i], random())
	}
	q.C, q.A, q.B = append(q.C, random()), append(q.A, sdp.Matrix{e}), append(q.B, 0)
	return q
}

// ZeroRowOfS adds a row without a diagonal entry, which is therefore zero in S, and a
// constraint whose yᵢ that forces to zero.
func ZeroRowOfS(seed uint64, p *sdp.Problem) *sdp.Problem {
	r, q := newSource(seed), clone(p)
	e := grow(q)
	if e.Row > 0 {
		e.Col = r.IntN(e.Row)
		q.A = append(q.A, sdp.Matrix{e, {Block: e.Block, Row: e.Col, Col: e.Col, Value: r.NormFloat64()}})
		q.B = append(q.B, r.NormFloat64())
	}
	return q
}

// Bound adds the inequality y₁ ≤ size. The answer is the same if it is loose and the
// problem has an optimum.
func Bound(p *sdp.Problem, size float64) *sdp.Problem {
	q, k := clone(p), len(p.Cone)
	q.Cone = append(q.Cone, cone.Block{Kind: cone.Nonnegative, Order: 1})
	q.C, q.A[0] = append(q.C, sdp.Entry{Block: k, Value: size}), append(q.A[0], sdp.Entry{Block: k, Value: 1})
	return q
}
