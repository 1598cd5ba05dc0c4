package affine

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/sdp"
)

const (
	defaultAccuracy = 1e-10
	// leastAccuracy leaves room for the rounding of a step.
	leastAccuracy = 1e-14
	// defaultMaxStep keeps the error of a step small beside the gap, which near the
	// optimum is all the room there is.
	defaultMaxStep = 0.25
	// approach is the fraction of the way to the boundary that one step may go.
	approach = 0.75
	// leastStep is the time step at which the integrator gives up.
	leastStep = 1e-13
)

// A Trajectory is the limit of [Method] as λ → 0: the solution of
//
//	(Ẋ, ẏ, Ṡ) = (ΔX, Δy, ΔS),
//
// the paper's (17)–(19). Along it X•S falls as e⁻ᵗ for each built-in map. It ends at
// the optimum, or jams where it meets the boundary.
//
// An iteration is one step of an adaptive Runge–Kutta method. The observer sees the
// points of the curve, with the time since the last as PrimalStep and DualStep.
// The zero value is the default.
type Trajectory struct {
	// Accuracy bounds the estimated error of each step, relative to the sizes of X
	// and S. Zero means 1e-10.
	Accuracy float64
	// MaxStep bounds the time between two points. Zero means 0.25.
	MaxStep float64
}

// Memory implements [sdp.MemoryEstimator]. A step holds a point and a partial sum for
// each stage.
func (t Trajectory) Memory(p *sdp.Problem, settings sdp.Settings) int64 {
	return driver.Memory(p, settings, driver.Defaults{}, 2*len(differences))
}

// Run implements [sdp.Method].
func (t Trajectory) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	steps := integrator{accuracy: cmp.Or(t.Accuracy, defaultAccuracy), next: math.Inf(1)}
	maxStep := cmp.Or(t.MaxStep, defaultMaxStep)
	if !(leastAccuracy <= steps.accuracy && steps.accuracy < 1) {
		return sdp.Result{}, fmt.Errorf("the accuracy must lie between %v and 1, and is %v", leastAccuracy, steps.accuracy)
	}
	if !(maxStep >= leastStep) {
		return sdp.Result{}, fmt.Errorf("the longest step must be at least %v, and is %v", leastStep, maxStep)
	}
	run, err := begin(ctx, p, settings, min(maxStep, defaultMaxStep)/10)
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()
	steps.field = run.field

	return run.follow(func(point, direction sdp.Point, alpha float64) sdp.Point {
		next, h, err := steps.advance(ctx, point, direction, min(approach*alpha, maxStep))
		if err != nil {
			run.Fail(err)
			return point
		}
		run.Took(0, h, h)
		return next
	})
}
