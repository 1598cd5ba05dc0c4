package schur

import (
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// smallOrder is the order up to which the dense matrix, 32 MB, is not worth a
// closer estimate.
const smallOrder = 2000

// Bytes returns the memory that the Schur matrix of p takes, without laying p out.
func Bytes(p *sdp.Problem) float64 {
	order := len(p.A)
	full := 8 * float64(order) * float64(order)
	if order <= smallOrder {
		return full
	}
	first := make([]int, len(p.Cone)+1) // the first clique of each block
	for k, b := range p.Cone {
		first[k+1] = first[k] + 1
		if b.Kind == cone.Nonnegative {
			first[k+1] = first[k] + b.Order
		}
	}
	cliques := make([][]int32, first[len(p.Cone)])
	places := 0.0 // the entries of the PSD blocks' triangles
	for i, a := range p.A {
		for _, e := range a {
			c, psd := first[e.Block], p.Cone[e.Block].Kind == cone.PSD
			if !psd {
				c += e.Row
			}
			if n := len(cliques[c]); n == 0 || cliques[c][n-1] != int32(i) {
				cliques[c] = append(cliques[c], int32(i))
				if psd {
					places += float64(n + 1)
				}
			}
		}
	}
	if s := analyze(order, func() [][]int32 { return cliques }); s != nil {
		return float64(s.Bytes()) + 4*places
	}
	return full
}
