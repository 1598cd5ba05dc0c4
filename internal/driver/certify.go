package driver

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/sdp"
)

// rayMargin makes a certificate tighter than the tolerance. A ray with residual ε
// only shows that no feasible point is smaller than 1/ε, and iterates that do
// follow a ray gain these digits in a step or two.
const rayMargin = 1e-2

// certify ends the run if the current iterate, scaled, proves infeasibility.
func (r *Run) certify() bool {
	primal, dual := r.system.RayErrors()
	point, shape := r.progress.Point, r.problem.Cone
	if primal <= rayMargin*r.Tolerance {
		ray := sdp.Point{X: shape.Zero(), Y: make([]float64, len(point.Y)), S: point.S.Clone()}
		floats.ScaleTo(ray.Y, 1/r.progress.DualObjective, point.Y)
		ray.S.Scale(1 / r.progress.DualObjective)
		r.offer(sdp.PrimalInfeasible, ray, "a ray proves that no positive semidefinite matrix meets the equations")
	}
	if dual <= rayMargin*r.Tolerance && !r.Ended() {
		ray := sdp.Point{X: point.X.Clone(), Y: make([]float64, len(point.Y)), S: shape.Zero()}
		ray.X.Scale(-1 / r.progress.PrimalObjective)
		r.offer(sdp.DualInfeasible, ray, "a ray proves that the matrix inequality has no solution")
	}
	return r.Ended()
}

// offer ends the run with the ray, if the ray passes a fresh check.
func (r *Run) offer(status sdp.Status, ray sdp.Point, message string) {
	if judge := r.settings.Judge; judge != nil && !judge.Certifies(status, ray) ||
		judge == nil && !(r.problem.CertificateError(status, ray) <= r.Tolerance) {
		return
	}
	nan := math.NaN()
	r.result = sdp.Result{
		Status: status, Message: message, Point: ray,
		PrimalObjective: nan, DualObjective: nan, Errors: sdp.Errors{nan, nan, nan, nan, nan, nan},
	}
}
