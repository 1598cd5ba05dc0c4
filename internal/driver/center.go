package driver

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// CenteringSteps is the most steps that [Run.Center] takes.
const CenteringSteps = 200

const (
	// damping is the fraction of the way to the boundary that a centring step goes.
	// Longer steps lose more in centrality than they gain in feasibility.
	damping = 0.7
	// After a step shorter than blocked, the next aims at outward times the gap.
	// That makes room for a start that was too small, and on an infeasible problem
	// draws the iterate out along the ray that proves it.
	blocked, outward = 0.1, 5
	// inward is the σ that leaves a part of the path where the iterates are so large
	// that their rounding errors exceed the tolerance.
	inward = 0.2
	// roundingLevel is the least infeasibility that a start is asked to have.
	roundingLevel = 1e-10
	// thinnest is the infeasibility below which a full step must have been possible,
	// if the problem has an interior that double precision can hold.
	thinnest = 1e-16
)

var errStalled = errors.New("the centring steps have stalled")

// Center returns a strictly feasible point in hood: the run's start if that is
// one, and otherwise the end of damped Newton steps from it toward the central
// path. If it reports false, the run has ended.
//
// A step of length α leaves 1 − α of a residual, so a full step proves that there
// is an interior. Without one the residual only tends to zero, or stalls.
func (r *Run) Center(f theory.Framework, hood theory.Neighborhood) (sdp.Point, bool) {
	r.Centering = true
	defer func() { r.Centering = false }()
	c := centering{Run: r, point: r.Start(), primal: 1, dual: 1}
	if c.left = c.residuals(); c.feasible() {
		c.left = [2]float64{}
	}
	for !c.arrived(f, hood) && r.Continue(c.point) {
		if r.Iterations() >= CenteringSteps || c.below(thinnest) {
			c.giveUp(nil)
		} else if err := c.step(); err != nil {
			c.giveUp(err)
		}
	}
	return c.point, !r.Ended()
}

// centering is the state of [Run.Center].
type centering struct {
	*Run
	point        sdp.Point
	primal, dual float64 // the last step's lengths
	// left is what the residuals would be in exact arithmetic.
	left [2]float64
}

// residuals returns the primal and the dual infeasibility, as DIMACS errors.
func (c *centering) residuals() [2]float64 {
	e := c.problem.InteriorErrors(c.point)
	return [2]float64{e[0], e[2]}
}

func (c *centering) feasible() bool {
	e := c.residuals()
	return max(e[0], e[1]) <= max(c.Tolerance/10, roundingLevel)
}

// interior reports whether both sides have taken a full step, or needed none.
func (c *centering) interior() bool { return c.left == [2]float64{} }

// below reports whether a residual has fallen below level with no full step.
func (c *centering) below(level float64) bool {
	return 0 < c.left[0] && c.left[0] < level || 0 < c.left[1] && c.left[1] < level
}

func (c *centering) arrived(f theory.Framework, hood theory.Neighborhood) bool {
	if !c.interior() || !c.feasible() {
		return false
	}
	spectrum, err := f.Spectrum(c.point.X, c.point.S)
	return err == nil && hood.Contains(spectrum)
}

func (c *centering) sigma() float64 {
	switch {
	case !c.interior() && min(c.primal, c.dual) < blocked:
		return outward
	case c.interior() && !c.feasible() && min(c.primal, c.dual) == 1:
		return inward
	}
	return 1
}

func (c *centering) step() error {
	sigma := c.sigma()
	line, err := Toward(c.system, sigma)
	if err != nil {
		return err
	}
	primal, dual := c.system.Boundary(line.solution)
	primal, dual = min(1, damping*primal), min(1, damping*dual)
	// The boundary is an estimate, so a factorisation confirms the step.
	for ; min(primal, dual) > leastStep; primal, dual = primal/2, dual/2 {
		next := c.point.Clone()
		next.X.AddScaled(primal, line.Direction.X)
		next.S.AddScaled(dual, line.Direction.S)
		floats.AddScaled(next.Y, dual, line.Direction.Y)
		if _, err := c.Solver.At(next); err == nil {
			c.point, c.primal, c.dual = next, primal, dual
			c.left = [2]float64{(1 - primal) * c.left[0], (1 - dual) * c.left[1]}
			c.Took(sigma, primal, dual)
			return nil
		}
	}
	return errStalled
}

// giveUp ends the run. The cause is nil if no step failed.
func (c *centering) giveUp(cause error) {
	// Without an interior the iterates grow as the residuals vanish, until the Newton
	// system breaks down. A failure before that has a cause of its own.
	if c.ctx.Err() != nil || cause != nil && !errors.Is(cause, errStalled) && !c.below(c.Tolerance) {
		c.Fail(cause)
		return
	}
	// Rounding can let a full step through where there is no interior, but the steps
	// after it then go astray.
	message := "the problem seems to have no strictly feasible point, which this method needs"
	if c.interior() && c.feasible() && cause == nil && min(c.primal, c.dual) == 1 {
		message = "the neighbourhood of the central path is too narrow for double precision"
	}
	c.Stop(sdp.Inaccurate, fmt.Sprintf("%s: centring gave up after %d steps", message, c.Iterations()))
}
