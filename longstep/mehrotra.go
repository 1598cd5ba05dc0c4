package longstep

import (
	"cmp"
	"context"
	"fmt"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/sdp"
)

// Mehrotra is the practical method: a predictor and correctors from an infeasible
// start, after Mehrotra, "On the implementation of a primal-dual interior point
// method". Its corrector solves with H = σμI − Φ − ½Φ″[ΔXₐ,ΔSₐ]², so it runs on any
// map and set. It proves infeasibility when the iterates follow a ray.
type Mehrotra struct{}

// Takes implements [sdp.ConeTaker].
func (Mehrotra) Takes(kind cone.Kind, settings sdp.Settings) bool {
	return driver.Takes(kind, settings, driver.Defaults{})
}

// Run implements [sdp.Method]. The default limit is 200 iterations.
func (Mehrotra) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	if settings.Correctors < 0 {
		return sdp.Result{}, fmt.Errorf("the number of correctors is %d, and must not be negative", settings.Correctors)
	}
	run, err := driver.Begin(ctx, p, settings, driver.Defaults{Iterations: 200, Curvature: true, AnyKind: true})
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	feasibility := cmp.Or(settings.Feasibility, run.Tolerance)
	watch := watch{feasibility, new(course)}
	search := newSearch(feasibility, settings.Correctors, watch.course)
	driver.Remember(run, watch.course)
	for run.Continue(run.Start()); !run.Ended(); {
		step, err := search.next(run.System())
		switch {
		case err != nil:
			run.Fail(err)
		case watch.cramped(run.System(), search.short) && run.MayRestart():
			run.Restart(watch.further())
		default:
			run.Advance(step.direction, step.sigma, step.primal, step.dual)
		}
		if !run.Ended() && watch.stalled(run) {
			run.Stop(sdp.Inaccurate, "the iterates stopped improving")
		}
	}
	return run.Result()
}
