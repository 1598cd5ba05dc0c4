// Package solve is the pipeline behind conepath.Solve:
//
//	reduce → run a method → restore → judge ─ settled ─→ result
//	   ↑                                 │
//	   └──── next rung of the ladder ────┘
//
// One pass is an attempt, and nearly always there is only one. Its stages pass values,
// and none changes a point that it is handed. The table in ladder.go lists every retry.
package solve

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/conepath/conepath/internal/host/memory"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// A Task is a valid problem, and the user's wishes with their defaults filled in.
type Task struct {
	Given  *sdp.Problem
	Method sdp.Method
	sdp.Settings
	NoPresolve bool
	Precision  int
	Rational   func() *sdp.RationalProblem
	Began      time.Time
}

// A job is a task under way. Nothing in it changes from one attempt to the next.
type job struct {
	Task
	ctx    context.Context
	engine *dense.Engine
}

// A record is what the attempts so far have come to.
type record struct {
	last, best outcome
	iterations int
	ran        sdp.Result // how the methods ran: see [tally]
}

// An outcome is the result of an attempt, in the user's variables.
type outcome struct {
	sdp.Result
	ran     sdp.Result // how the method ran: see [tally]
	setup   setup
	reduced *presolve.Reduced
	merit   float64 // see [judge.Verdict.Merit]
	signs   judge.Signs
}

// Run solves the task.
func Run(ctx context.Context, task Task) (sdp.Result, error) {
	if err := checkSizes(task.Given, task.MaxMemory); err != nil {
		return sdp.Result{}, err
	}
	j := &job{Task: task, ctx: ctx, engine: dense.NewEngine(ctx, task.Threads)}
	defer j.engine.Close()

	var r record
	next := setup{plan: presolve.None(j.Given)}
	if !j.NoPresolve {
		next.plan = presolve.New(j.engine, j.Given)
	}
	for {
		o, err := j.attempt(next, r)
		if errors.Is(err, memory.ErrLimit) && r.best.Status != "" {
			break // a retry that does not fit leaves the answer so far
		} else if err != nil {
			return sdp.Result{}, err
		}
		r = r.with(o)
		rung := j.rungAfter(r)
		if rung == nil || j.spent(r) {
			break
		}
		next = rung.change(j, next)
	}
	result := j.conclude(r)
	result.Route, result.RouteReason, result.Shortcuts, result.CenteringIterations = r.ran.Route, r.ran.RouteReason, r.ran.Shortcuts, r.ran.CenteringIterations
	result.Iterations = r.iterations
	result.Elapsed, result.Kernel = time.Since(j.Began), dense.Kernel()
	return result, nil
}

// with returns the record after one more attempt.
func (r record) with(o outcome) record {
	if r.best.Status == "" || o.settled() || o.Point.X != nil && (r.best.Point.X == nil || o.merit < r.best.merit) {
		r.best = o
	}
	tally(&r.ran, o.ran)
	r.last, r.iterations = o, r.iterations+o.Iterations
	return r
}

// tally adds to total what a run says of how it ran: its route, its shortcuts and its
// centring steps.
func tally(total *sdp.Result, run sdp.Result) {
	if run.Route != "" {
		total.Route, total.RouteReason = run.Route, run.RouteReason
	}
	total.Shortcuts = slices.Compact(slices.Sorted(slices.Values(slices.Concat(total.Shortcuts, run.Shortcuts))))
	total.CenteringIterations += run.CenteringIterations
}

// pointless returns an outcome without a point.
func pointless(status sdp.Status, message string) outcome {
	return outcome{Result: sdp.Result{Status: status, Message: message}, merit: math.Inf(1)}
}

func infeasible(status sdp.Status) bool {
	return status == sdp.PrimalInfeasible || status == sdp.DualInfeasible
}

func (o outcome) settled() bool { return o.Status == sdp.Optimal || infeasible(o.Status) }

// spent reports whether the attempts have used all the iterations that the user allows.
func (j *job) spent(r record) bool { return j.MaxIterations > 0 && r.iterations >= j.MaxIterations }

// conclude returns the result once there is no attempt left to make.
func (j *job) conclude(r record) sdp.Result {
	best, signs := r.best.Result, r.last.signs
	switch {
	case r.best.settled():
		return best
	case judge.Stopped(r.last.Status):
		best.Status, best.Message = r.last.Status, r.last.Message
	case j.spent(r) && best.Status != sdp.IterationLimit && j.rungAfter(r) != nil:
		best.Status, best.Message = sdp.IterationLimit, fmt.Sprintf("the limit of %d iterations was reached", j.MaxIterations)
	}
	if best.Point.X == nil { // no attempt got as far as a point
		if j.Start != nil {
			best.Point = j.Start.Clone()
			best.Errors = j.Given.Errors(best.Point)
		} else {
			best.Point = sdp.Point{X: j.Given.Cone.Zero(), Y: make([]float64, len(j.Given.A)), S: j.Given.Cone.Zero()}
			best.Errors = j.Given.InteriorErrors(best.Point)
		}
		best.PrimalObjective, best.DualObjective = j.Given.Objectives(best.Point)
	}
	switch {
	case signs.Fault == judge.NoFault:
	case judge.Stopped(best.Status) || best.Status == sdp.IterationLimit && j.MaxIterations > 0:
		best.Message += "; " + signs.String()
	default: // that is the cause, however the method came to grief
		best.Status, best.Message = sdp.Inaccurate, signs.String()
	}
	return best
}
