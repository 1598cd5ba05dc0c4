package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
	"github.com/conepath/conepath/sdp/proof"
)

// Certify is [Run], and then hands the answer to the checker. The proof is empty if the time or
// the memory runs out first.
func Certify(ctx context.Context, task Task) (sdp.Result, error) {
	if task.Rational != nil {
		task.Rational = sync.OnceValue(task.Rational)
	}
	result, err := Run(ctx, task)
	if err != nil {
		return result, err
	}
	found, err := Prove(ctx, task, result)
	switch {
	case err == nil:
	case errors.Is(err, memory.ErrLimit), errors.Is(err, ctx.Err()):
		result.Message += "; the proof was cut short: " + err.Error()
	default:
		return sdp.Result{}, fmt.Errorf("the proof: %w", err)
	}
	if contradicts(found, result.Status) {
		result.Message += "; but the proof shows that this status is false of the data in all their digits"
	}
	result.Proof, result.Elapsed = &found, time.Since(task.Began)
	return result, nil
}

// contradicts reports whether a proof rules a status out. It can, as the solver forgives long
// numbers their rounding, and the checker does not.
func contradicts(p sdp.Proof, status sdp.Status) bool {
	return status == sdp.Optimal && p.Infeasible != "" ||
		status == sdp.PrimalInfeasible && p.Upper != nil || status == sdp.DualInfeasible && p.Lower != nil
}

// Prove proves what it can from the point of a result, in all its digits, for the exact problem.
func Prove(ctx context.Context, task Task, result sdp.Result) (found sdp.Proof, err error) {
	if err := ctx.Err(); err != nil || !hasPoint(task.Given, result) {
		return sdp.Proof{}, err
	}
	// The checker counts what it allocates, and not the problem that it is handed.
	held, limit := givenBytes(task.Given), cmp.Or(task.MaxMemory, memory.Limit())
	if task.Rational != nil {
		held += rationalBytes(task.Given)
	}
	if held >= float64(limit) {
		return sdp.Proof{}, &memory.Error{Need: held, Limit: limit, Reason: "that is for its exact data alone", Partial: true}
	}
	opts := proof.Options{Threads: task.Threads, MaxMemory: limit - int64(held)}
	if result.Factored == nil || denseWork(task.Given) < affordable {
		opts.Inside = func(room int64) *cone.Element { return inside(ctx, task, room) }
	}
	if task.Rational == nil {
		found, err = checkPoint(ctx, task.Given, result, opts)
	} else {
		found, err = checkPoint(ctx, task.Rational(), result, opts)
	}
	if short := (*memory.Error)(nil); errors.As(err, &short) {
		short.Need, short.Limit = short.Need+held, limit
	}
	return found, err
}

// affordable is the work of a run of the loop that the proof of a factored point may ask for.
const affordable = 1e13

func hasPoint(p *sdp.Problem, result sdp.Result) bool {
	if result.Factored != nil {
		return p.ValidateFactored(*result.Factored) == nil
	}
	return p.ValidatePoint(result.Point) == nil
}

// Measure fills in the objectives and the errors of a result's valid point, in float64.
func Measure(ctx context.Context, task Task, r sdp.Result) sdp.Result {
	p := task.Given
	if r.Factored == nil {
		r.Errors = p.Errors(r.Point)
		r.PrimalObjective, r.DualObjective = p.Objectives(r.Point)
		return r
	}
	e := dense.NewEngine(ctx, task.Threads)
	defer e.Close()
	task.MaxMemory = cmp.Or(task.MaxMemory, memory.Limit())
	f := judge.NewFactored(e, p, *r.Factored, task.factorRoom())
	r.PrimalObjective, r.DualObjective = f.Primal, f.Dual
	r.Errors, r.Estimated = f.Errors()
	return r
}

// inside returns an X deep in the feasible set, by a run in float64 with no objective.
func inside(ctx context.Context, task Task, room int64) *cone.Element {
	const tolerance = 1e-10 // sets the directions that no feasible X has well apart from the others
	given := *task.Given
	given.C = nil
	result, err := Run(ctx, Task{
		Given: &given, Method: longstep.Mehrotra{}, Precision: double, Began: time.Now(),
		Settings: sdp.Settings{Tolerance: tolerance, Threads: task.Threads, MaxMemory: room},
	})
	if err != nil || infeasible(result.Status) {
		return nil
	}
	return result.Point.X
}

func checkPoint[Problem *sdp.Problem | *sdp.RationalProblem](ctx context.Context, p Problem, result sdp.Result, opts proof.Options) (sdp.Proof, error) {
	switch {
	case result.Wide != nil:
		return proof.Check(ctx, p, result.Wide.Point, opts)
	case result.Factored != nil && !infeasible(result.Status) || result.Point.X == nil:
		return proof.CheckFactored(ctx, p, *result.Factored, opts)
	}
	return proof.Check(ctx, p, result.Point, opts)
}
