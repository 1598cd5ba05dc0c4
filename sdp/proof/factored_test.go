package proof_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/proof"
)

// On a cycle of even length n, the least sum of 2·X[i, i+1] with a unit diagonal is −2n. A variable
// t ≥ 0 beside it, with t = 3, adds 3. The limit leaves no room for a dense matrix.
func TestFactoredBoundsHoldHoweverPoorThePoint(t *testing.T) {
	const n, optimum, limit = 1000, -1997, 8 << 20
	p := &sdp.Problem{Cone: cone.Cone{{Kind: cone.PSD, Order: n}, {Kind: cone.Nonnegative, Order: 1}}}
	for i := range n {
		p.C = append(p.C, sdp.Entry{Row: i, Col: (i + 1) % n, Value: 1})
		p.A, p.B = append(p.A, sdp.Matrix{{Row: i, Col: i, Value: 1}}), append(p.B, 1)
	}
	scalar := sdp.Entry{Block: 1, Value: 1}
	p.C, p.A, p.B = append(p.C, scalar), append(p.A, sdp.Matrix{scalar}), append(p.B, 3)

	rng := rand.New(rand.NewPCG(1, 1))
	for _, noise := range []float64{0, 1e-9, 1e-6, 1e-2} {
		point := sdp.FactoredPoint{R: []*mat.Dense{mat.NewDense(n, 2, nil), nil}, X: sdp.Matrix{{Block: 1, Value: 3 - noise}}}
		for i := range n { // both objectives lie beyond the optimum
			point.R[0].SetRow(i, []float64{float64(1-2*(i%2)) * (1 + noise), noise * rng.Float64()})
			point.Y = append(point.Y, -2+noise*rng.Float64())
		}
		point.Y = append(point.Y, 1+noise)
		found, err := proof.CheckFactored(t.Context(), p, point, proof.Options{MaxMemory: limit})
		if err != nil {
			t.Fatal(err)
		}
		want := big.NewFloat(optimum)
		if found.Lower != nil && found.Lower.Cmp(want) > 0 || found.Upper != nil && found.Upper.Cmp(want) < 0 {
			t.Errorf("noise %g: false bounds %v and %v", noise, found.Lower, found.Upper)
		}
		if noise > 1e-6 {
			continue
		}
		if found.Lower == nil || found.Upper == nil || new(big.Float).Sub(found.Upper, found.Lower).Cmp(big.NewFloat(n*(1e-8+100*noise))) > 0 {
			t.Errorf("noise %g: loose bounds %v and %v", noise, found.Lower, found.Upper)
		}
	}
}
