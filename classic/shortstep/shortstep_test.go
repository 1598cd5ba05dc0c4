package shortstep_test

import (
	"math"
	"strings"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// Theorem 4.1 and Corollary 4.2, from the edge of the neighbourhood.
func TestTheorem41(t *testing.T) {
	for seed, c := range pathtest.Shapes() {
		for _, m := range []shortstep.Method{{Gamma: 0.3, Delta: 0.3}, {Gamma: 0.2, Delta: 0.4}, {Gamma: 0.45, Delta: 0.2}} {
			p, start := pathtest.NarrowProblem(uint64(seed), c, m.Gamma)
			result, iterates := pathtest.Solve(t, m, p, sdp.Settings{Start: &start})
			if iterates[0].Iteration != 0 {
				t.Fatalf("a start in the neighbourhood was centred for %d steps", iterates[0].Iteration)
			}
			root := math.Sqrt(float64(c.Order()))
			for k, it := range iterates[1:] {
				if d := pathtest.Distance(it.Point); !(d <= m.Gamma) {
					t.Fatalf("%+v: iterate %d is at distance %g", m, k+1, d)
				}
				if rate := pathtest.Gap(it.Point) / pathtest.Gap(iterates[k].Point); math.Abs(rate-(1-m.Delta/root)) > 1e-7 {
					t.Fatalf("%+v: step %d shrinks the gap by %v, want %v", m, k+1, rate, 1-m.Delta/root)
				}
			}
			bound := root / m.Delta * math.Log(pathtest.Gap(start)/pathtest.Gap(result.Point))
			if float64(result.Iterations) > bound {
				t.Errorf("%+v: %d steps, and Corollary 4.2 allows %.0f", m, result.Iterations, bound)
			}
		}
	}
}

// Every direction aims at XS = σμI, so the gap falls at nearly the paper's rate
// even where φ(ν) is not ν.
func TestAnyDirection(t *testing.T) {
	c := pathtest.Shapes()[1]
	p, _ := pathtest.Problem(1, c, 0)
	want := 1 - 0.3/math.Sqrt(float64(c.Order()))
	for name, settings := range map[string]sdp.Settings{
		"sqrt": {Map: centralmap.Sqrt()}, "chol": {Map: centralmap.Chol()}, "v2": {Map: centralmap.V2()},
		"nt": {Scaling: scaling.NT()}, "identity": {Scaling: scaling.Identity()},
		"root": {Map: formula.MustParse("V")}, "square": {Map: formula.MustParse("sqrt(X)*S*X*S*sqrt(X)")},
	} {
		settings.Tolerance = 1e-4
		_, iterates := pathtest.Solve(t, shortstep.Method{}, p, settings)
		for k, it := range iterates[1:] {
			rate := pathtest.Gap(it.Point) / pathtest.Gap(iterates[k].Point)
			if d := pathtest.Distance(it.Point); !(d <= 0.3) || math.Abs(rate-want) > 0.01 {
				t.Fatalf("%s: step %d has rate %v, want %v, and distance %v", name, k+1, rate, want, d)
			}
		}
	}
}

func TestConstantsAreRefused(t *testing.T) {
	p, _ := pathtest.Problem(1, pathtest.Shapes()[0], 0)
	for _, test := range []struct {
		method shortstep.Method
		want   string
	}{
		{shortstep.Method{Delta: 0.5}, "break Theorem 4.1"},
		{shortstep.Method{Gamma: 0.05}, "break Theorem 4.1"},
		{shortstep.Method{Gamma: 0.6}, "γ is 0.6"},
		{shortstep.Method{Gamma: math.NaN()}, "γ is NaN"},
		{shortstep.Method{Delta: -1}, "δ is -1"},
		{shortstep.Method{Delta: 3}, "δ is 3"},
	} {
		if _, err := test.method.Run(t.Context(), p, sdp.Settings{}); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("%+v: error %v, want %q", test.method, err, test.want)
		}
	}
	if _, err := (shortstep.Method{}).Run(t.Context(), &sdp.Problem{}, sdp.Settings{}); err == nil {
		t.Error("an empty problem was accepted")
	}
}
