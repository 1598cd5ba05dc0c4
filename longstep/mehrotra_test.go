package longstep_test

import (
	"context"
	"fmt"
	"math"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/centralmap/formula"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

var mixedCone = cone.Cone{{Order: 7}, {Kind: cone.Nonnegative, Order: 4}, {Order: 3}}

func mehrotra(t *testing.T, p *sdp.Problem, settings sdp.Settings) sdp.Result {
	t.Helper()
	result, err := longstep.Mehrotra{}.Run(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestMehrotraSolvesWithEveryPair(t *testing.T) {
	p, optimum := generate.Optimal(1, mixedCone, 18)
	want, _ := p.Objectives(optimum)
	limit := 3 * mehrotra(t, p, sdp.Settings{}).Iterations / 2
	for _, settings := range []sdp.Settings{
		{Map: centralmap.Sqrt()}, {Map: centralmap.Chol()}, {Map: centralmap.V2()},
		{Scaling: scaling.Conditioned(100)}, {Scaling: scaling.NT()}, {Scaling: scaling.DualHKM()}, {Scaling: scaling.Identity()},
		{Map: formula.MustParse("V")}, {Map: formula.MustParse("3*sym(X*S)")},
	} {
		settings.MaxIterations = limit
		r := mehrotra(t, p, settings)
		if r.Status != sdp.Optimal || p.Errors(r.Point).Max() > sdp.DefaultTolerance || math.Abs(r.PrimalObjective-want) > 1e-6*(1+math.Abs(want)) {
			t.Errorf("%v on %v: %s at %v after %d iterations, want %v", settings.Map, settings.Scaling, r.Status, r.PrimalObjective, r.Iterations, want)
		}
	}
}

func TestMehrotraProvesInfeasibility(t *testing.T) {
	for seed := range uint64(10) {
		primal, _ := generate.PrimalInfeasible(seed, mixedCone, 18)
		dual, _ := generate.DualInfeasible(seed, mixedCone, 18)
		for status, p := range map[sdp.Status]*sdp.Problem{sdp.PrimalInfeasible: primal, sdp.DualInfeasible: dual} {
			if r := mehrotra(t, p, sdp.Settings{}); r.Status != status || !(p.CertificateError(status, r.Point) <= sdp.DefaultTolerance) {
				t.Errorf("seed %d: %s, want %s with a certificate", seed, r.Status, status)
			}
		}
	}
}

func TestMehrotraLeavesAStartThatIsTooSmall(t *testing.T) {
	p, _ := generate.Optimal(2, mixedCone, 18)
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
	start.X.Scale(1e-12)
	start.S.Scale(1e-12)
	if r := mehrotra(t, p, sdp.Settings{Start: &start, MaxIterations: 25}); r.Status != sdp.Optimal {
		t.Errorf("%s after %d iterations", r.Status, r.Iterations)
	}
}

func TestMehrotraReturnsItsBestPoint(t *testing.T) {
	p, _ := generate.Degenerate(3, mixedCone, 18)
	least := math.Inf(1)
	r := mehrotra(t, p, sdp.Settings{Tolerance: 1e-30, Observer: func(at sdp.Progress) { least = min(least, at.Errors.Max()) }})
	if r.Status != sdp.Inaccurate || r.Errors.Max() != least || p.Errors(r.Point).Max() > 1e-12 {
		t.Errorf("%s with an error of %g, truly %g, where the least was %g", r.Status, r.Errors.Max(), p.Errors(r.Point).Max(), least)
	}
}

// A brittle map, once armed, overflows at every pair that is not diagonal. Only the
// correctors after the first evaluate a map there.
type brittle struct {
	centralmap.CentralMap
	armed, overflowed atomic.Bool
}

func (m *brittle) Phi(x, s mat.Symmetric) (*mat.SymDense, error) {
	phi, err := m.CentralMap.Phi(x, s)
	if _, diagonal := x.(*mat.DiagDense); err == nil && !diagonal && m.armed.Load() {
		m.overflowed.Store(true)
		phi.SetSym(0, 0, math.Inf(1))
	}
	return phi, err
}

func TestMehrotraOutlivesAnOptionalCorrector(t *testing.T) {
	p, _ := generate.Optimal(1, mixedCone, 18)
	m := &brittle{CentralMap: centralmap.Chol()}
	r := mehrotra(t, p, sdp.Settings{Map: m, Scaling: scaling.Lower(), Observer: func(sdp.Progress) { m.armed.Store(true) }})
	if !m.overflowed.Load() {
		t.Error("no corrector failed")
	}
	if r.Status != sdp.Optimal {
		t.Errorf("%s after %d iterations: %s", r.Status, r.Iterations, r.Message)
	}
}

func TestMehrotraStopsWhenCanceled(t *testing.T) {
	p, _ := generate.Optimal(4, mixedCone, 18)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := longstep.Mehrotra{}.Run(ctx, p, sdp.Settings{Observer: func(at sdp.Progress) {
		if at.Iteration == 3 {
			cancel()
		}
	}})
	if err != nil || r.Status != sdp.Canceled || r.Iterations != 3 || p.ValidatePoint(r.Point) != nil {
		t.Errorf("%s after %d iterations: %v", r.Status, r.Iterations, err)
	}
}

// The least eigenvalue of C is the least C•X with trace X = 1.
func ExampleMehrotra() {
	p := &sdp.Problem{
		Cone: cone.Cone{{Kind: cone.PSD, Order: 2}},
		C:    sdp.Matrix{{Row: 0, Col: 0, Value: 5}, {Row: 0, Col: 1, Value: 2}, {Row: 1, Col: 1, Value: 5}},
		A:    []sdp.Matrix{{{Row: 0, Col: 0, Value: 1}, {Row: 1, Col: 1, Value: 1}}},
		B:    []float64{1},
	}
	result, err := longstep.Mehrotra{}.Run(context.Background(), p, sdp.Settings{Map: centralmap.Chol()})
	fmt.Printf("%s %.5f %v\n", result.Status, result.PrimalObjective, err)
	// Output: optimal 3.00000 <nil>
}
