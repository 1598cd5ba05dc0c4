package solve

import (
	"math"
	"slices"

	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/method/driver"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/internal/solve/presolve"
	"github.com/conepath/conepath/sdp"
)

// An outcome is the result of an attempt, in the user's variables. A status that claims an
// answer is only the attempt's own opinion: see [job.rank].
type outcome struct {
	sdp.Result
	setup setup
	ran   sdp.Result // how the method ran: see [driver.Tally]
	merit float64    // see [judge.Verdict.Merit]

	// Of an attempt in float64.
	reduced *presolve.Reduced
	signs   judge.Signs
	faulted bool // a plug-in broke its contract
	escaped bool // see [judge.Trend.Escaped]
	// blurred marks a point so large that float64 cannot tell whether its errors are small.
	// It is not verified before wide numbers have tried for a better one.
	blurred bool
	// toRounding marks a ray that is exact to within the rounding of data that are all rounded.
	toRounding bool

	// Of an attempt in wide numbers. It has solved its own problem if that has evidence on
	// both sides, and converged if it has, or if its errors fell far below the tolerance.
	work              float64
	solved, converged bool
	value             float64 // that it converged to
}

// pointless returns an outcome without a point.
func pointless(status sdp.Status, message string) outcome {
	return outcome{Result: sdp.Result{Status: status, Message: message}, merit: math.Inf(1)}
}

func infeasible(status sdp.Status) bool {
	return status == sdp.PrimalInfeasible || status == sdp.DualInfeasible
}

func (o outcome) claims() bool { return o.Status == sdp.Optimal || infeasible(o.Status) }

// rayEvidence returns the bound that an exact certificate of status gives.
func rayEvidence(status sdp.Status) sdp.Evidence {
	if status == sdp.PrimalInfeasible {
		return sdp.Evidence{Lower: math.Inf(1), HasLower: true}
	}
	return sdp.Evidence{Upper: math.Inf(-1), HasUpper: true}
}

// A record is what the attempts so far have come to.
type record struct {
	last, best outcome
	// bounds are the tightest that any attempt has evidence for.
	bounds sdp.Evidence
	// values are those that the attempts in wide numbers converged to.
	values []float64
	// signs are the suspicions of float64, and finding is what wide numbers have shown.
	signs   judge.Signs
	finding sdp.Result
	climbed bool

	iterations, floatIterations, digits int
	work                                float64
	ran                                 sdp.Result
}

// note returns the record after one more attempt.
func (j *job) note(r record, o outcome) record {
	// Where the data are degenerate to within their rounding, two attempts can read them differently.
	// The later has the more digits or the fewer reductions, and its bounds stand.
	if e := o.Evidence; e.HasLower && r.bounds.HasUpper && j.exceeds(e.Lower, r.bounds.Upper) {
		r.bounds.Upper, r.bounds.HasUpper = 0, false
	}
	if e := o.Evidence; e.HasUpper && r.bounds.HasLower && j.exceeds(r.bounds.Lower, e.Upper) {
		r.bounds.Lower, r.bounds.HasLower = 0, false
	}
	if e := o.Evidence; e.HasLower && !(r.bounds.HasLower && r.bounds.Lower > e.Lower) {
		r.bounds.Lower, r.bounds.HasLower = e.Lower, true
	}
	if e := o.Evidence; e.HasUpper && !(r.bounds.HasUpper && r.bounds.Upper < e.Upper) {
		r.bounds.Upper, r.bounds.HasUpper = e.Upper, true
	}
	r.climbed = r.climbed || o.setup.wide()
	if o.converged {
		r.values = append(slices.Clip(r.values), o.value)
	}
	if !o.setup.wide() {
		r.signs, r.floatIterations = o.signs, r.floatIterations+o.Iterations
	} else if o.Diagnosis != "" && !proved(r.finding.Diagnosis) {
		r.finding = o.Result
	}
	if r.best.Status == "" || j.prefers(r, o, r.best) {
		r.best = o
	}
	r.last, r.iterations, r.work = o, r.iterations+o.Iterations, r.work+o.work
	r.digits = max(r.digits, o.Digits)
	driver.Tally(&r.ran, o.ran)
	return r
}

// proved reports whether wide numbers give this diagnosis only by exact reasoning.
func proved(d sdp.Diagnosis) bool { return d == sdp.DualityGap || d == sdp.WeaklyInfeasible }

// diagnosis returns what makes the problem ill-posed, if anything, and that in plain words.
func (r record) diagnosis() (sdp.Diagnosis, string) {
	if proved(r.finding.Diagnosis) || r.finding.Diagnosis != "" && !proved(r.signs.Fault) {
		return r.finding.Diagnosis, r.finding.Message
	}
	if r.best.Wide != nil && r.signs.Fault == sdp.Unattained {
		return "", ""
	}
	return r.signs.Fault, r.signs.String()
}

// A rank says how far an outcome can be believed, by all that the record holds.
type rank int

const (
	// verified: a point within the tolerance whose objective both bounds agree with, or a ray
	// with evidence. Nothing overrules that.
	verified rank = iota
	// plausible: it passed the attempt's own guards, and nothing speaks against it.
	plausible
	// rough: a point that claims nothing.
	rough
	// refuted: a bound, or a run that went deeper, has shown another value.
	refuted
	// empty: there is no point.
	empty
)

// apart is how many tolerances make two values different.
const apart = 30

func (j *job) rank(r record, o outcome) rank {
	b := r.bounds
	switch {
	case o.Point.X == nil && o.Factored == nil:
		return empty
	case infeasible(o.Status) && o.Evidence != sdp.Evidence{}:
		return verified
	case infeasible(o.Status):
		feasible := b.HasUpper && o.Status == sdp.PrimalInfeasible || b.HasLower && o.Status == sdp.DualInfeasible
		if feasible || len(r.values) > 0 || proved(r.finding.Diagnosis) {
			return refuted
		}
		return plausible
	case o.Errors.Max() <= j.Tolerance && (!o.blurred || r.climbed) && judge.Agree(b, j.Tolerance, o.PrimalObjective, o.DualObjective) && (j.Precision <= double || o.Wide != nil || !j.suits()):
		return verified
	}
	low, high := min(o.PrimalObjective, o.DualObjective), max(o.PrimalObjective, o.DualObjective)
	switch last := len(r.values) - 1; {
	case b.HasLower && j.exceeds(b.Lower, high), b.HasUpper && j.exceeds(low, b.Upper),
		last >= 0 && (j.exceeds(r.values[last], high) || j.exceeds(low, r.values[last])):
		return refuted
	case o.Status == sdp.Optimal && !proved(r.finding.Diagnosis) && !(o.Wide != nil && proved(r.signs.Fault)):
		return plausible
	}
	return rough
}

// differ reports whether two optimal values are not the same.
func (j *job) differ(u, v float64) bool {
	return math.IsInf(u-v, 0) || math.Abs(u-v) > max(apart*j.Tolerance, 1e-13)*(1+math.Abs(u)+math.Abs(v))
}

func (j *job) exceeds(u, v float64) bool { return u > v && j.differ(u, v) }

// prefers reports whether a new outcome is a better answer than an old one.
func (j *job) prefers(r record, o, old outcome) bool {
	switch now, before := j.rank(r, o), j.rank(r, old); {
	case now != before:
		return now < before
	case now == verified: // a point that needs its digits is the less handy
		return !old.claims() || old.blurred || o.Message == dimacs.Met
	case now == plausible:
		return false
	}
	return o.merit < old.merit || infeasible(old.Status)
}
