package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/sdp"
)

// undo undoes the steps on an iterate, or on a ray for an infeasible status.
func (r *Reduction) undo(e *dense.Engine, point sdp.Point, status sdp.Status) bool {
	tau, exact := 1.0, true
	if status != "" {
		tau = 0
	}
	// The steps neither read nor fill a side that is zero.
	if status == sdp.PrimalInfeasible || status == "" && r.zeroX {
		point.X = nil
	}
	if status == sdp.DualInfeasible || status == "" && r.zeroS {
		point.Y, point.S = nil, nil
	}
	for _, undo := range slices.Backward(r.steps) {
		exact = undo(e, point, tau) && exact
	}
	return exact
}

// Lift takes a point of Problem to Scaled, or a ray if status is not empty. It
// does not change point. The result may share X and S with it, and otherwise lasts
// until the next call. It lies in the cone; if that was possible only by breaking
// an equation, Lift reports false.
func (r *Reduction) Lift(e *dense.Engine, point sdp.Point, status sdp.Status) (sdp.Point, bool) {
	y := make([]float64, len(r.plan.Scaled.A))
	for at, i := range r.kept {
		y[i] = point.Y[at]
	}
	lifted := sdp.Point{X: point.X, Y: y, S: point.S}
	if !r.layout.same() { // every step drops rows
		lifted = r.plan.blank(y)
		r.layout.scatter(lifted, point)
	}
	if status == "" && (r.zeroX || r.zeroS) {
		lifted = r.plan.own(lifted)
		for k := range r.plan.Split.Cone {
			if r.zeroX {
				clear(lifted.X.Raw(k))
			}
			if r.zeroS {
				clear(lifted.S.Raw(k))
			}
		}
		if r.zeroS {
			clear(y)
		}
	}
	return lifted, r.undo(e, lifted, status)
}

// Magnification returns the most by which the first DIMACS error of a point of
// Problem can grow when it is measured on the user's data.
func (r *Reduction) Magnification() float64 {
	s, top := &r.plan.scaling, math.MinInt32
	for _, i := range r.kept {
		top = max(top, -at(s.row, i)-s.b)
	}
	inf := math.Inf(1)
	return math.Ldexp((1+floats.Norm(r.Problem.B, inf))/(1+floats.Norm(r.plan.Split.B, inf)), top)
}

// Objective takes an objective value of Problem to the user's units.
func (r *Reduction) Objective(value float64) float64 { return r.Product(value + r.offset) }

// Product takes an inner product X•S of Problem to the user's units.
func (r *Reduction) Product(value float64) float64 {
	return math.Ldexp(value, -r.plan.scaling.b-r.plan.scaling.c)
}

// largestNumber leaves room for sums of squares of the data.
const largestNumber = 1e140

// Overflows reports whether Problem has numbers too large for a method to work with.
func (r *Reduction) Overflows() bool {
	for _, a := range matrices(r.Problem) {
		for _, e := range a {
			if !(math.Abs(e.Value) <= largestNumber) {
				return true
			}
		}
	}
	return !(floats.Norm(r.Problem.B, 1) <= largestNumber)
}

// Repeats reports whether other has the same problem as r, with the same objective, by
// reductions of the same kinds.
func (r *Reduction) Repeats(other *Reduction) bool {
	p, q := r.Problem, other.Problem
	return r.plan == other.plan && r.offset == other.offset && r.Bold == other.Bold &&
		slices.Equal(p.Cone, q.Cone) && slices.Equal(p.B, q.B) && slices.Equal(p.C, q.C) && slices.EqualFunc(p.A, q.A, slices.Equal)
}
