package conepath_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// scramble returns a tiny sparse problem whose numbers come from values. Such problems
// are nearly all degenerate, in several ways at once.
func scramble(seed uint64, values []float64) *sdp.Problem {
	r := rand.New(rand.NewPCG(seed, 2))
	p := new(sdp.Problem)
	for range 1 + r.IntN(3) {
		p.Cone = append(p.Cone, cone.Block{Kind: cone.Kind(r.IntN(2)), Order: 1 + r.IntN(4)})
	}
	density := 0.1 + 0.5*r.Float64()
	matrix := func(diagonal float64) (a sdp.Matrix) {
		for k, b := range p.Cone {
			for i := range b.Order {
				for j := i; j == i || j < b.Order && b.Kind == cone.PSD; j++ {
					v := 0.0
					if r.Float64() < density {
						v = values[r.IntN(len(values))]
					}
					if i == j && r.IntN(4) > 0 {
						v += diagonal
					}
					if v != 0 {
						a = append(a, sdp.Entry{Block: k, Row: i, Col: j, Value: v})
					}
				}
			}
		}
		return a
	}
	p.C = matrix(float64(2 * r.IntN(2)))
	for range r.IntN(6) {
		p.A, p.B = append(p.A, matrix(0)), append(p.B, float64(r.IntN(2))*values[r.IntN(len(values))])
	}
	return p
}

// The truth about a scrambled problem is unknown, but each claim can be checked, and two
// statements of one problem must not get answers that contradict each other.
func TestScrambledProblems(t *testing.T) {
	for seed := uint64(*huntFirst); seed < uint64(*huntFirst+*huntCount); seed++ {
		p := scramble(seed, []float64{1, 1, -1, 2})
		var results [2]sdp.Result
		for i, p := range []*sdp.Problem{p, generate.Permute(seed, generate.Merge(p))} {
			var err error
			if results[i], err = conepath.Solve(t.Context(), p, conepath.Options{Threads: 1}); err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			q := quarry{Problem: p, truth: results[i].Status, value: results[i].DualObjective}
			if lie := q.lie(results[i]); lie != "" {
				t.Errorf("seed %d: %s", seed, lie)
			}
		}
		for i, a := range results {
			b := results[1-i]
			if a.Status == sdp.Optimal && (math.IsNaN(b.DualObjective) || b.Status == sdp.Optimal && !near(a.DualObjective, b.DualObjective, 1e-3)) {
				t.Errorf("seed %d: optimal at %v, and %s at %v", seed, a.DualObjective, b.Status, b.DualObjective)
			}
		}
	}
}

func TestExtremeNumbersEndWithAStatus(t *testing.T) {
	values := []float64{1, -1, 1e-20, -1e30, 1e150, -1e-170, 1e300, math.MaxFloat64, -math.SmallestNonzeroFloat64}
	for seed := uint64(*huntFirst); seed < uint64(*huntFirst+*huntCount/2); seed++ {
		p := scramble(seed, values[:3+seed%7])
		result, err := conepath.Solve(t.Context(), p, conepath.Options{Threads: 1, MaxIterations: 40})
		switch {
		case err != nil:
			t.Errorf("seed %d: %v", seed, err)
		case result.Status == "" || result.Message == "" || result.Point.X == nil:
			t.Errorf("seed %d: %+v", seed, result)
		case result.Status == sdp.Optimal && !(p.Errors(result.Point).Max() <= sdp.DefaultTolerance):
			t.Errorf("seed %d: optimal with errors %.0e", seed, p.Errors(result.Point))
		}
	}
}
