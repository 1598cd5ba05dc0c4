package driver

import (
	"context"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// center returns the start found in N_F(γ) and the steps that it took, or else the
// result of the run.
func center(ctx context.Context, t *testing.T, p *sdp.Problem, settings sdp.Settings, gamma float64) sdp.Result {
	t.Helper()
	run, err := Begin(ctx, p, settings, Defaults{Iterations: 2 * CenteringSteps})
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()
	if point := run.Center(run.Products(), theory.Narrow{Gamma: gamma}); !run.Ended() {
		return sdp.Result{Point: point, Iterations: run.Iterations()}
	}
	result, err := run.Result()
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// distort changes the units of the variables and the constraints, each by up to a
// factor 10^digits, so that the standard start is far from the central path.
func distort(p *sdp.Problem, seed uint64, digits float64) {
	r := rand.New(rand.NewPCG(seed, 0))
	unit := func() float64 { return math.Pow(10, digits*(2*r.Float64()-1)) }
	rows := map[[2]int]float64{}
	for k, b := range p.Cone {
		for i := range b.Order {
			rows[[2]int{k, i}] = math.Sqrt(unit())
		}
	}
	scale := func(a sdp.Matrix, factor float64) {
		for t, e := range a {
			a[t].Value *= factor * rows[[2]int{e.Block, e.Row}] * rows[[2]int{e.Block, e.Col}]
		}
	}
	scale(p.C, unit())
	size := unit()
	for i, a := range p.A {
		factor := unit()
		scale(a, factor)
		p.B[i] *= factor * size
	}
}

func TestCenterFindsAStart(t *testing.T) {
	for seed := range uint64(60) {
		c := pathtest.Shapes()[seed%3]
		p, _ := generate.Optimal(seed, c, 1+int(seed)%(generate.Dimension(c)-1))
		distort(p, seed, float64(seed%5))
		result := center(t.Context(), t, p, sdp.Settings{}, 0.1)
		if result.Status != "" {
			t.Errorf("seed %d: %s: %s", seed, result.Status, result.Message)
			continue
		}
		e := p.Errors(result.Point)
		if d := pathtest.Distance(result.Point); !(d <= 0.1) || max(e[0], e[1], e[2], e[3]) > 1e-8 {
			t.Errorf("seed %d: distance %g and errors %.1e", seed, d, e)
		}
	}
}

func TestCenterKeepsOnlyAGoodStart(t *testing.T) {
	c := pathtest.Shapes()[1]
	p, good := pathtest.NarrowProblem(1, c, 0.3)
	if result := center(t.Context(), t, p, sdp.Settings{Start: &good}, 0.3); result.Iterations != 0 || pathtest.Apart(result.Point, good) != 0 {
		t.Errorf("a good start was moved, in %d steps", result.Iterations)
	}
	infeasible := good.Clone()
	infeasible.X.Scale(2)
	for gamma, start := range map[float64]sdp.Point{0.1: good, 0.3: infeasible} {
		result := center(t.Context(), t, p, sdp.Settings{Start: &start}, gamma)
		if result.Iterations == 0 || !(pathtest.Distance(result.Point) <= gamma) || p.Errors(result.Point)[0] > 1e-10 {
			t.Errorf("γ = %g: %d steps to distance %g", gamma, result.Iterations, pathtest.Distance(result.Point))
		}
	}
}

// A residual at rounding level is no sign of a thin interior.
func TestCenterFromAStartFeasibleOnOneSide(t *testing.T) {
	p := generate.MaxCut(1, 6, 3)
	p.B[0] = 100
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, 6), S: p.Cone.Identity()}
	start.X.Set(0, 0, 0, 100)
	start.X.Set(0, 1, 1, math.Nextafter(1, 2))
	if result := center(t.Context(), t, p, sdp.Settings{Start: &start}, 0.3); result.Status != "" {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}

func TestCenterSaysWhyItFails(t *testing.T) {
	c := pathtest.Shapes()[0]
	good, _ := pathtest.Problem(1, c, 0)
	primal, _ := generate.PrimalInfeasible(1, c, 5)
	dual, _ := generate.DualInfeasible(1, c, 5)
	// X₀₀ = 0 leaves X no interior, and a variable split in two leaves S none.
	flat := generate.MaxCut(1, 6, 3)
	flat.B[0] = 0
	split := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.Nonnegative, Order: 3}},
		C:    sdp.Matrix{{Row: 2, Col: 2, Value: 1}},
		A:    []sdp.Matrix{{{Value: 1}, {Row: 1, Col: 1, Value: -1}, {Row: 2, Col: 2, Value: 1}}},
		B:    []float64{1},
	}
	for name, test := range map[string]struct {
		p       *sdp.Problem
		gamma   float64
		status  sdp.Status
		message string
	}{
		"flat":   {flat, 0.3, sdp.Inaccurate, "no strictly feasible point"},
		"split":  {split, 0.3, sdp.Inaccurate, "no strictly feasible point"},
		"narrow": {good, 1e-20, sdp.Inaccurate, "too narrow"},
		"primal": {primal, 0.3, sdp.PrimalInfeasible, ""},
		"dual":   {dual, 0.3, sdp.DualInfeasible, ""},
	} {
		if result := center(t.Context(), t, test.p, sdp.Settings{}, test.gamma); result.Status != test.status || !strings.Contains(result.Message, test.message) {
			t.Errorf("%s: %q: %s", name, result.Status, result.Message)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if result := center(ctx, t, flat, sdp.Settings{Observer: func(sdp.Progress) { cancel() }}, 0.3); result.Status != sdp.Canceled {
		t.Errorf("canceled: %q: %s", result.Status, result.Message)
	}
}
