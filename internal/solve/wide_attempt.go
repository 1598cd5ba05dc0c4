package solve

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/internal/solve/exact"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// wideAttempt makes one pass through the pipeline in exact and wide numbers.
func (j *job) wideAttempt(s setup, before record) (outcome, error) {
	if err := j.checkExact(j.exact()); err != nil {
		return outcome{}, err
	}
	c := &climb{job: j, setup: s, before: before, work: j.budget(before, s.plan.Split.Problem)}
	budget := c.work
	if s.reduced == nil {
		c.reduced = exact.Reduce(j.ctx, j.exactTwin(), c.options())
		c.work -= c.reduced.Work
	}
	o, err := c.run()
	if j.over() && !o.claims() {
		o.Status, o.Message = driver.Interruption(j.ctx)
	}
	if o.setup, o.Iterations = c.setup, c.iterations; budget < math.Inf(1) {
		o.work = budget - c.work
	}
	o.Digits, o.ran, o.Rewriting = c.digits, c.ran, rewritten(j.twin().Changed(), "more digits take no others")
	return o, err
}

// checkExact returns an error unless the given problem is the rounding of p.
func (j *job) checkExact(p *sdp.RationalProblem) error {
	if j.Rational == nil {
		return nil
	}
	nonzero := func(a sdp.Matrix) sdp.Matrix {
		return slices.DeleteFunc(slices.Clone(a), func(e sdp.Entry) bool { return e.Value == 0 })
	}
	same := func(a, b sdp.Matrix) bool { return slices.Equal(nonzero(a), nonzero(b)) }
	if p != nil {
		q, given := p.Rounded(), j.Given
		if q.Validate() == nil && slices.Equal(q.Cone, given.Cone) && slices.Equal(q.B, given.B) && same(q.C, given.C) && slices.EqualFunc(q.A, given.A, same) {
			return nil
		}
	}
	return errors.New("the problem is not the rounding of the one that Options.Rational returns, entry by entry")
}

// A climb is an attempt in wide numbers under way.
type climb struct {
	*job
	setup
	before record

	work               float64 // that is left
	iterations, digits int
	ran                sdp.Result
}

func (c *climb) options() exact.Options {
	o := c.faces
	o.Literal = c.wantsDigits()
	o.Work, o.Threads = min(c.work, solving)/2, c.Threads
	return o
}

func (c *climb) run() (outcome, error) {
	r, last := c.reduced, c.before.last
	switch {
	case r.Infeasible != "":
		return c.onInfeasible(r.Infeasible, r.Ray), nil
	case r.Problem == nil:
		c.reach = farthest
		return pointless(sdp.Inaccurate, "the budget of work ran out in exact arithmetic"), nil
	case len(r.Problem.Cone) == 0:
		return c.onPoint(sdp.WidePoint{}, sdp.Evidence{HasLower: true, HasUpper: true}, 0, 0, true), nil
	case last.setup.wide() && last.setup.reduced != r && (!last.solved || infeasible(last.Status)) && sameSize(last.setup.reduced.Problem, r.Problem):
		o := pointless(sdp.Inaccurate, "no face was found") // so the last runs stand
		c.reach, o.solved = last.setup.reach, last.solved
		return o, nil
	}
	task, err := c.task()
	if err != nil {
		return outcome{}, err
	}
	var path trail
	task.Enough = func(s *zoom.Standing) bool { return c.enough(&path, s) }
	end, err := zoom.Run(c.ctx, task)
	c.iterations, c.work, c.digits = c.iterations+end.Iterations, c.work-end.Work, end.Digits
	driver.Tally(&c.ran, end.Ran)
	switch {
	case err != nil:
		return outcome{}, err
	case end.Fault != "":
		o := pointless(sdp.NumericalFailure, end.Fault)
		o.faulted = true
		return o, nil
	case end.Standing == nil:
		return pointless(sdp.Inaccurate, "the run in more digits could not begin"), nil
	case end.Infeasible != "":
		if ray, ok := r.BackRay(end.Infeasible, end.Point()); ok {
			return c.onInfeasible(end.Infeasible, &ray), nil
		}
		return c.onInfeasible(end.Infeasible, nil), nil
	case path.ray != nil:
		return *path.ray, nil
	}
	return c.onTrail(path), nil
}

func sameSize(p, q *sdp.RationalProblem) bool {
	return p != nil && len(p.A) == len(q.A) && p.Cone.Order() == q.Cone.Order()
}

