package generate

import (
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Portfolio returns Markowitz's problem on n assets with so many factors of risk: the greatest
// return bᵀy of weights y ≥ 0 that sum to 1, with a bound on the standard deviation ‖(Fy, Dy)‖.
func Portfolio(seed uint64, n, factors int) *sdp.Problem {
	const budget, weights, risk = 0, 1, 2 // the blocks
	r := newSource(seed)
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.Free, Order: 1}, {Kind: cone.Nonnegative, Order: n}, {Kind: cone.SecondOrder, Order: 1 + factors + n}},
		C:    sdp.Matrix{{Block: budget, Value: 1}, {Block: risk, Value: 0.05}},
	}
	for i := range n {
		a := sdp.Matrix{{Block: budget, Value: 1}, {Block: weights, Row: i, Col: i, Value: -1}}
		for j := 1; j <= factors; j++ {
			a = append(a, sdp.Entry{Block: risk, Row: j, Col: j, Value: 0.2 * r.NormFloat64() / math.Sqrt(float64(factors))})
		}
		a = append(a, sdp.Entry{Block: risk, Row: 1 + factors + i, Col: 1 + factors + i, Value: 0.1 + 0.2*r.Float64()})
		p.A, p.B = append(p.A, a), append(p.B, 0.02+0.1*r.Float64())
	}
	return p
}

// Lyapunov returns the LMI for a common Lyapunov function of so many stable systems of order n:
// the least trace of a P with FᵀP + PF ⪯ −I for each F. y holds the lower triangle of P.
func Lyapunov(seed uint64, n, systems int) *sdp.Problem {
	r := newSource(seed)
	p := &sdp.Problem{A: make([]sdp.Matrix, n*(n+1)/2), B: make([]float64, n*(n+1)/2)}
	for k := range systems {
		p.Cone = append(p.Cone, cone.Block{Kind: cone.PSD, Order: n})
		f := r.vector(n * n)
		for t := range f {
			f[t] /= math.Sqrt(float64(n))
		}
		for i := range n {
			f[i*n+i] -= 2
			p.C = append(p.C, sdp.Entry{Block: k, Row: i, Col: i, Value: -1})
		}
		at := 0
		Places(p.Cone[:1], func(_, i, j int) {
			image := cone.Cone{p.Cone[k]}.Zero()
			for u := range n { // row j of PF gains row i of F, and the other way round
				image.Set(0, j, u, image.At(0, j, u)+f[i*n+u])
				if i != j {
					image.Set(0, i, u, image.At(0, i, u)+f[j*n+u])
				}
			}
			for _, e := range sparse(image) {
				if e.Block = k; e.Row == e.Col {
					e.Value *= 2
				}
				p.A[at] = append(p.A[at], e)
			}
			if i == j {
				p.B[at] = -1
			}
			at++
		})
	}
	return p
}
