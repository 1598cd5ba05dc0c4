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
	"strings"
	"sync"
	"time"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/internal/problem/rewrite"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/kept"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/sdp"
)

// A Task is a valid problem, and the user's wishes with their defaults filled in.
type Task struct {
	Given  *sdp.Problem
	Method sdp.Method
	sdp.Settings
	NoPresolve bool
	Interior   bool
	Precision  int
	Rational   func() *sdp.RationalProblem
	Began      time.Time
	Kept       *Kept    // nil for a single solve
	Journal    *Journal // nil without a checkpoint
	Cutoff
	Choice Choice
	// Factored waives the dense point of an answer that was found as a factor.
	Factored bool
	// FactoredStart is the start, if it was given so. Start is then its dense form, where that fits.
	FactoredStart *sdp.FactoredPoint

	behalf behalf
}

// A job is a task under way. Nothing in it changes from one attempt to the next.
type job struct {
	Task
	ctx    context.Context
	engine *dense.Engine
	// exact returns the given problem in exact numbers, and reads them only once.
	exact func() *sdp.RationalProblem
	// twin returns its rewriting in basic blocks, which more digits need, and exactTwin the result.
	twin      func() *rewrite.Rewriting
	exactTwin func() *sdp.RationalProblem
	// named is the user's Precision, even in a job that only supplies a start.
	named int
	// suits reports whether the direction can run in wide numbers.
	suits func() bool
	// loopWork is the estimate for the loop, or +Inf if that does not fit, once rivals are looked for.
	loopWork float64
	// store has the layouts that earlier solves have left, and is nil in a single solve.
	store *kept.Store
}

// Run solves the task.
func Run(ctx context.Context, task Task) (sdp.Result, error) {
	if x, s := task.centres(); x || s {
		if task.Choice = LoopAlone; task.Precision > double {
			task.Precision = 0 // see [job.wantsDigits]
		}
	}
	if task.Choice == LoopAlone || dataBytes(task.Given) > float64(task.MaxMemory) {
		if err := checkSizes(task.Given, task.MaxMemory); err != nil {
			return sdp.Result{}, err
		}
	}
	if task.FactoredStart != nil && roomForDense(task.Given, task.MaxMemory) {
		start := task.FactoredStart.Dense(task.Given.Cone)
		task.Start = &start
	}
	if task.Threads == 0 && task.Precision <= double && denseWork(task.Given) <= trifling {
		task.Threads = 1 // a second would take longer to start than it saves
	}
	ctx, store := task.lend(ctx)
	j := &job{Task: task, ctx: ctx, store: store, named: task.Precision, engine: dense.NewEngine(ctx, task.Threads)}
	defer j.engine.Close()

	j.exact = sync.OnceValue(func() *sdp.RationalProblem {
		if j.Rational == nil {
			return j.Given.Rational()
		}
		return j.Rational()
	})
	j.twin = sync.OnceValue(func() *rewrite.Rewriting { return rewrite.New(j.Given.Cone, len(j.Given.A), nil) })
	j.exactTwin = sync.OnceValue(func() *sdp.RationalProblem { return j.twin().Rational(j.exact()) })
	j.suits = sync.OnceValue(func() bool {
		m, set := plugins.Direction(j.Map, j.Scaling, nil)
		return plugins.Usual(m, set) || zoom.Suits(set)
	})

	var r record
	next := setup{plan: presolve.None(j.Given)}
	if !j.NoPresolve {
		next.plan = j.newPlan()
	}
	if next.offers = j.offers(next.plan); len(next.offers) == 1 {
		next.warm = j.lastAnswer()
	}
	for {
		o, err := j.try(next, r)
		if errors.Is(err, memory.ErrLimit) && r.best.Status != "" && j.Precision <= double {
			break // a retry that does not fit leaves the answer so far
		} else if err != nil {
			return sdp.Result{}, j.advise(err, next.plan)
		}
		r = j.note(r, o)
		rung := j.rungAfter(r)
		if rung == nil || j.spent(r) || j.behalf.once {
			break
		}
		next = rung.change(j, o.setup)
		if next.why = rung.why; next.offers == nil {
			next.offers = o.setup.offers
		}
		if o.setup.warm != nil {
			r = record{iterations: r.iterations}
		}
	}
	j.keep(r)
	result := j.conclude(r)
	if (j.Precision > double || j.Precision == 0 && j.rank(r, r.best) != verified) && !judge.Stopped(result.Status) && result.Status != sdp.Cutoff && !r.last.faulted && !j.suits() {
		result.Message += "; the direction of this scaling set depends on the variables, so the run stayed in float64"
	}
	result.Route, result.RouteReason, result.Shortcuts, result.CenteringIterations = r.ran.Route, r.ran.RouteReason, r.ran.Shortcuts, r.ran.CenteringIterations
	result.Iterations, result.Digits, result.Evidence = r.iterations, r.digits, r.bounds
	if infeasible(result.Status) { // a finite bound says nothing for a ray
		result.Evidence = r.best.Evidence
	}
	if result.Point.X == nil && j.wantsDense() {
		result.Point = result.Factored.Dense(j.Given.Cone)
	}
	if fault := j.Journal.Fault(); !strings.Contains(result.Message, fault) {
		result.Message += "; " + fault
	}
	result.Elapsed, result.Kernel = time.Since(j.Began), dense.Kernel()
	return result, nil
}

