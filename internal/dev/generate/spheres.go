package generate

import (
	"slices"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Torus returns the relaxation of the ground state of random signs on a side × side torus: min C•X, diag(X) = 1.
func Torus(seed uint64, side int) *sdp.Problem {
	r, p := newSource(seed), &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: side * side}}}
	for i := range side * side {
		for _, j := range []int{i - i%side + (i+1)%side, (i + side) % (side * side)} {
			p.C = append(p.C, entry(i, j, float64(2*r.IntN(2)-1)))
		}
		p.A, p.B = append(p.A, sdp.Matrix{entry(i, i, 1)}), append(p.B, 1)
	}
	return p
}

// Inequalities turns the constraints from this one on into Aᵢ•X ≤ bᵢ, with a block of slacks.
func Inequalities(p *sdp.Problem, from int) *sdp.Problem {
	q := clone(p)
	q.Cone = append(slices.Clone(p.Cone), cone.Block{Kind: cone.Nonnegative, Order: len(p.A) - from})
	for i := range q.A[from:] {
		q.A[from+i] = append(q.A[from+i], sdp.Entry{Block: len(p.Cone), Row: i, Col: i, Value: 1})
	}
	return q
}

// FixEdges adds a constraint −Xᵢⱼ = value for one in so many of the entries of C off its diagonal.
func FixEdges(p *sdp.Problem, every int, value float64) *sdp.Problem {
	q := clone(p)
	for t, e := range p.C {
		if e.Value = -0.5; e.Row != e.Col && t%every == 0 {
			q.A, q.B = append(q.A, sdp.Matrix{e}), append(q.B, value)
		}
	}
	return q
}
