package generate

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The problems in this file have small integer data, so that rounding does not change
// their nature. The depth, at least 1, is the length of a chain of rows of which each
// is zero only because the one before is: an error δ in the first is √δ in the next.

func entry(i, j int, v float64) sdp.Entry { return sdp.Entry{Row: i, Col: j, Value: v} }

func (r source) small() float64 { return float64(1 + r.IntN(3)) }

// chain returns a problem of the given order, whose constraints X₀₀ = 0 and
// Xₖₖ = 2X(k−1, last) make the first depth rows of X zero.
func chain(depth, order int) *sdp.Problem {
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: order}}, A: []sdp.Matrix{{entry(0, 0, 1)}}, B: make([]float64, depth)}
	for k := 1; k < depth; k++ {
		p.A = append(p.A, sdp.Matrix{entry(k, k, 1), entry(k-1, order-1, -1)})
	}
	return p
}

// Gap returns a problem that is feasible on both sides, with optimal values that differ.
func Gap(seed uint64, depth int) *sdp.Problem {
	r, p := newSource(seed), chain(depth, depth+2)
	p.A, p.B = append(p.A, sdp.Matrix{entry(depth, depth, 1), entry(depth-1, depth+1, r.small())}), append(p.B, r.small())
	p.C = sdp.Matrix{entry(depth, depth, r.small())}
	return p
}

// WeaklyPrimalInfeasible returns a problem with no feasible X and no certificate of it.
func WeaklyPrimalInfeasible(seed uint64, depth int) *sdp.Problem {
	r, p := newSource(seed), chain(depth, depth+1)
	p.A, p.B = append(p.A, sdp.Matrix{entry(depth-1, depth, 1)}), append(p.B, r.small())
	p.C = sdp.Matrix{entry(0, 0, r.small())}
	return p
}

// WeaklyDualInfeasible returns a problem with no feasible y and no certificate of it.
func WeaklyDualInfeasible(seed uint64, depth int) *sdp.Problem {
	p := chain(depth, depth+1)
	p.C = sdp.Matrix{entry(depth-1, depth, newSource(seed).small())}
	return p
}

// Distant returns a problem that is strictly feasible on both sides, though every
// feasible y has an entry of at least base^(2^depth), and its optimal value, which is
// minus that. It states z₀ ≥ base and zₖ ≥ zₖ₋₁², with z = −y (Khachiyan's example).
func Distant(base float64, depth int) (*sdp.Problem, float64) {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 1}},
		C:    sdp.Matrix{{Value: -base}}, A: []sdp.Matrix{{{Value: 1}}}, B: make([]float64, depth+1),
	}
	for k := 1; k <= depth; k++ {
		p.Cone = append(p.Cone, cone.Block{Kind: cone.PSD, Order: 2})
		p.C = append(p.C, sdp.Entry{Block: k, Value: 1})
		p.A[k-1] = append(p.A[k-1], sdp.Entry{Block: k, Col: 1, Value: 1})
		p.A = append(p.A, sdp.Matrix{{Block: k, Row: 1, Col: 1, Value: 1}})
	}
	p.B[depth] = 1
	return p, -math.Pow(base, math.Exp2(float64(depth)))
}

// Disguise hides the structure of p, by adding constraints to one another, and rows and
// columns of PSD blocks to one another. Integer data stay exact.
func Disguise(seed uint64, p *sdp.Problem) *sdp.Problem {
	r, q := newSource(seed), clone(p)
	all := make([]*cone.Element, len(p.A)+1)
	for i, a := range append(q.A, q.C) {
		all[i] = p.Cone.Zero()
		a.AddTo(all[i], 1)
	}
	sign := func() float64 { return float64(2*r.IntN(2) - 1) }
	for i := range q.A {
		if j := r.IntN(len(q.A)); j != i {
			s := sign()
			all[i].AddScaled(s, all[j])
			q.B[i] += s * q.B[j]
		}
	}
	for k, b := range p.Cone {
		for i := 0; i < b.Order && b.Kind == cone.PSD && b.Order > 1; i++ {
			j, s := (i+1+r.IntN(b.Order-1))%b.Order, sign()
			for _, a := range all {
				diagonal := a.At(k, i, i) + 2*s*a.At(k, i, j) + a.At(k, j, j)
				for l := range b.Order {
					if l != i {
						a.Set(k, i, l, a.At(k, i, l)+s*a.At(k, j, l))
					}
				}
				a.Set(k, i, i, diagonal)
			}
		}
	}
	for i := range q.A {
		q.A[i] = sparse(all[i])
	}
	q.C = sparse(all[len(q.A)])
	return q
}
