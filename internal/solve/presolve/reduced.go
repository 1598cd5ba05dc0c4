package presolve

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/conepath/conepath/cone"
	"github.com/conepath/conepath/internal/linalg/definite"
	"github.com/conepath/conepath/internal/linalg/dense"
	"github.com/conepath/conepath/internal/method/ray"
	"github.com/conepath/conepath/sdp"
)

// Reduced is the last stage of presolve. Its problem has independent constraints. That
// has no blocks if presolve has solved it, and is nil if there is a Finding.
type Reduced struct {
	Stage
	Plan    *Plan
	Finding *Finding
	// Initial is the caller's start, inside the cone of Problem.
	Initial *sdp.Point
	// Bold is set if the Cautious strategy would have reduced less.
	Bold bool
	// Inexact is set if a misfit beyond rounding was let pass, so that a point which is
	// feasible for Problem shows nothing about the given one.
	Inexact bool
	// FaceOfX and FaceOfS are set if that matrix was restricted to a face.
	FaceOfX, FaceOfS bool

	// LeftFree is set if free variables were left to the method by choice.
	LeftFree bool
	// Rewritten lists the kinds that the method does not take, and that were still there.
	Rewritten []cone.Kind

	// A point comes back from a face of the other side for sure only if it is definite. These
	// are set if a later reduction made X, or S, singular.
	singularX, singularS bool
	// relaxed is set if a constraint went that only nearly follows from the others. X may then
	// miss it, but y is as feasible with a zero for it.
	relaxed bool

	layout *layout
	offset float64 // the objective of Scaled less that of Problem
}

// Unchanged reports whether Problem has the variables of the given one.
func (r *Reduced) Unchanged() bool {
	return len(r.reductions)+len(r.Plan.Scaled.reductions)+len(r.Plan.Split.reductions) == 0
}

// Idle reports whether the searches that [Options.Hasty] spares have found nothing.
func (r *Reduced) Idle() bool {
	return !r.Bold && r.layout != nil && len(r.layout.kept) == len(r.before.A)
}

// Magnification returns the most by which the first DIMACS error of a point of
// Problem can grow when it is measured on the user's data.
func (r *Reduced) Magnification() float64 {
	s, top := &r.Plan.scaling, math.MinInt32
	for _, i := range r.layout.kept {
		top = max(top, -at(s.row, i)-s.b)
	}
	inf := math.Inf(1)
	return math.Ldexp((1+floats.Norm(r.Problem.B, inf))/(1+floats.Norm(r.Plan.Split.Problem.B, inf)), top)
}

// Evidence takes bounds on the optimum of Problem to the user's. They hold there if the
// point behind them could be taken back.
func (r *Reduced) Evidence(found sdp.Evidence, lifted bool) (given sdp.Evidence) {
	if found.HasLower && !r.singularS && lifted && !r.Inexact {
		given.Lower, given.HasLower = r.Objective(found.Lower), true
	}
	if found.HasUpper && !r.singularX && lifted && !r.Inexact && !r.relaxed {
		given.Upper, given.HasUpper = r.Objective(found.Upper), true
	}
	if r.zeroS {
		given.Lower, given.HasLower = 0, true
	}
	if r.zeroX {
		given.Upper, given.HasUpper = 0, true
	}
	return given
}

// KeepsRays reports whether an exact certificate of status for Problem is sure to give one
// for the given problem.
func (r *Reduced) KeepsRays(status sdp.Status) bool {
	return !r.Inexact && (status == sdp.PrimalInfeasible && !r.FaceOfX || status == sdp.DualInfeasible && !r.FaceOfS && !r.relaxed)
}

// Objective takes an objective value of Problem to the user's units.
func (r *Reduced) Objective(value float64) float64 { return r.Product(value + r.offset) }

// Product takes an inner product X•S of Problem to the user's units.
func (r *Reduced) Product(value float64) float64 {
	return math.Ldexp(value, -r.Plan.scaling.b-r.Plan.scaling.c)
}

// largestNumber leaves room for sums of squares of the data.
const largestNumber = 1e140

// Overflows reports whether Problem has numbers too large for a method to work with.
func (r *Reduced) Overflows() bool {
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
func (r *Reduced) Repeats(other *Reduced) bool {
	p, q := r.Problem, other.Problem
	return r.Plan == other.Plan && r.offset == other.offset && r.Bold == other.Bold &&
		slices.Equal(p.Cone, q.Cone) && slices.Equal(p.B, q.B) && slices.Equal(p.C, q.C) && slices.EqualFunc(p.A, q.A, slices.Equal)
}

// inset is how far inside the cone a start is put, relative to its size: far enough
// for a method to take long steps, and near enough to keep most of its head start.
const inset = 1e-4

// pushInside adds a multiple of I to x, if x is not in the interior of its cone.
// Every block gets it, so that none is left far nearer the boundary than the rest.
func pushInside(e *dense.Engine, x *cone.Element) {
	t := definite.Tester{Engine: e}
	inside, deficit := true, 0.0
	for k := range x.Cone() {
		if !t.Interior(x, k) {
			inside, deficit = false, max(deficit, -t.Smallest(x, k))
		}
	}
	if inside || e.Err() != nil {
		return
	}
	shift := 2*deficit + inset*max(1, floats.Sum(ray.Diagonal(x))/float64(x.Cone().Order()))
	for k := range x.Cone() {
		definite.Shift(x, k, shift)
	}
}
