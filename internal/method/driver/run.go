// Package driver is what all the methods share: the start, the stopping rules,
// the limits, the best point so far, the reports, and the searches along a line.
package driver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/conepath/conepath/centralmap"
	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/newton"
	"github.com/conepath/conepath/scaling"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/theory"
)

// Defaults is what a method uses where the settings are silent.
type Defaults struct {
	// Scaling is the set on which AHO gives the direction of the method's paper. Nil
	// stands for the default.
	Scaling scaling.ScalingSet
	// Operator and Iterative go to the Newton solver.
	Operator   newton.Operator
	Iterative  newton.Iterative
	Iterations int
	// Curvature says that the method uses the map's Φ″.
	Curvature bool
	// AnyKind says that it runs on every kind of block that its direction has a lift to.
	AnyKind bool
}

// A Run is one method's run on one problem.
type Run struct {
	Books
	Solver  *newton.Solver
	Map     centralmap.CentralMap
	Scaling scaling.ScalingSet
	// Centering tells the observer that the method is still looking for its start.
	Centering bool

	problem  *sdp.Problem
	settings sdp.Settings
	defaults Defaults
	products theory.Framework
	system   *newton.System
	progress sdp.Progress
	centered int    // the steps that only looked for a start
	detour   string // when and why the run took the general route
	faulted  bool   // a plug-in has been named as the cause of its end
	best     best
	result   sdp.Result // a certificate, if one has ended the run
	err      error      // bad input, found on the way
}

// Begin checks the input and starts a run, which the caller closes.
func Begin(ctx context.Context, p *sdp.Problem, settings sdp.Settings, defaults Defaults) (*Run, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	if err := CheckLimits(settings.Tolerance, settings.MaxIterations, settings.Threads); err != nil {
		return nil, err
	}
	if !defaults.AnyKind && p.Validate() == nil {
		if err := rewrite.Refuse(p.Cone, "this method, unless conepath.Solve runs it,"); err != nil {
			return nil, err
		}
	}
	r := &Run{Books: Open(ctx, settings.Tolerance, cmp.Or(settings.MaxIterations, defaults.Iterations)), problem: p, settings: settings, defaults: defaults}
	r.Map, r.Scaling = plugins.Direction(settings.Map, settings.Scaling, defaults.Scaling)
	r.Map, r.Scaling = plugins.Bind(ctx, r.Map, settings.Threads), plugins.Bind(ctx, r.Scaling, settings.Threads)
	var err error
	r.Solver, err = newton.NewSolver(ctx, p, newton.Options{
		Map: r.Map, Scaling: r.Scaling, Threads: settings.Threads, MaxMemory: settings.MaxMemory,
		Operator: defaults.Operator, Iterative: defaults.Iterative, Exact: settings.Exact,
	})
	if err != nil {
		return nil, err
	}
	if p.Cone.Degree() == 0 {
		r.Close()
		return nil, errors.New("every block is free, so there is no central path to follow; conepath.Solve takes such a problem")
	}
	if settings.Start != nil {
		if err := p.ValidatePoint(*settings.Start); err != nil {
			r.Close()
			return nil, fmt.Errorf("the start: %w", err)
		}
	}
	return r, nil
}

// Close ends the run's goroutines.
func (r *Run) Close() { r.Solver.Close() }

// System returns the Newton system at the current iterate.
func (r *Run) System() *newton.System { return r.system }

// Iterations returns the number of steps taken.
func (r *Run) Iterations() int { return r.progress.Iteration }

// Took records a step.
func (r *Run) Took(sigma, primalStep, dualStep float64) {
	r.noteDetour()
	if r.progress.Iteration++; r.Centering {
		r.centered++
	}
	r.progress.Sigma, r.progress.PrimalStep, r.progress.DualStep = sigma, primalStep, dualStep
}

// noteDetour records the first iteration on the general route.
func (r *Run) noteDetour() {
	if r.detour == "" && r.system != nil && r.system.RouteReason() != "" {
		r.detour = fmt.Sprintf("from iteration %d on, %s", r.progress.Iteration+1, r.system.RouteReason())
	}
}

// Fail is [Books.Fail]. It also remembers whether the error names a plug-in's fault.
func (r *Run) Fail(err error) {
	r.faulted = r.faulted || !r.Ended() && isFault(err)
	r.Books.Fail(err)
}

