package solve

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/host/memory"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/solve/chordal"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/block"
	"github.com/conepath/conepath/internal/system/plugins"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// A behalf tells a task that it stands in for another problem.
type behalf struct {
	// err returns the error of a point on that problem. A run goes on until it is within the tolerance.
	err func(e *dense.Engine, point sdp.Point) float64
	// once forbids a second attempt.
	once bool
}

const (
	// chordalGain is the factor by which conversion must promise to beat the loop. A run on the cliques
	// takes as many iterations as the loop would, and then all of it may be lost.
	chordalGain = 2.5
	// Without a closed form, an iteration takes spectralCube flops for each n³ of a block, and
	// spectralFactor times the work on small ones.
	spectralCube, spectralFactor = 80, 4
)

// spectral reports whether each iteration needs eigenvalues, as all but the default direction's do.
func (j *job) spectral() bool {
	if _, practical := j.Method.(longstep.Mehrotra); !practical || j.Map == nil && j.Scaling == nil {
		return !practical
	}
	m, set := plugins.Direction(j.Map, j.Scaling, nil)
	return !block.Study(j.engine, block.Plugins{Map: m, Scaling: set}).Kronecker
}

// offerChordal offers to solve the problem in the blocks of its cliques. It does so even behind a
// cheaper rival, which may fail, but then converts nothing yet.
func offerChordal(j *job, _ *presolve.Plan, rival float64) (offer, bool) {
	if j.wantsDigits() && j.loopWork < math.Inf(1) { // the way back is in float64
		return offer{}, false
	}
	most := j.loopWork / chordalGain
	for plans := chordal.Plans(j.Given); len(plans) > 0; plans = plans[1:] {
		o, ok := j.outline(plans[0], most)
		convert := sync.OnceValues(func() (*chordal.Conversion, offer) { return j.convert(plans[0], most) })
		if ok && o.work < rival {
			var c *chordal.Conversion
			c, o = convert()
			ok = c != nil
		}
		if ok {
			o.attempt = func(s setup, before record, budget float64) (outcome, error) {
				if c, o := convert(); c != nil {
					return j.chordalAttempt(c, o.work, plans[1:], s.why, before.iterations, budget)
				}
				return pointless(sdp.Inaccurate, "the converted problem would cost too much"), nil
			}
			return o, true
		}
	}
	return offer{}, false
}

// outline returns what a plan expects to cost, and whether that fits in memory and in the given work.
func (j *job) outline(plan *chordal.Plan, most float64) (offer, bool) {
	const perNumber = 100
	o := offer{approach: sdp.Chordal, work: loopIterations * plan.Work, bytes: perNumber*plan.Numbers + plan.AnswerBytes}
	if j.spectral() {
		o.work *= spectralFactor
	}
	return o, j.allows(o, most)
}

func (j *job) allows(o offer, most float64) bool {
	return o.work <= most && o.bytes+dataBytes(j.Given) <= float64(j.MaxMemory) && !j.over()
}

// convert carries out a plan, unless that would not fit, or would take more than the given work.
func (j *job) convert(plan *chordal.Plan, most float64) (*chordal.Conversion, offer) {
	const fewSpanning = 16
	o, ok := j.outline(plan, most)
	if !ok {
		return nil, o
	}
	c := plan.Convert()
	if o.bytes += dataBytes(c.Problem); c.Spanning > fewSpanning { // the plan knows nothing of their fill
		work, bytes := loopCost(c.Problem)
		o.work, o.bytes = max(o.work, work), o.bytes+bytes
	}
	if !j.allows(o, most) || c.Dual && c.Problem.Validate() != nil { // an entry that is doubled may overflow
		return nil, o
	}
	return c, o
}

// chordalAttempt solves a conversion of so much work. If that falls short and the budget allows, it
// tries the plan in the other form, whose Schur matrix is ill conditioned in other cases.
func (j *job) chordalAttempt(c *chordal.Conversion, work float64, others []*chordal.Plan, why string, iterations int, budget float64) (outcome, error) {
	const roomForLadder = 4
	last := len(others) == 0
	first, err := j.solveConverted(c, why, iterations, !last || budget < roomForLadder*work)
	if errors.Is(err, memory.ErrLimit) && (!last || budget < math.Inf(1)) {
		first, err = pointless(sdp.Inaccurate, "the converted problem does not fit in memory"), nil
	}
	iterations += first.Iterations
	if err != nil || last || first.claims() || first.Status == sdp.Cutoff || judge.Stopped(first.Status) || j.spent(record{iterations: iterations}) {
		return first, err
	}
	c, next := j.convert(others[0], budget-work)
	if c == nil {
		return first, nil
	}
	second, err := j.chordalAttempt(c, next.work, others[1:], "the cliques have not settled it: stating them in the other form", iterations, budget-work)
	if errors.Is(err, memory.ErrLimit) && first.Factored != nil {
		return first, nil
	}
	if !second.claims() && first.merit < second.merit {
		second.Factored, second.Errors, second.merit = first.Factored, first.Errors, first.merit
		second.PrimalObjective, second.DualObjective = first.PrimalObjective, first.DualObjective
	}
	driver.Tally(&second.ran, first.ran)
	second.Iterations += first.Iterations
	return second, err
}

