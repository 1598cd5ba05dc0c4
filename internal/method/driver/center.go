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
	// The boundary is only an estimate, so a factorisation confirms that there is room
	// for a step this many times longer. To confirm the step itself would let through
	// a full one that ends on the boundary, as it does where there is no interior.
	beyond = 1.2
	// After a step shorter than blocked, the next leaves the residuals as they are,
	// and aims at outward times the gap. That restores centrality, makes room where
	// the start was too small, and on an infeasible problem draws the iterate out
	// along the ray that proves it.
	blocked, outward = 0.1, 5
	// inward is the σ that leaves a part of the path where the iterates are so large
	// that their rounding errors exceed the tolerance.
	inward = 0.2
	// roundingLevel is the least infeasibility that a start is asked to have.
	roundingLevel = 1e-10
	// An infeasibility below thin that still allows no full step hints that there is
	// no interior. Below thinnest there is none that double precision can hold.
	thin, thinnest = 1e-6, 1e-16
)

var errStalled = errors.New("the centring steps have stalled")

// Center returns a strictly feasible point in hood: the run's start if that is
// one, and otherwise the end of damped Newton steps from it toward the central
// path. If it finds none, it ends the run.
//
// A step of length α leaves 1 − α of a residual, so a full step proves that there
// is an interior. Without one the residual only tends to zero, or stalls.
func (r *Run) Center(f theory.Framework, hood theory.Neighborhood) sdp.Point {
	r.Centering = true
	defer func() { r.Centering = false }()
	c := centering{Run: r, point: r.Start(), primal: 1, dual: 1}
	for side, residual := range c.residuals() {
		if residual > c.enough() {
			c.left[side] = residual
		}
	}
	for !c.arrived(f, hood) && r.Continue(c.point) {
		if r.Iterations() >= CenteringSteps || c.below(thinnest) || c.strained && c.swamped() {
			c.giveUp(nil)
		} else if err := c.step(); err != nil {
			c.giveUp(err)
		}
	}
	return c.point
}

// centering is the state of [Run.Center].
type centering struct {
	*Run
	point        sdp.Point
	primal, dual float64 // the last step's lengths
	// left is what the residuals would be in exact arithmetic.
	left [2]float64
	// strained says that one of them fell below thin before its full step.
	strained bool
}

// residuals returns the primal and the dual infeasibility, as DIMACS errors.
func (c *centering) residuals() [2]float64 {
	e := c.problem.InteriorErrors(c.point)
	return [2]float64{e[0], e[2]}
}

// enough is the infeasibility that a start may have.
func (c *centering) enough() float64 { return max(c.Tolerance/10, roundingLevel) }

func (c *centering) feasible() bool {
	e := c.residuals()
	return max(e[0], e[1]) <= c.enough()
}

// interior reports whether both sides have taken a full step, or needed none.
func (c *centering) interior() bool { return c.left == [2]float64{} }

// below reports whether a residual has fallen below level with no full step.
func (c *centering) below(level float64) bool {
	return 0 < c.left[0] && c.left[0] < level || 0 < c.left[1] && c.left[1] < level
}

// swamped reports whether rounding errors have grown as large as the data.
func (c *centering) swamped() bool {
	e := c.residuals()
	return e[0] > 1+2*c.left[0] || e[1] > 1+2*c.left[1]
}

func (c *centering) arrived(f theory.Framework, hood theory.Neighborhood) bool {
	if !c.interior() || !c.feasible() {
		return false
	}
	spectrum, err := f.Spectrum(c.point.X, c.point.S)
	return err == nil && hood.Contains(spectrum)
}

// aim returns the next step's σ, and the share of the residuals that it sets out to remove.
func (c *centering) aim() (sigma, rho float64) {
	switch {
	case !c.interior() && min(c.primal, c.dual) < blocked:
		return outward, 0
	case c.interior() && !c.feasible() && min(c.primal, c.dual) == 1:
		return inward, 1
	}
	return 1, 1
}

func (c *centering) step() error {
	sigma, rho := c.aim()
	target, err := c.system.Toward(sigma, nil)
	if err != nil {
		return err
	}
	target.Residual = rho
	line, err := Newton(c.system, target)
	if err != nil {
		return err
	}
	primal, dual := c.system.Boundary(line.solution)
	primal, dual = min(1, damping*primal), min(1, damping*dual)
	after := func(primal, dual float64) sdp.Point {
		next := c.point.Clone()
		next.X.AddScaled(primal, line.Direction.X)
		next.S.AddScaled(dual, line.Direction.S)
		floats.AddScaled(next.Y, dual, line.Direction.Y)
		return next
	}
	for ; min(primal, dual) > leastStep; primal, dual = primal*damping, dual*damping {
		if next := after(primal, dual); c.inCone(after(beyond*primal, beyond*dual)) && c.inCone(next) {
			c.point, c.primal, c.dual = next, primal, dual
			c.left = [2]float64{(1 - rho*primal) * c.left[0], (1 - rho*dual) * c.left[1]}
			c.strained = c.strained || c.below(thin)
			c.Took(sigma, primal, dual)
			return nil
		}
	}
	return errStalled
}

// inCone reports whether X, S ≻ 0. It ends the validity of the run's system.
func (c *centering) inCone(point sdp.Point) bool {
	_, err := c.Solver.At(point)
	return err == nil
}

// giveUp ends the run. The cause is nil if no step failed.
func (c *centering) giveUp(cause error) {
	// Without an interior the iterates grow as the residuals vanish, until the Newton
	// system breaks down. A failure before that has a cause of its own.
	if c.ctx.Err() != nil || isFault(cause) || cause != nil && !errors.Is(cause, errStalled) && !c.strained {
		c.Fail(cause)
		return
	}
	// Rounding can let a full step through where there is no interior, but the steps
	// after it then go astray.
	message := "the problem seems to have no strictly feasible point, which this method needs"
	if c.interior() && c.feasible() && cause == nil && min(c.primal, c.dual) == 1 {
		message = "the points are feasible, but the neighbourhood is too narrow for double precision or the map is unsound"
	}
	c.Stop(sdp.Inaccurate, fmt.Sprintf("%s: centring gave up after %d steps", message, c.Iterations()))
}
