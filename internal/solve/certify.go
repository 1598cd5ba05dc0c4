package solve

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/conepath/conepath/internal/host/memory"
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
	found, err := check(ctx, task, result)
	switch {
	case err == nil:
	case errors.Is(err, memory.ErrLimit), errors.Is(err, ctx.Err()):
		result.Message += "; the proof was cut short: " + err.Error()
	default:
		return sdp.Result{}, fmt.Errorf("the proof: %w", err)
	}
	result.Proof, result.Elapsed = &found, time.Since(task.Began)
	return result, nil
}

// check proves what it can from the point of a result, in all its digits, for the exact problem.
func check(ctx context.Context, task Task, result sdp.Result) (sdp.Proof, error) {
	if err := ctx.Err(); err != nil || task.Given.ValidatePoint(result.Point) != nil {
		return sdp.Proof{}, err
	}
	opts := proof.Options{Threads: task.Threads, MaxMemory: task.MaxMemory}
	if task.Rational == nil {
		return checkPoint(ctx, task.Given, result, opts)
	}
	return checkPoint(ctx, task.Rational(), result, opts)
}

func checkPoint[Problem *sdp.Problem | *sdp.RationalProblem](ctx context.Context, p Problem, result sdp.Result, opts proof.Options) (sdp.Proof, error) {
	if result.Wide != nil {
		return proof.Check(ctx, p, result.Wide.Point, opts)
	}
	return proof.Check(ctx, p, result.Point, opts)
}
