package exact

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// A problem is min c•X subject to aᵢ•X = 0, X ⪰ 0 and X = 1 in row tau. So the constant of
// aᵢ is −bᵢ, and that of c is an offset. Its blocks are those that its entries imply.
type problem struct {
	rows []int // in order, without tau
	c    matrix
	a    []matrix
}

func (p *problem) matrices() []matrix { return append(slices.Clip(p.a), p.c) }

// mapped returns the problem on rows whose matrices are the images of p's.
func (p *problem) mapped(rows []int, image func(matrix) matrix) *problem {
	q := &problem{rows: rows, c: image(p.c), a: make([]matrix, len(p.a))}
	for i, a := range p.a {
		q.a[i] = image(a)
	}
	return q
}

// bound returns a number above all of p's rows.
func (p *problem) bound() int {
	if len(p.rows) == 0 {
		return firstRow
	}
	return p.rows[len(p.rows)-1] + 1
}

// A rowSet has true for its members.
type rowSet []bool

func (p *problem) set(rows []int) rowSet {
	s := make(rowSet, p.bound())
	for _, i := range rows {
		s[i] = true
	}
	return s
}

func (s rowSet) meets(p place) bool  { return s[p.row()] || s[p.col()] }
func (s rowSet) misses(p place) bool { return !s.meets(p) }
func (s rowSet) holds(p place) bool  { return s[p.row()] && s[p.col()] }

func (s rowSet) others(rows []int) []int {
	return slices.DeleteFunc(slices.Clone(rows), func(i int) bool { return s[i] })
}

func sortBy[E any](list []E, key func(E) float64) {
	slices.SortStableFunc(list, func(a, b E) int { return cmp.Compare(key(a), key(b)) })
}

// blocks returns the rows of each of the finest blocks.
func (p *problem) blocks() (blocks [][]int) {
	parent := make([]int, p.bound())
	for i := range parent {
		parent[i] = i
	}
	root := func(i int) int {
		for ; parent[i] != i; i = parent[i] {
			parent[i] = parent[parent[i]]
		}
		return i
	}
	for _, a := range p.matrices() {
		for _, e := range a {
			i, j := root(e.row()), root(e.col())
			parent[max(i, j)] = min(i, j)
		}
	}
	number := make([]int, len(parent))
	for _, i := range p.rows {
		if root(i) == i {
			number[i], blocks = len(blocks), append(blocks, nil)
		}
		blocks[number[root(i)]] = append(blocks[number[root(i)]], i)
	}
	return blocks
}

// A layout says which rows make up each block of a cone.
type layout struct {
	cone cone.Cone
	rows [][]int
}

// load returns p, where its rows are, and the doubt of its long numbers.
func load(p *sdp.RationalProblem) (q *problem, l layout, noise float64) {
	q, l.cone = &problem{rows: make([]int, p.Cone.Order())}, p.Cone
	for i := range q.rows {
		q.rows[i] = firstRow + i
	}
	rest, longest := q.rows, 0
	for _, b := range p.Cone {
		l.rows, rest = append(l.rows, rest[:b.Order]), rest[b.Order:]
	}
	read := func(a sdp.RationalMatrix, b *big.Rat) matrix {
		v := make(matrix, 0, len(a)+1)
		if b.Sign() != 0 {
			v = append(v, entry[*big.Rat]{constant, new(big.Rat).Neg(b)})
		}
		for _, e := range a {
			if rows := l.rows[e.Block]; e.Value.Sign() != 0 {
				v = append(v, entry[*big.Rat]{at(rows[min(e.Row, e.Col)], rows[max(e.Row, e.Col)]), e.Value})
			}
		}
		for _, e := range v {
			if e.value.Num().BitLen() > longest {
				longest = max(longest, significantBits(e.value))
			}
		}
		return v.sorted()
	}
	q.c = read(p.C, new(big.Rat))
	for i, a := range p.A {
		q.a = append(q.a, read(a, p.B[i]))
	}
	return q, l, noiseOf(longest)
}

// export returns p without its offset, and with all blocks of order one in a last block.
func (p *problem) export() (q *sdp.RationalProblem, l layout) {
	var scalars []int
	for _, rows := range p.blocks() {
		if len(rows) == 1 {
			scalars = append(scalars, rows[0])
		} else {
			l.cone, l.rows = append(l.cone, cone.Block{Kind: cone.PSD, Order: len(rows)}), append(l.rows, rows)
		}
	}
	if scalars != nil {
		l.cone, l.rows = append(l.cone, cone.Block{Kind: cone.Nonnegative, Order: len(scalars)}), append(l.rows, scalars)
	}
	block, index := make([]int, p.bound()), make([]int, p.bound())
	for k, rows := range l.rows {
		for t, i := range rows {
			block[i], index[i] = k, t
		}
	}
	write := func(v matrix) sdp.RationalMatrix {
		a := make(sdp.RationalMatrix, 0, len(v))
		for _, e := range v.variable() {
			a = append(a, sdp.RationalEntry{Block: block[e.row()], Row: index[e.row()], Col: index[e.col()], Value: e.value})
		}
		return a
	}
	q = &sdp.RationalProblem{Cone: l.cone, C: write(p.c)}
	for _, a := range p.a {
		q.A, q.B = append(q.A, write(a)), append(q.B, new(big.Rat).Neg(constantOf(a)))
	}
	return q, l
}

func constantOf(v matrix) *big.Rat { return cmp.Or(v.get(constant), new(big.Rat)) }

// places calls visit at each place that the cone stores, with its block and its two indices there.
func (l layout) places(visit func(p place, k, upper, lower int)) {
	for k, b := range l.cone {
		for i, row := range l.rows[k] {
			for j := i; j < b.Order && b.Index(i, j) >= 0; j++ {
				visit(at(row, l.rows[k][j]), k, b.Index(i, j), b.Index(j, i))
			}
		}
	}
}

// A point has y as tags. Its x has the entry 1 in row tau, unless it is a ray.
type point[T comparable] struct{ x, y, s vector[T] }

func (l layout) read(w sdp.WidePoint) (p point[*big.Float]) {
	put := func(v *vector[*big.Float], at place, value *big.Float) {
		if value.Sign() != 0 {
			*v = append(*v, entry[*big.Float]{at, value})
		}
	}
	l.places(func(at place, k, t, _ int) {
		put(&p.x, at, w.X[k][t])
		put(&p.s, at, w.S[k][t])
	})
	for i, y := range w.Y {
		put(&p.y, tag(i), y)
	}
	return point[*big.Float]{p.x.sorted(), p.y, p.s.sorted()}
}

// write returns p, which has m multipliers, rounded to so many bits.
func (l layout) write(p point[*big.Float], m int, bits uint) sdp.WidePoint {
	zero := new(big.Float)
	get := func(v vector[*big.Float], at place) *big.Float {
		if value := v.get(at); value != nil {
			return new(big.Float).SetPrec(bits).Set(value)
		}
		return zero
	}
	var w sdp.WidePoint
	for _, b := range l.cone {
		w.X, w.S = append(w.X, make([]*big.Float, b.Len())), append(w.S, make([]*big.Float, b.Len()))
	}
	l.places(func(at place, k, upper, lower int) {
		x, s := get(p.x, at), get(p.s, at)
		w.X[k][upper], w.X[k][lower], w.S[k][upper], w.S[k][lower] = x, x, s, s
	})
	for i := range m {
		w.Y = append(w.Y, get(p.y, tag(i)))
	}
	return w
}
