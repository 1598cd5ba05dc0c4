package affine_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/classic/affine"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/dev/generate"
	"github.com/conepath/conepath/internal/dev/hyperbola"
	"github.com/conepath/conepath/internal/dev/pathtest"
	"github.com/conepath/conepath/sdp"
)

var (
	mixed = cone.Cone{{Kind: cone.PSD, Order: 4}, {Kind: cone.Nonnegative, Order: 3}}
	both  = []sdp.Method{affine.Method{Lambda: 0.2}, affine.Trajectory{}}
)

func TestFindsItsOwnStart(t *testing.T) {
	p, optimum := generate.Optimal(1, mixed, 6)
	for _, m := range both {
		for _, phi := range []centralmap.CentralMap{nil, centralmap.Sqrt(), centralmap.Chol(), centralmap.V2()} {
			result, err := m.Run(t.Context(), p, sdp.Settings{Map: phi, Tolerance: 1e-6})
			if err != nil || result.Status != sdp.Optimal {
				t.Fatalf("%T, %v: status %q (%s), error %v", m, phi, result.Status, result.Message, err)
			}
			if want := p.C.Dot(optimum.X); p.Errors(result.Point).Max() > 1e-6 || math.Abs(result.PrimalObjective-want) > 1e-5*(1+math.Abs(want)) {
				t.Errorf("%T, %v: objective %v, want %v", m, phi, result.PrimalObjective, want)
			}
		}
	}
}

// From a point of the central path, the trajectory is the path: XS = e⁻ᵗI.
func TestTrajectoryFollowsTheCentralPath(t *testing.T) {
	p, start := generate.Feasible(2, mixed, 5)
	time, worst := 0.0, 0.0
	result, err := affine.Trajectory{}.Run(t.Context(), p, sdp.Settings{Start: &start, Tolerance: 1e-3, Observer: func(now sdp.Progress) {
		time += now.PrimalStep
		for k, b := range mixed {
			for i := range b.Order {
				for j := range b.Order {
					entry := 0.0
					for l := range b.Order {
						entry += now.Point.X.At(k, i, l) * now.Point.S.At(k, l, j) * math.Exp(time)
					}
					worst = max(worst, math.Abs(entry-mixed.Identity().At(k, i, j)))
				}
			}
		}
	}})
	if err != nil || result.Status != sdp.Optimal || !(worst < 1e-6) || time < 4 {
		t.Errorf("status %q, error %v; up to t = %v, eᵗXS strayed %g from I", result.Status, err, time, worst)
	}
}

// Where the steps jam, the HRVW/KSH/M trajectory slides along the boundary.
func TestOnlyTheAHOTrajectoryJams(t *testing.T) {
	for _, d := range []direction{hkm, nt} {
		if result, _ := d.run(t, affine.Trajectory{}, at(0.25, 6, -0.8)); result.Status != sdp.Optimal {
			t.Errorf("%v: status %q: %s", d, result.Status, result.Message)
		}
	}
}

func TestAccuracyIsMet(t *testing.T) {
	start := at(0.25, 6, -0.8)
	reference, _ := aho.run(t, affine.Trajectory{Accuracy: 1e-14}, start)
	for _, accuracy := range []float64{1e-4, 1e-7} {
		result, _ := aho.run(t, affine.Trajectory{Accuracy: accuracy}, start)
		if d := apart(hyperbola.Of(result.Point), hyperbola.Of(reference.Point)); d > 10*accuracy || result.Iterations >= reference.Iterations {
			t.Errorf("accuracy %g: off by %g after %d steps, against %d", accuracy, d, result.Iterations, reference.Iterations)
		}
	}
}

func TestLimits(t *testing.T) {
	p, start := generate.Feasible(3, mixed, 5)
	for _, m := range both {
		result, err := m.Run(t.Context(), p, sdp.Settings{Start: &start, MaxIterations: 2})
		if err != nil || result.Status != sdp.IterationLimit || result.Iterations != 2 {
			t.Errorf("%T: status %q after %d iterations, error %v", m, result.Status, result.Iterations, err)
		}
		ctx, cancel := context.WithCancel(t.Context())
		result, err = m.Run(ctx, p, sdp.Settings{Start: &start, Observer: func(sdp.Progress) { cancel() }})
		if cancel(); err != nil || result.Status != sdp.Canceled {
			t.Errorf("%T: status %q, error %v", m, result.Status, err)
		}
	}
}

func TestBadInput(t *testing.T) {
	for want, m := range map[string]sdp.Method{
		"is 1":     affine.Method{Lambda: 1},
		"is NaN":   affine.Method{Lambda: math.NaN()},
		"accuracy": affine.Trajectory{Accuracy: 1e-20},
		"step":     affine.Trajectory{MaxStep: -1},
	} {
		if _, err := m.Run(t.Context(), hyperbola.Problem(), sdp.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want an error with %q", m, err, want)
		}
	}
	outside := at(1, 0.5, 0).Point()
	for _, m := range both {
		if _, err := m.Run(t.Context(), nil, sdp.Settings{}); err == nil {
			t.Errorf("%T took a nil problem", m)
		}
		if _, err := m.Run(t.Context(), hyperbola.Problem(), sdp.Settings{Start: &outside}); err == nil {
			t.Errorf("%T took a start outside the cone", m)
		}
	}
}

func TestPinnedDefaultFraction(t *testing.T) {
	p, start := pathtest.Problem(1, pathtest.Shapes()[0], 0.5)
	d, next := pathtest.FirstStep(t, affine.Method{}, p, start)
	inside := func(alpha float64) bool { return pathtest.Products(start.Step(alpha*next.PrimalStep, d))[0] > 0 }
	if !inside(1.999) || inside(2.001) {
		t.Error("the default step does not go half of the way to the boundary")
	}
}
