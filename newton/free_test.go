package newton_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
)

// A full step removes both residuals, also those of free variables, and leaves their S zero.
// There are more constraints than the other blocks have entries, so M alone is singular.
func TestFreeVariablesMeetTheirEquations(t *testing.T) {
	const m, free = 16, 7
	rng := rand.New(rand.NewPCG(1, 2))
	shape := cone.Cone{{Kind: cone.Free, Order: free - 1}, {Order: 4}, {Kind: cone.Free, Order: 1}, {Kind: cone.Nonnegative, Order: 3}}
	_, inner := generate.Feasible(1, cone.Cone{shape[1], shape[3]}, 1)
	point := sdp.Point{X: shape.Zero(), Y: make([]float64, m), S: shape.Zero()}
	for k := range 2 {
		copy(point.X.Raw(2*k+1), inner.X.Raw(k))
		copy(point.S.Raw(2*k+1), inner.S.Raw(k))
	}
	random := func() (a sdp.Matrix) {
		for k, b := range shape {
			for i := range b.Order {
				for j := range i + 1 {
					if b.Index(i, j) >= 0 {
						a = append(a, sdp.Entry{Block: k, Row: i, Col: j, Value: rng.NormFloat64()})
					}
				}
			}
		}
		return a
	}
	p := &sdp.Problem{Cone: shape, C: random()}
	for range m {
		p.A, p.B = append(p.A, random()), append(p.B, rng.NormFloat64())
	}
	for _, options := range []newton.Options{{}, {Map: centralmap.Sqrt()}, {Scaling: scaling.Identity()}} {
		solver, err := newton.NewSolver(t.Context(), p, options)
		if err != nil {
			t.Fatal(err)
		}
		defer solver.Close()
		system, err := solver.At(point)
		if err != nil {
			t.Fatal(err)
		}
		var d newton.Direction
		if err := system.Solve(&d, newton.Target{Nu: 0.1, Phi: 1, Residual: 1}); err != nil {
			t.Fatal(err)
		}
		step, dual, worst := d.Point(), shape.Zero(), 0.0
		p.C.AddTo(dual, -1)
		for i, a := range p.A {
			worst = max(worst, math.Abs(a.Dot(point.X)+a.Dot(step.X)-p.B[i]))
			a.AddTo(dual, step.Y[i])
		}
		for k, b := range shape {
			for i, v := range dual.Raw(k) {
				worst = max(worst, math.Abs(v+point.S.Raw(k)[i]+step.S.Raw(k)[i]))
				if b.Kind == cone.Free && step.S.Raw(k)[i] != 0 {
					t.Errorf("route %v: ΔS of a free variable is %g", system.Route(), step.S.Raw(k)[i])
				}
			}
		}
		if !(worst < 1e-10) {
			t.Errorf("route %v: a residual of %g is left", system.Route(), worst)
		}
	}
}
