package solve

import (
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// A referee is the [sdp.Judge] of one run. It restores the points that the method asks
// about, puts them to package judge, and keeps the history of the run.
type referee struct {
	*job
	reduced *presolve.Reduced

	trend       *judge.Trend
	signs       judge.Signs
	certificate *sdp.Result // once a ray has been accepted
}

func (r *referee) facial() bool { return r.reduced.FaceOfX || r.reduced.FaceOfS }

// Error implements [sdp.Judge].
func (r *referee) Error(point sdp.Point) float64 {
	answer := restore(r.engine, r.reduced, point)
	v := judge.Point(r.engine, answer, r.trend, r.signs, r.Tolerance)
	r.signs = v.Signs
	if !r.over() && (!answer.Lifted || v.Runaway && r.facial()) {
		// No later point will lift any better, but the reduced problem still has its
		// optimal value to tell.
		if reduced := r.reduced.Problem.InteriorErrors(point).Max(); !answer.Lifted || reduced <= r.Tolerance {
			return reduced
		}
	}
	return v.Merit()
}

// Certifies implements [sdp.Judge]. It also ends the run on a ray that holds on a
// face of the cone alone, since no iterate will do better.
func (r *referee) Certifies(status sdp.Status, direction sdp.Point) bool {
	direction, ok := ray.Purify(r.reduced.Problem, status, direction)
	if !ok || !ray.Checkable(r.reduced.Problem, direction) {
		return false
	}
	direction, lifted := r.reduced.BackRay(r.engine, status, direction)
	return r.accept(status, direction, lifted)
}

// accept takes over a ray that proved status for the reduced problem, in the variables
// of the equilibrated one, and reports whether it ends the run.
func (r *referee) accept(status sdp.Status, direction sdp.Point, lifted bool) bool {
	plan := r.reduced.Plan
	if p := plan.Scaled.Problem; ray.Normalize(p, status, direction) && ray.Proves(p, status, direction) && ray.Checkable(p, direction) {
		if direction = plan.Ray(r.engine, status, direction); ray.Proves(r.Given, status, direction) {
			result := ray.Result(status, direction)
			r.certificate = &result
			return true
		}
	}
	if !lifted && !r.over() {
		r.signs.Fault = judge.WeaklyInfeasible
	}
	return !lifted
}
