package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/sdp"
)

// The limit on memory admits no Gram matrix of an order near the number of constraints.
func TestManyConstraintsOfLowRank(t *testing.T) {
	const m, n = 5000, 40
	rng := rand.New(rand.NewPCG(1, 2))
	diagonal := func(j int, v float64) sdp.Entry { return sdp.Entry{Row: j, Col: j, Value: v} }
	for name, test := range map[string]struct {
		beside, rank int // the size of a transport problem in other rows, and the rank without it
		row          func(i int) sdp.Matrix
	}{
		"rising":  {0, 2, func(i int) sdp.Matrix { return sdp.Matrix{diagonal(0, float64(i+1)), diagonal(1, 1)} }},
		"falling": {0, 2, func(i int) sdp.Matrix { return sdp.Matrix{diagonal(0, float64(m-i)), diagonal(1, 1)} }},
		"beside a sparse core": {1000, 2, func(i int) sdp.Matrix {
			return sdp.Matrix{diagonal(0, float64(i+1)), diagonal(1, 1)}
		}},
		"many positions": {0, 2, func(int) (a sdp.Matrix) {
			u, v := rng.NormFloat64(), rng.NormFloat64()
			for j := range n {
				a = append(a, diagonal(j, u+v*float64(j)))
			}
			return a
		}},
		"scattered": {0, n, func(i int) sdp.Matrix {
			return sdp.Matrix{diagonal(i%n, rng.NormFloat64()), diagonal((i+1+rng.IntN(n-1))%n, rng.NormFloat64())}
		}},
	} {
		p := transport(max(3, test.beside))
		want := len(p.A) - 1 + test.rank
		p.Cone = append(p.Cone, cone.Block{Kind: cone.Nonnegative, Order: n})
		for i := range m {
			a, trace := test.row(i), 0.0
			for k := range a {
				a[k].Block, trace = 1, trace+a[k].Value
			}
			p.A, p.B = append(p.A, a), append(p.B, trace)
		}
		opts := defaults
		opts.Memory = 8 << 20
		if r, err := New(engine, p).Reduce(engine, opts); err != nil || r.Finding != nil {
			t.Errorf("%s: error %v, or a false finding", name, err)
		} else if len(r.Problem.A) != want {
			t.Errorf("%s: %d constraints are left, want %d", name, len(r.Problem.A), want)
		}
		p.B[len(p.B)-m/2] += m
		if r, err := New(engine, p).Reduce(engine, opts); err != nil || r.Finding == nil {
			t.Errorf("%s: the contradiction was missed; error %v", name, err)
		}
	}
}
