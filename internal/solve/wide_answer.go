package solve

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/internal/method/zoom"
	"github.com/conepath/conepath/internal/solve/exact"
	"github.com/conepath/conepath/internal/solve/judge"
	"github.com/conepath/conepath/sdp"
)

const (
	// A run without evidence has converged once its errors are this share of the tolerance.
	convergedShare = 1e-3
	// Its point keeps growing if it is this many times as large by then.
	growth = 30
)

// onTrail returns the outcome of a run in wide numbers that found no ray.
func (c *climb) onTrail(t trail) outcome {
	last := t.best
	if last.Evidence.HasLower && last.Evidence.HasUpper && len(t.within) > 0 {
		return c.onPoint(last.Point(), last.Evidence, last.Primal, last.Dual, true)
	}
	// The first point that has the final value is the smallest that does.
	answer, value := last, c.offset()+(last.Primal+last.Dual)/2
	if i := slices.IndexFunc(t.within, func(s *zoom.Standing) bool {
		return math.Abs(c.offset()+(s.Primal+s.Dual)/2-value) <= c.Tolerance*(1+math.Abs(value))
	}); i >= 0 {
		answer = t.within[i]
	}
	o := c.onPoint(answer.Point(), t.bounds, answer.Primal, answer.Dual, len(t.within) > 0)
	o.solved, o.value, o.converged = false, value, c.errorOf(last) <= convergedShare*c.Tolerance
	switch grew := last.Size / answer.Size; {
	case o.Status != sdp.Optimal:
	case grew > growth:
		o.Status, o.Diagnosis = sdp.Inaccurate, sdp.Unattained
		o.Message = fmt.Sprintf("the problem seems ill-posed: in %d digits no feasible point was found on one side, and the errors fall only "+
			"as the point grows (to %.0e), as they do where the optimum is not attained", c.digits, last.Size)
	case !o.converged || c.errorOf(last) > convergedShare*c.errorOf(answer):
		o.Status, o.Message = sdp.Inaccurate, "the six errors of the best point are within the tolerance, but more digits neither found a feasible point nor confirmed its value"
	}
	return o
}

// onPoint returns the outcome at a point of the reduced problem, which has these objectives
// there, and these bounds. Only a run that has met the tolerance there can diagnose anything.
func (c *climb) onPoint(point sdp.WidePoint, bounds sdp.Evidence, primal, dual float64, met bool) outcome {
	point, inCone := c.reduced.Back(point)
	// The offset may be so large that to add it would lose the bounds.
	widePrimal, wideDual := c.exactTwin().Objectives(point)
	point = c.twin().BackWide(point)
	upper, _ := widePrimal.Float64()
	lower, _ := wideDual.Float64()
	solved, value := met && bounds.HasLower && bounds.HasUpper, (lower+upper)/2
	if bounds.HasLower && bounds.HasUpper && c.exceeds(moved(lower, bounds.Lower-dual, -1), moved(upper, bounds.Upper-primal, +1)) {
		// Bounds that cross rest on a sum that was taken for zero, and that a huge point has magnified.
		return pointless(sdp.Inaccurate, "the answer in more digits hangs on the rounding of the data")
	}
	var found sdp.Evidence
	if bounds.HasLower && inCone[exact.S] {
		found.Lower, found.HasLower = moved(lower, bounds.Lower-dual, -1), true
	}
	if bounds.HasUpper && inCone[exact.X] {
		found.Upper, found.HasUpper = moved(upper, bounds.Upper-primal, +1), true
	}
	// Faces taken in the two orders give the optimal values of the two sides, and a point for each.
	other := c.before.last
	paired := solved && other.solved && other.Wide != nil && c.faces.First == exact.S
	if paired && !found.HasUpper {
		point.X, found.Upper, found.HasUpper = other.Wide.Point.X, other.Evidence.Upper, other.Evidence.HasUpper
	}
	o := c.measure(c.withZeros(point, &found))
	o.Evidence, o.solved, o.converged, o.value = found, solved, solved, value
	switch {
	case paired && c.differ(other.value, value):
		o.Status, o.Diagnosis, o.merit = sdp.Inaccurate, sdp.DualityGap, 0
		o.Message = fmt.Sprintf("the problem is ill-posed: it has a duality gap, with optimal values that are %.3g apart", math.Abs(other.value-value))
	case solved && o.Status != sdp.Optimal && !(found.HasLower && found.HasUpper):
		o.Diagnosis = sdp.Unattained
		o.Message = "the problem is ill-posed: its optimal value was found on a face of the cone, but a point that comes near it is too large to write down"
	}
	return o
}