// spent reports whether the attempts have used all the iterations that the user allows.
func (j *job) spent(r record) bool { return j.MaxIterations > 0 && r.iterations >= j.MaxIterations }

// conclude returns the result once there is no attempt left to make.
func (j *job) conclude(r record) sdp.Result {
	best := r.best.Result
	switch rank := j.rank(r, r.best); {
	case rank == verified && r.best.Status != sdp.Cutoff:
		if best.Diagnosis = ""; !r.best.claims() {
			best.Status, best.Message = sdp.Optimal, dimacs.Met
		}
		return best
	case j.cutsOff(r.bounds):
		return j.cutOff(r)
	case rank == plausible:
		return best
	}
	if r.best.claims() {
		best.Status, best.Message = sdp.Inaccurate, "more digits contradict the answer of float64, and have found no other"
		if infeasible(r.best.Status) {
			best.Point, best.Factored, best.Wide = sdp.Point{}, nil, nil
		}
	}
	switch limited := j.spent(r) && (best.Status == sdp.IterationLimit || r.last.Status == sdp.IterationLimit || j.rungAfter(r) != nil); {
	case judge.Stopped(r.last.Status):
		best.Status, best.Message = r.last.Status, r.last.Message
	case limited && (best.Status != sdp.IterationLimit || r.best.Iterations < r.iterations):
		best.Status, best.Message = sdp.IterationLimit, fmt.Sprintf("the limit of %d iterations was reached", j.MaxIterations)
	case best.Status == sdp.IterationLimit && r.best.Iterations < r.iterations:
		best.Message = fmt.Sprintf("%d iterations were taken in all, and in one run %s", r.iterations, best.Message)
	}
	if best.Point.X == nil && best.Factored == nil {
		best = j.atStart(best)
	}
	diagnosis, cause := r.diagnosis()
	switch {
	case r.last.faulted && !r.last.claims(): // the signs may be the plug-in's doing
		best.Status, best.Message = r.last.Status, r.last.Message
	case diagnosis == "":
	case judge.Stopped(best.Status) || best.Status == sdp.IterationLimit && j.MaxIterations > 0:
		best.Diagnosis, best.Message = diagnosis, best.Message+"; "+cause
	default: // that is the cause, however the method came to grief
		best.Status, best.Diagnosis, best.Message = sdp.Inaccurate, diagnosis, cause
	}
	return best
}

// atStart gives a result that has no point the user's start, or zero.
func (j *job) atStart(r sdp.Result) sdp.Result {
	if j.Start == nil && checkSizes(j.Given, j.MaxMemory) != nil {
		r.Factored = &sdp.FactoredPoint{Y: make([]float64, len(j.Given.A))}
		r.PrimalObjective, r.DualObjective, r.Errors = 0, 0, judge.NewFactored(j.engine, j.Given, *r.Factored, 0).InteriorErrors()
		return r
	}
	if j.Start != nil {
		r.Point = j.Start.Clone()
		r.Errors = j.Given.Errors(r.Point)
	} else {
		r.Point = sdp.Point{X: j.Given.Cone.Zero(), Y: make([]float64, len(j.Given.A)), S: j.Given.Cone.Zero()}
		r.Errors = j.Given.InteriorErrors(r.Point)
	}
	r.PrimalObjective, r.DualObjective = j.Given.Objectives(r.Point)
	return r
}
