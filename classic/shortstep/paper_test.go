package shortstep_test

import (
	"testing"

	"github.com/conepath/conepath/classic/shortstep"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/sdp"
)

// With equality, (22) is δ² + (k/√n)δ + γ² − k = 0, where k = 2γ(1−γ)².
func TestPinnedCondition22(t *testing.T) {
	for _, edge := range []struct {
		n            int
		gamma, delta float64
	}{
		{4, 0.3, 0.384105},  // δ² + 0.147δ − 0.204
		{9, 0.2, 0.424046},  // δ² + (0.256/3)δ − 0.216
		{4, 0.45, 0.204671}, // δ² + 0.136125δ − 0.06975
	} {
		p, _ := pathtest.Problem(1, cone.Cone{{Order: edge.n}}, 0)
		for shift, refused := range map[float64]bool{-2e-6: false, 2e-6: true} {
			m := shortstep.Method{Gamma: edge.gamma, Delta: edge.delta + shift}
			if _, err := m.Run(t.Context(), p, sdp.Settings{MaxIterations: 1}); err != nil != refused {
				t.Errorf("n = %d, %+v: the error is %v", edge.n, m, err)
			}
		}
	}
}

// The paper's example is γ = δ = 0.3, so σ = 0.85 at n = 4. Its (3) is t = 1 in (6).
func TestPinnedDefaults(t *testing.T) {
	at := func(gamma float64) (*sdp.Problem, sdp.Point) {
		return pathtest.NarrowProblem(1, cone.Cone{{Order: 4}}, gamma)
	}
	pathtest.Opening(t, shortstep.Method{}, 0.3, at)
	p, start := at(0.3)
	got, next := pathtest.FirstStep(t, shortstep.Method{}, p, start)
	want, err := pathtest.Direction(p, start, 1, pathtest.Target(0.85, start))
	if err != nil || next.PrimalStep != 1 || !(pathtest.Apart(got, want) <= 1e-10) {
		t.Errorf("the first step is not the whole of (3) with σ = 0.85: %v", err)
	}
}