// solveConverted sends a conversion through the whole pipeline, after so many iterations, and takes its answer back.
func (j *job) solveConverted(c *chordal.Conversion, why string, iterations int, once bool) (outcome, error) {
	task := Task{Given: c.Problem, Method: j.Method, Settings: j.Settings, Precision: j.Precision, Began: j.Began, Cutoff: j.Cutoff, Journal: j.Journal}
	task.behalf = behalf{once: once, err: func(e *dense.Engine, point sdp.Point) float64 {
		return judge.NewFactored(e, j.Given, c.Back(e, point, 1), 0).InteriorErrors().Max()
	}}
	task.MaxMemory = max(1, j.MaxMemory-int64(dataBytes(j.Given)+c.AnswerBytes))
	if c.Dual {
		task.Cutoff = Cutoff{Above: negated(j.Below), Below: negated(j.Above)}
	}
	if j.MaxIterations > 0 {
		task.MaxIterations -= iterations
	}
	if j.FactoredStart != nil {
		start := c.ForwardFactored(j.engine, *j.FactoredStart)
		task.Start = &start
	} else if j.Start != nil {
		start := c.Forward(j.engine, *j.Start)
		task.Start = &start
	}
	if j.Observer != nil {
		task.Observer = func(p sdp.Progress) {
			if p.Iteration += iterations; why != "" {
				p.Note, why = why, ""
			}
			if c.Dual {
				p.PrimalObjective, p.DualObjective = -p.DualObjective, -p.PrimalObjective
				p.PrimalStep, p.DualStep = p.DualStep, p.PrimalStep
				p.Errors = sdp.Errors{p.Errors[2], p.Errors[3], p.Errors[0], p.Errors[1], p.Errors[4], p.Errors[5]}
			}
			j.Observer(p)
		}
	}
	j.engine.Close()
	found, err := Run(j.ctx, task)
	if err != nil {
		return outcome{}, err
	}
	if c.Dual {
		found = fromDual(found)
	}
	o := j.takeBack(c, found)
	o.ran, o.Iterations, o.Digits, o.Rewriting = found, found.Iterations, found.Digits, found.Rewriting
	return o, nil
}

func negated(v *float64) *float64 {
	if v == nil {
		return nil
	}
	w := -*v
	return &w
}

// fromDual returns a result with the status and the evidence that it has for the dual of its problem.
func fromDual(r sdp.Result) sdp.Result {
	switch r.Status {
	case sdp.PrimalInfeasible:
		r.Status = sdp.DualInfeasible
	case sdp.DualInfeasible:
		r.Status = sdp.PrimalInfeasible
	}
	e := r.Evidence
	r.Evidence = sdp.Evidence{Lower: 0 - e.Upper, Upper: 0 - e.Lower, HasLower: e.HasUpper, HasUpper: e.HasLower}
	return r
}

// takeBack judges the result of a conversion on the user's data. Its bounds hold there as they are.
func (j *job) takeBack(c *chordal.Conversion, found sdp.Result) outcome {
	e := dense.NewEngine(context.WithoutCancel(j.ctx), j.Threads)
	defer e.Close()
	if infeasible(found.Status) {
		return j.onFactoredRay(e, found, c.Back(e, found.Point, 0))
	}
	point := c.Back(e, found.Point, 1)
	found.Factored = &point
	o := j.onFactored(context.WithoutCancel(j.ctx), found, found.Status == sdp.Optimal)
	if o.Status == sdp.Optimal && found.Status != sdp.Optimal && !judge.Agree(o.Evidence, j.Tolerance, o.PrimalObjective, o.DualObjective) {
		o.Status, o.Message = found.Status, found.Message // the guards of the run saw more than the last point shows
	}
	o.signs.Fault = found.Diagnosis
	return o
}

// onFactoredRay returns the outcome for a certificate of an equivalent problem, which has been taken back.
// Where it can be written out, it passes the test of any other ray. Elsewhere its residual is measured.
func (j *job) onFactoredRay(e *dense.Engine, found sdp.Result, direction sdp.FactoredPoint) outcome {
	o := outcome{Result: ray.Result(found.Status, sdp.Point{})}
	o.Evidence, o.Factored = found.Evidence, &direction
	if j.wantsDense() {
		var ok bool
		if o.Point, ok = ray.Purify(j.Given, found.Status, direction.Dense(j.Given.Cone)); ok {
			o.Factored = nil
			return o
		}
	} else if judge.FactoredRay(e, j.Given, found.Status, direction, j.factorRoom()) {
		return o
	}
	return pointless(sdp.Inaccurate, "the problem seems infeasible, but the certificate does not hold on its data")
}
