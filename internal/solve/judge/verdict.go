package judge

import (
	"fmt"
	"math"
	"strings"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/sdp"
)

// A Form is a point beside the problem that it belongs to.
type Form struct {
	*sdp.Problem
	sdp.Point
}

// An Answer is one point in the forms that it takes on its way back to the user.
type Answer struct {
	// Reduced is where the method left it. Scaled has equilibrated data, and Split the
	// user's numbers in finer blocks.
	Reduced, Scaled, Split Form
	// Merge takes a point of Split to the blocks of the given problem.
	Merge func(sdp.Point) Form
	// Lifted is false if the reductions could not be undone at this point.
	Lifted bool
}

// A Verdict is the standing of an answer.
type Verdict struct {
	// Point is that of the split problem, with the rounding taken out of S if that
	// helps, and Errors are its DIMACS errors.
	Point  sdp.Point
	Errors sdp.Errors
	// Scaled is the largest error on the equilibrated data, and Doubt the worst of that and
	// of finer measures. Without evidence, a point is trusted if that is within the tolerance.
	Scaled, Doubt float64
	// Reason says in plain words which measure is the worst.
	Reason string
	// Runaway is set if the point is too large for its residuals to mean anything.
	Runaway bool
	Signs   Signs

	tolerance float64
}

// Point judges an answer whose X and S lie in the cone, in the light of the run that led
// to it and of the signs from before. It changes none of its arguments.
func Point(e *dense.Engine, a Answer, trend *Trend, signs Signs, tolerance float64) Verdict {
	scaled := newAssessor(e, a.Scaled.Problem, tolerance)
	v := scaled.assess(a.Scaled.Point)
	signs.noGap = signs.noGap || a.Lifted && trend.interior()
	if v.Errors.Max() <= tolerance && signs.Fault == "" && !signs.noGap {
		if signs.amount = trend.diverges(a.Reduced.Point, tolerance, func() bool { return scaled.feasible(a.Scaled.Point) }); signs.amount > 0 {
			signs.Fault = sdp.Unattained
		}
	}
	if !a.Lifted && v.Doubt <= tolerance {
		v.Doubt, v.Reason = math.Nextafter(tolerance, 1), "it cannot be made to meet the equations exactly, so the problem may be ill-posed"
	}
	v.Point, v.Scaled, v.Signs, v.tolerance = a.Split.Point, v.Errors.Max(), signs, tolerance
	if a.Split.Problem != a.Scaled.Problem {
		v.Errors = a.Split.InteriorErrors(v.Point)
	}
	if v.Errors[2] > tolerance {
		if point, ok := mendSlack(e, a.Split.Problem, v.Point, v.Errors[2]); ok {
			if errors := a.Split.InteriorErrors(point); errors.Max() <= v.Errors.Max() {
				v.Point, v.Errors = point, errors
			}
		}
	}
	// The third error adds up the norms of blocks, and is alone in depending on them. It is
	// worth measuring on the user's own where that could decide.
	if v.Errors.Max() <= tolerance && v.Errors[2]*math.Sqrt(float64(a.Split.Cone.Order())) > tolerance {
		given := a.Merge(v.Point)
		v.Errors = given.InteriorErrors(given.Point)
	}
	return v
}

// Merit is within the tolerance if the point is optimal. Beyond it, it is the largest
// DIMACS error on the user's data, unless the doubts are worse by far.
func (v Verdict) Merit() float64 {
	doubt := v.Doubt
	if doubt > v.tolerance {
		doubt = math.Nextafter(v.tolerance*math.Pow(doubt/v.tolerance, 0.25), 1)
	}
	if merit := max(v.Errors.Max(), doubt); !math.IsNaN(merit) {
		return merit
	}
	return math.Inf(1)
}

// Stopped reports whether a run with this status was ended from outside.
func Stopped(status sdp.Status) bool { return status == sdp.Canceled || status == sdp.TimeLimit }

// roundingError is the size under which an error is not worth a second pass.
const roundingError = 1e-13

