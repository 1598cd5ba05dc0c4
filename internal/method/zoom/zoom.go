// Package zoom runs a float64 method to any number of digits.
//
// Only feasibility needs the digits. Seen from an iterate, in the variables where X = I,
// S is about I and the constraints are orthonormal, a problem is well conditioned at any μ.
// So the data and the iterate are held in wide numbers, and a run is a sequence of
// stages: change to those variables, round to float64, let the unchanged method and its
// plug-ins gain five digits, and take the result back.
//
// The constraints are dense in those variables. The explicit route writes them down. The
// sparse route, for large problems, applies them through the sparse data in wide numbers.
package zoom

import (
	"context"
	"fmt"
	"math"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/wide"
	"github.com/conepath/conepath/sdp"
)

// A Task is a problem with independent constraints, and how to run on it.
type Task struct {
	Problem *sdp.RationalProblem
	Method  sdp.Method
	// Of the settings, Start is needed and must be interior. A stage ends early where the
	// errors reach Tolerance. The observer sees the objectives and errors of Problem, and
	// the point in the variables of the stage.
	sdp.Settings
	// The run begins in Digits decimal digits, and doubles them up to MostDigits as it must.
	Digits, MostDigits int
	// Work is the budget, in the units of [Cost].
	Work float64
	// If b = 0 the answer has X = 0, and if C = 0 it has S = 0, unless these keep it interior.
	KeepX, KeepS bool
	// Enough is asked between stages whether to stop. Nil stops at the tolerance.
	Enough func(*Standing) bool
}

// An Ending is the reason that a run stopped.
type Ending int

// The endings of a run.
const (
	Satisfied Ending = iota // by Enough, or by a ray
	Stalled
	OutOfDigits
	OutOfWork
	OutOfIterations
	Interrupted
)

// An Outcome is where a run ended, and why.
type Outcome struct {
	// Standing is nil if not even the start could be measured.
	*Standing
	// Fault, if not empty, says how a plug-in broke its contract, which ended the run.
	Fault      string
	Ending     Ending
	Iterations int
	Digits     int
	Work       float64
	Ran        sdp.Result // how the method ran: see [driver.Tally]
}

const (
	// spareDigits are those that must be left when a stage begins. It uses up to seven.
	spareDigits = 10
	// A run has stalled after patience stages in which no measure of it fell by half.
	patience = 3
)

// Run runs the task. Its error is the method's.
func Run(ctx context.Context, t Task) (Outcome, error) {
	return runOn(ctx, t, func(p *sdp.Problem) routes { return routesFor(p, t.Method, t.Settings) })
}

func runOn(ctx context.Context, t Task, choices func(*sdp.Problem) routes) (Outcome, error) {
	e := dense.NewEngine(ctx, t.Threads)
	defer e.Close()
	r := &run{Task: t, ctx: ctx, engine: e, data: load(t.Problem, wide.ForDigits(t.Digits))}
	if r.Enough == nil {
		r.Enough = func(s *Standing) bool { return s.Errors.Max() <= t.Tolerance }
	}
	r.routes = choices(r.data.rounded)
	var err error
	r.out.Ending, err = r.stages(r.data.point(*t.Start))
	r.out.Digits = r.data.precision.Digits()
	return r.out, err
}

type run struct {
	Task
	ctx    context.Context
	engine *dense.Engine
	data   *data
	routes routes
	route  route // the one in use
	out    Outcome
	note   string // for the observer, at the next iterate
}

func (r *run) stages(at point) (Ending, error) {
	var watch stallWatch
	for r.route = r.routes.cheapest(r.data.precision); ; {
		if r.out.Work += r.route.work; r.out.Work > r.Work || math.IsInf(r.route.work, 1) {
			return OutOfWork, nil
		}
		at = at.in(r.route.precision)
		f := newFrame(r.engine, r.data, at, r.route)
		if r.ctx.Err() != nil {
			return Interrupted, nil //nolint:nilerr // an ending, and no failure
		}
		if f != nil && f.noise < 1 {
			if r.out.Standing = f.standing(r.KeepX, r.KeepS); r.out.Infeasible != "" || r.Enough(r.out.Standing) {
				return Satisfied, nil
			}
		}
		// With no more digits to come, a blurred run still gains what it can.
		blurred := r.out.blurred(r.Tolerance) && r.data.precision.Digits() < r.MostDigits
		if framed := f != nil && f.q != nil; !framed || !(f.noise <= r.mostNoise()) || blurred {
			if !r.climb(framed) {
				return OutOfDigits, nil
			}
			continue
		}
		if r.out.Iterations >= r.MaxIterations {
			return OutOfIterations, nil
		}
		reached, err := r.stage(f)
		switch {
		case r.ctx.Err() != nil:
			return Interrupted, nil //nolint:nilerr // an ending, and no failure
		case err != nil || r.out.Fault != "":
			return Stalled, err
		case r.route.sparse && r.reroute(f, reached.X != nil):
			if reached.X == nil {
				continue
			}
		case reached.X == nil || watch.stalled(r.out.Standing):
			return Stalled, nil
		}
		at = f.leave(reached)
	}
}

// mostNoise returns the noise up to which a stage may begin. The last one needs only
// the digits that it has still to gain.
func (r *run) mostNoise() float64 {
	const margin = 1e-3
	most := math.Pow10(-spareDigits)
	if s := r.out.Standing; s != nil && s.Errors.Max() > r.Tolerance {
		return max(most, margin*r.Tolerance/s.Errors.Max())
	}
	return most
}

// reroute leaves the sparse route, or its precision, if a stage on it has failed. It reports
// whether it did.
func (r *run) reroute(f *frame, stepped bool) bool {
	if q, ok := f.q.(*sparseRows); ok && q.termless {
		r.routes.takesSparse = false
		r.route = r.routes.cheapest(f.precision)
		return true
	}
	return !stepped && r.climb(false)
}

// climb moves on to the cheapest route that reaches further, and reports whether there is
// one. The explicit route needs fewer digits than the sparse one, unless it is the point
// itself that has used them up.
func (r *run) climb(usedUp bool) bool {
	next, digits := route{work: math.Inf(1)}, r.data.precision.Digits()
	if digits < r.MostDigits {
		next = r.routes.cheapest(wide.ForDigits(min(2*digits, r.MostDigits)))
	}
	if same := r.routes.explicit(r.data.precision); r.route.sparse && !usedUp && same.work < next.work {
		r.route = same
		return true
	}
	if digits >= r.MostDigits {
		return false
	}
	r.route, r.data, r.note = next, load(r.Problem, next.precision), fmt.Sprintf("%d digits are used up", digits)
	return true
}

// A stallWatch holds the least that each measure of progress has been.
type stallWatch struct {
	least []float64
	idle  int
}

func (w *stallWatch) stalled(s *Standing) bool {
	now := []float64{s.Errors[0], s.Errors[2], s.Gap, 1 / s.Size}
	if w.idle++; w.least == nil {
		w.least, w.idle = now, 0
	}
	for i, v := range now {
		if v < w.least[i]/2 {
			w.least[i], w.idle = v, 0
		}
	}
	return w.idle >= patience
}
