package conepath

import (
	"context"
	"fmt"
	"math"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/sdp"
)

// A standing is a point of the reduced problem, restored and judged.
type standing struct {
	of fingerprint
	// point has the user's numbers, in the blocks that presolve split theirs into.
	// It lasts until the next is judged.
	point  sdp.Point
	errors sdp.Errors
	judge.Verdict
	// lifted is false if the reductions could not be undone at this point.
	lifted bool
}

// A fingerprint tells the iterates of a run apart, which may share their storage.
type fingerprint struct {
	x                 *cone.Element
	primal, dual, sum float64
}

func fingerprintOf(p *sdp.Problem, point sdp.Point) fingerprint {
	f := fingerprint{x: point.X}
	f.primal, f.dual = p.Objectives(point)
	for k, b := range p.Cone {
		for i := range b.Order {
			f.sum += point.X.At(k, i, i) * point.S.At(k, i, i)
		}
	}
	return f
}

func (a *attempt) judge(e *dense.Engine, point sdp.Point) *standing {
	s := &standing{of: fingerprintOf(a.Problem, point)}
	scaled, lifted := a.Lift(e, point, "")
	s.Verdict, s.lifted = a.assessor.Assess(scaled), lifted
	a.noGap = a.noGap || lifted && a.trend.Interior()
	if s.Errors.Max() <= a.Tolerance && a.illPosed == "" && !a.noGap {
		a.illPosed = a.trend.Diverges(point, a.Tolerance, func() bool { return a.assessor.Feasible(scaled) })
	}
	if !lifted && s.Doubt <= a.Tolerance {
		s.Doubt, s.Reason = math.Nextafter(a.Tolerance, 1), "it cannot be made to meet the equations exactly, so the problem may be ill-posed"
	}
	s.point, s.errors = a.plan.Unscale(scaled), s.Errors
	if a.plan.Split != a.plan.Scaled {
		s.errors = a.plan.Split.InteriorErrors(s.point)
	}
	if s.errors[2] > a.Tolerance {
		s.mend(e, a.plan.Split)
	}
	return s
}

// mend takes the rounding errors out of S, if that makes the point better.
func (s *standing) mend(e *dense.Engine, p *sdp.Problem) {
	if point, ok := judge.MendSlack(e, p, s.point, s.errors[2]); ok {
		if errors := p.InteriorErrors(point); errors.Max() <= s.errors.Max() {
			s.point, s.errors = point, errors
		}
	}
}

// merit is within the tolerance if the point is optimal. Beyond it, it is the largest
// DIMACS error on the user's data, unless the doubts are worse by far.
func (s *standing) merit(tolerance float64) float64 {
	doubt := s.Doubt
	if doubt > tolerance {
		doubt = math.Nextafter(tolerance*math.Pow(doubt/tolerance, 0.25), 1)
	}
	if merit := max(s.errors.Max(), doubt); !math.IsNaN(merit) {
		return merit
	}
	return math.Inf(1)
}

func (a *attempt) facial() bool { return a.FaceOfX || a.FaceOfS }

// Error implements [sdp.Judge].
func (a *attempt) Error(point sdp.Point) float64 {
	s := a.judge(a.engine, point)
	if a.last = s; a.over() {
		a.last = nil // the lift may have been cut short
	} else if !s.lifted || s.Runaway && a.facial() {
		// No later point will lift any better, but the reduced problem still has its
		// optimal value to tell.
		if reduced := a.Problem.InteriorErrors(point).Max(); !s.lifted || reduced <= a.Tolerance {
			return reduced
		}
	}
	return s.merit(a.Tolerance)
}

// roundingError is the size under which an error is not worth a second pass.
const roundingError = 1e-13

// restore takes the result of the method to the user's variables, and judges it.
func (a *attempt) restore(result sdp.Result) outcome {
	s := a.last
	if s == nil || s.of != fingerprintOf(a.Problem, result.Point) {
		e := dense.NewEngine(context.WithoutCancel(a.ctx), a.Threads)
		defer e.Close()
		s = a.judge(e, result.Point)
	}
	o := outcome{result, s.merit(a.Tolerance)}
	if len(a.values) > 0 || a.facial() && o.merit > a.Tolerance {
		if a.Problem.InteriorErrors(result.Point).Max() <= a.Tolerance {
			a.compare(a.Objective(s.of.primal))
			a.values = append(a.values, a.Objective(s.of.primal))
		}
	}

	claim := o.merit <= a.Tolerance && !o.stopped()
	tester, margin := definite.Tester{Engine: a.engine}, a.Tolerance/100
	inCone := !claim || tester.Within(s.point.X, margin) && tester.Within(s.point.S, margin)

	o.Point, o.Errors = a.plan.Merge(s.point), s.errors
	// The third error adds up the norms of blocks, and is alone in depending on them.
	if a.plan.Rearranged() && o.Errors[2] > roundingError {
		o.Errors = a.given.InteriorErrors(o.Point)
	}
	if !inCone || claim && judge.Noisy(a.given, o.Point, a.Tolerance) {
		o.Errors = a.given.Errors(o.Point)
	}
	o.PrimalObjective, o.DualObjective = a.given.Objectives(o.Point)

	switch worst := o.Errors.Max(); {
	case claim && worst <= a.Tolerance && a.illPosed == "":
		if o.Status != sdp.Optimal {
			o.Status, o.Message = sdp.Optimal, "all six errors are within the tolerance"
		}
	case o.stopped():
	default:
		o.explain(s, a.Tolerance)
	}
	return o
}

// nearlySolved is the error under which the size of a point says something about
// the problem, and not just about where the run stopped.
const nearlySolved = 1e-3

// explain gives the cause of an outcome that is not optimal.
func (o *outcome) explain(s *standing, tolerance float64) {
	worst := o.Errors.Max()
	cause := fmt.Sprintf("the largest error of the best point is %.1e", worst)
	switch {
	case worst <= tolerance && s.Doubt > tolerance:
		cause = "the six errors of the best point are within the tolerance, but " + s.Reason
	case s.Runaway && worst < nearlySolved:
		cause += ", and " + s.Reason
	}
	if o.Status == sdp.Optimal || o.Status == "" {
		o.Status, o.Message = sdp.Inaccurate, cause
	} else {
		o.Message += "; " + cause
	}
}
