package solve

import (
	"math"
	"math/bits"
	"slices"
	"strconv"
	"sync"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/internal/system/kept"
	"github.com/conepath/conepath/internal/system/pattern"
	"github.com/conepath/conepath/sdp"
)

// A referee is the [sdp.Judge] of one run. It restores the points that the method asks
// about, puts them to package judge, and keeps the history of the run.
type referee struct {
	*job
	reduced *presolve.Reduced

	spare       int64 // the bytes that a test of evidence may take: few while the method runs
	trend       *judge.Trend
	signs       judge.Signs
	certificate *outcome // once a ray has been accepted
	cut         *outcome // once a bound has crossed the cutoff
	faulted     bool
	notes       func() []byte // of the method, for a checkpoint
	oldNotes    []byte
	rays        int // that have been accepted
	// pursued is set once a ray has failed [judge.Trend.Pursued]. Later ones owe more to rounding.
	pursued bool
	passed  *judged // the last point that the method asked about, if it was good

	shared func() *judge.Witness // nil if there is no room to keep one
	making sync.WaitGroup        // the thread that makes it
}

// judged is an answer and its verdict.
type judged struct {
	answer  judge.Answer
	verdict judge.Verdict
}

func (r *referee) facial() bool { return r.reduced.FaceOfX || r.reduced.FaceOfS }

// witness returns that of the reduced problem.
func (r *referee) witness() *judge.Witness {
	if r.shared == nil {
		return judge.NewWitness(r.ctx, r.reduced.Problem, r.spare)
	}
	return r.shared()
}

// prepare keeps one witness for the whole run, if there is ample room. A second thread makes
// it at once, since a method sets itself up on one.
func (r *referee) prepare() {
	const ample, worthAThread = 8, 2000 // times the data, and entries
	p, limit := r.reduced.Problem, r.spare
	if float64(limit) < ample*dataBytes(p) {
		return
	}
	r.shared = sync.OnceValue(func() *judge.Witness { return judge.NewWitness(r.ctx, p, limit) })
	if r.engine.Threads() > 1 && pattern.Entries(p) >= worthAThread && kept.For(r.ctx, p) == nil {
		r.making.Go(func() { r.shared() })
	}
}

// evidence returns the bounds on the user's optimum that an answer gives.
func (r *referee) evidence(e *dense.Engine, a judge.Answer) sdp.Evidence {
	return r.reduced.Evidence(r.witness().Evidence(e, a.Reduced.Point, r.spare, sdp.Evidence{}), a.Lifted)
}

// PlugInFailed implements [driver.Retrier].
func (r *referee) PlugInFailed() { r.faulted = true }

// Error implements [sdp.Judge].
func (r *referee) Error(point sdp.Point) float64 {
	answer := r.restore(r.engine, r.reduced, point)
	v := judge.Point(r.engine, answer, r.trend, r.signs, r.Tolerance)
	if r.passed = nil; v.Merit() <= r.Tolerance && !r.over() {
		r.passed = &judged{answer, v}
	}
	if r.signs = v.Signs; r.behalf.err != nil {
		v.Errors[0] = max(v.Errors[0], r.behalf.err(r.engine, answer.Merge(v.Point).Point))
	}
	if worst := max(v.Errors.Max(), v.Scaled); worst <= r.Tolerance && v.Doubt > r.Tolerance &&
		judge.Agree(r.evidence(r.engine, answer), r.Tolerance) {
		return worst // no guard overrules that
	}
	if !r.over() && (!answer.Lifted || v.Runaway && r.facial()) {
		// No later point will lift any better, but the reduced problem still has its
		// optimal value to tell.
		if reduced := r.reduced.Problem.InteriorErrors(point).Max(); !answer.Lifted || reduced <= r.Tolerance {
			return reduced
		}
	}
	return v.Merit()
}

// Certifies implements [sdp.Judge]. It also ends the run on a ray that holds on a
// face of the cone alone, since no iterate will do better.
func (r *referee) Certifies(status sdp.Status, direction sdp.Point) bool {
	direction, ok := ray.Purify(r.reduced.Problem, status, direction)
	if !ok || !ray.Checkable(r.reduced.Problem, direction) {
		return false
	}
	restored, lifted := r.reduced.BackRay(r.engine, status, direction)
	p := r.reduced.Problem
	if !r.accept(status, restored, lifted) {
		return !lifted
	}
	switch c := r.certificate; {
	case r.reduced.KeepsRays(status) && r.witness().RayEvidence(r.engine, direction, status, r.spare):
		c.Evidence = rayEvidence(status)
	case r.pursued || r.trend.Pursued(status):
		r.certificate, r.pursued = nil, true
		return false
	case ray.Tight(p, status, direction) && allRounded(r.Given):
		c.toRounding = true
	default:
		r.rays++
		return r.rays > patience
	}
	return true
}

// patience is how many further iterates a run looks at, for a ray that has evidence.
const patience = 3

// allRounded reports whether the constraints, apart from mere bounds, take all the digits
// of a float64 in every entry. Such data come from a computation, and more digits would only read its noise.
func allRounded(p *sdp.Problem) bool {
	const shortBits, shortDigits = 30, 10
	for _, a := range p.A {
		for _, e := range a {
			decimal, _ := strconv.ParseFloat(strconv.FormatFloat(e.Value, 'e', shortDigits-1, 64), 64)
			if len(a) > 2 && e.Value != 0 && (decimal == e.Value || bits.TrailingZeros64(math.Float64bits(e.Value)) > 52-shortBits) {
				return false
			}
		}
	}
	return slices.ContainsFunc(p.A, func(a sdp.Matrix) bool { return len(a) > 2 })
}

// accept takes over a ray that proved status for the reduced problem, in the variables
// of the equilibrated one, and reports whether it is a certificate.
func (r *referee) accept(status sdp.Status, direction sdp.Point, lifted bool) bool {
	plan := r.reduced.Plan
	if p := plan.Scaled.Problem; ray.Normalize(p, status, direction) && ray.Proves(p, status, direction) && ray.Checkable(p, direction) {
		if direction = plan.Ray(r.engine, status, direction); ray.Proves(r.Given, status, direction) {
			r.certificate = &outcome{Result: ray.Result(status, direction)}
			return true
		}
	}
	if !lifted && !r.over() && r.certificate == nil {
		r.signs.Fault = sdp.WeaklyInfeasible
	}
	return false
}
