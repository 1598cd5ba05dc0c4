package driver

import (
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// rayMargin makes a certificate tighter than the tolerance. A ray with residual ε
// only shows that no feasible point is smaller than 1/ε, and iterates that do
// follow a ray gain these digits in a step or two.
const rayMargin = 1e-2

// certify ends the run if the current iterate, scaled, proves infeasibility.
func (r *Run) certify() bool {
	primal, dual := r.system.RayErrors()
	if primal <= rayMargin*r.Tolerance {
		r.offer(sdp.PrimalInfeasible)
	}
	if dual <= rayMargin*r.Tolerance && !r.Ended() && r.ctx.Err() == nil {
		r.offer(sdp.DualInfeasible)
	}
	return r.Ended()
}

// offer ends the run with the ray of the current iterate, if that proves status.
func (r *Run) offer(status sdp.Status) {
	certificate, ok := ray.Purify(r.problem, status, r.progress.Point)
	if judge := r.settings.Judge; ok && (judge == nil || judge.Certifies(status, certificate)) {
		r.result = ray.Result(status, certificate)
		r.Stop(status, r.result.Message)
	}
}