// moved returns value + change, with its rounding error added on the side of sign.
func moved(value, change, sign float64) float64 {
	return value + change + sign*dense.Epsilon*(math.Abs(value)+math.Abs(change))
}

// zeros reports whether b, and C, are zero in the given problem.
func (c *climb) zeros() (noB, noC bool) {
	p := c.exact()
	return !slices.ContainsFunc(p.B, func(b *big.Rat) bool { return b.Sign() != 0 }),
		!slices.ContainsFunc(p.C, func(e sdp.RationalEntry) bool { return e.Value.Sign() != 0 })
}

// withZeros returns point with the exact answer on a side whose constant term is zero.
func (c *climb) withZeros(point sdp.WidePoint, found *sdp.Evidence) sdp.WidePoint {
	p := c.exact()
	zero := func() sdp.WidePoint {
		return sdp.Point{X: p.Cone.Zero(), Y: make([]float64, len(p.A)), S: p.Cone.Zero()}.Wide()
	}
	noB, noC := c.zeros()
	if noB {
		point.X, found.Upper, found.HasUpper = zero().X, 0, true
	}
	if noC {
		none := zero()
		point.Y, point.S, found.Lower, found.HasLower = none.Y, none.S, 0, true
	}
	return point
}

// roundingOf returns the error that rounding alone leaves in the equations of a point. Below
// that, what float64 measures depends on the order of its sums.
func roundingOf(p *sdp.Problem, point sdp.Point) float64 {
	var primal, dual float64
	for i, a := range p.A {
		primal = max(primal, ray.Terms(a, point.X))
		for _, e := range a {
			dual = max(dual, math.Abs(e.Value*point.Y[i]))
		}
	}
	return 4 * dense.Epsilon * max(1, primal/(1+floats.Norm(p.B, math.Inf(1))), dual/(1+judge.LargestEntry(p.C)))
}

// measure returns the outcome at a wide point of the given problem, by its errors alone.
// They are those of its rounding, unless that is what spoils them.
func (c *climb) measure(point sdp.WidePoint) outcome {
	o := outcome{Result: sdp.Result{Status: sdp.Optimal, Message: dimacs.Met, Point: point.Rounded(c.Given.Cone), Wide: &sdp.WideAnswer{Point: point}}}
	if c.Given.ValidatePoint(o.Point) != nil {
		return pointless(sdp.Inaccurate, "the point is beyond the range of float64")
	}
	o.Wide.PrimalObjective, o.Wide.DualObjective = c.exact().Objectives(point)
	o.PrimalObjective, o.DualObjective = c.Given.Objectives(o.Point)
	o.Errors = sdp.Errors{math.Inf(1)}
	if c.Tolerance > roundingOf(c.Given, o.Point) {
		o.Errors = c.Given.Errors(o.Point)
	}
	if !(o.Errors.Max() <= c.Tolerance) {
		if errs := c.exact().Errors(point); errs.Max() <= c.Tolerance || !(o.Errors.Max() <= 2*errs.Max()) {
			o.PrimalObjective, _ = o.Wide.PrimalObjective.Float64()
			o.DualObjective, _ = o.Wide.DualObjective.Float64()
			o.Errors, o.Message = errs, dimacs.Met+" at the point in all its digits, and not at its rounding to float64"
		}
	}
	if o.merit = o.Errors.Max(); !(o.merit <= c.Tolerance) {
		o.Status, o.Message = sdp.Inaccurate, fmt.Sprintf("the largest error of the best point is %.1e, in %d digits", o.merit, max(c.digits, double))
	}
	return o
}
