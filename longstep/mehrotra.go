package longstep

import (
	"context"
	"math"

	"github.com/conepath/conepath/internal/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
)

// Mehrotra is the practical method: a predictor and a corrector from an infeasible
// start, after Mehrotra, "On the implementation of a primal-dual interior point
// method". Its corrector solves with H = σμI − Φ − ½Φ″[ΔXₐ,ΔSₐ]², so it runs on any
// map and set. It proves infeasibility when the iterates follow a ray.
type Mehrotra struct{}

// Run implements [sdp.Method]. The default limit is 200 iterations.
func (Mehrotra) Run(ctx context.Context, p *sdp.Problem, settings sdp.Settings) (sdp.Result, error) {
	run, err := driver.Begin(ctx, p, settings, driver.Defaults{Iterations: 200})
	if err != nil {
		return sdp.Result{}, err
	}
	defer run.Close()

	var predictor, corrector newton.Direction
	for run.Continue(run.Start()); !run.Ended(); {
		system := run.System()
		slack := 0.01 * max(run.Tolerance, system.Errors()[0])
		t, _ := system.Toward(0, nil)
		t.Slack = math.Inf(1)
		if err := system.Solve(&predictor, t); err != nil {
			run.Fail(err)
			break
		}
		ap, ad := system.Boundary(&predictor)
		ap, ad = min(1, 0.99*ap), min(1, 0.99*ad)
		a := min(ap, ad)
		sigma := math.Pow(system.GapAfter(&predictor, ap, ad)/system.Gap(), max(1, 3*a*a))
		sigma = min(sigma, 1)
		t, _ = system.Toward(sigma, &predictor)
		t.Slack = slack
		if err := system.Solve(&corrector, t); err != nil {
			run.Fail(err)
			break
		}
		ap, ad = system.Boundary(&corrector)
		f := 0.9 + 0.09*a
		run.Advance(&corrector, sigma, min(1, f*ap), min(1, f*ad))
		if _, age := run.Best(); age > 10 {
			run.Stop(sdp.Inaccurate, "the iterates stopped improving")
		}
	}
	return run.Result()
}