// task returns the run on the reduced problem.
func (c *climb) task() (zoom.Task, error) {
	start, err := c.start()
	needed := int(math.Ceil(-2 * math.Log10(c.Tolerance))) // M has the condition 1/μ²
	t := zoom.Task{
		Problem: c.reduced.Problem, Method: c.Method, Settings: c.Settings, Work: c.work,
		Digits: wide.DoubleDouble.Digits(), MostDigits: needed + c.reach.digits,
	}
	// Only a definite matrix is sure to come back from the faces of the other side.
	noB, noC := c.zeros()
	t.KeepX, t.KeepS = !noB && c.reduced.Faces[exact.S] > 0, !noC && c.reduced.Faces[exact.X] > 0
	if c.Precision > double {
		t.Digits, t.MostDigits = c.Precision, c.Precision
	}
	t.Start, t.Tolerance, t.MaxMemory, t.MaxIterations = &start, c.Tolerance/2, c.wideRoom(c.plan), c.reach.iterations+8*needed
	if _, practical := c.Method.(longstep.Mehrotra); !practical {
		t.MaxIterations = math.MaxInt32 // a short-step method takes thousands, and a stall still ends it
	}
	done := c.before.iterations + c.iterations
	if c.MaxIterations > 0 {
		t.MaxIterations = min(t.MaxIterations, c.MaxIterations-done)
	}
	if why, offset := c.why, c.offset(); c.Observer != nil {
		t.Observer = func(p sdp.Progress) {
			p.PrimalObjective, p.DualObjective = p.PrimalObjective+offset, p.DualObjective+offset
			p.Iteration, p.Elapsed, p.Note, why = p.Iteration+done, time.Since(c.Began), cmp.Or(why, p.Note), ""
			c.Observer(p)
		}
	}
	return t, err
}

func (c *climb) offset() float64 {
	offset, _ := c.reduced.Offset.Float64()
	return offset
}

// promising is the error up to which a point of float64 is worth going on from.
const promising = 1e-2

// start returns the first iterate: what float64 can reach, if the start is to be near,
// and otherwise a multiple of the identity.
func (c *climb) start() (sdp.Point, error) {
	tester := definite.Tester{Engine: c.engine}
	if best := c.before.best; c.reach == near && !c.before.last.setup.wide() && best.Point.X != nil && best.Errors.Max() <= promising {
		if start, ok := c.reduced.Forward(c.twin().Forward(best.Point)); ok && tester.Definite(start.X) && tester.Definite(start.S) {
			return start, nil
		}
	}
	plan := presolve.New(c.engine, c.reduced.Problem.Rounded())
	p := plan.Scaled.Problem
	start := sdp.Point{X: p.Cone.Identity(), Y: make([]float64, len(p.A)), S: p.Cone.Identity()}
	start.X.Scale(c.reach.distance)
	start.S.Scale(c.reach.distance)
	if c.reach == near && !small(plan) && c.MaxIterations == 0 {
		// This run does most of the work, so it is the user's method and direction too.
		warm, err := c.Method.Run(c.ctx, p, sdp.Settings{
			Map: c.Map, Scaling: c.Scaling, Exact: c.Exact, Correctors: c.Correctors, Threads: c.Threads, MaxMemory: 1,
		})
		if err != nil {
			return start, err
		}
		driver.Tally(&c.ran, warm)
		if c.iterations += warm.Iterations; warm.Point.X != nil && p.InteriorErrors(warm.Point).Max() <= promising {
			start = warm.Point
		}
	}
	start, _ = plan.Scaled.Back(c.engine, start)
	start, _ = plan.Split.Back(c.engine, start)
	return start, nil
}

// A trail holds the standings of a run that could be its answer.
type trail struct {
	within []*zoom.Standing // the tolerance, in their order
	best   *zoom.Standing
	bounds sdp.Evidence // the latest of each
	ray    *outcome     // that the run has followed, without evidence
}

// errorOf returns the largest error of a standing, with its gap on the scale of the user's
// objective, or on that of the equilibrated one if that is less.
func (c *climb) errorOf(s *zoom.Standing) float64 {
	offset := c.offset()
	scale := (1 + math.Abs(s.Primal) + math.Abs(s.Dual)) / (min(1, c.plan.Unit()) + math.Abs(s.Primal+offset) + math.Abs(s.Dual+offset))
	return max(s.Errors[0], s.Errors[2], scale*math.Abs(s.Errors[4]), scale*s.Errors[5])
}

// enough notes a standing, and reports whether the run may end there.
func (c *climb) enough(t *trail, s *zoom.Standing) bool {
	err := c.errorOf(s)
	if old, e := t.best, s.Evidence; old != nil && (e.HasLower && c.exceeds(e.Lower+c.offset(), max(old.Primal, old.Dual)+c.offset()) ||
		e.HasUpper && c.exceeds(min(old.Primal, old.Dual)+c.offset(), e.Upper+c.offset())) {
		t.best, t.within = nil, nil // they were on a plateau
	}
	if t.best == nil || err <= c.errorOf(t.best) || s.Evidence.HasLower && s.Evidence.HasUpper && err <= c.Tolerance {
		t.best = s
	}
	if s.Evidence.HasLower {
		t.bounds.Lower, t.bounds.HasLower = s.Evidence.Lower, true
	}
	if s.Evidence.HasUpper {
		t.bounds.Upper, t.bounds.HasUpper = s.Evidence.Upper, true
	}
	if !(err <= c.Tolerance) {
		t.ray = c.followed(s, t.bounds)
		return t.ray != nil
	}
	t.within = append(t.within, s)
	return s.Evidence.HasLower && s.Evidence.HasUpper || err <= c.reach.depth*c.Tolerance
}
