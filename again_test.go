package conepath_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/conepath/conepath"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/sdp"
)

// shake multiplies each number of b, of C or of A by its own 1 + size·N(0, 1).
func shake(rng *rand.Rand, p *sdp.Problem, what string, size float64) {
	factor := func() float64 { return 1 + size*rng.NormFloat64() }
	for i := 0; what == "b" && i < len(p.B); i++ {
		p.B[i] *= factor()
	}
	for _, a := range map[string][]sdp.Matrix{"C": {p.C}, "A": p.A}[what] {
		for t := range a {
			a[t].Value *= factor()
		}
	}
}

func TestACutoffEndsTheRunWithEvidence(t *testing.T) {
	p := generate.MaxCut(1, 30, 6)
	whole := solve(t.Context(), t, p, conepath.Options{}, sdp.Optimal)
	low, high := whole.PrimalObjective-3, whole.PrimalObjective+3
	above := solve(t.Context(), t, p, conepath.Options{CutoffAbove: &low}, sdp.Cutoff)
	below := solve(t.Context(), t, p, conepath.Options{CutoffBelow: &high}, sdp.Cutoff)
	if e := above.Evidence; !e.HasLower || e.Lower <= low || e.Lower > whole.PrimalObjective || 2*above.Iterations > whole.Iterations {
		t.Errorf("%+v after %d of %d iterations", e, above.Iterations, whole.Iterations)
	}
	if e := below.Evidence; !e.HasUpper || e.Upper >= high || e.Upper < whole.DualObjective || 2*below.Iterations > whole.Iterations {
		t.Errorf("%+v after %d of %d iterations", e, below.Iterations, whole.Iterations)
	}
	if never := solve(t.Context(), t, p, conepath.Options{CutoffAbove: &high, CutoffBelow: &low}, sdp.Optimal); !slices.Equal(never.Point.Y, whole.Point.Y) {
		t.Error("a cutoff that is never crossed changed the run")
	}
	solve(t.Context(), t, p, conepath.Options{CutoffBelow: new(float64)}, sdp.Cutoff)
	nan := math.NaN()
	if _, err := conepath.Solve(t.Context(), p, conepath.Options{CutoffAbove: &nan}); err == nil {
		t.Error("took NaN as a cutoff")
	}
}

func TestSolvingAgainGivesTheColdAnswer(t *testing.T) {
	p, _ := generate.Feasible(1, mixed, 10)
	prepared, rng := conepath.Prepare(p), rand.New(rand.NewPCG(1, 1))
	for _, what := range []string{"", "", "b", "C", "A"} {
		shake(rng, p, what, 0.01)
		cold := solve(t.Context(), t, p, conepath.Options{}, sdp.Optimal)
		warm, err := prepared.Solve(t.Context(), conepath.Options{})
		if err != nil || warm.Status != sdp.Optimal || !near(warm.PrimalObjective, cold.PrimalObjective, 1e-6) {
			t.Fatal(what, warm.Status, warm.PrimalObjective, cold.PrimalObjective, err)
		}
	}
}
