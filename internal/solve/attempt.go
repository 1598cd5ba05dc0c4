package solve

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/longstep"
	"github.com/conepath/conepath/sdp"
)

// attempt makes one pass through the pipeline in float64.
func (j *job) attempt(s setup, before record) (outcome, error) {
	if j.wantsDigits() && j.affords(before, s.plan, j.Given) { // float64 only has to supply a start
		rough := *j
		rough.Tolerance, rough.Precision = max(j.Tolerance, sdp.DefaultTolerance), double
		o, err := rough.attempt(s, before)
		if small(s.plan) { // float64 has forgiven the last digits, and the user wants them
			o.Evidence, o.toRounding = sdp.Evidence{}, false
		}
		if o.Status == sdp.Optimal {
			o.Status, o.Message, o.merit = sdp.Inaccurate, fmt.Sprintf("the largest error of the best point is %.1e", o.Errors.Max()), o.Errors.Max()
		}
		return o, err
	}
	reduced, err := j.reduce(&s)
	if err != nil {
		return outcome{}, err
	}
	j.engine.Close() // The method brings its own threads. These start again when the referee needs them.

	ref := &referee{job: j, spare: j.room(), reduced: reduced, signs: before.signs}
	claimed, err := j.run(ref, before, s.why)
	if err != nil {
		return outcome{}, err
	}
	var o outcome
	switch {
	case ref.cut != nil:
		o = *ref.cut
	case infeasible(claimed.Status) || ref.certificate != nil:
		o = j.onRay(ref, claimed)
	case claimed.Point.X != nil:
		claimed.Point = ref.centred(claimed.Point)
		o = j.onPoint(ref, claimed)
	default:
		o = pointless(claimed.Status, claimed.Message)
	}
	driver.Tally(&o.ran, claimed)
	o.faulted, o.Rewriting = ref.faulted, rewritten(reduced.Rewritten, "the method, or its direction, has no lift to them")
	o.escaped = ref.trend != nil && ref.trend.Escaped()
	o.Iterations, o.Digits, o.setup, o.reduced, o.signs = claimed.Iterations, double, s, reduced, ref.signs
	return o, nil
}

// run returns what the method makes of the reduced problem, unless presolve has the answer.
func (j *job) run(ref *referee, before record, why string) (sdp.Result, error) {
	r := ref.reduced
	if f := r.Finding; f != nil {
		ref.accept(f.Status, f.Ray, f.Lifted)
		return sdp.Result{Status: f.Status, Message: f.Reason}, nil
	}
	ref.trend = judge.NewTrend(r.Problem)
	switch last := before.last.reduced; {
	case j.over():
		return pointless(driver.Interruption(j.ctx)).Result, nil
	case len(r.Problem.Cone) == 0:
		nothing := sdp.Point{X: r.Problem.Cone.Zero(), S: r.Problem.Cone.Zero()}
		return sdp.Result{Status: sdp.Optimal, Message: "presolve solved the problem", Point: nothing}, nil
	case r.Overflows():
		return sdp.Result{Status: sdp.NumericalFailure, Message: "the data have numbers whose squares overflow, and no scaling brings them all into range"}, nil
	case last != nil && last.Finding == nil && last.Repeats(r):
		return sdp.Result{Status: sdp.Inaccurate, Message: "presolve has nothing new to offer"}, nil
	}
	settings, held := j.settings(ref, before.iterations, why), j.heldBytes(r, before)
	settings.MaxMemory = max(1, j.MaxMemory-int64(held))
	spare, err := checkRun(r.Problem, j.Method, settings, held, j.MaxMemory)
	if err = cmp.Or(j.checkDigits(r), err); err != nil { // the greater need, which no cluster shares
		return sdp.Result{}, err
	}
	ref.spare = max(spare, j.MaxMemory/32) // no estimate is as close as that
	ref.prepare()
	defer ref.making.Wait()
	result, err := j.runOnFile(ref, settings)
	if j.store == nil { // or the Schur matrix is still held
		ref.spare = settings.MaxMemory
	}
	if j.over() && (err != nil || result.Point.X == nil) {
		return pointless(driver.Interruption(j.ctx)).Result, nil // a context that ends is a status
	}
	return result, err
}

