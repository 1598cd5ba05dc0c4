package main

import (
	"encoding/binary"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/sdp"
)

// export returns the dual of p as ECOS and CVXOPT take it,
//
//	min cᵀy  subject to  Gy + s = h,  Ay = b,
//
// where s is l nonnegative numbers, second-order cones of the lengths q, and lower triangles of
// whole matrices of the orders s, by columns. The vectors l, q, s, c, h and b, and the triplets of
// G and A, each follow their length, all as little-endian float64.
func export(p *sdp.Problem) []byte {
	p = rewrite.New(p.Cone, len(p.A), func(kind cone.Kind) bool { return kind != cone.Hermitian }).Problem(p)
	// Of each pair, the first is for the cones and the second for the equations.
	var rows [2]int
	side := func(b cone.Block) int {
		if b.Kind == cone.Free {
			return 1
		}
		return 0
	}
	sizes, starts := [][]float64{{0}, nil, nil}, make([]int, len(p.Cone))
	for _, kind := range []cone.Kind{cone.Free, cone.Nonnegative, cone.SecondOrder, cone.Rotated, cone.PSD} {
		for k, b := range p.Cone {
			if b.Kind != kind {
				continue
			}
			starts[k] = rows[side(b)]
			rows[side(b)] += b.Len()
			switch n := float64(b.Order); kind {
			case cone.Nonnegative:
				sizes[0][0] += n
			case cone.SecondOrder, cone.Rotated:
				sizes[1] = append(sizes[1], n)
			case cone.PSD:
				sizes[2] = append(sizes[2], n)
			}
		}
	}
	// Both peers add up what a place is given twice.
	each := func(a sdp.Matrix, add func(side, row int, v float64)) {
		for _, e := range a {
			if b, start := p.Cone[e.Block], starts[e.Block]; b.Kind == cone.Rotated && e.Row < 2 {
				add(0, start, e.Value/math.Sqrt2)
				add(0, start+1, float64(1-2*e.Row)*e.Value/math.Sqrt2)
			} else {
				add(side(b), start+b.Index(min(e.Row, e.Col), max(e.Row, e.Col)), e.Value)
			}
		}
	}
	c, rhs := make([]float64, len(p.A)), [2][]float64{make([]float64, rows[0]), make([]float64, rows[1])}
	each(p.C, func(side, row int, v float64) { rhs[side][row] += v })
	var triplets [2][]float64
	for i, a := range p.A {
		c[i] = -p.B[i]
		each(a, func(side, row int, v float64) { triplets[side] = append(triplets[side], float64(row), float64(i), v) })
	}
	var data []byte
	for _, vector := range append(sizes, c, rhs[0], rhs[1], triplets[0], triplets[1]) {
		for _, v := range append([]float64{float64(len(vector))}, vector...) {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
		}
	}
	return data
}
