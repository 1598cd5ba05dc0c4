package generate

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// graph returns count distinct edges (i, j), i < j, on n vertices, or all that
// there are. With path set, the first n − 1 of them join the vertices in a path.
func (r source) graph(n, count int, path bool) [][2]int {
	count = int(min(int64(count), int64(n)*int64(n-1)/2))
	edges, seen := make([][2]int, 0, count), make(map[[2]int]bool, count)
	add := func(i, j int) {
		if edge := [2]int{min(i, j), max(i, j)}; i != j && !seen[edge] {
			seen[edge] = true
			edges = append(edges, edge)
		}
	}
	for order, i := r.Perm(n), 1; path && i < n; i++ {
		add(order[i-1], order[i])
	}
	for len(edges) < count {
		add(r.IntN(n), r.IntN(n))
	}
	return edges
}

// MaxCut returns the relaxation min −L•X/4, diag(X) = 1, for the Laplacian L of
// a connected random graph on n vertices with the given mean degree.
func MaxCut(seed uint64, n, degree int) *sdp.Problem {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	degrees := make([]float64, n)
	for _, e := range newSource(seed).graph(n, n*degree/2, true) {
		p.C = append(p.C, sdp.Entry{Row: e[0], Col: e[1], Value: 0.25})
		degrees[e[0]]++
		degrees[e[1]]++
	}
	for i, d := range degrees {
		p.C = append(p.C, sdp.Entry{Row: i, Col: i, Value: -d / 4})
		p.A = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}})
		p.B = append(p.B, 1)
	}
	return p
}

// Partition returns the relaxation of the least bisection of the graph of [MaxCut]. Its
// last constraint is eᵀXe = 0, so no feasible X is definite.
func Partition(seed uint64, n, degree int) *sdp.Problem {
	p := MaxCut(seed, n, degree)
	for t := range p.C {
		p.C[t].Value *= -1
	}
	var ones sdp.Matrix
	Places(p.Cone, func(_, i, j int) { ones = append(ones, sdp.Entry{Row: i, Col: j, Value: 1}) })
	p.A, p.B = append(p.A, ones), append(p.B, 0)
	return p
}

// Theta returns the problem whose optimum is minus the Lovász number of a random
// graph on n vertices. It has edges + 1 constraints.
func Theta(seed uint64, n, edges int) *sdp.Problem {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}, A: []sdp.Matrix{nil}, B: []float64{1}}
	Places(p.Cone, func(_, i, j int) { p.C = append(p.C, sdp.Entry{Row: i, Col: j, Value: -1}) })
	for i := range n {
		p.A[0] = append(p.A[0], sdp.Entry{Row: i, Col: i, Value: 1})
	}
	for _, e := range newSource(seed).graph(n, edges, false) {
		p.A = append(p.A, sdp.Matrix{{Row: e[0], Col: e[1], Value: 1}})
		p.B = append(p.B, 0)
	}
	return p
}

// Chain returns a strictly feasible problem on many PSD blocks of one order, at
// least 2. Each block has order constraints, which the next block shares, so the
// Schur matrix is block tridiagonal.
func Chain(seed uint64, blocks, order int) *sdp.Problem {
	r := newSource(seed)
	c := make(cone.Cone, blocks)
	for k := range c {
		c[k] = cone.Block{Kind: cone.PSD, Order: order}
	}
	a := make([]sdp.Matrix, blocks*order)
	for i := range a {
		k, row := i/order, i%order
		a[i] = sdp.Matrix{
			{Block: k, Row: row, Col: row, Value: 1 + r.positive()},
			{Block: k, Row: row, Col: (row + 1 + r.IntN(order-1)) % order, Value: r.NormFloat64()},
		}
		if k+1 < blocks {
			a[i] = append(a[i], sdp.Entry{Block: k + 1, Row: r.IntN(order), Col: r.IntN(order), Value: r.NormFloat64() / 2})
		}
	}
	x, s := r.inverses(c)
	return through(a, sdp.Point{X: x, Y: r.vector(len(a)), S: s})
}
