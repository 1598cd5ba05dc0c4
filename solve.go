package conepath

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/conepath/conepath/internal/host/parallel"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// Solve presolves p, runs a method on it, and returns the answer in the variables
// of p, with a status judged from the data of p. It does not change p, and calls
// may run side by side.
//
// The error is for bad input, for a problem that does not fit in memory
// ([ErrMemory]), and for a panic in a plug-in. Every other ending is a status, that
// of a context which ends included: the result then holds the best point so far.
func Solve(ctx context.Context, p *sdp.Problem, opts Options) (result sdp.Result, err error) {
	began := time.Now()
	defer func() {
		if cause := recover(); cause != nil {
			result, err = sdp.Result{}, fmt.Errorf("the solve %w", parallel.Caught(cause).Brief())
		}
	}()
	if err := p.Validate(); err != nil {
		return sdp.Result{}, err
	}
	if err := opts.resolve(p); err != nil {
		return sdp.Result{}, err
	}
	if err := checkSizes(p, opts.MaxMemory); err != nil {
		return sdp.Result{}, err
	}
	if opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(opts.TimeLimit))
		defer cancel()
	}

	s := &solver{Options: opts, ctx: ctx, given: p, began: began, engine: dense.NewEngine(ctx, opts.Threads)}
	defer s.engine.Close()
	s.adopt(presolve.New(s.engine, p))
	if result, err = s.solve(); err != nil {
		return sdp.Result{}, err
	}
	result.Iterations, result.Route = s.iterations, s.route
	result.Elapsed, result.Kernel = time.Since(began), dense.Kernel()
	return result, nil
}

// A solver holds what the attempts at one problem share.
type solver struct {
	Options
	ctx      context.Context
	given    *sdp.Problem
	began    time.Time
	engine   *dense.Engine
	plan     *presolve.Plan
	assessor *judge.Assessor

	previous   *presolve.Reduction // what the method last ran on
	iterations int
	route      sdp.Route
	// values are the optimal values of the problem on faces of its cone.
	values []float64
	// noGap is set once the problem is known to be strictly feasible on its faces.
	noGap bool
	// illPosed, if not empty, says why no point can be optimal.
	illPosed string
}

func (s *solver) adopt(plan *presolve.Plan) {
	s.plan, s.assessor = plan, judge.NewAssessor(s.engine, plan.Scaled, s.Tolerance)
}

// solve tries the boldest presolve first. Nearly always that is the only attempt;
// but some reductions cannot be undone at every point, and then it falls back.
func (s *solver) solve() (sdp.Result, error) {
	var best outcome
	for strategy := presolve.SlackFirst; ; {
		a := &attempt{solver: s}
		next, err := a.run(strategy)
		switch {
		case err != nil && best.Status != "" && errors.Is(err, ErrMemory):
			return s.conclude(best), nil
		case err != nil:
			return sdp.Result{}, err
		case next.settled():
			return next.Result, nil
		case best.Status == "" || next.Point.X != nil && (best.Point.X == nil || next.merit < best.merit):
			best = next
		}
		switch {
		case next.stopped():
			best.Status, best.Message = next.Status, next.Message
		case !s.fallBack(a, best.merit, &strategy):
		case s.MaxIterations == 0 || s.iterations < s.MaxIterations:
			continue
		case best.Status != sdp.IterationLimit:
			best.Status, best.Message = sdp.IterationLimit, fmt.Sprintf("the limit of %d iterations was reached", s.MaxIterations)
		}
		return s.conclude(best), nil
	}
}

// astray is how many tolerances off the best point must be for the scaling to be blamed.
const astray = 100

// fallBack prepares the attempt that follows last, and reports whether there is one.
func (s *solver) fallBack(last *attempt, merit float64, strategy *presolve.Strategy) bool {
	switch {
	case s.illPosed != "" && merit <= s.Tolerance:
		return false
	case last.FaceOfS && *strategy == presolve.SlackFirst && s.illPosed == "":
		*strategy = presolve.SlackLast
	case last.Bold:
		*strategy = presolve.Cautious
	case s.illPosed != "" || merit <= astray*s.Tolerance:
		return false
	default:
		plan := s.plan.Unbalanced(s.engine)
		if plan == nil {
			return false
		}
		s.adopt(plan)
		*strategy = presolve.SlackFirst
	}
	return true
}

// conclude returns the result of a solve whose best outcome settled nothing.
func (s *solver) conclude(best outcome) sdp.Result {
	if best.Point.X == nil { // no attempt got as far as a point
		if s.Start != nil {
			best.Point = s.Start.Clone()
		} else {
			best.Point = sdp.Point{X: s.given.Cone.Zero(), Y: make([]float64, len(s.given.A)), S: s.given.Cone.Zero()}
		}
		best.PrimalObjective, best.DualObjective = s.given.Objectives(best.Point)
		if best.Errors = s.given.InteriorErrors(best.Point); s.Start != nil {
			best.Errors = s.given.Errors(best.Point)
		}
	}
	switch {
	case s.illPosed == "":
	case best.stopped() || best.Status == sdp.IterationLimit && s.MaxIterations > 0:
		best.Message += "; " + s.illPosed
	default: // that is the cause, however the method came to grief
		best.Status, best.Message = sdp.Inaccurate, s.illPosed
	}
	return best.Result
}

// sameValue is how many tolerances apart two optimal values may be.
const sameValue = 1000

// compare notes a duality gap if value, which an attempt found optimal, is not the
// one that earlier attempts found on faces of the cone.
func (s *solver) compare(value float64) {
	differs := func(v float64) bool {
		return math.Abs(v-value) > sameValue*s.Tolerance*(1+math.Abs(v)+math.Abs(value))
	}
	if i := slices.IndexFunc(s.values, differs); i >= 0 && s.illPosed == "" {
		s.illPosed = fmt.Sprintf("the problem is ill-posed: points that meet its equations to within the tolerance have optimal values "+
			"%.3g apart, as they do where there is a duality gap", math.Abs(s.values[i]-value))
	}
}
