package solve

import (
	"context"
	"fmt"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/sdp"
)

// A Cutoff ends a solve once there is evidence that the optimum is above or below a value. Nil is none.
type Cutoff struct{ Above, Below *float64 }

// crossed reports, for each side, whether it has a bound beyond the cutoff.
func (c Cutoff) crossed(e sdp.Evidence) (above, below bool) {
	return c.Above != nil && e.HasLower && e.Lower > *c.Above, c.Below != nil && e.HasUpper && e.Upper < *c.Below
}

func (c Cutoff) cutsOff(e sdp.Evidence) bool {
	above, below := c.crossed(e)
	return above || below
}

// cutOff returns the result of a solve whose bounds have crossed the cutoff.
func (j *job) cutOff(r record) sdp.Result {
	result := r.last.Result
	if result.Point.X == nil && result.Factored == nil || infeasible(result.Status) {
		result = j.atStart(sdp.Result{})
	}
	result.Status, result.Diagnosis = sdp.Cutoff, ""
	if above, _ := j.crossed(r.bounds); above {
		result.Message = fmt.Sprintf("a feasible y shows that the optimum is at least %g, which is above the cutoff", r.bounds.Lower)
	} else {
		result.Message = fmt.Sprintf("a feasible X shows that the optimum is at most %g, which is below the cutoff", r.bounds.Upper)
	}
	return result
}

// A lookout watches the iterates of one run for a bound beyond the cutoff, and then ends the run.
type lookout struct {
	*referee
	stop  context.CancelFunc
	found *outcome
	// After a test in vain, so many iterates are passed over: more as the failures add up.
	failures, wait int
}

// observe tests an iterate for evidence, if it promises a bound beyond the cutoff. Until then it
// costs nothing.
func (l *lookout) observe(p sdp.Progress) {
	r := l.reduced
	// A side that is not yet feasible flatters its objective. The other's, and X•S, tell by how much.
	hope := sdp.Evidence{Lower: p.DualObjective, Upper: p.PrimalObjective, HasLower: true, HasUpper: true}
	product := p.Gap * float64(r.Problem.Cone.Degree())
	if p.Errors[2] > l.Tolerance {
		hope.Lower = min(hope.Lower, p.PrimalObjective-product)
	}
	if p.Errors[0] > l.Tolerance {
		hope.Upper = max(hope.Upper, p.DualObjective+product)
	}
	above, below := l.crossed(r.Evidence(hope, true))
	if l.found != nil || !above && !below || r.Problem.ValidatePoint(p.Point) != nil {
		return
	}
	if l.wait--; l.wait >= 0 {
		return
	}
	l.wait, l.failures = l.failures/2, l.failures+1
	f, point := judge.Form{Problem: r.Problem, Point: p.Point}, p.Point
	if above {
		point, _ = shifted(f, func() float64 { return deficit(l.engine, f) })
	}
	if l.test(point, above, below); l.found == nil && p.Errors.Max() > promising*promising {
		if point, ok := l.neighbour(f, sdp.Evidence{HasLower: !above, HasUpper: !below}); ok {
			l.test(point, above, below)
		}
	}
}

// test ends the run if point has a bound beyond the cutoff, on one of the given sides.
func (l *lookout) test(point sdp.Point, above, below bool) {
	r := l.reduced
	// A side that counts as found is not tested.
	bounds := l.witness().Evidence(l.engine, point, l.spare, sdp.Evidence{HasLower: !above, HasUpper: !below})
	bounds.HasLower, bounds.HasUpper = bounds.HasLower && above, bounds.HasUpper && below
	if !l.cutsOff(r.Evidence(bounds, true)) {
		return
	}
	answer := l.restore(l.engine, r, point.Clone())
	if bounds = r.Evidence(bounds, answer.Lifted); l.cutsOff(bounds) && !l.over() {
		given := answer.Merge(answer.Split.Point)
		l.found = &outcome{Result: sdp.Result{Status: sdp.Cutoff, Point: given.Point, Errors: given.InteriorErrors(given.Point), Evidence: bounds}}
		l.found.PrimalObjective, l.found.DualObjective = given.Objectives(given.Point)
		l.stop()
	}
}

// deficit returns a multiple of I that puts C − Aᵀy inside the cone, and is little more than the least.
func deficit(e *dense.Engine, f judge.Form) float64 {
	const margin = 1.01
	slack := f.Cone.Zero()
	f.C.AddTo(slack, 1)
	for i, a := range f.A {
		a.AddTo(slack, -f.Y[i])
	}
	return margin * (&definite.Tester{Engine: e}).Deficit(slack)
}

// runMethod runs the method on the reduced problem. If the cutoff ends the run, ref has its outcome.
func (j *job) runMethod(ref *referee, settings sdp.Settings) (sdp.Result, error) {
	if j.Cutoff == (Cutoff{}) {
		return j.Method.Run(j.ctx, ref.reduced.Problem, settings)
	}
	ctx, stop := context.WithCancel(j.ctx)
	defer stop()
	l, observe := &lookout{referee: ref, stop: stop}, settings.Observer
	settings.Observer = func(p sdp.Progress) {
		observe(p)
		l.observe(p)
	}
	result, err := j.Method.Run(ctx, ref.reduced.Problem, settings)
	if ref.cut = l.found; l.found != nil {
		return result, nil // a method may take the end of its context for an error
	}
	return result, err
}