// Continue makes point the current iterate, and reports whether the run goes on.
// The run refers to the point, so the method must not change it afterwards.
func (r *Run) Continue(point sdp.Point) bool {
	if r.Ended() {
		return false
	}
	first := r.system == nil
	system, err := r.Solver.At(point)
	if err != nil {
		if first {
			r.best.point, r.best.errors = point, sdp.Errors{0: math.NaN()}
			if r.ctx.Err() == nil {
				r.err = fmt.Errorf("the start: %w", err)
			}
		}
		r.Fail(err)
		return false
	}
	r.system = system
	r.review(false)
	return !r.Ended()
}

// Advance steps from the current iterate along d, in place, by as much of the two
// lengths as keeps the point interior. The point reached is the current iterate.
func (r *Run) Advance(d *newton.Direction, sigma, primal, dual float64) {
	primal, dual, err := r.system.Step(d, primal, dual)
	if err != nil {
		if r.best.rescue(r.system); r.ctx.Err() == nil {
			r.Stop(sdp.Inaccurate, "rounding errors leave no step that stays inside the cone")
		}
		r.Fail(err)
		return
	}
	r.Took(sigma, primal, dual)
	r.review(true)
}

// review reports the current iterate, and ends the run if it should end there.
// If stepped, the iterate has overwritten the one before.
func (r *Run) review(stepped bool) {
	r.report()
	if !dense.Finite(r.progress.Errors.Max()) {
		if r.best.point.X == nil {
			r.best.point, r.best.errors = r.system.Point(), r.progress.Errors
		} else if stepped {
			r.best.rescue(r.system)
		}
		r.Stop(sdp.NumericalFailure, "the iterate is no longer finite")
		return
	}
	r.consider(stepped)
	switch {
	case r.best.merit <= r.Tolerance:
		r.Stop(sdp.Optimal, dimacs.Met)
	case r.certify():
	default:
		r.Enforce(r.progress.Iteration)
	}
}

func (r *Run) report() {
	p := &r.progress
	p.PrimalObjective, p.DualObjective = r.system.Objectives()
	p.Errors, p.Gap, p.Point = r.system.Errors(), r.system.Gap(), r.system.Point()
	p.Centering, p.Elapsed = r.Centering, r.Elapsed()
	if r.settings.Observer != nil {
		r.settings.Observer(*p)
	}
}

// StopAtLast is [Books.Stop] with the current iterate as the result, in place of the best.
func (r *Run) StopAtLast(status sdp.Status, message string) {
	if !r.Ended() && r.system != nil {
		r.best.point, r.best.errors = r.progress.Point, r.progress.Errors
	}
	r.Stop(status, message)
}

// Result returns the outcome of a run that has ended.
func (r *Run) Result() (sdp.Result, error) {
	if r.err != nil {
		return sdp.Result{}, r.err
	}
	r.blame()
	if judge, ok := r.settings.Judge.(Retrier); ok && r.faulted {
		judge.PlugInFailed()
	}
	r.noteDetour()
	result := r.result
	result.Status, result.Message = r.Status, r.Message
	if result.Point.X == nil {
		result.Point, result.Errors = r.best.point, r.best.errors
		result.PrimalObjective, result.DualObjective = r.problem.Objectives(result.Point)
	}
	if r.system != nil {
		result.Route, result.Shortcuts = r.system.Route(), r.system.Shortcuts()
	}
	result.RouteReason, result.CenteringIterations = r.detour, r.centered
	result.Iterations, result.Elapsed, result.Kernel = r.progress.Iteration, r.Elapsed(), dense.Kernel()
	return result, nil
}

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

// searchPoints is the room, in points, that a method needs if it steps out of place:
// the best iterate, a direction, two trial points, and the factors of a spectrum.
const searchPoints = 6

// Memory estimates the bytes of a run that [Begin] starts with these arguments and
// that searches along lines, if its method holds extra points besides.
func Memory(p *sdp.Problem, settings sdp.Settings, defaults Defaults, extra int) int64 {
	points := float64(searchPoints+extra) * memory.Point(p.Cone)
	return newton.Memory(p, defaults.options(settings)) + int64(min(points, math.MaxInt64/4))
}

// Takes reports whether a run that [Begin] starts with these arguments takes a kind of block.
func Takes(kind cone.Kind, settings sdp.Settings, defaults Defaults) bool {
	return newton.Takes(kind, defaults.options(settings))
}

// options returns what decides the nature and the size of a run's Newton systems.
func (d Defaults) options(settings sdp.Settings) newton.Options {
	options := newton.Options{Operator: d.Operator, Iterative: d.Iterative, Exact: settings.Exact, Threads: settings.Threads}
	options.Map, options.Scaling = plugins.Direction(settings.Map, settings.Scaling, d.Scaling)
	return options
}