// Final returns the result for the last point of a run, which is the verdict's in the
// user's own blocks. It is optimal if no test objects, which evidence may later confirm or
// refute. The method's status stands only as the cause of a failure.
// If X and S are known to have been factored, the cone is not tested again.
func Final(e *dense.Engine, v Verdict, given Form, claimed sdp.Result, factored bool) sdp.Result {
	r := sdp.Result{Status: claimed.Status, Message: claimed.Message, Point: given.Point, Errors: v.Errors}
	r.PrimalObjective, r.DualObjective = given.Objectives(r.Point)
	if r.Point.S != v.Point.S && r.Errors[2] > roundingError {
		r.Errors = given.InteriorErrors(r.Point)
	}
	tester, margin := definite.Tester{Engine: e}, v.tolerance/100
	inCone := func() bool { return factored || tester.Within(v.Point.X, margin) && tester.Within(v.Point.S, margin) }
	if r.Errors.Max() <= v.tolerance && (!inCone() || definite.Stray(v.Point.S) > 0 || noisy(given.Problem, r.Point, v.tolerance)) {
		r.Errors = given.Errors(r.Point)
	}
	if v.Runaway && r.Errors.Max() < nearlySolved {
		r.Diagnosis = sdp.Unattained
	}
	v.settle(&r, v.Merit() <= v.tolerance && r.Errors.Max() <= v.tolerance && v.Signs.Fault == "")
	return r
}

// settle gives r its status, which is optimal if it passes every test and was not stopped.
func (v Verdict) settle(r *sdp.Result, passes bool) {
	switch {
	case Stopped(r.Status):
	case passes:
		if r.Status != sdp.Optimal {
			r.Status, r.Message = sdp.Optimal, dimacs.Met
		}
	case r.Status == sdp.Optimal || r.Status == "":
		r.Status, r.Message = sdp.Inaccurate, v.shortfall(r.Errors.Max())
	default: // a point that was judged in another form has that form's error in its message
		r.Message, _, _ = strings.Cut(r.Message, "; "+largestError)
		r.Message += "; " + v.shortfall(r.Errors.Max())
	}
}

// nearlySolved is the error under which the size of a point says something about
// the problem, and not just about where the run stopped.
const nearlySolved = 1e-3

const largestError = "the largest error of the best point is"

// shortfall says why a point with this largest error is not optimal.
func (v Verdict) shortfall(worst float64) string {
	cause := fmt.Sprintf("%s %.1e", largestError, worst)
	switch {
	case worst <= v.tolerance && v.Doubt > v.tolerance:
		return "the six errors of the best point are within the tolerance, but " + v.Reason
	case v.Runaway && worst < nearlySolved:
		return cause + ", and " + v.Reason
	}
	return cause
}

// mendSlack returns point with a new S = C − Aᵀy, rounded once, if its dual residual
// is no more than the rounding of Aᵀy, and that S lies in the cone. Where y grows
// without bound its terms cancel, and each step leaves such an error behind.
func mendSlack(e *dense.Engine, p *sdp.Problem, point sdp.Point, dualError float64) (sdp.Point, bool) {
	assessor, terms := newAssessor(e, p, 0), 0.0
	for i, a := range p.A {
		for _, entry := range a {
			terms += math.Abs(point.Y[i] * entry.Value)
		}
	}
	if !(dualError*(1+assessor.maxC) <= dense.Roundoff*terms) {
		return point, false
	}
	slack := exactSlack(p, point.Y)
	if definite.ClearFree(slack); !assessor.tester.Holds(slack) {
		return point, false
	}
	point.S = slack
	return point, true
}

// exactSlack returns C − Aᵀy as if summed in twice the precision, after Ogita, Rump
// and Oishi, "Accurate sum and dot product".
func exactSlack(p *sdp.Problem, y []float64) *cone.Element {
	sum, lost := p.Cone.Zero(), p.Cone.Zero()
	p.C.AddTo(sum, 1)
	for i, a := range p.A {
		for _, entry := range a {
			k, row, col := entry.Block, entry.Row, entry.Col
			old, term := sum.At(k, row, col), float64(-y[i]*entry.Value) // the conversion forbids fusing
			next := old + term
			added := next - old
			miss := (old - (next - added)) + (term - added) + math.FMA(-y[i], entry.Value, -term)
			sum.Set(k, row, col, next)
			lost.Set(k, row, col, lost.At(k, row, col)+miss)
		}
	}
	sum.AddScaled(1, lost)
	return sum
}
