package generate

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Banded returns a problem of order n and its optimal value. Its data lie within width of the
// diagonal, or in the last few rows, which are full. The first n constraints are diag X = 1, and
// n − width − full others each have a few entries. An optimal X has rank two, and an optimal S has
// about the share density of the rank that this leaves.
func Banded(seed uint64, n, width, full int, density float64) (*sdp.Problem, float64) {
	r, p := newSource(seed), &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}}}
	angles, optimum := r.vector(n), 0.0 // X is the cosine of their differences
	cost := map[[2]int]int{}
	add := func(i, j int, v float64) {
		t, ok := cost[[2]int{i, j}]
		if !ok {
			t, cost[[2]int{i, j}], p.C = len(p.C), len(p.C), append(p.C, sdp.Entry{Row: i, Col: j})
		}
		p.C[t].Value += v
	}
	constrain := func(a sdp.Matrix) {
		b, y := 0.0, r.NormFloat64()
		if len(p.A) < n { // the optimum grows like n
			y++
		}
		for _, e := range a {
			if b += e.Value * math.Cos(angles[e.Row]-angles[e.Col]); e.Row != e.Col {
				b += e.Value * math.Cos(angles[e.Row]-angles[e.Col])
			}
			add(e.Row, e.Col, y*e.Value)
		}
		p.A, p.B, optimum = append(p.A, a), append(p.B, b), optimum+b*y
	}
	for i := range n {
		constrain(sdp.Matrix{{Row: i, Col: i, Value: 1}})
	}
	for first := range n - width - full {
		var rows []int
		for i := first; i <= first+width; i++ {
			rows = append(rows, i)
		}
		for i := n - full; i < n; i++ {
			rows = append(rows, i)
		}
		var a sdp.Matrix
		for _, i := range rows[1 : 1+min(3, width)] {
			a = append(a, sdp.Entry{Row: i, Col: first, Value: r.NormFloat64()})
		}
		constrain(a)
		// S gains vvᵀ, for a v that is orthogonal to both columns of the factor of X.
		v, used := r.across(angles, rows), r.Float64() < density
		for s := 0; s < len(rows) && used; s++ {
			for t := range s + 1 {
				add(rows[s], rows[t], v[s]*v[t])
			}
		}
	}
	return p, optimum
}

// across returns a random vector that is orthogonal to the cosines and the sines of some angles.
func (r source) across(angles []float64, rows []int) []float64 {
	v := r.vector(len(rows))
	var cc, cs, ss, vc, vs float64
	for t, i := range rows {
		s, c := math.Sincos(angles[i])
		cc, cs, ss, vc, vs = cc+c*c, cs+c*s, ss+s*s, vc+v[t]*c, vs+v[t]*s
	}
	for t, i := range rows {
		s, c := math.Sincos(angles[i])
		v[t] -= (c*(ss*vc-cs*vs) + s*(cc*vs-cs*vc)) / (cc*ss - cs*cs)
	}
	return v
}

// Cycle returns the problem of the Lovász number of the complement of a cycle of odd length n, and
// its optimal value. Each entry of X off that cycle has a constraint to itself.
func Cycle(n int) (*sdp.Problem, float64) {
	p := Theta(0, n, 0)
	for i := range n {
		for j := range i - 1 {
			if i-j < n-1 {
				p.A, p.B = append(p.A, sdp.Matrix{{Row: i, Col: j, Value: 1}}), append(p.B, 0)
			}
		}
	}
	return p, -1 - 1/math.Cos(math.Pi/float64(n))
}
