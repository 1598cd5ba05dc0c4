package driver

import (
	"math"

	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/sdp"
)

// The depth of a point is its distance from the boundary, X•S/n over the product of the mean
// eigenvalues. Its misfit is the share by which X or S must move to meet the equations.
const (
	// A point is an answer to another problem if it is less deep than shallow, and its misfit is
	// stale times its depth. The iterates of a run lose the two at about the same rate.
	shallow, stale = 1e-2, 30
	// Under this misfit it may still be an answer.
	nearly = 1e-4
	// From this misfit on, an old answer is worse than the standard start.
	useless = 1
	// margin is the weight of the identity, in misfits. Ten times more costs about one iteration,
	// and ten times less may cost several.
	margin = 3
)

// Warm takes over an interior point, and returns it as a start for p, or nil if the standard one is better.
//
// An iterate of p stays as it is. The answer to a nearby problem is too near the boundary for any
// step to remove its residuals, so it is blended with the identity, after Skajaa, Andersen and Ye,
// "Warmstarting the homogeneous and self-dual interior point method for linear and conic quadratic
// problems". Here the identity has the size of the answer, and its weight follows the misfit.
// A point that was carried into other blocks is far from their central path, and so is blended too.
func Warm(p *sdp.Problem, point sdp.Point, tolerance float64, carried bool) *sdp.Point {
	unit := p.Cone.Identity()
	n := unit.Dot(unit)
	x, s := unit.Dot(point.X)/n, unit.Dot(point.S)/n
	depth := point.X.Dot(point.S) / n / x / s
	if !(depth < shallow) {
		return &point
	}
	change := misfit(p, point)
	switch {
	case !carried && !(change > stale*depth), change < nearly && p.InteriorErrors(point).Max() <= tolerance:
		return &point
	case change > useless:
		return nil
	}
	change = max(change, min(stale*depth, shallow))
	for k := range p.Cone {
		definite.Shift(point.X, k, margin*change*x)
		definite.Shift(point.S, k, margin*change*s)
	}
	return &point
}

// misfit returns the larger of ‖C − Aᵀy − S‖/‖S‖ and the like share of X, for which each
// constraint counts as if it were orthogonal to the others.
func misfit(p *sdp.Problem, point sdp.Point) float64 {
	residual, squares := point.S.Clone(), 0.0
	p.C.AddTo(residual, -1)
	for i, a := range p.A {
		a.AddTo(residual, point.Y[i])
		length := 0.0
		for _, e := range a {
			length += e.Value * e.Value
		}
		r := a.Dot(point.X) - p.B[i]
		squares += r * r / length
	}
	return max(math.Sqrt(squares)/point.X.Norm(), residual.Norm()/point.S.Norm())
}
