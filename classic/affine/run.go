package affine

import (
	"context"
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

const (
	// jam is the step to the boundary below which a run has jammed. Along a tangent
	// the step is the square root of the distance, so this one means a distance
	// near the level of rounding. Near the central path the step stays large,
	// however small the gap.
	jam = 1e-7
	// patience over the pace of a method is its iteration limit: a step of length α
	// multiplies the gap by 1 − α, and α̂ may stay well below one for long.
	patience = 1000
)

// A run is what [Method] and [Trajectory] share.
type run struct {
	*driver.Run
	ctx       context.Context
	problem   *sdp.Problem
	given     bool // the caller chose the start
	direction newton.Direction
	gap       float64 // X•S at the current iterate
}

// begin starts a run whose steps are about pace times the way to the boundary.
func begin(ctx context.Context, p *sdp.Problem, settings sdp.Settings, pace float64) (*run, error) {
	iterations := driver.CenteringSteps + int(min(patience/pace, 1<<30))
	r, err := driver.Begin(ctx, p, settings, driver.Defaults{Iterations: iterations})
	return &run{Run: r, ctx: ctx, problem: p, given: settings.Start != nil}, err
}

// follow calls step at each iterate for the next, with the direction and α̂ there, until
// the run ends.
func (r *run) follow(step func(point, direction sdp.Point, alpha float64) sdp.Point) (sdp.Result, error) {
	for point := r.start(); r.Continue(point); {
		if direction, alpha := r.heading(); !r.Ended() { // (7)–(9), and α̂ of (16)
			point = step(point, direction, alpha)
		}
	}
	return r.Result()
}

// start returns a strictly feasible point, or ends the run.
func (r *run) start() sdp.Point {
	if r.given {
		point := r.Start()
		if errs := r.problem.InteriorErrors(point); max(errs[0], errs[2]) <= r.Tolerance {
			return point
		}
	}
	return r.Center(theory.Framework{Map: r.Map, Scaling: r.Scaling}, theory.Narrow{Gamma: 0.25})
}

// heading returns the direction at the current iterate and the step α̂ to the
// boundary, or ends the run.
func (r *run) heading() (direction sdp.Point, alpha float64) {
	r.gap = r.System().Gap() * float64(r.problem.Cone.Degree())
	direction, err := r.solve(r.System())
	if err != nil {
		r.Fail(err)
		return direction, 0
	}
	switch alpha = min(r.System().Boundary(&r.direction)); {
	case !(alpha >= jam):
		r.jammed()
	case math.IsInf(alpha, 1):
		r.Stop(sdp.NumericalFailure, "the direction never meets the boundary, so it does not close the gap")
	}
	return direction, alpha
}

// solve returns the Newton direction toward Φ = 0. It also removes what rounding
// has left of the residuals.
func (r *run) solve(system *newton.System) (sdp.Point, error) {
	if err := system.Solve(&r.direction, newton.Target{Phi: 1, Residual: 1}); err != nil {
		return sdp.Point{}, err
	}
	return r.direction.Point(), nil
}

// field returns the direction at any point inside the cone.
func (r *run) field(point sdp.Point) (sdp.Point, error) {
	system, err := r.Solver.At(point)
	if err != nil {
		return sdp.Point{}, err
	}
	return r.solve(system)
}

// step returns point + α·direction, or ends the run as jammed: rounding puts a
// point short of the boundary outside the cone. For a large block the boundary is
// an estimate, so half the step gets a try first.
func (r *run) step(point sdp.Point, alpha float64, direction sdp.Point) sdp.Point {
	for _, alpha := range []float64{alpha, alpha / 2} {
		next := point.Step(alpha, direction)
		if _, err := r.Solver.At(next); err == nil {
			r.Took(0, alpha, alpha)
			return next
		}
	}
	r.jammed()
	return point
}

func (r *run) jammed() {
	if err := r.ctx.Err(); err != nil {
		r.Fail(err)
		return
	}
	r.StopAtLast(sdp.Inaccurate, fmt.Sprintf("jammed against the boundary of the cone, with X•S still at %.3g", r.gap))
}
