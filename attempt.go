package conepath

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// An attempt is one run of the method, after one strategy of presolve. It is that
// run's [sdp.Judge].
type attempt struct {
	*solver
	*presolve.Reduction
	trend *judge.Trend
	// last is the latest point judged, and certificate the ray that was accepted.
	last        *standing
	certificate *sdp.Point
}

// An outcome is the result of an attempt, in the user's variables.
type outcome struct {
	sdp.Result
	merit float64
}

// pointless returns an outcome without a point.
func pointless(status sdp.Status, message string) outcome {
	return outcome{sdp.Result{Status: status, Message: message}, math.Inf(1)}
}

func infeasible(status sdp.Status) bool {
	return status == sdp.PrimalInfeasible || status == sdp.DualInfeasible
}

func (o outcome) settled() bool { return o.Status == sdp.Optimal || infeasible(o.Status) }

func (o outcome) stopped() bool { return o.Status == sdp.Canceled || o.Status == sdp.TimeLimit }

func (a *attempt) run(strategy presolve.Strategy) (outcome, error) {
	opts := presolve.Options{Strategy: strategy, Tolerance: a.Tolerance, Memory: a.MaxMemory}
	if start := a.Start; start != nil {
		opts.Start = a.plan.Start(*start)
	}
	var err error
	if a.Reduction, err = a.plan.Reduce(a.engine, opts); err != nil {
		return outcome{}, err
	}
	a.engine.Close() // the method brings its own threads

	if f := a.Finding; f != nil {
		a.accept(f.Status, f.Ray, f.Lifted)
		a.Bold = strategy != presolve.Cautious
		return a.certified(f.Status, f.Reason), nil
	}
	if a.over() {
		return a.interrupted(), nil
	}
	a.trend = judge.NewTrend(a.Problem)
	if len(a.Problem.Cone) == 0 {
		nothing := sdp.Point{X: a.Problem.Cone.Zero(), S: a.Problem.Cone.Zero()}
		return a.restore(sdp.Result{Status: sdp.Optimal, Message: "presolve solved the problem", Point: nothing}), nil
	}
	if a.Overflows() {
		return pointless(sdp.NumericalFailure, "the data have numbers whose squares overflow, and no scaling brings them all into range"), nil
	}
	if a.previous != nil && a.previous.Repeats(a.Reduction) {
		return pointless(sdp.Inaccurate, "presolve has nothing new to offer"), nil
	}
	a.previous = a.Reduction
	settings := a.settings()
	if err := checkRun(a.given, a.Problem, a.Method, settings, a.MaxMemory); err != nil {
		return outcome{}, err
	}
	result, err := a.Method.Run(a.ctx, a.Problem, settings)
	switch {
	case a.over() && (err != nil || result.Point.X == nil):
		return a.interrupted(), nil //nolint:nilerr // a context that ends is a status
	case err != nil:
		return outcome{}, err
	}
	a.iterations += result.Iterations
	if result.Route != "" {
		a.route = result.Route
	}
	if !infeasible(result.Status) {
		return a.restore(result), nil
	}
	if a.certificate == nil {
		a.Certifies(result.Status, result.Point) // the method may not have asked
	}
	return a.certified(result.Status, result.Message), nil
}

func (a *attempt) settings() sdp.Settings {
	settings := sdp.Settings{
		Map: a.Map, Scaling: a.Scaling, Tolerance: a.Tolerance, Threads: a.Threads,
		MaxMemory: max(1, a.MaxMemory-int64(ownBytes(a.given))), Start: a.Initial, Observer: a.observe, Judge: a,
	}
	if m := a.Magnification(); m > 1 {
		settings.Feasibility = a.Tolerance / m
	}
	if a.MaxIterations > 0 {
		settings.MaxIterations = a.MaxIterations - a.iterations
	}
	return settings
}

// observe follows the run, and shows it to the user's observer in the user's units.
func (a *attempt) observe(p sdp.Progress) {
	a.trend.Record(p)
	if a.Observer != nil {
		p.PrimalObjective, p.DualObjective = a.Objective(p.PrimalObjective), a.Objective(p.DualObjective)
		p.Gap, p.Iteration, p.Elapsed = a.Product(p.Gap), p.Iteration+a.iterations, time.Since(a.began)
		a.Observer(p)
	}
}

// over reports whether the context has ended.
func (a *attempt) over() bool { return a.ctx.Err() != nil }

// interrupted is the outcome of an attempt whose context ended before it had a point.
func (a *attempt) interrupted() outcome {
	if errors.Is(a.ctx.Err(), context.DeadlineExceeded) {
		return pointless(sdp.TimeLimit, "the time limit was reached")
	}
	return pointless(sdp.Canceled, "the run was canceled")
}

// Certifies implements [sdp.Judge]. It also ends the run on a ray that holds on a
// face of the cone alone, since no iterate will do better.
func (a *attempt) Certifies(status sdp.Status, r sdp.Point) bool {
	r, ok := ray.Purify(a.Problem, status, r)
	if !ok || !ray.Checkable(a.Problem, r) {
		return false
	}
	r, lifted := a.Lift(a.engine, r, status)
	return a.accept(status, r, lifted)
}

// accept takes a ray that proves status for the reduced problem, and reports whether
// it settles the attempt.
func (a *attempt) accept(status sdp.Status, ray sdp.Point, lifted bool) bool {
	a.last = nil // its point is overwritten
	if ray, ok := a.plan.Certificate(status, ray); ok {
		a.certificate = &ray
		return true
	}
	if !lifted && !a.over() {
		a.illPosed = "the problem is ill-posed: it is infeasible once the rows that must be zero are removed, " +
			"but no certificate of that was found, as happens when it is arbitrarily close to feasible (weakly infeasible)"
	}
	return !lifted
}

// certified is the outcome of an attempt that ended on a ray.
func (a *attempt) certified(status sdp.Status, reason string) outcome {
	switch {
	case a.certificate == nil && a.over():
		return a.interrupted()
	case a.certificate == nil:
		return pointless(sdp.Inaccurate, "the problem seems infeasible, but the certificate does not hold on its data")
	}
	nan := math.NaN()
	return outcome{Result: sdp.Result{
		Status: status, Message: reason, Point: *a.certificate,
		PrimalObjective: nan, DualObjective: nan, Errors: sdp.Errors{nan, nan, nan, nan, nan, nan},
	}}
}
