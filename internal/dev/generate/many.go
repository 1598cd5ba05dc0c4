package generate

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// Correlation returns the problem of the correlation matrix X of order n that is nearest to a noisy
// one, G: min t with ‖X − G‖ ≤ t, in the Frobenius norm. It has n(n+1)/2 constraints.
func Correlation(seed uint64, n int) *sdp.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: n}, {Kind: cone.SecondOrder, Order: 1 + n*(n-1)/2}},
		C:    sdp.Matrix{{Block: 1, Value: 1}},
	}
	angles, tail := make([]float64, n), 0
	for i := range n {
		angles[i] = math.Pi * rng.Float64()
		p.A, p.B = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}}), append(p.B, 1)
		for j := range i {
			tail++
			p.A = append(p.A, sdp.Matrix{{Row: j, Col: i, Value: 0.5}, {Block: 1, Row: tail, Col: tail, Value: -1 / math.Sqrt2}})
			p.B = append(p.B, 0.7*math.Cos(angles[i]-angles[j])+0.3*(2*rng.Float64()-1))
		}
	}
	return p
}

// Moments returns the second level of Lasserre's hierarchy for the least of a random quadratic
// on {−1, 1}ⁿ, with n ≤ 64. X is the matrix of a sum of squares, with a constraint for each product
// of one to four variables, and S is the matrix of moments.
func Moments(seed uint64, n int) *sdp.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	monomials := []uint64{0} // each is a set of variables
	for i := range n {
		for j := range i + 1 {
			monomials = append(monomials, 1<<i|1<<j)
		}
	}
	p, index := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: len(monomials)}}}, map[uint64]int{}
	for j, u := range monomials {
		p.C = append(p.C, sdp.Entry{Row: j, Col: j, Value: 1})
		for i, v := range monomials[:j] {
			k, known := index[u^v]
			if !known {
				k, index[u^v] = len(p.A), len(p.A)
				if p.A, p.B = append(p.A, nil), append(p.B, 0); bits.OnesCount64(u^v) <= 2 {
					p.B[k] = rng.NormFloat64()
				}
			}
			p.A[k] = append(p.A[k], sdp.Entry{Row: i, Col: j, Value: 1})
		}
	}
	return p
}

// Completion returns the problem of the least nuclear norm of an n × n matrix that agrees with one
// of the given rank in about the given share of its entries. Its block is of order 2n.
func Completion(seed uint64, n, rank int, share float64) *sdp.Problem {
	rng := rand.New(rand.NewPCG(seed, 0))
	p, factors := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: 2 * n}}}, make([][]float64, 2*n)
	for i := range factors {
		p.C = append(p.C, sdp.Entry{Row: i, Col: i, Value: 0.5})
		for range rank {
			factors[i] = append(factors[i], rng.NormFloat64())
		}
	}
	for i := range n {
		for j := n; j < 2*n; j++ {
			if rng.Float64() < share {
				p.A, p.B = append(p.A, sdp.Matrix{{Row: i, Col: j, Value: 0.5}}), append(p.B, floats.Dot(factors[i], factors[j]))
			}
		}
	}
	return p
}
