package conepath

import (
	"context"
	"time"

	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/linalg/host/parallel"
	"github.com/conepath/conepath/internal/solve"
	"github.com/conepath/conepath/internal/solve/checkpoint"
	"github.com/conepath/conepath/sdp"
)

// ErrMemory is matched, with [errors.Is], by the error for a problem that does not
// fit in [Options.MaxMemory].
var ErrMemory = memory.ErrLimit

// Solve presolves p, runs a method on it, and returns the answer in the variables
// of p, with a status judged from the data of p. It does not change p, and calls
// may run side by side.
//
// The error is for bad input, for a problem that does not fit in memory
// ([ErrMemory]), for a panic in a plug-in, and for a Method that breaks its
// contract. Every other ending is a status, that
// of a context which ends included: the result then holds the best point so far.
func Solve(ctx context.Context, p *sdp.Problem, opts Options) (sdp.Result, error) {
	return solveWith(ctx, p, opts, nil)
}

// solveWith is [Solve], with what earlier solves have kept if that is not nil.
func solveWith(ctx context.Context, p *sdp.Problem, opts Options, kept *solve.Kept) (result sdp.Result, err error) {
	began := time.Now()
	defer func() {
		if cause := recover(); cause != nil {
			result, err = sdp.Result{}, blame(parallel.Caught(cause))
		}
	}()
	if err := p.Validate(); err != nil {
		return sdp.Result{}, err
	}
	choice := opts.choice()
	if err := opts.resolve(p); err != nil {
		return sdp.Result{}, err
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(opts.TimeLimit))
		defer cancel()
	}
	run := solve.Run
	if opts.Certify {
		run = solve.Certify
	}
	task := solve.Task{Given: p, Method: guard(opts.Method), Began: began, Choice: choice, Factored: opts.Factored, Interior: opts.Interior, FactoredStart: opts.FactoredStart, NoPresolve: opts.NoPresolve, Precision: opts.Precision, Rational: opts.Rational, Settings: sdp.Settings{
		Map: opts.Map, Scaling: opts.Scaling, Tolerance: opts.Tolerance, MaxIterations: opts.MaxIterations,
		Threads: opts.Threads, MaxMemory: opts.MaxMemory, Start: opts.Start, Observer: opts.Observer,
		Exact: opts.Exact, Correctors: opts.Correctors,
	}, Kept: kept, Cutoff: solve.Cutoff{Above: opts.CutoffAbove, Below: opts.CutoffBelow}}
	if opts.Checkpoint != "" {
		file, err := checkpoint.Open(opts.Checkpoint, p, opts.course())
		if err != nil {
			return sdp.Result{}, err
		}
		task = task.Resume(file)
	}
	return run(ctx, task)
}
