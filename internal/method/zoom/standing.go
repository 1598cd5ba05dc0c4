package zoom

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/linalg/dimacs"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// A Standing is a point between two stages, and what is known of it.
type Standing struct {
	Errors sdp.Errors
	// Primal and Dual are C•X and bᵀy, Gap is X•S/n, and Size the larger of the two traces.
	Primal, Dual, Gap, Size float64
	Evidence                sdp.Evidence
	// Cancellation is the factor by which the sums in the equations have to cancel, in a
	// measure that no change of units affects.
	Cancellation float64
	// Infeasible is the status that the point proves as a ray, with evidence, if any.
	Infeasible sdp.Status

	data  *data
	point point
	floor [2]float64 // under the two residuals, for the rounding of wide numbers
}

// Point returns the point, or for an infeasible status the ray, which is not normalised.
func (s *Standing) Point() sdp.WidePoint { return s.data.export(s.point) }

const (
	// safety is the factor on an estimate of rounding errors.
	safety = 100
	// dikin bounds a correction of X̃ = I that stays well inside the cone.
	dikin = 0.5
)

// standing measures the frame's point. It keeps X, or S, interior if that is asked.
func (f *frame) standing(keepX, keepS bool) *Standing {
	s := &Standing{data: f.data, point: f.at, Gap: f.mu, Cancellation: math.Ldexp(f.noise, int(f.precision))}
	x, slack := f.round(f.at.x), f.round(f.at.s)
	s.Size = max(floats.Sum(ray.Diagonal(x)), floats.Sum(ray.Diagonal(slack)))
	primal, dual := dot(f.engine, f.c, f.at.x), dot(f.engine, f.b, f.at.y)
	m := dimacs.Measures{
		PrimalResidual: floats.Norm(roundColumn(f.primalResidual), 2), Product: f.mu * float64(f.rounded.Cone.Degree()),
		Primal: primal.Float(0, 0), Dual: dual.Float(0, 0),
	}
	for k, residual := 0, f.round(f.dualResidual); k < len(f.rounded.Cone); k++ {
		m.DualResidual += floats.Norm(residual.Raw(k), 2)
	}
	difference := plus(primal, -1, dual).Float(0, 0)

	// The correction Qᵀ·misfit makes X̃ feasible, and moves the objective by its product
	// with μC̃, once y₀ᵀr is allowed for.
	misfit, cost := (1+maxSkew)*floats.Norm(roundColumn(f.misfit), 2)+safety*f.noise, f.rounded.Cone.Zero()
	f.inner.C.AddTo(cost, 1)
	s.Evidence = sdp.Evidence{
		HasLower: f.clearlyInside(cost), Lower: m.Dual,
		HasUpper: f.q != nil && misfit <= dikin, Upper: m.Primal + dot(f.engine, f.at.y, f.primalResidual).Float(0, 0) + f.mu*misfit*cost.Norm(),
	}
	// With no objective on one side, zero is optimal on the other as soon as this is feasible.
	zero := f.precision.New(1, f.c.Cols)
	switch {
	case floats.Norm(f.rounded.B, 1) == 0 && s.Evidence.HasLower && !keepX:
		s.point.x, s.point.s, s.Evidence.HasUpper, s.Evidence.Upper = zero, f.slack(1, f.at.y), true, 0
		m, difference = dimacs.Measures{}, 0
	case len(f.rounded.C) == 0 && s.Evidence.HasUpper && !keepS:
		s.point = point{f.transform(dense.Plain, f.q.project(f.element(f.start.X), f.sides)), f.column(f.start.Y), zero}
		s.Evidence, m, difference = sdp.Evidence{HasLower: true, HasUpper: true}, dimacs.Measures{}, 0
	default:
		f.findRay(s, m)
	}
	s.Primal, s.Dual, s.Errors = m.Primal, m.Dual, m.Errors(floats.Norm(f.rounded.B, math.Inf(1)), f.largestCost())
	s.Errors[4] = difference / m.Size()
	s.floor = f.floor(s.point)
	s.Errors[0], s.Errors[2] = max(s.Errors[0], s.floor[0]), max(s.Errors[2], s.floor[1])
	return s
}

// floor returns the first and the third error that the rounding of its sums can leave in p.
func (d *data) floor(p point) [2]float64 {
	x, y, primal, dual := d.round(p.x), roundColumn(p.y), 0.0, 0.0
	for i, a := range d.rounded.A {
		primal = math.Hypot(primal, ray.Terms(a, x))
		for _, e := range a {
			dual = math.Hypot(dual, e.Value*y[i])
		}
	}
	unit := math.Ldexp(4, -int(d.precision))
	return [2]float64{unit * primal / (1 + floats.Norm(d.rounded.B, math.Inf(1))), unit * dual / (1 + d.largestCost())}
}

// blurred reports whether both sides are feasible, and yet rounding keeps the errors too large.
func (s *Standing) blurred(tolerance float64) bool {
	return s != nil && s.Evidence.HasLower && s.Evidence.HasUpper && max(s.floor[0], s.floor[1]) > tolerance
}

func (d *data) largestCost() (size float64) {
	for _, e := range d.rounded.C {
		size = max(size, math.Abs(e.Value))
	}
	return size
}

// clearlyInside reports whether a matrix in the frame is definite by more than rounding.
func (f *frame) clearlyInside(s *cone.Element) bool {
	margin := safety * (f.noise + dense.Epsilon*s.Norm())
	return (&definite.Tester{Engine: f.engine}).Within(s, -margin)
}

// findRay makes s a ray, if the point is so far out that b or C no longer counts.
func (f *frame) findRay(s *Standing, m dimacs.Measures) {
	zero := f.precision.New(1, f.c.Cols)
	if m.Dual > safety*f.noise*f.mu && !s.Evidence.HasUpper {
		if slack := f.slack(0, f.at.y); f.clearlyInside(f.view(slack)) {
			s.Infeasible, s.point = sdp.PrimalInfeasible, point{zero, f.at.y, slack}
			return
		}
	}
	if f.q != nil && m.Primal < 0 && !s.Evidence.HasLower && floats.Norm(roundColumn(plus(f.sides, -1, f.misfit)), 2)+safety*f.noise <= dikin {
		none := f.column(f.start.Y)
		x := f.transform(dense.Plain, f.q.project(f.element(f.start.X), none))
		if dot(f.engine, f.c, x).Float(0, 0) < -safety*f.noise*(f.mu+f.mu*f.view(f.c).Norm()) {
			s.Infeasible, s.point = sdp.DualInfeasible, point{x, none, zero}
		}
	}
}