// settings returns those of a run that follows so many iterations.
func (j *job) settings(ref *referee, iterations int, why string) sdp.Settings {
	settings, r := j.Settings, ref.reduced
	settings.Start, settings.Judge = r.Initial, ref
	if m := r.Magnification(); m > 1 {
		settings.Feasibility = j.Tolerance / m
	}
	if j.MaxIterations > 0 {
		settings.MaxIterations -= iterations
	}
	settings.Observer = func(p sdp.Progress) {
		ref.making.Wait()                           // from here on the method may use every thread
		if ref.trend.Record(p); j.Observer != nil { // in the user's units
			p.PrimalObjective, p.DualObjective = r.Objective(p.PrimalObjective), r.Objective(p.DualObjective)
			p.Gap, p.Iteration, p.Elapsed = r.Product(p.Gap), p.Iteration+iterations, time.Since(j.Began)
			p.Note, why = cmp.Or(p.Note, why), ""
			j.Observer(p)
		}
	}
	return settings
}

// onPoint restores and judges the point that a run ended on.
func (j *job) onPoint(ref *referee, claimed sdp.Result) outcome {
	e := dense.NewEngine(context.WithoutCancel(j.ctx), j.Threads)
	defer e.Close()
	r := ref.reduced
	_, own := j.Method.(longstep.Mehrotra)
	var answer judge.Answer
	var v judge.Verdict
	if last := ref.passed; own && claimed.Status == sdp.Optimal && last != nil && last.answer.Reduced.X == claimed.Point.X {
		answer, v = last.answer, last.verdict // the method stopped on that verdict
	} else {
		answer = j.restore(e, r, claimed.Point)
		v = judge.Point(e, answer, ref.trend, ref.signs, j.Tolerance)
	}
	if (v.Signs.Compares() || ref.facial() && v.Merit() > j.Tolerance) && r.Problem.InteriorErrors(claimed.Point).Max() <= j.Tolerance {
		v.Signs = v.Signs.WithValue(r.Objective(r.Problem.C.Dot(claimed.Point.X)), j.Tolerance)
	}
	ref.signs = v.Signs
	// The default method factors each iterate, and a mere change of blocks or units keeps it definite.
	factored := own && claimed.Status == sdp.Optimal && !r.Bold && len(r.Rewritten) == 0
	o := outcome{Result: judge.Final(e, v, answer.Merge(v.Point), claimed, factored), merit: v.Merit()}
	if max(o.Errors[0], o.Errors[2]) > promising && r.Problem.InteriorErrors(claimed.Point).Max() <= j.Tolerance {
		return o // the reduced problem is solved, and is not the user's: a pivot was mere rounding
	}
	o.blurred = j.Precision == 0 && small(r.Plan) && roundingOf(j.Given, o.Point) > j.Tolerance
	o.Evidence = ref.finalEvidence(e, answer, o.Errors.Max() <= j.Tolerance)
	return o
}

// restore takes a point of the reduced problem back to the user's numbers.
func (j *job) restore(e *dense.Engine, r *presolve.Reduced, point sdp.Point) judge.Answer {
	scaled, lifted := r.Back(e, point)
	split, _ := r.Plan.Scaled.Back(e, scaled)
	return judge.Answer{
		Reduced: judge.Form{Problem: r.Problem, Point: point},
		Scaled:  judge.Form{Problem: r.Plan.Scaled.Problem, Point: scaled},
		Split:   judge.Form{Problem: r.Plan.Split.Problem, Point: split},
		Lifted:  lifted,
		Merge: func(point sdp.Point) judge.Form {
			point, _ = r.Plan.Split.Back(e, point)
			return judge.Form{Problem: j.Given, Point: point}
		},
	}
}

// onRay returns the outcome of a run that claims infeasibility.
func (j *job) onRay(ref *referee, claimed sdp.Result) outcome {
	if ref.certificate == nil && claimed.Point.X != nil {
		ref.Certifies(claimed.Status, claimed.Point) // the method may not have asked
	}
	switch {
	case ref.certificate != nil:
		o := *ref.certificate
		if o.Status == claimed.Status {
			o.Message = claimed.Message
		}
		if o.toRounding {
			o.Message += ", to within the rounding of the data"
		}
		return o
	case j.over():
		return pointless(driver.Interruption(j.ctx))
	}
	return pointless(sdp.Inaccurate, "the problem seems infeasible, but the certificate does not hold on its data")
}

// over reports whether the context has ended.
func (j *job) over() bool { return j.ctx.Err() != nil }

// room returns the bytes that are left for a run.
func (j *job) room() int64 { return max(1, j.MaxMemory-int64(ownBytes(j.Given))) }
